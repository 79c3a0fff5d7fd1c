"""`time`: each sample is cut into blocks, which move whole."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import simframe
from simframe_tables.pooling.correlation import correlation_times


def series(rng, n, correlation=0.7):
    """Two stretches of a stationary series."""
    return lfilter([1], [1, -correlation], rng.normal(size=(2, n + 100, 2)), axis=1)[:, 100:]


def log(n=200):
    values = series(np.random.default_rng(0), n).reshape(-1, 2)
    days = pd.date_range("2024-01-01", periods=2 * n)
    return pd.DataFrame(values, columns=["x", "y"]).assign(half=np.repeat(["a", "b"], n), day=days)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
def test_the_correlation_time_of_an_autoregression_is_the_textbooks(correlation):
    signal = series(np.random.default_rng(0), 50_000, correlation)[0].T
    measured = correlation_times(signal, np.array([50_000])).max(initial=1)
    assert measured == pytest.approx((1 + correlation) / (1 - correlation), rel=0.15)


def test_blocks_of_a_given_length_are_those_units():
    table = log()
    by_time = simframe.compare(table, by="half", time="day", time_block=50, method="energy")
    by_units = simframe.compare(table, by="half", units=np.arange(400) // 50, exclude="day", method="energy")
    assert np.sort(by_time.null_distribution) == pytest.approx(np.sort(by_units.null_distribution))
    assert (by_time.design["time_block"], by_time.design["units"]) == (50, [4, 4])
    assert "stationary" in by_time.design["sentence"]


def test_the_time_column_orders_the_rows_however_it_is_given(command, tmp_path):
    table = log()
    table.drop(columns="day").to_csv(path := tmp_path / "log.csv", index=False)
    result = simframe.compare(table, by="half", time="day", method="energy", time_block=50)
    shuffled = table.sample(frac=1, random_state=0)
    how = {"by": "half", "method": "energy", "time_block": 50}
    config = {"files": [str(path)], "by": "half", "time": True, "time_block": 50}
    flags = ("--by", "half", "--in-order", "--time-block", 50, "-m", "energy", "--format", "json")
    pvalues = [
        simframe.compare(shuffled, time="day", **how).pvalue,
        simframe.compare(shuffled.astype({"day": str}), time="day", **how).pvalue,
        simframe.compare(shuffled.drop(columns="day"), time=shuffled.index.to_numpy(), **how).pvalue,
        simframe.compare(path, time=True, **how).pvalue,
        simframe.run({"format_version": 1, "data": config, "methods": ["energy"]})[0].pvalue,
        json.loads(command("compare", path, *flags).out)["pvalue"],
    ]
    assert pvalues == [result.pvalue] * 6


def test_time_holds_the_level_that_rows_miss_and_keeps_power():
    def rate(shift=0, **roles):
        def draw(rng, n):
            x, y = series(rng, n)
            return {"samples": [x, y + shift], **roles}

        return simframe.power(draw, n=300, method="energy", replicates=80, n_resamples=39, rng=0, workers=1).power

    assert rate(time=True) <= 0.125 < 0.5 < rate()
    assert rate(1.5, time=True) > 0.9


def test_many_correlated_columns_get_longer_blocks():
    x, y = lfilter([1], [1, -0.5], np.random.default_rng(0).normal(size=(2, 2000, 200)), axis=1)
    how = {"time": True, "method": "energy", "n_resamples": 0}
    few, many = (simframe.compare(x[:, :p], y[:, :p], **how).design["time_block"] for p in (2, 200))
    assert many > 3 * few


def test_units_that_each_have_a_period_of_their_own_are_joined_into_stretches():
    table = log().assign(sensor=np.arange(400) // 10)
    with_time = simframe.compare(table, by="half", units="sensor", time="day", method="energy", rng=0)
    without = simframe.compare(table, by="half", units="sensor", exclude="day", method="energy", rng=0)
    assert sum(with_time.design["units"]) < sum(without.design["units"]) == 40


def test_a_random_walk_and_too_few_blocks_are_warned_of():
    walks = np.random.default_rng(0).normal(size=(2, 300)).cumsum(axis=1)
    assert any("drift from wandering" in warning for warning in simframe.compare(*walks, time=True).warnings)
    few = simframe.compare(log(), by="half", time="day", time_block=100)
    assert any("needs more blocks" in warning for warning in few.warnings)


@pytest.mark.parametrize(
    ("change", "keywords", "message"),
    [
        (lambda t: t.assign(day=t.day.mask(t.index == 3)), {}, r"'day'.* missing|missing .*'day'"),
        (lambda t: t.assign(day=np.resize(["dawn", "noon"], len(t))), {}, "numbers or dates"),
        (lambda t: t.assign(day=1), {}, "the same in all rows"),
        (lambda t: t, {"time_block": 500}, "only one block"),
        (lambda t: t, {"time_block": 0}, "time_block"),
        (lambda t: t, {"time": None, "time_block": 5}, "time_block"),
    ],
)
def test_a_series_that_cannot_be_tested_is_refused(change, keywords, message):
    with pytest.raises(simframe.InputError, match=message):
        simframe.compare(change(log()), **{"by": "half", "time": "day"} | keywords)


@pytest.mark.parametrize("method", ["friedman-rafsky", "hamilton-runs", "frechet"])
def test_methods_of_neighbours_refuse_a_series_whose_neighbours_follow_time(method):
    noise = np.random.default_rng(0).normal(size=(2, 100, 40))
    smooth = noise + np.roll(noise, 1, axis=1) + np.roll(noise, 2, axis=1)
    run = partial(simframe.compare, method=method, time=True, time_block=20, n_resamples=39, rng=0)
    with pytest.raises(simframe.InputError, match=r"close in time.*Use omnibus"):
        run(*smooth)
    assert run(*smooth, method="energy").pvalue > 0.05
    assert run(noise[0], noise[1] + 9).pvalue <= 0.05
