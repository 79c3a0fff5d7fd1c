import ast
import re
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import simframe
import simframe_total_variation
from simframe_total_variation.witness import Witness


@pytest.fixture(autouse=True)
def _without_a_witness(monkeypatch):
    """Segments do not depend on it, and it takes most of the time."""
    monkeypatch.setattr(
        simframe_total_variation,
        "cross_fit",
        lambda table, bins, rows, rng: Witness(rows.deal(2, rng), np.zeros(len(rows)), np.zeros(len(rows), bool)),
    )


def compare(*samples, **keywords):
    keywords = {"method": "total-variation", "rng": 0, "workers": 1, "nan_policy": "keep"} | keywords
    return simframe.compare(*samples, **keywords)


def segments(*samples, **keywords):
    return compare(*samples, **keywords).details["segments"]


def plant(table, inside):
    """The first sample has no row of the segment."""
    outside = np.flatnonzero(~inside)
    return table.iloc[outside[::2]], table.drop(index=outside[::2])


def test_a_segment_that_no_single_column_shows_comes_first_with_round_thresholds():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"cut": rng.choice(["Ideal", "Good", "Fair"], 6000), "carat": rng.random(6000) * 2})
    table = table.assign(price=rng.uniform(0, 20_000, 6000), noise=rng.normal(size=6000))
    a, b = plant(table, table.eval("cut == 'Ideal' and carat > 1.2 and price < 5000"))
    (found,) = segments(a, b)
    assert re.fullmatch(r'cut == "Ideal" and carat >=? 1.2 and price <=? 5000', found["rule"])
    assert found["shares"] == pytest.approx([0, len(b.query(found["rule"])) / len(b)], abs=0.015)
    assert found["pvalue"] < 1e-10


def test_alike_samples_rarely_show_a_segment():
    draws = (np.random.default_rng(seed).normal(size=(2, 100, 3)).round(1) for seed in range(40))
    assert sum(bool(segments(*samples)) for samples in draws) <= 2


DAYS = pd.Series(pd.date_range("2020-01-01", periods=6, freq="31D"))
TIMES = pd.Series(pd.date_range("2020-01-01 10:00", periods=6, freq="7min"))
COLUMNS = {
    "text": pd.Series(list("uvwxyz")),
    "quotes": pd.Series(['say "no"', "it's", *"wxyz"]),
    "backticks and backslashes": pd.Series(["`a` @b", "c:\\new # & |", *"wxyz"]),
    "lines and controls": pd.Series(["one\ntwo", "\x1b[31m\u202e\u00e9", *"wxyz"]),
    "missing level": pd.Series([None, "v", *"wxyz"]),
    "nullable text": pd.Series([None, None, *"wxyz"], dtype="string"),
    "integer codes": pd.Series(pd.Categorical([3, -7, 1, 2, 10, 11])),
    "codes as text": pd.Series(pd.Categorical(["3", "7", "1", "2", "10", "x"])),
    "ordered": pd.Series(pd.Categorical(list("zyxwvu"), list("zyxwvu"), ordered=True)),
    "booleans": pd.Series([True, True, False, False, False, False]),
    "boolean categories": pd.Series(pd.Categorical([True, True, False, False, False, False])),
    "yes and no": pd.Series(["yes", "yes", "no", "no", "no", "no"]),
    "missing numbers": pd.Series([np.nan, np.nan, 1, 2, 3, 4]),
    "nullable integers": pd.Series([-5, -4, None, 2, 3, 4], dtype="Int64"),
    "single precision": pd.Series([0.05, 0.1, 0.11, 0.3, 0.4, 0.5], dtype="float32"),
    "tiny": pd.Series(np.arange(1, 7) * 1e-30),
    "far from zero": pd.Series(1e9 + np.arange(6) / 8),
    "dates": DAYS,
    "dates as text": DAYS.astype(str),
    "times": TIMES,
    "times as text": TIMES.astype(str),
    "times as text with a T": TIMES.dt.strftime("%Y-%m-%dT%H:%M:%S"),
    "times as text with a zone": TIMES.dt.tz_localize("Asia/Tokyo").astype(str),
    "times in a zone": TIMES.dt.tz_localize("America/Lima"),
    "times of day": TIMES.dt.time,
    "times of day as text": TIMES.dt.strftime("%H:%M"),
    "dates as objects": DAYS.dt.date,
    "dates with the day first": (DAYS + pd.Timedelta(days=13)).dt.strftime("%d.%m.%Y"),
    "dates with a month's name": DAYS.dt.strftime("%b %d, %Y"),
    "periods": DAYS.dt.to_period("M"),
    "durations": TIMES - TIMES[0],
    "durations as text": (TIMES - TIMES[0]).astype(str),
    "intervals": pd.Series(pd.cut(np.arange(6), 6)),
    "padded": pd.Series([" u", "v ", *"wxyz"]),
    "padded in some rows": pd.Series([" u", "u", *"wxyz"]),
    "empty text": pd.Series(["", " ", *"wxyz"]),
    "decomposed accents": pd.Series(["e\u0301", "v", *"wxyz"]),
    "bytes": pd.Series([letter.encode() for letter in "uvwxyz"]),
    "numbers as text": pd.Series(["1.5", "9", "10", "20", "100", "200"]),
    "numbers with commas": pd.Series(["1.5", "900", "1,000.5", "2,000", "10,000", "20,000"]),
    "numbers with a word for missing": pd.Series(["n/a", "n/a", "1", "2", "3", "4"]),
    "decimals": pd.Series(list(map(Decimal, "123456"))),
    "yes and no in several cases": pd.Series(["Yes", "yes", "no", "No", "no", "no"]),
    "nullable booleans": pd.Series([True, True, False, None, False, False], dtype="boolean"),
    "ordered with a gap": pd.Series(pd.Categorical([None, None, *"wxyz"], list("zyxw"), ordered=True)),
}
NAMES = [
    "unit price ($)",
    "class",
    "2020",
    "a.b",
    "größe",
    "index",
    "Timestamp",
    "it's",
    'say "no"',
    "a`b",
    "n #",
    " age",
    0,
    2.5,
    ("weight", "kg"),
]


