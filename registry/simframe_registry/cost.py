"""Predicting a method's time and memory from its ladders, each of which holds both at a range of sizes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

Ladder = Mapping[str, Any]


class Cost(NamedTuple):
    """Of one call with default options, on one core."""

    seconds: float
    peak_bytes: float


def predict_cost(ladders: Mapping[str, Ladder], n_rows: int, n_columns: int, *, few_distinct_rows: bool) -> Cost | None:
    """Interpolate between the measured sizes. None if there are no measurements for such data."""
    if few_distinct_rows and "tied" in ladders:
        return _on_ladder(ladders["tied"], n_rows)
    untied = sorted((ladder for name, ladder in ladders.items() if name != "tied"), key=lambda one: one["columns"])
    if not untied:
        return None
    narrow, wide = untied[0], untied[-1]
    share = max(0, n_columns - narrow["columns"]) / max(1, wide["columns"] - narrow["columns"])

    def across_columns(low: float, high: float) -> float:
        # Cost is about linear in the columns. Some methods get cheaper with more, which is not carried further.
        return low + (high - low) * (share if high >= low else min(share, 1))

    return Cost(*map(across_columns, _on_ladder(narrow, n_rows), _on_ladder(wide, n_rows)))


def _on_ladder(ladder: Ladder, n_rows: int) -> Cost:
    return Cost(
        _interpolated(ladder["rows"], ladder["seconds"], n_rows, steepest=3),
        _interpolated(ladder["rows"], ladder["bytes"], n_rows, steepest=2),
    )


def _interpolated(rows: Sequence[int], values: Sequence[float], n_rows: int, *, steepest: int) -> float:
    """Straight on log-log axes; past the last point, with its slope held between 1 and `steepest`."""
    if n_rows <= rows[0]:
        return values[0]
    if len(rows) == 1:
        return values[0] * (n_rows / rows[0]) ** 2
    upper = next((position for position, size in enumerate(rows) if size >= n_rows), len(rows) - 1)
    slope = math.log(values[upper] / values[upper - 1]) / math.log(rows[upper] / rows[upper - 1])
    if n_rows > rows[-1]:
        slope = min(max(slope, 1), steepest)
    return values[upper] * (n_rows / rows[upper]) ** slope
