"""The warnings for those who give neither `units` nor `time`."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import simframe


def doubts(*samples, **keywords):
    result = simframe.compare(*samples, **{"method": "energy", "n_resamples": 39, "rng": 0} | keywords)
    return result.pvalue, " ".join(warning for warning in result.warnings if "independent" in warning)


def visits(rng, ids):
    unit = np.repeat(np.arange(30), 6)
    table = pd.DataFrame({"x": rng.normal(size=30)[unit] + rng.normal(size=180) / 3 + (unit < 15), "arm": unit < 15})
    return table.assign(patient=np.array(ids)[unit]).sample(frac=1, random_state=0)


@pytest.mark.parametrize("keywords", [{}, {"exclude": "patient"}, {"columns": "x"}], ids=str)
@pytest.mark.parametrize("ids", [range(30), [f"P-{n:03}" for n in range(30)]], ids=["numbers", "text"])
def test_a_column_of_subjects_is_named(ids, keywords):
    table = visits(np.random.default_rng(0), ids)
    assert "units='patient'" in doubts(table, by="arm", **keywords)[1]
    assert not doubts(table, by="arm", units="patient")[1]


def test_a_series_is_told_from_a_sorted_file():
    rng = np.random.default_rng(0)
    x, y = lfilter([1], [1, -0.7], rng.normal(size=(2, 200, 2)), axis=1)
    assert "time=" in doubts(x, y + 1)[1]
    x, y = rng.normal(size=(2, 200, 2))
    assert doubts(x[x[:, 0].argsort()], y[y[:, 0].argsort()] + 1) == (0.025, "")


def test_a_file_in_sections_by_a_category_is_left_in_peace(root):
    seasons = [root / f"docs/examples/season-{year}.csv" for year in (2007, 2009)]
    assert doubts(*seasons, method="omnibus") == (0.025, "")


def test_copies_are_told_from_coarse_values():
    rng = np.random.default_rng(0)
    x, y = (rng.permutation(np.vstack([rows, rows])) for rows in rng.normal(size=(2, 60, 3)))
    assert "120 rows are exact copies" in doubts(x, y + 0.2)[1]
    assert doubts(x, y + 1) == (0.025, ""), "so large a difference outweighs the copies"
    assert doubts(*rng.poisson([[[2]], [[4]]], size=(2, 200, 2))) == (0.025, "")
    x, y = rng.poisson(2, size=(2, 40, 2))
    assert doubts(x, y + 50) == (0.025, "")


def test_nothing_is_said_of_a_result_that_is_not_significant():
    x = lfilter([1], [1, -0.7], np.random.default_rng(0).normal(size=200))
    assert doubts(x, x[::-1] + 1e-3) == (1, "")


def test_independent_rows_are_left_in_peace():
    warned = 0
    for seed in range(50):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(30, 200))
        columns = {"x": rng.normal(size=2 * n) + np.repeat([0, 6], n), "age": rng.integers(18, 90, 2 * n)}
        columns |= {"town": [f"t{one}" for one in rng.zipf(1.6, 2 * n)], "cost": rng.lognormal(size=2 * n).round(1)}
        pvalue, doubt = doubts(pd.DataFrame(columns), by=np.repeat(["a", "b"], n))
        assert pvalue <= 0.05
        warned += bool(doubt)
    assert warned <= 1
