"""Any cursor that follows Python's database interface."""

import datetime
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from simframe.plugin import InputError
from simframe_databases.failures import reporting
from simframe_tables import Batches, Wanted

_VALUES_IN_A_BATCH = 2**19
_LARGEST_EXACT = 2**53


def read(source: Any, wanted: Wanted) -> Batches | None:
    if not hasattr(source, "fetchmany"):
        return None
    description = getattr(getattr(source, "cursor", None), "description", None) or getattr(source, "description", None)
    if not description:
        raise InputError("The cursor has no result. Execute a SELECT on it first.")

    def tables() -> Iterator[pd.DataFrame]:
        with reporting(Exception, "The cursor"):
            yield from frames(source, [column[0] for column in description])

    return Batches(tables=tables())


def frames(cursor: Any, names: list[str], types: Mapping[int, Any] | None = None) -> Iterator[pd.DataFrame]:
    """Fetch all rows, a frame at a time. `types` are those of some columns, by position."""
    while rows := cursor.fetchmany(max(1, _VALUES_IN_A_BATCH // len(names))):
        cells = zip(*(row.values() if isinstance(row, Mapping) else row for row in rows), strict=True)
        columns = [_column(own, (types or {}).get(place)) for place, own in enumerate(cells)]
        yield pd.concat(columns, axis=1).set_axis(names, axis=1)


def _column(cells: tuple[Any, ...], dtype: Any) -> pd.Series:
    if dtype is not None:
        return pd.Series(cells, dtype=dtype)
    first = next((cell for cell in cells if cell is not None), None)
    if isinstance(first, Decimal) and all(
        cell is None or cell.is_nan() or abs(cell) < _LARGEST_EXACT for cell in cells
    ):
        return pd.Series(cells, dtype=float)
    if isinstance(first, float | datetime.datetime | datetime.timedelta):
        return pd.Series(cells)
    return pd.Series(cells, dtype=object)
