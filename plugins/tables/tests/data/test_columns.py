"""Which columns are compared, and as what."""

import io

import numpy as np
import pandas as pd
import pytest

import simframe
from simframe._core.reading import Reading
from simframe_tables.intake import read_pool

RNG = np.random.default_rng(0)
X, GROUPS = RNG.normal(size=200), RNG.choice(["a", "b"], 200)


def read(*samples, **keywords):
    return read_pool(samples, Reading.of(**keywords))


@pytest.mark.parametrize("store", [pd.DataFrame, lambda table: io.StringIO(pd.DataFrame(table).to_csv(index=False))])
def test_a_column_of_text_is_not_numeric_because_of_its_first_rows(store):
    grades = [*map(str, RNG.integers(1, 400, 1200)), *RNG.choice(["pass", "fail", "merit", "absent"], 4800)]
    assert read(store({"grade": grades, "g": ["a", "b"] * 3000}), by="g").table.kinds == ("nominal",)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("time", RNG.exponential(300, 200).round()),
        ("seconds", RNG.lognormal(3, 0.5, 200)),
        ("revenue", RNG.integers(1_100_000_000, 2_900_000_000, 200)),
        ("score", RNG.choice(5000, 200, replace=False)),
        ("born", pd.Timestamp("1950-01-01") + pd.to_timedelta(RNG.integers(20_000, size=200), "D")),
    ],
)
def test_a_measurement_is_compared_though_the_file_is_sorted_by_it(name, values):
    table = pd.DataFrame({name: values, "x": X, "g": GROUPS}).sort_values(name)
    assert read(table, by="g").table.names == (name, "x")
    assert read(table.sort_values(["g", name], ascending=False), by="g").table.names == (name, "x")
    assert read(*(rows for _, rows in table.groupby("g")), exclude="g").table.names == (name, "x")


def test_doses_in_even_steps_are_compared():
    table = pd.DataFrame({"dose": np.tile(np.arange(10, 110, 10), 2), "x": X[:20], "g": np.repeat(["a", "b"], 10)})
    assert read(table, by="g").table.names == ("dose", "x")


@pytest.mark.parametrize("count", [6, 50])
def test_free_text_alone_is_refused(count):
    texts = [[f"{what} {number} came late again" for number in range(count)] for what in ("parcel", "refund")]
    for samples in (texts, [pd.DataFrame({"id": range(count), "note": each}) for each in texts]):
        with pytest.raises(simframe.InputError, match=r"free text.*embeddings"):
            read(*samples)


def test_repeated_names_are_numbered_where_the_samples_agree():
    frame = pd.DataFrame(X.reshape(-1, 4), columns=["v", "w", "v", "v"])
    pool = read(frame, io.StringIO(frame.to_csv(index=False)))
    assert pool.table.names == ("v (1)", "w", "v (2)", "v (3)")
    assert pool.table.values[:50].tolist() == pool.table.values[50:].tolist()
    assert "Repeated column names were numbered" in pool.warnings[0]
    with pytest.raises(simframe.InputError, match="how often the name is repeated"):
        read(frame, frame.iloc[:, :3])


def test_all_unreadable_columns_are_told_at_once():
    table = pd.DataFrame(X.reshape(-1, 4), columns=list("tuvw")).astype(object)
    table.loc[3, "t"], table.loc[7, "v"], table.loc[9, "w"] = "oops", "<0.1", 2j
    with pytest.raises(simframe.InputError, match=r"(?s)3 columns cannot be read.*'oops'.*'<0.1'.*complex"):
        read(table, by=GROUPS[:50])


def test_numbers_with_a_unit_in_each_cell_draw_a_warning():
    assert "remove the unit" in read({"length": [f"{x:.1f} mm" for x in X]}, by=GROUPS).warnings[0]


@pytest.mark.parametrize("store", [np.array, list, lambda ids: list(map(str, ids))])
def test_a_counter_beyond_the_range_of_floats_is_left_out(store):
    assert read({"event": store(2**62 + np.arange(200)), "x": X}, by=GROUPS).table.names == ("x",)
