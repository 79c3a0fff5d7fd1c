"""The sample space, as rows in the user's terms: numbers, and the names of categories."""

import math
from itertools import product
from typing import Any

import numpy as np

from simframe.plugin import Floats, InputError, Problem, Table, require_memory

Row = tuple[float | str, ...]
_MOST_ROWS = 10**6


def as_rows(table: Table, values: Floats) -> list[Row]:
    columns = values.T.tolist()
    for column in table.of_kind("nominal", "ordered"):
        columns[column] = [table.levels[column][int(code)] for code in columns[column]]
    return list(zip(*columns, strict=True))


def product_space(rows: list[Row]) -> list[Row]:
    levels = [sorted(set(column)) for column in zip(*rows, strict=True)]
    size = math.prod(map(len, levels))
    if size > _MOST_ROWS:
        raise InputError(
            f"The columns' values combine into more than {_MOST_ROWS:,} possible rows, too many for cm-distance to "
            "list. Give sample_space or feature_covariance, or use features='means' or 'indicators'."
        )
    require_memory(size * (100 + 8 * len(levels)), "the sample space")
    return list(product(*levels))


def given_space(problem: Problem, given: Any, observed: list[Row]) -> list[Row]:
    table = problem.table
    cells = np.asarray(_in_column_order(given, table.names), object)
    if cells.ndim == 1 and len(table.names) == 1:
        cells = cells[:, None]
    if cells.ndim != 2 or cells.shape[1] != len(table.names) or not len(cells):
        raise InputError(f"sample_space must be a table with the data's {len(table.names)} columns, and some rows.")
    columns = map(_read_column, cells.T, table.names, table.kinds)
    space = list(dict.fromkeys(zip(*columns, strict=True)))
    if len(space) < len(cells):
        problem.warn("sample_space lists some rows more than once. Each counts once.")
    if outside := set(observed) - set(space):
        problem.warn(f"sample_space lacks {len(outside):,} distinct rows of the data, such as {min(outside)}.")
    return space


def _in_column_order(given: Any, names: tuple[str, ...]) -> Any:
    """A data frame is matched by name, if it has the data's names."""
    by_name = {str(column): column for column in getattr(given, "columns", ())}
    return given[[by_name[name] for name in names]] if by_name.keys() >= set(names) else given


def _read_column(cells: Any, name: str, kind: str) -> list[Any]:
    if kind in ("nominal", "ordered"):
        return list(map(str, cells))
    try:
        if kind == "date":
            return (cells.astype("datetime64[us]").astype(np.int64) / 86_400e6).tolist()
        return list(map(float, cells))
    except (TypeError, ValueError):
        raise InputError(f"The column {name!r} is {kind} in the data, so it must be in sample_space too.") from None
