"""Exactness with units and strata, and pairs."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_rel

import simframe

pytestmark = pytest.mark.filterwarnings("ignore::simframe.SimframeWarning")


def unequal_units():
    """Six units of 3 to 60 rows, three in each sample, so that the smaller sample has from 17 to 71 rows."""
    units = np.repeat(np.arange(6), [3, 5, 9, 25, 45, 60])
    return {"units": units}, [np.isin(units, chosen) for chosen in combinations(range(6), 3)]


def unequal_pairs_and_lone_units():
    sizes = [2, 30, 25, 4, 1, 1, 3, 40]
    flips = [[a, 1 - a, b, 1 - b, c, 1 - c, d, 1 - d] for a, b, c, d in product((0, 1), repeat=4)]
    return {"units": np.repeat([0, 0, 1, 1, 2, 2, 3, 4], sizes)}, [np.repeat(flip, sizes) for flip in flips]


def unequal_units_in_strata():
    units = np.repeat(np.arange(6), [3, 30, 9, 25, 2, 50])
    labellings = [np.isin(units, chosen) for chosen in product(range(4), (4, 5))]
    return {"units": units, "strata": units >= 4}, labellings


@pytest.mark.parametrize("design", [unequal_units, unequal_pairs_and_lone_units, unequal_units_in_strata])
def test_every_labelling_of_units_has_the_same_null_distribution(design):
    """This is exactness: the p-values of all labellings are then their ranks."""
    roles, labellings = design()
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(len(roles["units"]), 3)) + rng.normal(size=(6, 3))[roles["units"]] / 2
    table = pd.DataFrame({"x": rows[:, 0], "y": rows[:, 1].round(), "z": np.where(rows[:, 2] > 0.5, "a", "b")})
    results = [simframe.compare(table, by=labels, rng=0, workers=1, **roles) for labels in labellings]
    statistics = np.array([result.statistic for result in results])
    for result in results:
        assert result.enumerated
        assert np.sort(result.null_distribution) == pytest.approx(np.sort(statistics), abs=1e-6)
        assert result.pvalue == pytest.approx(np.mean(statistics >= result.statistic - 1e-6))


def pairs(seed, n_pairs, change):
    rng = np.random.default_rng(seed)
    before = rng.lognormal(5, 1, n_pairs)
    return before, before + rng.normal(change, 1, n_pairs)


def run_paired(before, after, role="units", **keywords):
    pair = np.tile(np.arange(len(before)), 2)
    return simframe.compare(before, after, **{role: pair, "rng": 0, "n_resamples": 199, "workers": 1, **keywords})


def test_normal_changes_are_found_nearly_as_often_as_by_the_paired_t_test():
    drawn = [pairs(seed, 25, 0.55) for seed in range(60)]
    ours = np.mean([run_paired(*pair, rng=seed).pvalue <= 0.05 for seed, pair in enumerate(drawn)])
    assert ours >= np.mean([ttest_rel(*pair).pvalue <= 0.05 for pair in drawn]) - 0.1


@pytest.mark.parametrize("role", ["units", "strata"])
def test_a_paired_effect_is_told_as_a_change(role):
    before, after = pairs(1, 200, -0.55)
    result = run_paired(before, after, role)
    change = result.details["paired_change"]
    assert change["mean_change"] == pytest.approx(np.mean(after - before))
    assert change["standardized_change"] == pytest.approx(ttest_rel(after, before).statistic / np.sqrt(200))
    assert (change["pairs"], change["fell"]) == (200, np.sum(after < before))
    squared = change["standardized_change"] ** 2
    assert result.estimate == pytest.approx(squared / (1 + squared), abs=0.01)
    assert result.details["effect"].startswith("medium")
    assert "'x1' fell by" in result.details["effect"]
    assert "overlap" not in result.details["effect"]


def test_pairs_keep_their_power_beside_dropouts_gaps_and_unequal_visits():
    rng = np.random.default_rng(2)
    visits = rng.integers(1, 5, size=80)
    visits[[0, 2, 4, 7, 9, 11]] = 0
    subject, period = np.divmod(np.repeat(np.arange(80), visits), 2)
    values = 1000 * rng.normal(size=40)[subject] + period + rng.normal(size=len(subject))
    values[-1] = np.nan
    result = simframe.compare(values, by=period, units=subject, nan_policy="keep", n_resamples=199, rng=0)
    assert result.pvalue == 1 / 200
    assert abs(result.details["paired_change"]["mean_change"]) == pytest.approx(1, abs=0.4)


@pytest.mark.parametrize("unit", [1, 1e200, 1e-200])
def test_the_same_change_in_every_pair_has_the_effect_one(unit):
    before, _ = pairs(3, 12, 0)
    result = run_paired(before * unit, (before + 0.5) * unit)
    assert result.estimate == pytest.approx(1)
    assert result.details["paired_change"]["standardized_change"] is None


def test_pairs_that_do_not_change_have_no_effect():
    before, _ = pairs(4, 12, 0)
    result = run_paired(before, before)
    assert (result.pvalue, result.estimate) == (1, 0)