def check_rule(name, values, **keywords):
    """The rows with the first two values are the segment."""
    codes = np.random.default_rng(1).integers(6, size=300)
    table = pd.DataFrame({"own": values.iloc[codes].reset_index(drop=True), "other": np.arange(300) % 7})
    table.columns = pd.Index([name, "other"], tupleize_cols=False)
    result = compare(*plant(table, codes < 2), columns=[0, 1], **keywords)
    rule = result.details["segments"][0]["rule"]
    assert rule.isprintable()
    for warning in result.warnings:
        if "rename(" in warning:
            table = table.rename(columns=ast.literal_eval(warning.partition("rename(columns=")[2][:-2]))
    assert table.query(rule).index.tolist() == np.flatnonzero(codes < 2).tolist(), rule


@pytest.mark.parametrize("kind", COLUMNS)
def test_a_rule_selects_its_rows_whatever_the_values(kind):
    check_rule("some value", COLUMNS[kind])


@pytest.mark.parametrize("name", NAMES)
def test_a_rule_selects_its_rows_whatever_the_name(name):
    check_rule(name, COLUMNS["missing level"])


@pytest.mark.parametrize("kind", ["far from zero", "dates"])
def test_a_rule_is_in_the_users_units_when_columns_are_scaled(kind):
    check_rule("x", COLUMNS[kind], scale_columns=True)


@settings(max_examples=40)
@given(name=st.text(min_size=1, max_size=6), kind=st.sampled_from(sorted(COLUMNS)))
@example(name="Weight\n(kg)", kind="durations")
@example(name="inf", kind="tiny")
def test_a_rule_selects_its_rows_whatever_the_name_and_the_values(name, kind):
    check_rule(name, COLUMNS[kind])


@settings(max_examples=25)
@given(ends=st.lists(st.text(max_size=4), min_size=6, max_size=6))
def test_a_rule_selects_its_rows_whatever_the_text(ends):
    check_rule("x", pd.Series([f"{end}{letter * 3}{end}" for letter, end in zip("uvwxyz", ends, strict=True)]))
