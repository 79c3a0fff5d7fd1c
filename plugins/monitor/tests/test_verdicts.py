"""Ordinary windows pass, and faults are found and named."""

import numpy as np
import pandas as pd
import pytest

import simframe

DAYS = {"by": "day", "every": "day", "rng": 0}


def some(rows, share):
    return np.random.default_rng(2).random(len(rows)) < share


def test_false_alarms_keep_their_rate_although_no_two_days_are_alike(log):
    pvalues = []
    for seed in range(12):
        rows = log(79, n_rows=80, seed=seed)
        watched = simframe.baseline(rows[: 39 * 80], **DAYS).watch(rows[39 * 80 :])
        assert [window.alarm for window in watched] == [window.pvalue <= 0.05 for window in watched]
        pvalues += [window.pvalue for window in watched]
    assert np.mean(np.array(pvalues) <= 0.05) <= 0.06
    assert 0.2 < np.mean(np.array(pvalues) <= 0.5) <= 0.55


FAULTS = {
    "unit": ("price", "above", lambda rows: rows.price * 100),
    "sentinel": ("weight", "below", lambda rows: rows.weight.mask(some(rows, 0.1), -999)),
    "sentinel in range": ("weight", "stuck", lambda rows: rows.weight.mask(some(rows, 0.2), 10.01)),
    "rounding": ("price", "rounded", lambda rows: rows.price.round()),
    "blanks": ("wait", "blank", lambda rows: rows.wait.mask(some(rows, 0.1))),
    "blank levels": ("shop", "blank", lambda rows: rows.shop.mask(some(rows, 0.1))),
    "all blank": ("price", "blank", lambda rows: np.nan),
    "renamed": ("shop", "new level", lambda rows: rows.shop.replace("south", "South")),
    "mix": ("shop", "values", lambda rows: rows.shop.replace("north", "web")),
    "join": ("weight", "pair", lambda rows: rows.weight.to_numpy()[::-1]),
    "join of levels": ("parcel", "pair", lambda rows: rows.parcel.to_numpy()[::-1]),
}


