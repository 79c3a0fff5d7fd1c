"""Broken data is a finding, and the other columns are still judged."""

import numpy as np
import pandas as pd
import pytest

import simframe


def with_cell(rows, column, value):
    rows = rows.astype({column: object})
    rows.loc[5, column] = value
    return rows


BREAKS = {
    "missing": ("missing column", "weight", lambda rows: rows.drop(columns="weight")),
    "added": ("added column", "colour", lambda rows: rows.assign(colour="red")),
    "retyped": ("retyped", "weight", lambda rows: rows.assign(weight=rows.weight.astype(str) + " kg")),
    "now dates": ("retyped", "weight", lambda rows: rows.assign(weight=rows.day)),
    "now numbers": ("retyped", "parcel", lambda rows: rows.assign(parcel=rows.weight)),
    "word": ("unreadable", "weight", lambda rows: with_cell(rows, "weight", "heavy")),
    "infinity": ("unreadable", "weight", lambda rows: rows.assign(weight=rows.weight.mask(rows.index == 5, np.inf))),
}


@pytest.mark.parametrize("ending", [None, "csv"])
@pytest.mark.parametrize(("kind", "column", "spoil"), BREAKS.values(), ids=BREAKS)
def test_a_broken_column(baseline, today, tmp_path, kind, column, spoil, ending):
    batch = spoil(today.assign(shop="web"))
    if ending:
        batch.to_csv(tmp_path / "today.csv", index=False)
    (window,) = baseline.watch(tmp_path / "today.csv" if ending else batch)
    assert window.alarm
    assert (window.findings[0].kind, window.findings[0].column) == (kind, column)
    assert "shop" in [finding.column for finding in window.findings[1:]]


def test_a_word_counts_against_its_own_window_alone(baseline, log):
    rows = with_cell(log(3, "2024-03-05", seed=1)[::-1], "price", "free")
    watched = baseline.watch(rows)
    assert [window.alarm for window in watched] == [True, False, False]
    assert list(map(str, watched[0].findings)) == ["price should hold numbers, but in 1 row it has 'free'"]


def test_a_column_that_came_or_went_on_purpose_can_be_excluded(baseline, today):
    assert not baseline.watch(today.drop(columns="weight").assign(colour="red"), exclude=["weight", "colour"]).alarm
    assert not baseline.watch(today.assign(weight=0), exclude="weight").alarm


def test_columns_that_the_baseline_left_out_are_no_news(log, today):
    history = log(20).assign(order_id=range(6000))
    batch = today.assign(order_id=range(300), wait="?")
    assert not simframe.baseline(history, by="day", every="day", exclude="wait").watch(batch)[0].findings
    assert not simframe.baseline(history, by="day", every="day", columns="shop", rng=0).watch(batch)[0].findings


@pytest.mark.parametrize(("column", "value", "kind"), [("shop", "moon", "new level"), ("shop", None, "blank")])
def test_a_first_sighting_is_told_without_an_alarm(baseline, today, column, value, kind):
    (window,) = baseline.watch(with_cell(today, column, value))
    assert not window.alarm
    assert [(finding.kind, finding.alarm) for finding in window.findings] == [(kind, False)]


@pytest.mark.parametrize("n_rows", [1, 2, 40])
def test_too_few_rows(baseline, today, n_rows):
    (window,) = baseline.watch(today[:n_rows])
    assert window.alarm
    assert window.findings[0].text == f"there are too few rows: the number of rows is {n_rows}; usually 300"


def test_an_empty_day_between_two_others(baseline, log):
    rows = log(3, "2024-03-05", seed=1)
    watched = baseline.watch(rows[rows.day != "2024-03-06"])
    assert [(window.n_rows, window.alarm) for window in watched] == [(300, False), (0, True), (300, False)]
    assert str(watched[1].findings[0]) == "there are no rows"


def test_a_day_that_is_always_empty_is_ordinary(log):
    rows = log(49, n_rows=50)
    rows = rows[rows.day.dt.weekday < 6]
    baseline = simframe.baseline(rows[rows.day < "2024-02-09"], by="day", every="day", rng=0)
    watched = baseline.watch(rows[(rows.day >= "2024-02-09") & (rows.day != "2024-02-13")])
    assert not baseline.suspects
    assert [(one.name, one.alarm) for one in watched if not one.n_rows] == [("2024-02-11", False), ("2024-02-13", True)]


@pytest.mark.parametrize("text", ["", "day,price,weight,parcel,wait,shop\n"])
def test_a_file_with_no_rows(baseline, tmp_path, text):
    (tmp_path / "today.csv").write_text(text)
    (window,) = baseline.watch(tmp_path / "today.csv")
    assert (window.alarm, window.n_rows, window.findings[0].kind) == (True, 0, "empty")


def test_a_batch_without_its_dates_is_judged_whole(baseline, today):
    (window,) = baseline.watch(today.drop(columns="day").assign(shop="web"))
    assert [finding.column for finding in window.findings] == ["day", "shop"]


@pytest.mark.parametrize("date", [None, "soon", pd.Timestamp("1900-01-01")])
def test_a_row_with_no_usable_date(baseline, today, date):
    watched = baseline.watch(with_cell(today, "day", date))
    assert [(window.n_rows, window.alarm) for window in watched] == [(299, False), (1, True)]
    assert watched[1].findings[0].column == "day"
