"""What all gauges share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import attrs
import numpy as np

from simframe.plugin import Floats, format_number
from simframe_monitor.log import Log

_LEAST_SHARE_SPREAD = 0.01
"""On the arcsine scale: one percentage point at a share of a half. A share that never varied still has a band."""


@attrs.frozen
class Quantity:
    """One number that is watched in every window. By default it is a share of rows."""

    title: str
    """A statement about a row, such as "distance is above 1400", or the name of a measure, such as "AUC"."""
    kind: str = "values"
    scale: str = "share"
    """"share" is watched as arcsin(sqrt(x)), "log" as log(x), and "plain" as it is."""
    side: int = 0
    """1 if only a rise matters, and -1 if only a fall does."""
    least_spread: float = _LEAST_SHARE_SPREAD
    unit: str = "rows"
    """What a share is a share of."""

    def in_own_units(self, watched: Floats) -> Floats:
        """Undo the scale."""
        if self.scale == "share":
            return np.sin(np.clip(watched, 0, np.pi / 2)) ** 2
        return np.exp(watched) if self.scale == "log" else watched

    def show(self, value: float) -> str:
        if self.scale != "share":
            return format_number(value, 3)
        percent = 100 * value
        if 99 < percent < 100:
            return f"{min(percent, 99.9):.1f}%"
        digits = 1 if percent < 1 else 2
        return f"{np.format_float_positional(percent, 3 if percent >= 100 else digits, fractional=False, trim='-')}%"


class Profiles(NamedTuple):
    """Windows by quantities, on the scales on which they are watched. NaN could not be measured."""

    values: Floats
    noise: Floats
    """The variance that sampling independent rows would give each value."""


class Gauge(ABC):
    """Learnt from the baseline's rows, and then fixed. Its fields are what the baseline stores of it."""

    tag: ClassVar[str]

    @property
    @abstractmethod
    def columns(self) -> tuple[str, ...]:
        """The columns that it reads."""

    @property
    @abstractmethod
    def width(self) -> int:
        """How many counts it takes of a window."""

    @property
    @abstractmethod
    def quantities(self) -> Sequence[Quantity]: ...

    @abstractmethod
    def count(self, log: Log) -> Floats:
        """Summarise each window in a row of counts."""

    @abstractmethod
    def measure(self, counts: Floats) -> Profiles:
        """Turn rows of counts into rows of quantities. Counts that are all zero give NaN."""

    def example(self, log: Log, window: int, quantity: Quantity) -> str | None:
        """Say which values of the window lie behind a quantity, where that helps."""
        return None


def ratio(top: Floats, bottom: Floats) -> Floats:
    """Divide, with NaN where there is nothing to divide by."""
    return top / np.where(bottom > 0, bottom, np.nan)


def shares(*parts: tuple[Floats, Floats]) -> Profiles:
    """Make profiles from counts (windows by quantities) and the totals (one for each window) that they are out of."""
    hits = np.hstack([counts for counts, _ in parts])
    totals = np.hstack([np.broadcast_to(total[:, None], counts.shape) for counts, total in parts])
    return Profiles(np.arcsin(np.sqrt(ratio(hits, totals))), ratio(np.full(hits.shape, 0.25), totals))
