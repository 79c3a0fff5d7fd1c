"""All that a baseline knows. It holds summaries, and no rows."""

from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np

from simframe.plugin import Floats, Integers
from simframe_monitor.calibration import Calibration
from simframe_monitor.cycles import Cycle
from simframe_monitor.gauges.base import Gauge
from simframe_monitor.gauges.loss import Loss
from simframe_monitor.plan import Plan


@attrs.frozen(eq=False, kw_only=True, slots=False)
class Record:
    plan: Plan
    names: Sequence[str]
    """Of the windows, in the order of time. Empty ones are among them."""
    sizes: Integers
    starts: Floats | None
    cycle: Cycle
    gauges: Sequence[Gauge]
    """A model's loss comes last."""
    counts: Sequence[Floats]
    """For each gauge, a row for each window."""
    seed: int
    left_out: Sequence[str] = ()
    calendar_columns: Sequence[str] = ()

    @cached_property
    def phases(self) -> Integers:
        return self.cycle.phases(self.starts, len(self.names))

    @cached_property
    def calibration(self) -> Calibration:
        has_rows = self.sizes > 0
        counts = [own[has_rows] for own in self.counts]
        return Calibration(self.gauges, counts, self.phases[has_rows], self.cycle.n_phases)

    @property
    def n_windows(self) -> int:
        """The number of windows that have rows."""
        return int(np.count_nonzero(self.sizes))

    @property
    def least_pvalue(self) -> float:
        return 1 / (1 + self.n_windows)

    @property
    def loss(self) -> Loss | None:
        return last if isinstance(last := self.gauges[-1], Loss) else None

    def split(self, counts: Floats) -> list[Floats]:
        """Part rows of all the gauges' counts into each gauge's own."""
        return np.split(counts, np.cumsum([gauge.width for gauge in self.gauges])[:-1], axis=1)
