"""Ways to draw labellings, behind one interface. A null distribution chooses one, or brings its own."""

from simframe._engine.schemes.base import Layout, Scheme
from simframe._engine.schemes.bootstrap import Bootstrap
from simframe._engine.schemes.rows import Rows, RowsWithinStrata
from simframe._engine.schemes.units import WholeUnits
from simframe._types import Integers

__all__ = ["Bootstrap", "Layout", "Rows", "Scheme", "WholeUnits", "permutations"]


def permutations(layout: Layout, strata: Integers | None = None) -> Rows | WholeUnits:
    """The permutation scheme that keeps these rows' strata and blocks."""
    if layout.blocks is not None:
        return WholeUnits(layout)
    return Rows(layout) if strata is None else RowsWithinStrata(layout, strata)
