"""The gauge of a column of categories."""

from typing import ClassVar

import attrs
import numpy as np

from simframe.plugin import Floats
from simframe_monitor.converters import as_tuple
from simframe_monitor.gauges.base import Gauge, Profiles, Quantity, shares
from simframe_monitor.log import Column, Log
from simframe_monitor.wording import quoted, some_of

_MOST_COMMON = 40
_MOST_RARE_CHARACTERS = 20_000
"""A column with more text than this in its rare levels names its rows, and those levels are not kept."""


@attrs.frozen
class Categories(Gauge):
    """The share of each common level. Its counts are the rows at each of them, at a rare level, and at a new one."""

    tag: ClassVar = "categories"
    column: str
    common: tuple[str, ...] = attrs.field(converter=as_tuple)
    rare: tuple[str, ...] | None = attrs.field(converter=attrs.converters.optional(as_tuple))
    """None if there are too many to keep. No level is then new."""

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,)

    @property
    def n_bins(self) -> int:
        return len(self.common) + 2

    @property
    def width(self) -> int:
        return self.n_bins

    @property
    def quantities(self) -> list[Quantity]:
        return [
            *(Quantity(f"{self.column} is {quoted(level)}") for level in self.common),
            Quantity(f"{self.column} has one of its rare levels"),
            Quantity(f"{self.column} has a new level", "new level", side=1),
        ]

    def count(self, log: Log) -> Floats:
        rare_bin = len(self.common)
        places = dict.fromkeys(self.rare or (), rare_bin) | {level: place for place, level in enumerate(self.common)}
        other = rare_bin if self.rare is None else rare_bin + 1
        log.bins[self.column] = log.columns[self.column].recode(places, other=other, blank=self.n_bins).astype(np.uint8)
        return log.tally(log.bins[self.column], self.n_bins + 1)[:, :-1].astype(float)

    def count_own(self, log: Log) -> Floats:
        """Count the baseline's windows. To each of them, a level is new if no other window has it."""
        counts = self.count(log)
        if self.rare:
            column = log.columns[self.column]
            new = log.count(np.isin(column.values, np.flatnonzero(_windows_with_level(log, column) == 1)))
            counts[:, -2] -= new
            counts[:, -1] += new
        return counts

    def measure(self, counts: Floats) -> Profiles:
        return shares((counts, counts.sum(axis=1)))

    def example(self, log: Log, window: int, quantity: Quantity) -> str | None:
        if quantity.kind != "new level":
            return None
        column = log.columns[self.column]
        known = {*self.common, *(self.rare or ())}
        new = [level for level in _by_frequency(column, log.spans[window]) if level not in known]
        return f"New: {some_of(new)}" if new else None


def learn_categories(log: Log, name: str) -> Categories:
    column = log.columns[name]
    recurring = {column.levels[code] for code in np.flatnonzero(_windows_with_level(log, column) > 1)}
    levels = _by_frequency(column, slice(None))
    common = [level for level in levels if level in recurring][:_MOST_COMMON]
    rare = sorted(set(levels).difference(common))
    n_characters = sum(len(level) + len('"",') for level in rare)
    return Categories(name, common, rare if n_characters <= _MOST_RARE_CHARACTERS else None)


def _by_frequency(column: Column, rows: slice) -> list[str]:
    """The levels that occur in these rows, commonest first."""
    values = column.values[rows]
    counts = np.bincount(values[~np.isnan(values)].astype(np.intp))
    return [column.levels[code] for code in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]]


def _windows_with_level(log: Log, column: Column) -> Floats:
    """In how many windows each level occurs."""
    codes = np.nan_to_num(column.values, nan=-1).astype(np.intp)
    n_windows = np.zeros(len(column.levels) + 1)
    for span in log.spans:
        n_windows[codes[span]] += 1  # an index that repeats is raised once
    return n_windows[:-1]
