"""What all charts share: the canvas, axes, and each sample's look.

Shapes are SVG, and all text is HTML beside them, so names wrap and stay legible at any width.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Pool

WIDTH, HEIGHT = 400, 210

# Okabe and Ito's colours, without the yellow that is faint on white. With 7 colours and 5 shapes, 35 looks differ.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#333333")
_PICKED = ("#542788", "#b35806")
_DASHES = ("none", "7 3", "2 3", "9 3 2 3", "4 4")
_MARKERS = (
    "m-2.6 0a2.6 2.6 0 1 0 5.2 0a2.6 2.6 0 1 0-5.2 0",
    "m0-3.3l3.1 5.6h-6.2z",
    "m-2.3-2.3h4.6v4.6h-4.6z",
    "m0-3.3l3.3 3.3-3.3 3.3-3.3-3.3z",
    "m0 3.3l3.1-5.6h-6.2z",
)
_DAYS_IN_A_YEAR = 365.25


class Look(NamedTuple):
    colour: str
    dash: str
    marker: str
    """An SVG path, relative to the point that it marks."""


class Tick(NamedTuple):
    percent: float
    label: str


def look(sample: int) -> Look:
    return Look(_COLOURS[sample % len(_COLOURS)], _DASHES[sample % len(_DASHES)], _MARKERS[sample % len(_MARKERS)])


def looks(chosen: Sequence[int], k: int) -> dict[int, Look]:
    """Two samples picked from many might share a colour, so they get colours that no sample has."""
    if len(chosen) == k:
        return {sample: look(sample) for sample in chosen}
    return {sample: Look(_PICKED[rank], _DASHES[rank], "") for rank, sample in enumerate(chosen)}


@attrs.frozen
class Axis:
    """Puts `low` at `start` and `high` at `end`, which are shares of a chart's side."""

    low: float = attrs.field(converter=float)
    high: float = attrs.field(converter=float)
    start: float = 0.0
    end: float = 1.0

    @property
    def half_span(self) -> float:
        """The whole span could overflow."""
        return self.high / 2 - self.low / 2

    def place(self, values: Any) -> Any:
        share = (values / 2 - self.low / 2) / self.half_span if self.half_span else values * 0 + 0.5
        return self.start + share * (self.end - self.start)

    def ticks(self, *, dates: bool = False) -> list[Tick]:
        labels = self._dates() if dates else self._numbers(5)
        if not dates and max(map(len, labels.values()), default=0) > 7:
            labels = self._numbers(3)
        return [Tick(100 * self.place(at), text) for at, text in labels.items() if self.low <= at <= self.high]

    def _numbers(self, most: float) -> dict[float, str]:
        rough = self.half_span / most * 2
        if rough < np.finfo(float).tiny:
            return {self.low: f"{self.low:.6g}"}
        power = math.floor(math.log10(rough))
        step = next(factor * 10.0**power for factor in (1, 2, 5, 10) if factor * 10.0**power >= rough * 0.9)
        step = min(step, self.half_span * 2)  # at least one tick
        values = [count * step for count in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]
        magnitude = math.floor(math.log10(max(abs(self.low), abs(self.high))))
        digits = max(magnitude - power + 1, magnitude + 1 if magnitude < 7 else 1)
        return {value: f"{value:.{digits}g}" for value in values}

    def _dates(self) -> dict[float, str]:
        days = 2 * self.half_span
        lengths: dict[Any, float] = {"Y": _DAYS_IN_A_YEAR, "M": _DAYS_IN_A_YEAR / 12, "D": 1, "m": 1 / 1440}
        unit = next((unit for unit, length in lengths.items() if days >= 2 * length), "s")
        first, last = (moment(end).astype(f"datetime64[{unit}]") for end in (self.low, self.high))
        most = {"Y": 5, "M": 4, "D": 3}.get(unit, 2)
        step = max(1, math.ceil((last - first).astype(int) / most))
        moments = np.arange(first + (step + 1) // 2, last + 1, step)
        return {at.astype("datetime64[s]").astype(int) / 86_400: str(at).replace("T", " ") for at in moments}


def moment(days: float) -> np.datetime64:
    return np.datetime64(round(days * 86_400), "s")


def is_date(pool: Pool, column: int) -> bool:
    """Scaling leaves a date's kind, but its values are no longer days."""
    return pool.table.kinds[column] == "date" and not pool.record.get("scale_columns")


def points(x: Floats, y: Floats) -> list[str]:
    """Places on the canvas, from shares of its sides."""
    return [f"{across * WIDTH:.1f} {(1 - up) * HEIGHT:.1f}" for across, up in zip(x, y, strict=True)]


def draw_rows(pool: Pool, most: int, seed: int) -> Integers:
    """At most about `most` ascending rows, drawn at random. Large samples give up rows first."""
    sizes, rng = np.array(pool.sizes), np.random.default_rng(seed)
    each = max(1, *((most - np.cumsum([0, *np.sort(sizes)[:-1]])) // np.arange(len(sizes), 0, -1)))
    starts = np.cumsum(sizes) - sizes
    drawn = [
        start + rng.choice(size, min(size, each), replace=False) for start, size in zip(starts, sizes, strict=True)
    ]
    return np.sort(np.concatenate(drawn))
