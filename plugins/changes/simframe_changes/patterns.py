"""Naming each column's trends, seasons and random walks, and taking them out where that can be done."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import chdtri

from simframe.plugin import Floats, thread_map
from simframe_changes.records import Pattern
from simframe_changes.seasons import Grid, cycle, fast_period
from simframe_changes.series import Column, Series, run_means
from simframe_changes.shapes import Shape, Signal

_ERROR_RATE = 0.01
"""About the chance that a table without patterns is given a trend, or a season."""
_BEYOND_A_WALK = 1e-4
_MOST_FAST_SEASONS = 3
_MOST_CATEGORIES = 4
_HEAVY_TIES = 0.15
_LEAST_SCALE = 0.05
_ROUNDING = 1e-7


@attrs.define(eq=False)
class _Diagnosis:
    """What one signal holds."""

    smooth: Floats
    """For each step, its trend and seasons."""
    kinds: list[tuple[str, float | None]] = attrs.field(factory=list)
    """Each pattern's kind and period."""
    jumps: list[int] = attrs.field(factory=list)
    is_slow: bool = False
    """Whether a pattern is slow enough to be cut into a staircase."""
    wanders: bool = False


@attrs.frozen(eq=False)
class _Examiner:
    series: Series
    cuts: Sequence[int]
    grid: Grid
    n_moving: int

    def examine(self, column: Column) -> tuple[Column | None, list[Pattern]]:
        """The column as it should be searched, or None if it should not, and its patterns."""
        if column.holds_numbers:
            return self._numbers(column)
        return self._untreated(column, [self._diagnose(signal) for signal in _category_signals(column)])

    def _numbers(self, column: Column) -> tuple[Column | None, list[Pattern]]:
        values = column.values
        level = self._diagnose(_tamed(values))
        counts = np.bincount(column.codes)[1:]
        if counts.max(initial=0) >= max(3, _HEAVY_TIES * counts.sum()):
            # Taking out a trend would put the tied rows in time order, and so leave a trend in the ranks.
            return self._untreated(column, [level])
        if level.kinds:
            values = values - self.series.for_each_row(level.smooth)
        if level.wanders:
            means = self._step_means(values)
            values = values - self.series.for_each_row(np.concatenate([means[:1], means[:-1]]))
        if level.kinds and np.nanstd(values) < _ROUNDING * np.nanstd(column.values):
            return None, _patterns(column, level, "level", "left out")
        patterns = _patterns(column, level, "level", "differenced" if level.wanders else "removed")
        tamed = _tamed(values)
        deviations = tamed - self.series.for_each_row(self._staircase(self._step_means(tamed), level.jumps))
        spread = self._diagnose(np.abs(deviations), is_spread=True)
        if spread.kinds and not spread.wanders:
            scale = np.maximum(1 + spread.smooth / np.nanmean(np.abs(deviations)), _LEAST_SCALE)
            centre = self.series.for_each_row(self._staircase(self._step_means(tamed), level.jumps, alone=True))
            values = centre + (values - centre) / self.series.for_each_row(scale)
        patterns += _patterns(column, spread, "spread", "kept" if spread.wanders else "removed")
        return (column if values is column.values else column.with_values(values)), patterns

    def _untreated(self, column: Column, diagnoses: list[_Diagnosis]) -> tuple[Column | None, list[Pattern]]:
        """A column that only drifts is left out. One that also jumps has real changes, and stays."""
        drifts = any(one.is_slow for one in diagnoses) and not any(one.jumps for one in diagnoses)
        treatment = "left out" if drifts else "kept"
        aspect = "level" if column.holds_numbers else "categories"
        patterns = {one.kind: one for found in diagnoses[::-1] for one in _patterns(column, found, aspect, treatment)}
        return (None if drifts else column), list(patterns.values())

    def _step_means(self, values: Floats) -> Floats:
        """A step without values gets what its neighbours suggest."""
        means = values if len(values) == self.series.n_steps else run_means(values, self.series.first_rows)
        present = np.flatnonzero(~np.isnan(means))
        if len(present) == len(means):
            return means
        return np.interp(np.arange(len(means)), present, means[present]) if len(present) else np.zeros(len(means))

    def _staircase(self, steps: Floats, jumps: Sequence[int] = (), *, alone: bool = False) -> Floats:
        """For each step, the mean between the cuts around it: the signal's own, and unless `alone`, all others."""
        edges = np.unique([0, *jumps, *(() if alone else self.cuts), len(steps)])
        return np.repeat(run_means(steps, edges), np.diff(edges))

    def _diagnose(self, values: Floats, *, is_spread: bool = False) -> _Diagnosis:
        steps = self._step_means(values)
        found = _Diagnosis(np.zeros(len(steps)))
        scale = steps.std()
        if scale <= 1e-14 * np.abs(steps).max():
            return found
        steps = (steps - steps.mean()) / scale
        error_rate = _ERROR_RATE / (4 * len(self.series.columns))
        for _ in range(_MOST_FAST_SEASONS):
            centred = steps - self._staircase(steps)
            period = fast_period(centred, self.grid, error_rate) if centred.std() > _ROUNDING else None
            if period is None:
                break
            wave = cycle(steps - _running_mean(steps, round(period * len(steps) / self.grid.length)), self.grid, period)
            steps = steps - wave
            found.smooth += scale * wave
            if not any(abs(period * self.grid.slot / known - 1) < 0.02 for _, known in found.kinds if known):
                found.kinds.append(("season", period * self.grid.slot))
        signal = Signal(steps, self.grid, max(1, self.n_moving + is_spread))
        if signal.values.std() > _ROUNDING:
            self._add_slow_patterns(found, signal, scale, error_rate)
        return found

    def _add_slow_patterns(self, found: _Diagnosis, signal: Signal, scale: float, error_rate: float) -> None:
        shape = signal.shape(self.cuts, error_rate)
        # Any stretch of a random walk has slopes and waves, so a shape that could be one needs far more evidence.
        if shape != Shape() and signal.wanders(Shape(), self.cuts):
            pvalue = signal.pvalue(shape, Shape(), signal.jumps(Shape(1)))
            shape = shape if pvalue < _BEYOND_A_WALK * error_rate else Shape()
        found.wanders = signal.wanders(shape, self.cuts)
        found.is_slow = found.wanders or shape != Shape()
        if shape != Shape():
            found.jumps = signal.jumps(shape)
            found.smooth += scale * signal.smooth(shape, found.jumps)
        if shape.degree:
            found.kinds.append(("trend", None))
        if shape.harmonics:
            found.kinds.append(("season", shape.period * self.grid.slot))
        if found.wanders:
            found.kinds.append(("random walk", None))


