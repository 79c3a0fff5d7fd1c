"""A table in time order, and the steps between which a cut may fall."""

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Table, thread_map

_MOST_CODES = 2**16 - 1


@attrs.frozen(eq=False)
class Column:
    name: str
    kind: str
    levels: tuple[str, ...]
    values: Floats
    """In time order. They are the user's, unless a pattern was taken out."""
    codes: Integers
    """0 where a value is missing, and otherwise its place from 1 among the sorted values."""

    @classmethod
    def of(cls, name: str, kind: str, levels: tuple[str, ...], values: Floats) -> "Column":
        return cls(name, kind, levels, values, _codes(values, is_ordered=kind != "nominal"))

    @property
    def holds_numbers(self) -> bool:
        return self.kind in ("numeric", "date")

    @property
    def labels(self) -> tuple[str, ...]:
        """The name of each value of a column of categories."""
        return self.levels or ("false", "true")

    def with_values(self, values: Floats) -> "Column":
        return Column.of(self.name, self.kind, self.levels, values)


def _codes(values: Floats, *, is_ordered: bool) -> Integers:
    """Sort once, so that the ranks within any stretch follow from a count of small integers."""
    values = np.ascontiguousarray(values)
    n_present = len(values) - np.count_nonzero(np.isnan(values))
    order = np.argsort(values)[:n_present]
    is_new = np.diff(values[order], prepend=-np.inf) > 0
    places = np.cumsum(is_new) - 1
    n_distinct = np.count_nonzero(is_new)
    codes = np.zeros(len(values), np.uint16 if is_ordered else np.uint32)
    if is_ordered and n_distinct > _MOST_CODES:
        places = places * _MOST_CODES // n_distinct
    codes[order] = places + 1
    return np.asarray(codes, int)


@attrs.frozen(eq=False)
class Series:
    """A step is a row, or the rows of one moment or window."""

    columns: tuple[Column, ...]
    first_rows: Integers
    """The first row of each step, and then the number of rows."""
    clock: Floats
    """The time of each step, as a number."""

    @classmethod
    def of(cls, table: Table, first_rows: Integers, clock: Floats) -> "Series":
        def column_at(place: int) -> Column:
            return Column.of(table.names[place], table.kinds[place], table.levels[place], table.values[:, place])

        return cls(tuple(thread_map(column_at, range(len(table.names)), "ranking columns")), first_rows, clock)

    @property
    def n_steps(self) -> int:
        return len(self.clock)

    def rows(self, start: int, stop: int) -> slice:
        """The rows of the steps from `start` up to `stop`."""
        return slice(int(self.first_rows[start]), int(self.first_rows[stop]))

    def for_each_row(self, of_steps: Floats) -> Floats:
        return np.repeat(of_steps, np.diff(self.first_rows))


def even_edges(start: int, stop: int, most: int) -> Integers:
    """The edges of at most `most` runs from `start` to `stop`, whose lengths differ by one at the most."""
    count = min(most, stop - start)
    return start + np.arange(count + 1) * (stop - start) // count


def run_means(values: Floats, edges: Integers) -> Floats:
    """The mean of each run of values. Missing ones are skipped, and a run that has no other gives NaN."""
    values = values[edges[0] : edges[-1]]
    starts = edges[:-1] - edges[0]
    is_present = ~np.isnan(values)
    sums = np.add.reduceat(np.where(is_present, values, 0), starts, dtype=float)
    counts = np.add.reduceat(is_present, starts, dtype=np.intp)
    return sums / np.where(counts > 0, counts, np.nan)
