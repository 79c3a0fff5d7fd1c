"""The report's charts: one quantity over time, inside its ordinary band."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simframe.plugin import Floats
from simframe_monitor.gauges.base import Profiles
from simframe_monitor.record import Record
from simframe_monitor.verdicts import Window

_MOST_CHARTS = 24
_MOST_OF_BASELINE = 120
_MOST_WATCHED = 400
_LEAST_WATCHED_WIDTH = 0.25
_SIDE = 1000
"""Charts are drawn on a square of this side, which the page stretches."""
_HEADROOM = 0.06
_ALWAYS_SHOWN = ("loss", "auc", "rows")


class Tick(NamedTuple):
    percent: float
    label: str


class Dot(NamedTuple):
    path: str
    title: str
    alarm: bool


class Chart(NamedTuple):
    title: str
    n_alarms: int
    ticks: list[Tick]
    usual: str
    """This and the next two are SVG paths."""
    tolerated: str
    line: str
    dots: list[Dot]


class Timeline:
    """The last windows of the baseline, and then the watched ones."""

    def __init__(self, record: Record, windows: Sequence[Window]) -> None:
        self._record = record
        self._windows = windows = windows[-_MOST_WATCHED:]
        calibration = record.calibration
        own = slice(-_MOST_OF_BASELINE, None)
        self.own_names = [name for name, size in zip(record.names, record.sizes, strict=True) if size][own]
        self.names = [window.name for window in windows]

        starts = None if record.starts is None else np.array([window.start or 0 for window in windows])
        self._phases = np.concatenate([calibration.phases[own], record.cycle.phases(starts, len(windows))])
        watched = calibration.measure(record.split(np.array([window.counts for window in windows], float)))
        parts = zip(calibration.profiles, watched, strict=True)
        self._profiles = Profiles(*(np.vstack([before[own], after]) for before, after in parts))
        limits = [window.limit for window in windows if window.n_rows] or [1.0]
        self._limit = float(np.median(limits))

        n_own = len(self.own_names)
        self.divide = min(n_own / (n_own + len(windows)), 1 - _LEAST_WATCHED_WIDTH)
        """The share of the width that the baseline takes."""
        own_sides = np.linspace(0, self.divide, n_own + 1)[:-1]
        self._sides = _SIDE * np.concatenate([own_sides, np.linspace(self.divide, 1, len(windows) + 1)])

    def charts(self) -> tuple[list[Chart], int]:
        """Draw the quantities that raised most alarms, then the loss and the rows. Also say how many are not drawn."""
        alarms = Counter(
            finding.quantity
            for window in reversed(self._windows)
            for finding in window.findings
            if finding.alarm and finding.quantity is not None
        )
        places = [place for place, _ in alarms.most_common(_MOST_CHARTS)]
        quantities = self._record.calibration.quantities
        places += [place for place, one in enumerate(quantities) if one.kind in _ALWAYS_SHOWN and place not in places]
        return [self._chart(place) for place in places], max(0, len(alarms) - _MOST_CHARTS)

    def _chart(self, place: int) -> Chart:
        calibration = self._record.calibration
        quantity = calibration.quantities[place]
        values = quantity.in_own_units(self._profiles.values[:, place])
        usual = quantity.in_own_units(calibration.usual(place, self._phases))
        bands = calibration.bands.of_quantity(place)
        noise = np.fmax(self._profiles.noise[:, place], 0)
        reach = self._limit * calibration.highs[place] * bands.spreads(noise)
        centres = bands.centres[self._phases]
        tolerated = quantity.in_own_units(np.column_stack([centres - reach, centres + reach]))

        # The band of a tiny window is vast, and must not set the scale.
        seen = np.concatenate([values, usual.ravel(), np.nanmedian(tolerated, axis=0)])
        low, high = float(np.nanmin(seen)), float(np.nanmax(seen))
        span = (high - low) or 1.0
        if quantity.side:
            tolerated[:, 0 if quantity.side > 0 else 1] = -quantity.side * np.inf

        def height(value: Floats) -> Floats:
            return np.clip(_HEADROOM + (1 - 2 * _HEADROOM) * (value - low) / span, 0, 1)

        middles = (self._sides[1:] + self._sides[:-1]) / 2
        points = [f"{x:.1f} {_SIDE * (1 - y):.0f}" for x, y in zip(middles, height(values), strict=True)]
        dots = []
        for position, window in enumerate(self._windows, len(self.own_names)):
            if not np.isnan(values[position]):
                has_alarmed = any(finding.quantity == place and finding.alarm for finding in window.findings)
                is_outside = not tolerated[position, 0] <= values[position] <= tolerated[position, 1]
                reading = f"{window.name}: {quantity.show(values[position])}"
                dots.append(Dot(f"M{points[position]}h.01", reading, has_alarmed or (window.alarm and is_outside)))
        title = f"{quantity.unit} in which {quantity.title}" if quantity.scale == "share" else quantity.title
        return Chart(
            title=title[0].upper() + title[1:],
            n_alarms=sum(dot.alarm for dot in dots),
            ticks=[Tick(100 * float(height(at)), quantity.show(at)) for at in np.linspace(low, high, 3)],
            usual=self._band(height(usual)),
            tolerated=self._band(height(tolerated)),
            line=_line(points, ~np.isnan(values)),
            dots=dots,
        )

    def _band(self, heights: Floats) -> str:
        """The outline of a band that has a lower and an upper height in each window."""
        lower, upper = (_SIDE * (1 - heights)).T
        forth = "".join(f"V{y:.0f}H{x:.1f}" for y, x in zip(upper, self._sides[1:], strict=True))
        back = "".join(f"V{y:.0f}H{x:.1f}" for y, x in zip(lower[::-1], self._sides[-2::-1], strict=True))
        return f"M0 {lower[0]:.0f}{forth}{back}z"


def _line(points: Sequence[str], is_known: Sequence[bool] | Floats) -> str:
    """A path through the points, broken where one is unknown."""
    follows_one = [False, *is_known[:-1]]
    steps = zip(points, is_known, follows_one, strict=True)
    return "".join(f"{'L' if follows else 'M'}{point}" for point, known, follows in steps if known)
