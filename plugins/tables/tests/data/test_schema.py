"""A schema is saved, and applied to later data."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import simframe
from simframe.plugin import Reading
from simframe_tables import Schema, read_pool

EARLIER = pd.DataFrame(
    {
        "height": [1.5, 2.5, 3.5, 4.5],
        "shop": ["007", "b", "b", "c"],
        "size": ["small", "large", "small", "large"],
        "open": [True, False, True, True],
        "day": pd.to_datetime(["2024-03-01", "2024-01-02", "2024-03-01", "2024-01-02"]),
    }
)
HEADER = "height,shop,size,open,day\n"


@pytest.fixture(scope="module")
def schema():
    pool = read_pool([EARLIER], Reading.of(by=list("aabb"), types={"size": ["small", "large"], "day": "date"}))
    return Schema.from_dict(json.loads(json.dumps(Schema.of(pool).to_dict())))


def later(text, schema):
    def one_window(values, kind):
        return np.zeros(len(values), int), ["later"]

    return read_pool(
        [io.StringIO(text)], Reading.of(nan_policy="keep"), windows=one_window, lenient=True, schema=schema
    )


def problems(pool):
    return {
        (one["column"], one["problem"]): (one["rows"], one["examples"]) for one in pool.record.get("mismatches", ())
    }


def test_later_rows_get_the_earlier_types_and_codes(schema):
    pool = later("day,open,size,shop,height\n1970-01-03,no,large,007,2\n1970-01-02,yes,small,007,3\n", schema)
    assert pool.table.names == tuple(EARLIER)
    assert pool.table.kinds == ("numeric", "nominal", "ordered", "boolean", "date")
    assert pool.table.values.tolist() == [[2, 0, 1, 0, 2], [3, 0, 0, 1, 1]]
    assert problems(pool) == {}


def test_cells_that_do_not_fit_are_reported_by_row(schema):
    rows = "1.5,c,small,yes,2024-01-01\nlow,a,huge,maybe,soon\ninf,b,large,no,2024-01-01\n"
    pool = later(HEADER + rows, schema)
    assert problems(pool) == {
        ("height", "unreadable"): ([1, 2], ["low", "inf"]),
        ("shop", "new levels"): ([1], ["a"]),
        ("size", "unreadable"): ([1], ["huge"]),
        ("open", "unreadable"): ([1], ["maybe"]),
        ("day", "unreadable"): ([1], ["soon"]),
    }
    assert pool.table.levels[1] == ("007", "b", "c", "a")
    assert np.isnan(pool.table.values[1]).tolist() == [True, False, True, True, True]


def test_columns_that_are_missing_added_or_retyped_are_reported(schema):
    pool = later("height,shop,size,open,colour\ntall,b,small,yes,red\nshort,c,small,no,red\n", schema)
    assert set(problems(pool)) == {("height", "retyped"), ("day", "missing"), ("colour", "added")}
    assert pool.table.values[:, 1].tolist() == [1, 2]


def test_a_damaged_or_newer_schema_is_refused(schema):
    with pytest.raises(simframe.InputError, match="not a stored schema"):
        Schema.from_dict({**schema.to_dict(), "columns": [{"name": "height"}]})
    with pytest.raises(simframe.InputError, match="newer"):
        Schema.from_dict({**schema.to_dict(), "format_version": 2})