def _running_mean(values: Floats, width: int) -> Floats:
    return uniform_filter1d(values, max(2, width))


def _patterns(column: Column, found: _Diagnosis, aspect: str, treatment: str) -> list[Pattern]:
    return [Pattern(column.name, kind, aspect, treatment, period) for kind, period in found.kinds]


def _tamed(values: Floats) -> Floats:
    """With far outliers pulled in."""
    sample = values[:: 1 + len(values) // 20_000]
    sample = sample[~np.isnan(sample)]
    if not len(sample):
        return values
    lowest, low, high, highest = np.quantile(sample, [0.02, 0.25, 0.75, 0.98])
    reach = 2 * (high - low)
    return np.clip(values, lowest - reach, highest + reach) if reach else values


def _category_signals(column: Column) -> Iterator[Floats]:
    if column.kind != "nominal":
        yield column.values
        return
    counts = np.bincount(column.codes)
    for code in np.argsort(-counts, kind="stable")[: min(_MOST_CATEGORIES, np.count_nonzero(counts) - 1)]:
        yield (column.codes == code).astype(float)


def _count_moving(series: Series, cuts: Sequence[int]) -> int:
    """The number of columns whose ranks clearly differ between the cuts."""
    if not cuts:
        return 0
    edges = series.first_rows[[0, *cuts, series.n_steps]]
    count = 0
    for column in series.columns:
        codes = column.codes.astype(float)
        between = np.diff(edges) @ (run_means(codes, edges) - codes.mean()) ** 2
        count += between > chdtri(len(cuts), 0.001) * codes.var()
    return int(count)


def without_patterns(series: Series, cuts: Sequence[int]) -> tuple[Series, list[Pattern]]:
    """The series to search again, which is this one if no column has changed, and the patterns.

    `cuts` are the steps at which a first search cut it.
    """
    examiner = _Examiner(series, cuts, Grid.of(series.clock), _count_moving(series, cuts))
    examined = list(thread_map(examiner.examine, series.columns, "looking for trends and seasons"))
    columns = tuple(column for column, _ in examined if column is not None)
    patterns = [pattern for _, own in examined for pattern in own]
    return (series if columns == series.columns else attrs.evolve(series, columns=columns)), patterns
