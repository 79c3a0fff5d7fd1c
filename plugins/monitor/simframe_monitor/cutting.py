"""Ways to cut rows into windows while they are read."""

import attrs
import numpy as np

from simframe.plugin import Floats, Integers
from simframe_tables import Windows

UNDATED = "rows with no date"
_LONGEST_GAP = 400
"""In windows. A few rows beyond such a gap have a wrong date."""
_MOST_STRAYS = 0.05
_ROWS_IN_A_PART = 100
_FEWEST_ROWS_IN_A_PART = 10
_FEWEST_PARTS, _MOST_PARTS = 20, 99


@attrs.define
class Periods(Windows):
    """Cuts dates as `Windows` does, and keeps them. The rows that have no usable date make one last window."""

    forgives_dates: bool = False
    """Tells the intake that a cell which is no date is no error."""
    days: Floats = attrs.field(init=False, factory=lambda: np.empty(0))
    starts: Floats = attrs.field(init=False, factory=lambda: np.empty(0))

    def __call__(self, values: Floats, kind: str | None) -> tuple[Integers, list[str]]:
        if not self.forgives_dates and (kind != "date" or not np.isfinite(values).any()):
            return super().__call__(values, kind)  # which says what is wrong
        self.days = values
        is_dated = np.isfinite(values)
        labels = np.full(len(values), -1)
        if is_dated.any():
            is_dated[is_dated] = self._are_plausible(values[is_dated])
            labels[is_dated], self.starts = self.periods(values[is_dated])
        names = list(map(self.name, self.starts.tolist()))
        if self.forgives_dates and not is_dated.all():
            labels[~is_dated] = len(names)
            names.append(UNDATED)
            self.starts = np.append(self.starts, np.nan)
        return labels, names

    def _are_plausible(self, days: Floats) -> np.ndarray:
        numbers = Windows(self.every, self.origin).numbers(days)
        if np.ptp(numbers) <= _LONGEST_GAP:
            return np.ones(len(days), bool)
        distinct, codes = np.unique(numbers, return_inverse=True)
        spells = np.cumsum(np.diff(distinct, prepend=distinct[0]) > _LONGEST_GAP)[codes]
        return (np.bincount(spells) > _MOST_STRAYS * len(days))[spells]


@attrs.frozen
class RandomParts:
    """Cuts one undivided table."""

    rng: np.random.Generator

    def __call__(self, values: Floats, kind: str | None) -> tuple[Integers, list[str]]:
        wanted = int(np.clip(len(values) // _ROWS_IN_A_PART, _FEWEST_PARTS, _MOST_PARTS))
        count = max(1, min(wanted, len(values) // _FEWEST_ROWS_IN_A_PART))
        return self.rng.permutation(len(values)) % count, [f"part {number + 1}" for number in range(count)]
