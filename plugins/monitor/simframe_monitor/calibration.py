"""How strange a window is, and how that ranks among the baseline's own windows."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from simframe.plugin import Floats, Integers
from simframe_monitor.bands import Bands, fit_bands, quantile
from simframe_monitor.gauges.base import Gauge, Profiles, Quantity
from simframe_monitor.gauges.loss import Loss

_N_FOLDS = 5
_HIGH = 0.85
"""The quantile of a gauge's deviations in the baseline that counts as a strangeness of 1."""
_LEAST_HIGH = 2.0
_LEAST_HIGH_OF_LOSS = 1.5
_MARGIN_WITHOUT_PROMISE = 1.5
_MARGIN = 1.1
"""Time moves on, so a later window must be this much stranger than one of the baseline to outrank it."""
_FAULTY = 2.5
"""How many times the median strangeness makes a window of the baseline look faulty."""
_USUAL = (0.05, 0.95)


class Scored(NamedTuple):
    """Windows by quantities."""

    profiles: Profiles
    phases: Integers
    deviations: Floats
    """In standard deviations, with their sign."""
    strangeness: Floats
    """In multiples of what is high for the quantity's gauge. NaN could not be measured."""


class Rank(NamedTuple):
    pvalue: float
    limit: float
    """The strangeness above which a window alarms."""


