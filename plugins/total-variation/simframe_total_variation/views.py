"""Ways to sort the rows into cells, which show what the learners' 255 bins and few columns hide. No label is read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from simframe.plugin import Floats, Integers, Table
from simframe_total_variation.bins import MISSING, Bins

_MOST_DIGITS = 9
_SECONDS_PER_DAY = 86_400
_TICKS = (1, 60, 300, 900, 3600, _SECONDS_PER_DAY, 7 * _SECONDS_PER_DAY)
_ROWS_IN_A_CELL = 12
_SLICES = 16
_MOST_RELATED = 500
_MOST_VALUES = 2**24
_CLOSELY = 0.2
"""A column follows closely from the others if they leave less than this share of its variance."""
_RIDGE = 1e-9


@dataclass(frozen=True, eq=False)
class View:
    subject: str
    """What the cells show, in words that can follow "in"."""
    cells: Integers
    coarse: Integers | None = None
    """Larger cells that hold these, and that the learners see already."""


def views_of_column(table: Table, bins: Bins, column: int) -> Iterator[View]:
    """How round a column's values are, how they end, and where exactly they fall within their bins."""
    if table.kinds[column] not in ("numeric", "date") or len(bins.values[column]) < _SLICES:
        return
    name, values = table.names[column], np.ascontiguousarray(table.values[:, column])
    if table.kinds[column] == "date":
        yield View(f"the rounding of {name!r}", _roundness(values * _SECONDS_PER_DAY, _TICKS, slack=1e-5))
    else:
        finest = _magnitude(values) - _MOST_DIGITS
        steps = [10.0**power for power in range(finest, finest + _MOST_DIGITS + 3)]
        roundness = _roundness(values, steps, slack=1e-4 * steps[0])
        yield View(f"the rounding of {name!r}", roundness)
        if usual := int(np.quantile(roundness, 0.25, method="lower")):
            yield View(f"the last digits of {name!r}", _last_digits(values, steps[usual - 1]))
    coarse = bins.codes[:, column].astype(np.intp)
    yield View(f"the exact values of {name!r}", _narrow_cells(values) * (MISSING + 1) + coarse, coarse)


def views_of_relations(table: Table, bins: Bins) -> Iterator[View]:
    """What is left of a column that follows closely from the others, as a total does from its parts."""
    graded = [column for column in table.of_kind("numeric", "date") if len(bins.values[column]) > 2][:_MOST_RELATED]
    if not 2 <= len(graded) <= len(table) / 10:
        return
    some = table.values[:: max(1, len(table) * len(graded) // _MOST_VALUES), graded]
    some = some[~np.isnan(some).any(axis=1)]
    if len(some) < 10 * len(graded):
        return
    with np.errstate(all="ignore"):
        centres, spreads = some.mean(axis=0), some.std(axis=0)
        spreads[~(spreads > 0)] = np.inf
        standard = np.nan_to_num((some - centres) / spreads)
    precision = np.linalg.inv(standard.T @ standard / len(some) + _RIDGE * np.eye(len(graded)))
    unexplained = 1 / np.diag(precision)
    for place in np.argsort(unexplained, kind="stable")[:_SLICES]:
        if unexplained[place] < _CLOSELY:
            weights = np.zeros(len(table.names))
            weights[graded] = precision[place] * unexplained[place] / spreads
            left = np.nan_to_num(table.values) @ weights - centres @ weights[graded]
            left[np.isnan(table.values[:, graded]).any(axis=1)] = np.nan
            subject = f"how {table.names[graded[place]]!r} follows from the other columns"
            yield View(subject, _slices(left.round(6), 2 * _SLICES))


def view_of_grid(table: Table, bins: Bins, columns: Sequence[int]) -> View:
    """A grid over a few columns."""
    count = int(np.clip((len(table) / (2 * _ROWS_IN_A_CELL)) ** (1 / len(columns)), 2, 2 * _SLICES))
    cells = np.zeros(len(table), np.intp)
    for column in columns:
        own = bins.codes[:, column] if bins.nominal[column] else _slices(table.values[:, column], count)
        cells = cells * (MISSING + 1) + own
    *others, last = (repr(table.names[column]) for column in columns)
    return View(f"how {', '.join(others)} and {last} go together", cells)


def _slices(values: Floats, count: int) -> Integers:
    """Cut the values into about this many equally full cells. Equal values stay together, and missing ones apart."""
    _, codes, ties = np.unique(values, return_inverse=True, return_counts=True)
    middles = np.cumsum(ties) - ties / 2
    return np.where(np.isnan(values), count, (middles * count / len(values)).astype(np.intp)[codes])


def _narrow_cells(values: Floats) -> Integers:
    """A cell for each value that repeats, and for each short run of other values between those."""
    _, codes, ties = np.unique(values, return_inverse=True, return_counts=True)
    repeats = ties > 2
    starts = repeats | np.roll(repeats, 1) | (np.arange(len(ties)) % _ROWS_IN_A_CELL == 0)
    return np.cumsum(starts)[codes]


def _roundness(values: Floats, steps: Sequence[float], slack: float) -> Integers:
    """Of how many of the steps each value is a multiple."""
    counts = np.zeros(len(values), np.intp)
    with np.errstate(all="ignore"):
        for step in steps:
            counts += np.abs(values - np.rint(values / step) * step) <= slack
    return counts


def _last_digits(values: Floats, step: float) -> Integers:
    """The last two digits, counting in this step, such as the 99 of a price."""
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.rint(values / step) % 100, nan=100).astype(np.intp)


def _magnitude(values: Floats) -> int:
    """The power of ten of a typical value."""
    sizes = np.abs(values[:: max(1, len(values) // 1000)])
    sizes = sizes[sizes > 0]
    return int(np.clip(np.floor(np.log10(np.median(sizes))), -290, 290)) if len(sizes) else 0
