"""Telling a trend, a slow season or a random walk from a staircase, in one signal.

A smooth shape counts if it shows between the cuts too, or if it fits as well as the cuts do. Every fit allows its
errors to be a first-order autoregression.
"""

from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np
from scipy.signal import lfilter
from scipy.special import fdtrc

from simframe.plugin import Floats, Integers
from simframe_changes.cells import lag_correlations, without_lag
from simframe_changes.seasons import Grid, slow_periods
from simframe_changes.series import even_edges, run_means

_MOST_CELLS = 256
_DEGREES = (1, 2, 3, 5, 8)
_HARMONICS = (1, 2, 3, 6)
_CELLS_FOR_A_TERM = 4
_CELLS_FOR_A_VARIANCE = 16
_MOST_JUMPS = 12
_JUMP_COST = 3.5
"""In units of log(n), where a term of a smooth shape costs 1."""
_WALK_LOOKS = ((128, 0, 18), (48, 400, 10))
"""On so many cells, if there are so many steps, a walk has n (1 - r) under this, as in Dickey and Fuller's test."""
_LEAST_WALK_CORRELATION = 0.75
_CUT_OVERFIT = 8
_WALK_OVERFIT = 6
"""What one cut gains in -2 log-likelihood by being placed on the noise of a smooth curve, and of a walk."""
_SOME_EVIDENCE = 0.01
_FEWEST_STAIRS = 3
_SMOOTHING = (0.05, 0.08, 0.12, 0.18, 0.27, 0.4, 0.6, 0.8)
_EXACT = 1e-12


@attrs.frozen
class Shape:
    """A polynomial of a degree, plus the harmonics of a period."""

    degree: int = 0
    period: float = 0.0
    harmonics: int = 0

    @property
    def n_terms(self) -> int:
        return self.degree + 2 * self.harmonics + (self.harmonics > 0)

    def terms(self, places: Floats, length: float) -> Floats:
        polynomials = np.polynomial.legendre.legvander(2 * places / length - 1, self.degree)
        if not self.harmonics:
            return polynomials
        angles = np.outer(2 * np.pi * places / self.period, np.arange(1, self.harmonics + 1))
        return np.hstack([polynomials, np.cos(angles), np.sin(angles)])


@attrs.frozen(eq=False)
class Fit:
    coefficients: Floats
    residuals: Floats
    correlation: float
    squares: float
    """The sum of the squared innovations."""