@attrs.frozen(eq=False, slots=False)
class Calibration:
    """The bands of the baseline's windows that have rows, and the strangeness of each against the others."""

    gauges: Sequence[Gauge]
    counts: Sequence[Floats]
    phases: Integers
    n_phases: int

    @cached_property
    def quantities(self) -> list[Quantity]:
        return [quantity for own in self._quantities_by_gauge for quantity in own]

    @cached_property
    def gauge_of(self) -> Integers:
        """The number of each quantity's gauge."""
        return np.repeat(np.arange(len(self.gauges)), list(map(len, self._quantities_by_gauge)))

    @cached_property
    def gauges_of_column(self) -> dict[str, list[int]]:
        numbers = defaultdict(list)
        for number, gauge in enumerate(self.gauges):
            for column in gauge.columns:
                numbers[column].append(number)
        return numbers

    @cached_property
    def profiles(self) -> Profiles:
        return self.measure(self.counts)

    @cached_property
    def bands(self) -> Bands:
        return self._fit(np.ones(len(self.phases), bool))

    @cached_property
    def own(self) -> Scored:
        """The baseline's windows. Each is scored against those of other stretches of time, as later windows will be."""
        n_windows = len(self.phases)
        folds = np.arange(n_windows) * min(_N_FOLDS, n_windows) // n_windows
        deviations = np.empty(self.profiles.values.shape)
        for fold in np.unique(folds):
            held = folds == fold
            deviations[held] = self._fit(~held).deviations(_take(self.profiles, held), self.phases[held])
        sided = self._sided(deviations)
        return Scored(self.profiles, self.phases, deviations, sided / self._highs(sided, leave_one_out=True))

    @cached_property
    def highs(self) -> Floats:
        """For each quantity, the deviation that counts as a strangeness of 1."""
        return self._highs(self._sided(self.own.deviations), leave_one_out=False)[0]

    def measure(self, counts: Sequence[Floats]) -> Profiles:
        parts = [gauge.measure(own) for gauge, own in zip(self.gauges, counts, strict=True)]
        return Profiles(np.hstack([part.values for part in parts]), np.hstack([part.noise for part in parts]))

    def score(self, counts: Sequence[Floats], phases: Integers) -> Scored:
        profiles = self.measure(counts)
        deviations = self.bands.deviations(profiles, phases)
        return Scored(profiles, phases, deviations, self._sided(deviations) / self.highs)

    def usual(self, place: int, phases: Integers) -> Floats:
        """For each of these phases, the range that holds a quantity in nine windows of ten."""
        centres, values = self.bands.centres[:, place], self.profiles.values[:, place]
        ends = centres[phases, None] + np.nanquantile(values - centres[self.phases], _USUAL)
        return np.clip(ends, np.nanmin(values), np.nanmax(values))

    def rank(self, strangeness: Floats, alarm_rate: float) -> Rank:
        """Rank one window among the baseline's, in the gauges that could measure it."""
        by_gauge = self.largest(strangeness[None])[0]
        is_measured = ~np.isnan(by_gauge)
        others = np.sort(np.fmax.reduce(self.own_by_gauge[:, is_measured], axis=1, initial=0))[::-1] * _MARGIN
        # With under 39 windows the strangest sets the limit, and one faulty window would hide every other fault.
        others[0] = min(others[0], max(others[1], self.faulty_above))
        n_as_strange = np.count_nonzero(others >= np.fmax.reduce(by_gauge, initial=0))
        most_as_strange = int(alarm_rate * (len(others) + 1) + 1e-9) - 1
        limit = others[most_as_strange] if most_as_strange >= 0 else _MARGIN_WITHOUT_PROMISE * max(others[0], 1)
        return Rank((1 + int(n_as_strange)) / (1 + len(others)), float(limit))

    @cached_property
    def own_by_gauge(self) -> Floats:
        return self.largest(self.own.strangeness)

    @cached_property
    def faulty_above(self) -> float:
        """The strangeness that makes one of the baseline's own windows look faulty."""
        return _FAULTY * max(1, float(np.median(self.own_largest)))

    @cached_property
    def own_largest(self) -> Floats:
        return np.fmax.reduce(self.own_by_gauge, axis=1, initial=0)

    @cached_property
    def _quantities_by_gauge(self) -> list[Sequence[Quantity]]:
        return [gauge.quantities for gauge in self.gauges]

    @cached_property
    def sides(self) -> Integers:
        return np.array([quantity.side for quantity in self.quantities])

    def _fit(self, chosen: Integers) -> Bands:
        least_spreads = np.array([quantity.least_spread for quantity in self.quantities])
        return fit_bands(_take(self.profiles, chosen), self.phases[chosen], self.n_phases, least_spreads)

    def _sided(self, deviations: Floats) -> Floats:
        return np.where(self.sides == 0, np.abs(deviations), np.maximum(self.sides * deviations, 0))

    def largest(self, by_quantity: Floats) -> Floats:
        """Each gauge's largest, in each window."""
        return np.fmax.reduceat(by_quantity, np.searchsorted(self.gauge_of, np.arange(len(self.gauges))), axis=1)

    def _highs(self, sided: Floats, *, leave_one_out: bool) -> Floats:
        """What is high for each gauge. A column with stormy days then does not raise the bar for the steady ones."""
        largest = self.largest(sided)
        highs = np.fmax(_high(largest, leave_one_out), _LEAST_HIGH)[:, self.gauge_of]
        if isinstance(self.gauges[-1], Loss):
            # Each measure of loss is weighed against all the inputs together, so that many columns do not drown it.
            of_loss = self.gauge_of == len(self.gauges) - 1
            of_inputs = np.fmax.reduce((sided / highs)[:, ~of_loss], axis=1, keepdims=True, initial=1)
            own = np.fmax(_high(sided[:, of_loss], leave_one_out), _LEAST_HIGH_OF_LOSS)
            highs[:, of_loss] = own / _high(of_inputs, leave_one_out)
        return highs


def _high(values: Floats, leave_one_out: bool) -> Floats:
    """A high quantile of each column: in one row, or in a row for each window, without that window."""
    highs = quantile(values, _HIGH)[None]
    if not leave_one_out:
        return highs
    is_high = values >= highs
    next_down = np.fmax.reduce(np.where(is_high, np.nan, values), axis=0)
    return np.where(is_high & ~np.isnan(next_down), next_down, highs)


def _take(profiles: Profiles, windows: Integers) -> Profiles:
    return Profiles(profiles.values[windows], profiles.noise[windows])
