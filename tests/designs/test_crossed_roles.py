"""Designs that join several roles, and designs that must not pass in silence."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import simframe

QUICK = {"method": "energy", "n_resamples": 39}


def stations(seed, n_days=400, n_stations=4):
    """Stations under one weather, in two alike periods."""
    rng = np.random.default_rng(seed)
    weather = lfilter([1], [1, -0.7], rng.normal(size=n_days))
    day, station = np.divmod(np.arange(n_days * n_stations), n_stations)
    wind = weather[day] + station + 0.3 * rng.normal(size=len(day))
    return pd.DataFrame({"period": day >= n_days // 2, "day": day, "station": station, "wind": wind})


@pytest.mark.parametrize("role", ["strata", "units", "exclude"])
def test_stations_under_one_weather(role):
    def rejects(table, seed):
        return simframe.compare(table, by="period", time="day", rng=seed, **{role: "station"}, **QUICK).pvalue <= 0.05

    assert sum(rejects(stations(seed), seed) for seed in range(40)) <= 7
    changed = stations(0)
    assert rejects(changed.assign(wind=changed.wind + 2 * changed.period), 0)


def test_a_sample_does_not_differ_from_its_population():
    population = pd.DataFrame(np.random.default_rng(0).normal(size=(600, 4)))
    results = [simframe.compare(population, population.sample(150, random_state=seed), rng=seed) for seed in range(8)]
    assert sum(result.pvalue <= 0.05 for result in results) <= 2
    assert {result.data["shared_rows"] for result in results} == {150}


def test_leaked_rows_are_counted_and_coarse_ones_are_not():
    training, test = np.random.default_rng(0).normal(size=(2, 300, 4))
    leaky = simframe.compare(training, np.vstack([test, training[:50]]), rng=0, **QUICK)
    assert (leaky.data["shared_rows"], "50 rows" in " ".join(leaky.warnings)) == (50, True)
    assert "shared_rows" not in simframe.compare(training.round(), test.round(), rng=0, **QUICK).data


def test_units_may_include_the_sample():
    table = pd.DataFrame({"group": np.arange(60) // 30, "subject": np.arange(60) // 3 % 10, "x": np.sin(np.arange(60))})
    assert simframe.compare(table, by="group", units=["group", "subject"], **QUICK).design["n_units"] == 20


def said(*samples, **keywords):
    try:
        return " ".join(simframe.compare(*samples, rng=0, **QUICK | keywords).warnings)
    except simframe.InputError as error:
        return str(error)


def test_designs_that_leave_nothing_to_test_are_named():
    x, age = np.random.default_rng(0).normal(size=(2, 80))
    table = pd.DataFrame({"x": x, "age": age, "arm": np.arange(80) % 2})
    assert "strata" in said(table, by="arm", strata="age")
    assert "'age'" in said(table, by="age")


def test_a_second_clock_is_named():
    table = stations(0).assign(
        shipped=lambda own: pd.Timestamp("2024-01-01") + pd.to_timedelta(own.day + own.station, "D")
    )
    assert "shipped" in said(table.sample(frac=1, random_state=0), by="period", exclude="day")


def test_windows_follow_true_time():
    rng = np.random.default_rng(0)
    days = pd.DataFrame({"day": pd.date_range("2024-01-01", periods=3).repeat(20), "x": rng.normal(size=60)})[::-1]
    pairs = [result.samples for result in simframe.compare_each(days, by="day", against="previous", **QUICK)]
    assert pairs == [("2024-01-01", "2024-01-02"), ("2024-01-02", "2024-01-03")]

    clocks_go_back = pd.date_range("2023-10-29 00:00", periods=120, freq="min", tz="UTC").tz_convert("Europe/Oslo")
    hours = pd.DataFrame({"when": clocks_go_back, "x": rng.normal(size=120) + 9 * (np.arange(120) >= 60)})
    assert simframe.compare_each(hours, by="when", every=60, **QUICK)[0].pvalue == 0.025


@pytest.mark.parametrize(("every", "n_windows"), [("hour", 144), ("6 hours", 24), ("3d", 2), ("2 days", 3)])
def test_windows_of_any_width(every, n_windows):
    table = pd.DataFrame({"when": pd.date_range("2024-01-01", periods=864, freq="10min"), "x": np.sin(np.arange(864))})
    results = simframe.compare_each(table, by="when", every=every, against="first", method="energy", null="none")
    assert len(results) == n_windows - 1


def test_undecided_comparisons_are_not_called_alike():
    results = simframe.compare_each(*np.random.default_rng(0).normal(size=(3, 60, 2)), tolerance=0.01, rng=0)
    assert "undecided" in str(results).splitlines()[0]
    assert "None" not in str(results).splitlines()[0]


def test_many_sites_that_differ_need_no_more_permutations():
    rng = np.random.default_rng(0)
    sites = rng.normal(size=(7, 25, 2)) + 3 * np.array([0, 0, 1, 2, 3, 4, 5])[:, None, None]
    alike, *others = simframe.compare_each(*sites, rng=0, workers=1)
    assert {result.n_resamples for result in others} == {999}
    assert alike.adjusted_pvalue > 0.05 >= max(result.adjusted_pvalue for result in others)
