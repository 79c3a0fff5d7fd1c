"""Distances from a user's function."""

from collections.abc import Callable
from typing import Any

import numpy as np

from simframe.plugin import Floats, InputError, Table, require_memory

_PAIRS_CHECKED_BOTH_WAYS = 25
_MOST_ROWS_NAMED = 8


def from_function(table: Table, function: Callable[[Any, Any], float]) -> Floats:
    """Call it once for each pair. Rows are float arrays, or object arrays with the names of categories."""
    n_rows = len(table)
    require_memory(24 * n_rows**2, f"the distances between all {n_rows:,} rows")
    rows = list(_rows(table))
    matrix = np.zeros((n_rows, n_rows))
    for i in range(1, n_rows):
        matrix[i, :i] = matrix[:i, i] = [_call(function, other, rows[i]) for other in rows[:i]]
    # An asymmetric function would tell the samples apart by the order in which they are stacked.
    for i in np.unique(np.linspace(0, n_rows // 2 - 1, _PAIRS_CHECKED_BOTH_WAYS).astype(int)):
        matrix[-1 - i, i] = _call(function, rows[-1 - i], rows[i])
    if len(undefined := np.argwhere(~((matrix >= -1e-6 * np.fmax.reduce(matrix, axis=None)) & (matrix < np.inf)))):
        raise InputError(
            f"Your distance function gives {matrix[tuple(undefined[0])]} for {name_rows(table, undefined[0])}, and "
            "distances must be finite and not negative. Correct it, or leave out the rows for which it is undefined."
        )
    return matrix


def name_rows(table: Table, rows: Any) -> str:
    """By their places in the input."""
    places = np.sort(rows if table.positions is None else table.positions[rows]) + 1
    shown = ", ".join(map(str, places[:_MOST_ROWS_NAMED]))
    if len(places) > _MOST_ROWS_NAMED:
        shown += f" and {len(places) - _MOST_ROWS_NAMED} more"
    noun = "rows" if len(places) > 1 else "row"
    return f"{noun} {shown} of the input (counted from 1, through all samples)"


def _rows(table: Table) -> Any:
    categorical = table.of_kind("nominal", "ordered")
    if not len(categorical):
        return table.values
    rows = table.values.astype(object)
    for column in categorical:
        codes = np.nan_to_num(table.values[:, column], nan=-1).astype(int)
        rows[:, column] = np.array([*table.levels[column], None], object)[codes]
    rows.flags.writeable = False
    return rows


def _call(function: Callable[[Any, Any], float], first: Any, second: Any) -> float:
    try:
        return float(function(first, second))
    except Exception as error:
        raise InputError(
            f"Your distance function failed ({type(error).__name__}: {error}). "
            "It must take two rows, leave them unchanged, and return one number."
        ) from error
