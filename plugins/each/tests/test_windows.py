import numpy as np
import pandas as pd
import pytest

import simframe


def log(days, seed=0):
    return pd.DataFrame({"day": days, "x": np.random.default_rng(seed).normal(size=len(days))})


def each(data, **keywords):
    quick = {"by": "day", "against": "first", "method": "energy", "rng": 0}
    return simframe.compare_each(data, **quick | keywords)


def sizes(results):
    return {name: size for result in results for name, size in zip(result.samples, result.sizes, strict=True)}


@pytest.mark.parametrize(
    ("every", "form", "n_days"),
    [("day", "%Y-%m-%d", 5), ("week", "%G-W%V", 30), ("month", "%Y-%m", 99), ("year", "%Y", 800), ("quarter", "", 400)],
)
@pytest.mark.parametrize("start", ["1969-12-26", "2020-12-26"])
def test_windows_are_those_of_the_calendar_in_time_order(every, form, n_days, start):
    frame = log(pd.date_range(start, periods=4 * n_days, freq="6h")).sample(frac=1, random_state=0)
    names = frame.day.dt.strftime(form) if form else frame.day.dt.to_period("Q").dt.strftime("%Y-Q%q")
    assert list(sizes(each(frame, every=every, null="none")).items()) == sorted(names.value_counts().items())


def test_a_number_cuts_the_rows_as_they_come_or_in_the_order_of_by():
    frame = log(np.arange(50)[::-1])
    as_they_come, ordered = each(frame.x, by=None, every=20), each(frame, every=20)
    assert sizes(as_they_come) == sizes(ordered) == {"rows 1-20": 20, "rows 21-40": 20, "rows 41-50": 10}
    assert as_they_come[0].pool.positions.tolist() == list(range(40))
    assert set(ordered[0].pool.positions[:20]) == set(range(30, 50))


def test_empty_and_small_windows_are_listed_and_the_others_go_on():
    frame = log(np.repeat(["2024-01-05", "2024-03-05", "2024-04-05", "2024-05-05", None], [20, 1, 20, 20, 2]))
    frame.loc[frame.day == "2024-04-05", "x"] = np.nan
    results = each(frame, every="month", against="previous")
    assert [result.samples for result in results] == [("2024-01", "2024-05")]
    assert [(one.name, one.reason) for one in results.skipped] == [
        ("2024-02", "It has no rows."),
        ("2024-03", "It has only 1 row, and energy needs 2."),
        ("2024-04", "Each of its rows has a missing value."),
    ]
    assert [one.name for one in each(frame).skipped] == ["2024-03-05", "2024-04-05"]


def test_a_lasting_change_is_dated():
    frame = log(pd.date_range("2024-01-01", periods=180))
    frame.loc[frame.day >= "2024-04", "x"] += 3
    assert "3 of 5 windows differ from '2024-01': every one since '2024-04'." in str(each(frame, every="month"))
    frame.loc[frame.day.dt.month == 2, "x"] += 3
    assert ": '2024-02', and every one since '2024-04'." in str(each(frame, every="month"))


@pytest.mark.parametrize(
    ("days", "keywords", "words"),
    [
        (list("ab") * 5, {"every": "month"}, "needs by .* to name a column of dates"),
        (list("ab") * 5, {"every": 2}, "dates or numbers"),
        (["2024-01-01"] * 9 + ["1900-01-01"], {"every": "day"}, "stray date"),
        (["2024-01-01"] * 10, {"every": "week"}, "Fewer than two samples"),
        (np.arange(1000) // 2, {"against": "all"}, "500 samples make more than 20,000 comparisons"),
    ],
)
def test_refusals(days, keywords, words):
    with pytest.raises(simframe.InputError, match=words):
        each(log(days), **keywords)


def series(correlations, n=300):
    frame = log(pd.date_range("2024-01-01", periods=n * len(correlations), freq="h"))
    x = frame.x.to_numpy(copy=True)
    for row in range(1, len(x)):
        x[row] += correlations[row // n] * x[row - 1]
    return frame.assign(x=x)


def test_each_pair_of_series_is_cut_as_compare_cuts_it():
    frame = series([0, 0, 0.8])
    results = each(frame.sample(frac=1, random_state=0), every=300, time="day", n_resamples=99)
    assert results[0].design["time_block"] * 2 < results[1].design["time_block"]
    for result, start in zip(each(frame, every=300, time="day", n_resamples=99), (300, 600), strict=True):
        alone = simframe.compare(frame[:300], frame[start:][:300], time="day", method="energy", rng=0, n_resamples=99)
        assert (result.design, result.pvalue) == (alone.design, alone.pvalue)


def test_against_the_rest_no_block_spans_two_windows():
    result = each(series([0.5] * 3), every=300, time=True, time_block=40, against="rest", n_resamples=9)[1]
    assert result.design["units"] == [8, 16]
    assert pd.Series(result.pool.positions // 300).groupby(result.pool.units).nunique().max() == 1


def test_a_warning_about_many_windows_is_raised_once():
    with pytest.warns(simframe.SimframeWarning) as caught:
        results = each(series([0.95] * 6, 100), every=100)
    assert len({message for result in results for message in result.warnings}) > 1
    assert ["may not be independent" in str(one.message) for one in caught] == [True]