@pytest.mark.parametrize(("column", "kind", "spoil"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_named_first(baseline, today, column, kind, spoil):
    assert not baseline.watch(today).alarm
    (window,) = baseline.watch(today.assign(**{column: spoil}))
    assert (window.alarm, window.pvalue) == (True, 1 / 61)
    assert (window.findings[0].column, window.findings[0].kind) == (column, kind)


def test_a_finding_is_in_the_datas_units(baseline, today):
    today.loc[:92, "price"] = 5000
    finding = baseline.watch(today)[0].findings[0]
    assert str(finding).startswith("price is above its usual range in 31% of rows; usually 0% to 0.3%. It reaches 5000")
    assert finding.value == pytest.approx(0.31)


def test_a_steady_column_has_a_tighter_band_than_one_that_follows_the_weather(baseline, today):
    centred = today.wait - today.wait.mean()
    assert not baseline.watch(today.assign(wait=centred + 1)).alarm
    assert baseline.watch(today.assign(weight=today.weight + today.weight.std())).alarm


def test_a_verdict_depends_on_no_other_window(baseline, log):
    rows = log(6, "2024-03-05", seed=3)
    rows.loc[300:599, "shop"] = "moon"
    rows.loc[1200:, "price"] *= 3
    together = baseline.watch(rows.sample(frac=1, random_state=0))
    assert [baseline.watch(day)[0] for _, day in rows.groupby("day")] == list(together)
    assert together.to_frame().alarm.tolist() == [False, True, False, False, True, True]


def test_weekdays_are_allowed_for(log):
    rows = log(63)
    rows.loc[rows.day.dt.weekday == 6, "shop"] = "web"
    baseline = simframe.baseline(rows, **DAYS)
    assert not baseline.watch(log(1, "2024-03-10", seed=1).assign(shop="web")).alarm
    assert baseline.watch(log(1, "2024-03-11", seed=1).assign(shop="web")).alarm


def test_small_windows_alarm_no_more_often(log):
    rows = log(160, n_rows=600)
    rows = rows[np.random.default_rng(0).random(len(rows)) < np.tile([1, 0.5, 0.05, 0.2], 40).repeat(600)]
    windows = simframe.baseline(rows[rows.day < "2024-03-01"], **DAYS).watch(rows[rows.day >= "2024-03-01"])
    assert np.mean([window.alarm for window in windows if window.n_rows < 60]) <= 0.1


@pytest.mark.parametrize("n_days", [25, 60])
def test_a_bad_day_in_the_baseline_is_named_and_hides_nothing(log, today, n_days):
    rows = log(n_days)
    rows.loc[rows.day == "2024-01-10", "price"] *= 100
    with pytest.warns(simframe.SimframeWarning, match="look faulty: '2024-01-10'"):
        spoilt = simframe.baseline(rows, **DAYS)
    assert [(one.name, one.findings[0].column) for one in spoilt.suspects] == [("2024-01-10", "price")]
    assert spoilt.watch(today.assign(price=today.price * 3)).alarm

    clean = simframe.baseline(rows, leave_out=spoilt.suspects, **DAYS)
    assert (clean.suspects, len(clean.windows)) == ((), n_days - 1)
    with pytest.raises(simframe.InputError, match="no window '2025-01-10'"):
        simframe.baseline(rows, leave_out="2025-01-10", **DAYS)


def test_columns_that_follow_the_calendar_raise_no_alarm(log):
    rows = log(70, "2023-11-01", n_rows=100)
    stamps = rows.day + pd.to_timedelta(np.random.default_rng(0).uniform(1, 3, len(rows)), "D")
    rows = rows.assign(year=rows.day.dt.year, month=rows.day.dt.month, weekday=rows.day.dt.day_name(), shipped=stamps)
    rows["total"] = rows.price.cumsum()
    baseline = simframe.baseline(rows[:6000], columns=list(rows.columns[1:]), **DAYS)
    assert sum(window.alarm for window in baseline.watch(rows[6000:])) <= 1
    late = rows[6900:].assign(shipped=stamps + pd.Timedelta(days=4))
    assert baseline.watch(late)[0].findings[0].column == "shipped"


def test_a_shifted_clock_shows_in_the_dates_that_cut_the_windows(log):
    rows = log(31, n_rows=200)
    rows["day"] += pd.to_timedelta(np.random.default_rng(0).uniform(8, 17, len(rows)), "h")
    baseline = simframe.baseline(rows[:6000], **DAYS)
    finding = baseline.watch(rows[6000:].assign(day=rows.day + pd.Timedelta(hours=5)))[0].findings[0]
    assert finding.column == "day"
    assert "usual range is 08:00" in finding.text


def test_too_few_windows_promise_less(log, today):
    with pytest.warns(
        simframe.SimframeWarning, match="needs 19 windows, and the baseline has 7.*1 ordinary window in 8"
    ):
        baseline = simframe.baseline(log(7), **DAYS)
    assert not baseline.watch(today).alarm
    (window,) = baseline.watch(today.assign(price=today.price * 100))
    assert (window.alarm, window.pvalue) == (True, 1 / 8)
    with pytest.raises(simframe.InputError, match="at least 3 windows"):
        simframe.baseline(log(2), **DAYS)


def test_the_alarm_rate_sets_the_limit(baseline, log):
    rows = log(30, "2024-03-05", seed=4)
    assert all(window.alarm == (window.pvalue <= 0.5) for window in baseline.watch(rows, alarm_rate=0.5))
    with pytest.warns(simframe.SimframeWarning, match="0.1% needs 999 windows"):
        baseline.watch(rows, alarm_rate=0.001)
    for rate in (0, 5, "0.05", float("nan")):
        with pytest.raises(simframe.InputError, match="alarm_rate"):
            baseline.watch(rows, alarm_rate=rate)


def test_an_undivided_table_says_what_it_cannot_promise(log):
    rows = log(20).drop(columns=["day", "wait"])
    with pytest.warns(simframe.SimframeWarning, match="one undivided table"):
        baseline = simframe.baseline(rows[:4000], rng=0)
    assert [window.alarm for window in baseline.watch(rows[4000:])] == [False]
    assert baseline.watch(rows[4000:].assign(price=rows.price * 2)).alarm
    assert "too few rows" in baseline.watch(rows[:3])[0].findings[0].text


def test_windows_by_runs_labels_and_files(log):
    rows = log(32, n_rows=100)
    runs = simframe.baseline(rows[:3000].drop(columns="day"), every=100, rng=0).watch(
        rows[3000:3105].drop(columns="day")
    )
    assert [(window.name, window.alarm) for window in runs] == [("rows 1-100", False), ("rows 101-105", False)]

    lots = rows.assign(day="lot " + rows.day.astype(str))
    labelled = simframe.baseline(lots[:3000], by="day", rng=0).watch(lots[3000:3100])
    assert [window.name for window in labelled] == ["lot 2024-01-31"]

    days = [day.drop(columns="day") for _, day in rows.groupby("day")]
    files = simframe.baseline(*days[:30], rng=0).watch(days[30], days[31].assign(price=0.5))
    assert [window.alarm for window in files] == [False, True]


@pytest.mark.parametrize(
    "keywords",
    [{"strata": "shop"}, {"units": "shop"}, {"time": "day"}, {"nan_policy": "omit"}, {"scale_columns": True}],
)
def test_a_keyword_that_would_do_nothing_is_refused(baseline, log, today, keywords):
    (name,) = keywords
    with pytest.raises(simframe.InputError, match=name):
        simframe.baseline(log(5), **DAYS, **keywords)
    with pytest.raises(simframe.InputError, match=name):
        baseline.watch(today, **keywords)
