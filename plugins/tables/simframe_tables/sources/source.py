"""One sample as named raw columns and row labels, before any column has a type."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from simframe.plugin import FileOptions, Floats, InputError, Integers, listing, suggestion
from simframe_tables.names import ROW_NAMES, fold
from simframe_tables.sources.raw import Raw, raw_column
from simframe_tables.spellings import clean


@attrs.frozen(kw_only=True)
class Habits:
    """How one file spells its values, as far as its columns together show it."""

    missing: frozenset[str] = frozenset({""})
    decimal: str | None = None
    date_order: str | None = None
    separator: str | None = None
    told: FileOptions = attrs.Factory(FileOptions)
    """What the user said, which wins over all that a column shows."""

    def overridden(self, told: FileOptions) -> "Habits":
        missing = (self.missing | set(told.missing)) - set(told.not_missing)
        decimal, date_order = told.decimal or self.decimal, told.date_order or self.date_order
        return attrs.evolve(self, missing=missing, decimal=decimal, date_order=date_order, told=told)


@attrs.frozen
class ValueLabels:
    """The words that a file gives to some codes of a column."""

    of_code: Mapping[Any, str]
    measure: str | None = None
    """What SPSS says the column is: nominal, ordinal or scale."""


@attrs.frozen(eq=False)
class Drawn:
    """For each row of a source that was thinned while it was read."""

    places: Integers
    """Where it stood among all rows."""
    keys: Floats
    """Its random key. The rows with the least keys are kept."""
    stands_for: Floats
    """How many rows of its group there were for each that is left."""


@attrs.frozen(eq=False)
class Source:
    label: str
    data: Any
    """A two-dimensional NumPy array of numbers or booleans, or a list of raw columns."""
    n_rows: int
    given_names: list[str] | None = None
    habits: Habits = attrs.Factory(Habits)
    path: str | None = None
    notices: tuple[str, ...] = ()
    index: Any = None
    """The labels of the rows, if they are kept apart from the columns."""
    annotations: Callable[[], Any] | None = None
    """Gives a frame that describes the rows. Its columns can take a role, and are never compared."""
    lines: Callable[[], Any] | None = None
    """Gives each row's line in its file."""
    written: Callable[[int], Raw] | None = None
    """Gives a column as the file has it, before its reader took words for numbers or for missing values."""
    families: Mapping[str, list[str]] = attrs.Factory(dict)
    """The columns that a column of vectors, or a repeated name, became."""
    types: Mapping[str, str] = attrs.Factory(dict)
    """The types that its reader gave some columns."""
    row_shape: tuple[int, ...] = ()
    """The shape of one observation, if it was flattened."""
    value_labels: Mapping[str, ValueLabels] = attrs.Factory(dict)
    is_summary: bool = False
    """Whether its rows were made up to have a saved mean and covariance."""
    drawn: Drawn | None = None

    @cached_property
    def names(self) -> list[str]:
        width = self.data.shape[1] if isinstance(self.data, np.ndarray) else len(self.data)
        return [f"x{j + 1}" for j in range(width)] if self.given_names is None else self.given_names

    def column(self, position: int) -> Raw:
        return raw_column(self.data[:, position]) if isinstance(self.data, np.ndarray) else self.data[position]

    def take(self, rows: Integers) -> "Source":
        """The source of these rows, as far as a reader's batch has anything to keep."""
        data = self.data[rows] if isinstance(self.data, np.ndarray) else [raw[rows] for raw in self.data]
        return Source(self.label, data, len(rows), self.given_names, self.habits, row_shape=self.row_shape)

    def where(self, row: int) -> str:
        """A row's place, for messages."""
        if self.lines is None:
            return f"row {(self.drawn.places[row] if self.drawn else row) + 1} of {self.label}"
        return f"line {self.lines()[row]} of {self.label} (data row {row + 1})"

    def find(self, key: Any) -> int | None:
        """The position of a column by its name, in any case and padding if that is unique, or by its number."""
        found = self.find_all(key)
        if len(found) > 1:
            raise InputError(
                f"{self.label} has {len(found)} columns that {str(key)!r} could mean: "
                f"{listing(self.names[position] for position in found)}. Name one of them."
            )
        return found[0] if found else None

    def find_all(self, key: Any) -> list[int]:
        exact, folded = self._positions
        if found := exact.get(str(key)) or folded.get(fold(str(key))):
            return found
        is_position = not isinstance(key, str) and -len(self.names) <= key < len(self.names)
        return [int(key) % len(self.names)] if is_position else []

    def lacks(self, key: Any) -> InputError:
        unnamed = " It has no header, so its columns are x1, x2 and so on." if self.given_names is None else ""
        return InputError(f"{self.label} has no column {key!r}.{unnamed} {suggestion(key, self.names)}")

    @cached_property
    def _positions(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        exact = {name: [position] for position, name in enumerate(self.names)}
        exact |= {family: [exact[name][0] for name in names] for family, names in self.families.items()}
        folded: dict[str, list[int]] = {}
        for name, positions in exact.items():
            folded.setdefault(fold(name), []).extend(positions)
        return exact, folded


def where(sources: Sequence[Source], row: int) -> str:
    """The place of a row, counted on through the sources."""
    for source in sources[:-1]:
        if row < source.n_rows:
            return source.where(row)
        row -= source.n_rows
    return sources[-1].where(row)


def tidy_names(names: Sequence[Any]) -> list[str]:
    """Strip names, join their levels, and name the columns that have none."""
    tidy = [clean(" ".join(map(str, name)) if isinstance(name, tuple) else str(name)) for name in names]
    if len(tidy) > 1 and tidy[0] in ("", "Unnamed: 0", "__index_level_0__"):
        tidy[0] = ROW_NAMES
    return [name or f"(column {position + 1})" for position, name in enumerate(tidy)]
