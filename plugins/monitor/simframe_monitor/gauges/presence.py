"""Gauges of what is there at all: a window's rows, and a column's blanks."""

from typing import ClassVar

import attrs
import numpy as np

from simframe.plugin import Floats
from simframe_monitor.gauges.base import Gauge, Profiles, Quantity, shares
from simframe_monitor.log import Log

_LEAST_ROWS_SPREAD = 0.1


@attrs.frozen
class Rows(Gauge):
    """The number of rows. An empty window is judged apart."""

    tag: ClassVar = "rows"
    typical: float

    @property
    def columns(self) -> tuple[str, ...]:
        return ()

    @property
    def width(self) -> int:
        return 1

    @property
    def quantities(self) -> list[Quantity]:
        return [Quantity("the number of rows", "rows", "log", least_spread=_LEAST_ROWS_SPREAD)]

    def count(self, log: Log) -> Floats:
        return (log.sizes if log.given_sizes is None else log.given_sizes)[:, None].astype(float)

    def measure(self, counts: Floats) -> Profiles:
        return Profiles(np.log(np.where(counts > 0, counts, np.nan)), np.full(counts.shape, 1 / self.typical))


@attrs.frozen
class Blanks(Gauge):
    """The share of a column that is blank. Its counts are the blank cells and the others."""

    tag: ClassVar = "blanks"
    column: str

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,)

    @property
    def width(self) -> int:
        return 2

    @property
    def quantities(self) -> list[Quantity]:
        return [Quantity(f"{self.column} is blank", "blank")]

    def count(self, log: Log) -> Floats:
        column = log.columns[self.column]
        is_blank = np.isnan(column.values)
        is_blank[list(column.unreadable)] = False
        blanks = log.count(is_blank)
        return np.column_stack([blanks, log.sizes - blanks]).astype(float)

    def measure(self, counts: Floats) -> Profiles:
        return shares((counts[:, :1], counts.sum(axis=1)))
