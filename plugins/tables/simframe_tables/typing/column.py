"""A column with its type."""

import attrs
import numpy as np

from simframe.plugin import Floats, Kind
from simframe_tables.names import fold


@attrs.frozen(eq=False)
class Column:
    """The values of all sources, one after another, with NaN where they are missing."""

    name: str
    kind: Kind
    values: Floats
    levels: tuple[str, ...] = ()
    padded: tuple[str, ...] = ()
    """Levels that were written with different padding."""
    notices: tuple[str, ...] = ()
    remainders: Floats | None = None
    """What floats lose of very large integers."""

    def lookalikes(self) -> list[str]:
        """The first set of levels that differ only in case, inner spacing or a final full stop."""
        seen: dict[str, str] = {}
        for level in self.levels:
            if (first := seen.setdefault(fold(level).rstrip("."), level)) != level:
                return [first, level]
        return []

    def in_exact_order(self) -> Floats:
        """The values, or their ranks where floats cannot tell them apart."""
        if self.remainders is None:
            return self.values
        ranks = np.unique(self.values + 1j * self.remainders, return_inverse=True)[1]
        return np.where(np.isfinite(self.values), ranks, self.values)
