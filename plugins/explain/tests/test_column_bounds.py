"""Each column's bounds, and its change in its own units."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simframe


def columns(*samples, **keywords):
    explanation = simframe.explain(*samples, **{"rng": 0, "n_resamples": 99} | keywords)
    return {row.name: row for row in explanation.columns}


def test_the_bounds_hold_for_all_columns_at_once():
    shifts, misses = np.array([1, 0.5, 0.5, 0, 0, 0]), 0
    truths = 2 * stats.norm.cdf(shifts / 2) - 1
    for seed in range(20):
        a, b = np.random.default_rng(seed).normal(size=(2, 150, 6))
        rows = [row for _, row in sorted(columns(a, b + shifts, n_resamples=1).items())]
        misses += any(not row.low <= truth <= row.high for row, truth in zip(rows, truths, strict=True))
        assert rows[0].low > 0.03
        assert rows[-1].high < 0.35
    assert misses <= 2


def test_repeating_each_unit_does_not_narrow_the_bounds():
    a, b = np.random.default_rng(0).normal(size=(2, 60))
    once, repeated = columns(a, b + 1)["x1"], (a.repeat(10), b.repeat(10) + 1)
    with_units, without = columns(*repeated, units=np.arange(1200) // 10)["x1"], columns(*repeated)["x1"]
    assert with_units.low <= once.low < without.low
    assert without.high < once.high <= with_units.high


@pytest.mark.parametrize("scale_columns", [False, True])
def test_a_change_is_told_in_the_columns_own_units(scale_columns):
    steps = np.random.default_rng(0).permutation(np.arange(-150, 151))
    a = pd.DataFrame({"age": 31 + steps / 15, "day": pd.Timestamp("2024-06-01") + pd.to_timedelta(steps, "D")})
    b = a.assign(age=a["age"] + 7, day=a["day"] + pd.Timedelta(days=90))
    a["fee"], b["fee"] = (np.where(steps < limit, np.nan, steps % 7) for limit in (-144, -117))
    found = columns(a, b, nan_policy="keep", scale_columns=scale_columns, columns=list(a))
    assert {name: row.note for name, row in found.items()} == {
        "age": "median 31 to 38",
        "day": "median 2024-06-01 to 2024-08-30",
        "fee": "blank in 2% to 11%",
    }
