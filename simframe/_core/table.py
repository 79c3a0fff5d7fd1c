"""The pooled rows, as every method sees them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar, Literal

import attrs
import numpy as np

from simframe._engine.runner import require_memory
from simframe._errors import UnsuitableDataError, listing
from simframe._types import Floats, Index, Integers

Kind = Literal["numeric", "date", "boolean", "ordered", "nominal"]


def read_only(array: Any) -> Any:
    view = array.view()
    view.flags.writeable = False
    return view


@attrs.frozen(eq=False)
class Table:
    """N rows by p columns, in float64 and read-only.

    A category is its position in `levels[column]`, a boolean is 0 or 1, and a date is days since 1970. NaN occurs
    only where incomplete rows are kept, and never in a nominal column, where being missing is one more level.
    """

    MISSING_LEVEL: ClassVar[str] = "(missing)"

    values: Floats = attrs.field(converter=read_only, repr=False)
    names: tuple[str, ...]
    kinds: tuple[Kind, ...]
    levels: tuple[tuple[str, ...], ...] = attrs.field(repr=False)
    positions: Integers | None = attrs.field(default=None, repr=False)
    """Where each row stood in the input, for messages."""

    @classmethod
    def of_numbers(cls, values: Floats) -> "Table":
        """The table of an N x p array, whose columns are x1, x2 and so on."""
        width = values.shape[1]
        names = tuple(f"x{column + 1}" for column in range(width))
        numeric: Kind = "numeric"
        return cls(values, names, (numeric,) * width, ((),) * width)

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def has_missing(self) -> bool:
        return bool(np.isnan(self.values).any())

    def take(self, rows: Index) -> "Table":
        """The table of these rows."""
        positions = None if self.positions is None else self.positions[rows]
        return attrs.evolve(self, values=self.values[rows], positions=positions)

    def of_kind(self, *kinds: Kind) -> Integers:
        """The positions of the columns of these kinds."""
        return np.array([column for column, kind in enumerate(self.kinds) if kind in kinds], dtype=np.intp)

    def names_of_kind(self, *kinds: Kind) -> tuple[str, ...]:
        return tuple(self.names[column] for column in self.of_kind(*kinds))

    def select(self, columns: Sequence[int] | Integers) -> "Table":
        """The table of these columns."""
        names = tuple(self.names[column] for column in columns)
        kinds = tuple(self.kinds[column] for column in columns)
        levels = tuple(self.levels[column] for column in columns)
        return Table(self.values[:, columns], names, kinds, levels, self.positions)

    def beside(self, other: "Table") -> "Table":
        """The table of these columns and then the other's."""
        values = np.hstack([self.values, other.values])
        levels = self.levels + other.levels
        return Table(values, self.names + other.names, self.kinds + other.kinds, levels, self.positions)

    def coordinates(self, *, ordered: bool = False) -> Floats:
        """The rows as points. Categories are refused, but for ordered ones as level numbers if `ordered`."""
        if refused := self.names_of_kind("nominal") + (() if ordered else self.names_of_kind("ordered")):
            raise UnsuitableDataError(f"needs numbers here, but these columns hold categories: {listing(refused)}")
        self._refuse_missing()
        return self.values

    def one_hot(self) -> tuple[Floats, Integers]:
        """The rows with a 0/1 column for each level of a category, and the column that each new one came from."""
        self._refuse_missing()
        categorical = set(self.of_kind("nominal", "ordered").tolist())
        widths = [len(levels) if column in categorical else 1 for column, levels in enumerate(self.levels)]
        require_memory(16 * len(self) * sum(widths), "one column for each level of the categories")
        parts = [
            values[:, None] == np.arange(widths[column]) if column in categorical else values[:, None]
            for column, values in enumerate(self.values.T)
        ]
        return np.hstack(parts, dtype=float), np.repeat(np.arange(len(widths)), widths)

    def _refuse_missing(self) -> None:
        if self.has_missing:
            raise UnsuitableDataError("cannot keep missing values here; use nan_policy='omit' or distance='gower'")
