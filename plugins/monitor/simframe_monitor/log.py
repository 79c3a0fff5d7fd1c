"""A log that has been read and cut into windows."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, Integers


@attrs.frozen(eq=False)
class Column:
    """One column's values, window after window. NaN is a blank or an unreadable cell."""

    name: str
    kind: str
    values: Floats
    levels: tuple[str, ...] = ()
    unreadable: Mapping[int, str] = attrs.field(factory=dict)
    """The text of each cell that is not of the column's kind, by row."""

    @property
    def is_categorical(self) -> bool:
        return self.kind not in ("numeric", "date")

    def recode(self, places: Mapping[str, int], *, other: int, blank: int) -> Integers:
        """Give each row the place of its level."""
        lookup = np.array([*(places.get(level, other) for level in self.levels), blank], np.int32)
        return lookup[np.nan_to_num(self.values, nan=-1).astype(np.intp)]


@attrs.frozen(eq=False, kw_only=True, slots=False)
class Log:
    """The rows of consecutive windows. A window may have none."""

    columns: Mapping[str, Column]
    names: Sequence[str]
    sizes: Integers
    starts: Floats | None = None
    """When each window starts, in days since 1970, if windows are periods of time."""
    times: Column | None = None
    """The dates by which they were cut."""
    missing: Sequence[str] = ()
    """The baseline's columns that this log lacks."""
    added: Sequence[str] = ()
    given_sizes: Integers | None = None
    """The windows' numbers of rows before `max_rows` drew some."""
    bins: dict[str, Any] = attrs.field(factory=dict, init=False)
    """Each row's bin, for the columns that have been counted. Pairs of columns use them again."""

    @property
    def n_rows(self) -> int:
        return int(self.sizes.sum())

    @cached_property
    def bounds(self) -> Integers:
        """Each window's first row, and then the end of the last."""
        return np.concatenate([[0], np.cumsum(self.sizes)])

    @cached_property
    def window_of_row(self) -> Integers:
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @cached_property
    def spans(self) -> list[slice]:
        """The rows of each window."""
        bounds = self.bounds.tolist()
        return list(map(slice, bounds[:-1], bounds[1:]))

    def without(self, windows: Collection[str]) -> "Log":
        """The log without the windows of these names."""
        is_kept = np.array([name not in windows for name in self.names])
        rows = np.repeat(is_kept, self.sizes)
        return attrs.evolve(
            self,
            columns={name: attrs.evolve(own, values=own.values[rows]) for name, own in self.columns.items()},
            names=[name for name in self.names if name not in windows],
            sizes=self.sizes[is_kept],
            given_sizes=None if self.given_sizes is None else self.given_sizes[is_kept],
            starts=None if self.starts is None else self.starts[is_kept],
            times=self.times and attrs.evolve(self.times, values=self.times.values[rows]),
        )

    def tally(self, bins: Integers, n_bins: int) -> Integers:
        """Count the rows of each window in each bin."""
        cells = self.window_of_row * n_bins
        cells += bins
        return np.bincount(cells, minlength=len(self.sizes) * n_bins).reshape(-1, n_bins)

    def count(self, marked: Any) -> Integers:
        """Count the marked rows of each window."""
        return np.array([np.count_nonzero(marked[span]) for span in self.spans])

    def reduce(self, operation: np.ufunc, values: Any, empty: float) -> Floats:
        """Reduce each window's values to one. A window of no rows gets `empty`."""
        filled = self.sizes > 0
        reduced = np.full(len(self.sizes), empty, float)
        if filled.any():
            reduced[filled] = operation.reduceat(values, self.bounds[:-1][filled])
        return reduced
