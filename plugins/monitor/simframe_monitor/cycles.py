"""The cycle that windows go through: the days of the week, the hours of the day or the months of the year."""

import attrs
import numpy as np

from simframe.plugin import Floats, Integers

_FEWEST_TURNS = 3
_DAY, _WEEK, _YEAR = 1.0, 7.0, 365.25
_NAMES = {_DAY: "time of day", _WEEK: "day of the week", _YEAR: "time of year"}


@attrs.frozen
class Cycle:
    """`n_phases` windows make up `days`. One phase means that there is no cycle."""

    days: float = _DAY
    n_phases: int = 1

    @property
    def name(self) -> str:
        return "time of the week" if self.days == _WEEK and self.n_phases > _WEEK else _NAMES[self.days]

    def phases(self, starts: Floats | None, n_windows: int) -> Integers:
        if starts is None:
            return np.zeros(n_windows, np.intp)
        return np.rint(np.nan_to_num(starts) / self.days * self.n_phases).astype(np.intp) % self.n_phases


def find_cycle(starts: Floats | None) -> Cycle:
    """Choose the longest cycle that the windows have gone through often enough."""
    if starts is None or len(starts) < 2:
        return Cycle()
    width = float(np.median(np.diff(starts)))
    for days in (_YEAR,) if width >= _WEEK else (_WEEK, _DAY):
        n_phases = round(days / width)
        fits = days == _YEAR or np.isclose(n_phases * width, days, rtol=1e-3)
        if fits and n_phases > 1 and len(starts) >= _FEWEST_TURNS * n_phases:
            return Cycle(days, n_phases)
    return Cycle()