@attrs.frozen(eq=False)
class Signal:
    steps: Floats
    grid: Grid
    n_moving: int = 1
    """The number of columns that decided where the cuts fell."""
    _fits: dict[tuple[Shape, tuple[int, ...]], Fit] = attrs.field(factory=dict, init=False)

    @cached_property
    def edges(self) -> Integers:
        return even_edges(0, len(self.steps), _MOST_CELLS)

    @cached_property
    def values(self) -> Floats:
        means = run_means(self.steps, self.edges)
        return means - means.mean()

    @cached_property
    def places(self) -> Floats:
        return run_means(self.grid.places, self.edges)

    def _stairs(self, cuts: Sequence[int] | Integers) -> Floats:
        """Cells by cuts: the share of the cell that lies after the cut."""
        return np.clip((self.edges[1:, None] - np.asarray(cuts)) / np.diff(self.edges)[:, None], 0, 1)

    def _design(self, shape: Shape, cuts: Sequence[int]) -> Floats:
        return np.hstack([shape.terms(self.places, self.grid.length), self._stairs(cuts)])

    def fit(self, shape: Shape, cuts: Sequence[int] = ()) -> Fit:
        key = (shape, tuple(cuts))
        if key not in self._fits:
            self._fits[key] = self._fit(shape, cuts)
        return self._fits[key]

    def _fit(self, shape: Shape, cuts: Sequence[int]) -> Fit:
        design = self._design(shape, cuts)
        plain = self.values - design @ _least_squares(design, self.values)
        correlation = float(np.clip(lag_correlations(plain), 0, 1 - 1 / len(plain)))
        coefficients = _least_squares(without_lag(design, correlation), without_lag(self.values, correlation))
        residuals = self.values - design @ coefficients
        squares = np.sum(without_lag(residuals, correlation) ** 2) + _EXACT * np.sum(self.values**2)
        return Fit(coefficients, residuals, correlation, float(squares))

    def cost(self, shape: Shape, cuts: Sequence[int] = ()) -> float:
        """Schwarz's criterion, without the cuts' share."""
        count = len(self.values)
        return count * np.log(self.fit(shape, cuts).squares) + shape.n_terms * np.log(count)

    def pvalue(self, shape: Shape, simpler: Shape, cuts: Sequence[int] = ()) -> float:
        """Of the F test that the simpler shape is enough."""
        added = shape.n_terms - simpler.n_terms
        left = len(self.values) - shape.n_terms - len(cuts) - 2
        gain = self.fit(simpler, cuts).squares / self.fit(shape, cuts).squares - 1
        gain /= self._unevenness(shape, cuts)
        return float(fdtrc(added, left, gain * left / added)) if min(left, gain) > 0 else 1.0

    def _unevenness(self, shape: Shape, cuts: Sequence[int]) -> float:
        """How much noisier than the whole the noisiest part between cuts is. A curve would fit that part's noise."""
        fit = self.fit(shape, cuts)
        squares = without_lag(fit.residuals, fit.correlation) ** 2
        parts = np.split(squares, np.searchsorted(self.edges, sorted(cuts)))
        noisiest = max((part.mean() for part in parts if len(part) >= _CELLS_FOR_A_VARIANCE), default=0)
        return max(1.0, noisiest / (squares.mean() + _EXACT))

    def jumps(self, shape: Shape) -> list[int]:
        """The cuts that this signal clearly needs beside the shape, chosen one by one."""
        count = len(self.values)
        cuts: list[int] = []
        while len(cuts) < min(_MOST_JUMPS, count // (2 * _CELLS_FOR_A_TERM)):
            fit = self.fit(shape, cuts)
            cut = min(
                [self._best_cut(shape, cuts, correlation) for correlation in (0.0, fit.correlation)],
                key=lambda one: self.fit(shape, [*cuts, one]).squares,
            )
            if count * np.log(fit.squares / self.fit(shape, [*cuts, cut]).squares) < _JUMP_COST * np.log(count):
                break
            cuts.append(cut)
        return cuts

    def _best_cut(self, shape: Shape, cuts: Sequence[int], correlation: float) -> int:
        """The cut that improves the fit most. Products with every possible stair come from running sums."""
        basis = np.linalg.qr(without_lag(self._design(shape, cuts), correlation))[0]
        residuals = without_lag(self.values, correlation)
        residuals = residuals - basis @ (basis.T @ residuals)
        both = np.column_stack([residuals, basis])
        products = (correlation * both + (1 - correlation) * np.cumsum(both[::-1], axis=0)[::-1])[1:]
        lengths = 1 + (1 - correlation) ** 2 * np.arange(len(products))[::-1]
        gains = products[:, 0] ** 2 / np.maximum(lengths - np.sum(products[:, 1:] ** 2, axis=1), 1e-6)
        return int(self.edges[1 + gains.argmax()])

    def shape(self, cuts: Sequence[int], error_rate: float) -> Shape:
        """The trend and slow season that the signal has, if the search cut the series at `cuts`."""
        if self._is_plainly_noise():
            return Shape()
        cuts = cuts or [self._best_cut(Shape(), (), 0.0)]
        trend = self._extended(Shape(), [Shape(degree) for degree in _DEGREES], cuts, error_rate)
        if trend.degree:  # the cuts stood in for some of its bends
            trend = min((Shape(degree) for degree in _DEGREES if self._can_fit(Shape(degree))), key=self.cost)
        periods = slow_periods(self.fit(Shape(1)).residuals, self.grid.length, self.places)
        cell = self.grid.length / len(self.places)
        seasons = [Shape(0, period, count) for period in periods for count in _HARMONICS if 2 * count * cell <= period]
        error_rate /= 50  # for the search among periods
        season = self._extended(Shape(), seasons, cuts, error_rate)
        if trend.degree and not season.harmonics:
            return self._extended(trend, [attrs.evolve(one, degree=trend.degree) for one in seasons], cuts, error_rate)
        if season.harmonics:
            both = self._extended(season, [attrs.evolve(season, degree=one) for one in _DEGREES], cuts, error_rate)
            return min(both, trend, key=self.cost) if trend.degree else both
        return Shape()

    def _is_plainly_noise(self) -> bool:
        """A quick way out for most columns of a long series: neither neighbours nor running sums show anything."""
        count = len(self.values)
        wandering = np.ptp(np.cumsum(self.values)) / np.linalg.norm(self.values)
        return bool(count == _MOST_CELLS and lag_correlations(self.values) < 1 / np.sqrt(count) and wandering < 1.4)

    def _can_fit(self, shape: Shape) -> bool:
        return shape.n_terms * _CELLS_FOR_A_TERM <= len(self.values)

    def _extended(self, simpler: Shape, shapes: Sequence[Shape], cuts: Sequence[int], error_rate: float) -> Shape:
        """The best of these shapes if it is needed, and otherwise the simpler one."""
        shapes = [shape for shape in shapes if self._can_fit(shape)]
        if not shapes:
            return simpler
        between_cuts = min(shapes, key=lambda shape: self.cost(shape, cuts))
        if self.pvalue(between_cuts, simpler, cuts) < error_rate:
            return between_cuts
        alone = min(shapes, key=self.cost)
        if self.n_moving > 1 and self.pvalue(alone, simpler, cuts) > _SOME_EVIDENCE:
            return simpler  # among many columns that truly step, one is bound to look smooth
        # A staircase owes some of its fit to the choice of its cuts. One cut is no staircase, and gets no handicap.
        handicap = np.log(len(self.values)) + (1 + _CUT_OVERFIT / self.n_moving) * (len(cuts) - 1)
        if self.cost(alone) <= self.cost(simpler, cuts) + handicap and self.pvalue(alone, simpler) < error_rate:
            return alone
        return simpler

    def smooth(self, shape: Shape, jumps: Sequence[int]) -> Floats:
        """For each step, the shape as fitted beside the jumps, about its mean."""
        terms = shape.terms(self.grid.places, self.grid.length)
        fitted = terms @ self.fit(shape, jumps).coefficients[: terms.shape[1]]
        return fitted - fitted.mean()

    def wanders(self, shape: Shape, cuts: Sequence[int]) -> bool:
        """Whether what the shape leaves cannot be told from a random walk, and is no plain staircase."""
        free = self.fit(shape)
        if not self._has_unit_root(free.residuals):
            return False
        count = len(self.values)
        stairs = self.fit(shape, cuts)
        gain = count * np.log(min(free.squares, _smoothing_squares(free.residuals)) / stairs.squares)
        is_no_better = gain < (2 + _WALK_OVERFIT / self.n_moving) * len(cuts)
        if is_no_better and len(cuts) >= _FEWEST_STAIRS:
            return True
        is_calm_between_cuts = stairs.correlation < 3 / np.sqrt(count)
        if is_calm_between_cuts and not is_no_better:
            return False
        return self._has_unit_root(self.fit(shape, self.jumps(shape)).residuals)

    def _has_unit_root(self, residuals: Floats) -> bool:
        if np.sum(residuals**2) <= 1e3 * _EXACT * np.sum(self.values**2):
            return False
        for most, fewest_steps, limit in _WALK_LOOKS:
            means = run_means(residuals, even_edges(0, len(residuals), most))
            correlation = lag_correlations(means - means.mean())
            if len(self.steps) >= fewest_steps and correlation > max(_LEAST_WALK_CORRELATION, 1 - limit / len(means)):
                return True
        return False


def _smoothing_squares(values: Floats) -> float:
    """The squared errors of exponential smoothing at its best, which is the forecast of a walk seen through noise."""
    errors = (lfilter([1, -1], [1, weight - 1], values - values[: round(1 / weight)].mean()) for weight in _SMOOTHING)
    return min(float(one @ one) for one in errors)


def _least_squares(design: Floats, values: Floats) -> Floats:
    gram = design.T @ design
    return np.linalg.solve(gram + 1e-10 * np.eye(len(gram)), design.T @ values)
