import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simframe
import simframe_total_variation
from simframe_total_variation.bins import make_bins
from simframe_total_variation.closer import look_closer
from simframe_total_variation.rows import Rows

N = 1500


def gate(*samples, tolerance=0.2, **keywords):
    return simframe.compare(*samples, tolerance=tolerance, rng=0, workers=1, **keywords)


def sightings(first, second, seed=0):
    table = simframe.plugin.Table.of_numbers(np.column_stack([np.concatenate([first, second])]))
    rng = np.random.default_rng(seed)
    return look_closer(table, make_bins(table, rng), Rows(np.repeat([0, 1], [len(first), len(second)])), rng)


def cents(rng):
    first, second = rng.lognormal(6, 1, (2, N))
    return first.round(2), second.round(), 0.99


def ninety_nine(rng):
    first, second = rng.lognormal(6, 1, (2, N))
    return first.round(2), np.floor(second) + 0.99, 0.99


def even(rng):
    first, second = rng.integers(10**6, size=(2, N))
    return first, second // 2 * 2, 0.5


def reversed_correlation(rng):
    first, second = rng.normal(size=(2, N, 70))
    for table, correlation in ((first, 0.99), (second, -0.99)):
        table[:, 67] = correlation * table[:, 3] + np.sqrt(1 - correlation**2) * table[:, 67]
    return first, second, 2 * np.arcsin(0.99) / np.pi


def wave(rng):
    first, second = rng.uniform(size=(2, N, 20))
    first[:, 7] = (3 * first[:, 3] + first[:, 7] / 4) % 1
    return first, second, 0.75


def total(rng):
    first, second = rng.normal(size=(2, N, 9))
    first[:, 0], second[:, 0] = first[:, 1:].sum(axis=1), second[:, 1:].sum(axis=1) + second[:, 0] / 20
    return first, second, 1


def three_together(rng):
    first, second = rng.normal(size=(2, N, 20))
    second[:, 9] = np.abs(second[:, 9]) * np.sign(second[:, 4] * second[:, 15])
    return first, second, 0.5


def many_weak_correlations(rng):
    """In the second sample 30 pairs correlate 0.15. Their log odds are nearly normal."""
    first, second = rng.normal(size=(2, N, 60))
    second[:, 1::2] = 0.15 * second[:, ::2] + np.sqrt(1 - 0.15**2) * second[:, 1::2]
    return first, second, 2 * stats.norm.cdf(0.15 * np.sqrt(30) / 2) - 1


@pytest.mark.parametrize(
    "change", [cents, ninety_nine, even, reversed_correlation, wave, total, three_together, many_weak_correlations]
)
def test_a_closer_look_measures_what_the_learners_miss(change):
    first, second, truth = change(np.random.default_rng(0))
    assert truth / 3 < max(sighting.gap.lower() for sighting in sightings(first, second)) < truth


def test_a_closer_look_seldom_speaks_of_alike_samples():
    draws = (np.random.default_rng(seed).lognormal(size=(900, 4)).round(seed % 4) for seed in range(40))
    assert sum(bool(sightings(rows[:300], rows[300:])) for rows in draws) <= 2


def test_the_verdict_says_what_a_closer_look_saw():
    first, second, truth = cents(np.random.default_rng(1))
    result = gate(pd.DataFrame({"price": first}), pd.DataFrame({"price": second}), row_scores=True)
    assert (result.verdict, result.estimate) == ("beyond", pytest.approx(truth, abs=0.01))
    assert "of 'price'" in result.details["sentence"]
    assert result.details["row_scores"][N:].mean() > 0.9


def test_times_that_lose_their_minutes_are_beyond():
    seconds = np.random.default_rng(2).integers(10**8, size=(2, 500))
    first, second = (pd.DataFrame({"due": pd.to_datetime(own, unit="s")}) for own in seconds)
    assert gate(first, second.assign(due=second["due"].dt.floor("h"))).details["lower"] > 0.9


def test_what_only_the_default_test_sees_is_undecided(monkeypatch):
    monkeypatch.setattr(simframe_total_variation, "look_closer", lambda *_: [])
    result = gate(*cents(np.random.default_rng(3))[:2], tolerance=0.3)
    assert (result.verdict, result.details["upper"]) == ("undecided", 1)
    assert "the default test" in result.details["sentence"]
    assert "100" not in str(result)


@pytest.fixture(scope="module")
def tickets():
    rng = np.random.default_rng(4)
    return [pd.DataFrame({"x": rng.normal(size=600), "user_id": [f"u{k}-{n}" for n in range(600)]}) for k in (0, 1)]


def test_within_names_the_columns_that_were_left_out(tickets):
    result = gate(*tickets)
    assert result.verdict == "within"
    assert "'user_id'" in result.details["sentence"]


def test_values_that_occur_once_are_never_within(tickets):
    result = gate(*tickets, columns=["x", "user_id"])
    assert (result.verdict, "rows_needed" in result.details) == ("undecided", False)
    assert "'user_id'" in result.details["sentence"]


@pytest.mark.parametrize("filler", [None, "unknown"])
@pytest.mark.parametrize("share", [0.3, 1])
def test_an_identifier_that_goes_blank_or_constant_is_a_change_of_that_size(tickets, filler, share):
    first, second = tickets
    second = second.assign(user_id=second["user_id"].where(second.index >= 600 * share, filler))
    result = gate(first, second, tolerance=0.1)
    assert (result.verdict, result.estimate) == ("beyond", pytest.approx(share, abs=0.07))
