"""One table, split in two and stored in any two ways, gives the pool that it gives stored one way."""

import csv
import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from simframe._core.reading import Reading
from simframe_tables.intake import read_pool


def days(rng, n):
    return pd.Series(pd.to_datetime(rng.integers(15_000, 20_000, n), unit="D"))


COLUMNS = {
    "price": lambda rng, n: rng.normal(5, 0.6, n).round(1),
    "thirds": lambda rng, n: rng.integers(1, 9, n) / 3,
    "measure": lambda rng, n: rng.normal(size=n),
    "count": lambda rng, n: pd.array(rng.poisson(4, n), "Int64"),
    "flag": lambda rng, n: pd.array(rng.random(n) < 0.5, "boolean"),
    "word": lambda rng, n: rng.choice(["red", "dark blue", "grün", 'say "hi"', "a,b", "c;d", "o'clock"], n),
    "region": lambda rng, n: np.r_[["2A"] * 8, rng.choice(["01", "02", "03", "10"], n - 8)],
    "shop": lambda rng, n: rng.choice([3, 12, 20], n),
    "due": days,
    "seen": lambda rng, n: (days(rng, n) + pd.to_timedelta(rng.integers(86_400, size=n), "s")).dt.tz_localize(
        "America/Lima"
    ),
    "wait": lambda rng, n: pd.to_timedelta(rng.integers(1, 200_000, n), "s"),
    "month": lambda rng, n: days(rng, n).dt.to_period("M"),
}
TEXT = ("word", "region")


def make_table(rng):
    n, names = 2 * int(rng.integers(25, 40)), rng.choice(list(COLUMNS), rng.integers(2, 7), replace=False).tolist()
    table = pd.DataFrame({name: COLUMNS[name](rng, n) for name in names})
    gappy = [name for name in names[1:] if name != "shop" and rng.random() < 0.4]
    return table.assign(**{name: table[name].mask(rng.random(n) < 0.1) for name in gappy})


def spelt(table, *names):
    """For the containers that lack a type, as text."""
    present = [name for name in names if name in table]
    return table.assign(**{name: table[name].astype(str).mask(table[name].isna()) for name in present})


def saved(method, **options):
    def save(table):
        getattr(table, method)(stream := io.BytesIO(), **options)
        return io.BytesIO(stream.getvalue())

    return save


def as_numpy(table):
    plain = {"count": float, "flag": object, **dict.fromkeys(TEXT, object)}
    return table.astype({name: kind for name, kind in plain.items() if name in table})


def as_arrow(table):
    return pa.Table.from_pandas(spelt(table, "month"), preserve_index=False).replace_schema_metadata()


def as_json(orient):
    return lambda table: saved("to_json", orient=orient, date_format="iso")(spelt(table, "month", "wait"))


WAYS = {
    "NumPy types": as_numpy,
    "nullable types": lambda table: table.convert_dtypes(),
    "Arrow types": lambda table: as_arrow(table).to_pandas(types_mapper=pd.ArrowDtype),
    "categories": lambda table: table.astype({name: "category" for name in TEXT if name in table}),
    "objects": lambda table: table.astype(object),
    "text": lambda table: spelt(table, *table),
    "zeros and ones": lambda table: table.astype({"flag": "Float64"} if "flag" in table else {}),
    "records": lambda table: table.to_dict("records"),
    "Arrow table": as_arrow,
    "Polars": lambda table: pl.from_arrow(as_arrow(table)),
    "CSV": saved("to_csv", index=False),
    "CSV of NumPy types": lambda table: saved("to_csv", na_rep="NA")(as_numpy(table)),
    "European CSV": lambda table: saved("to_csv", index=False, sep=";", decimal=",", encoding="cp1252")(
        as_numpy(table)
    ),
    "quoted TSV": saved("to_csv", index=False, sep="\t", quoting=csv.QUOTE_ALL, encoding="utf-16"),
    "Excel": lambda table: saved("to_excel", index=False, engine="openpyxl")(spelt(table, "seen", "month", "wait")),
    "Parquet": saved("to_parquet"),
    "Feather": saved("to_feather"),
    **{f"JSON {orient}": as_json(orient) for orient in ("records", "columns", "index", "split", "table")},
}


def in_single_precision(table):
    return table.astype(dict.fromkeys(table.select_dtypes("float64"), "float32"))


def ties(values):
    return [np.unique(column, return_inverse=True)[1].tolist() for column in values.T]


@pytest.mark.parametrize("seed", range(4 * len(WAYS)))
def test_storage_makes_no_difference(seed):
    rng = np.random.default_rng(seed)
    table = make_table(rng)
    halves = [table[: len(table) // 2], table[len(table) // 2 :].reset_index(drop=True)]
    ways = rng.permutation([list(WAYS)[seed % len(WAYS)], rng.choice(list(WAYS))])
    widths = [in_single_precision if rng.random() < 0.3 else pd.DataFrame.copy for _ in halves]
    stored = [WAYS[way](width(half)) for way, width, half in zip(ways, widths, halves, strict=True)]
    reading = Reading.of(types={"shop": "nominal"} if "shop" in table else {})
    expected, found = read_pool(halves, reading), read_pool(stored, reading)
    assert (found.sizes, found.record["nan_policy"]) == (expected.sizes, expected.record["nan_policy"])
    assert found.record["columns"] == expected.record["columns"]
    for column in expected.table.of_kind("nominal"):
        assert found.table.levels[column] == expected.table.levels[column]
    assert found.table.values == pytest.approx(expected.table.values, rel=2e-7, abs=1e-10, nan_ok=True)
    assert ties(found.table.values) == ties(expected.table.values)
