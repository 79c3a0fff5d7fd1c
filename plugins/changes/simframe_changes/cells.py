"""Making a stretch's cells alike under the null: equal in variance, and uncorrelated in time and across features."""

from functools import cached_property

import attrs
import numpy as np
from scipy.linalg import solve_triangular

from simframe.plugin import Floats, Integers
from simframe_changes.features import Family, Stretch
from simframe_changes.series import even_edges

MOST_CELLS = 1024
_RARE_ROWS = 10
"""A feature that only so many rows have gets half its weight, or a few such rows would decide every scan."""
_LARGEST_VARIANCE_OF_A_SHARE = 0.25
_JUMP_SHARE = 0.04
_JUMP_SQUARED = 16
_STANDARD_ERRORS = 2
_NEGLIGIBLE = 1e-6


@attrs.frozen(eq=False)
class Cells:
    stretch: Stretch

    @cached_property
    def edges(self) -> Integers:
        """The first step of each cell, and then the stretch's end."""
        return even_edges(self.stretch.start, self.stretch.stop, MOST_CELLS)

    @cached_property
    def sizes(self) -> Integers:
        return np.diff(self.stretch.series.first_rows[self.edges])

    @cached_property
    def families(self) -> list[Family]:
        return self.stretch.families(self.edges) if self.stretch.features else []

    @cached_property
    def _varying(self) -> list[tuple[Family, Floats]]:
        """Each family that varies, as deviations, with its features' serial correlations."""
        each = []
        for family in self.families:
            varies = is_varying(family)
            if varies.any():
                family = Family(family.means[:, varies], family.variances[varies])
                deviations = self._deviations(family)
                each.append((attrs.evolve(family, means=deviations), serial_correlations(deviations)))
        return each

    @property
    def correlation(self) -> float:
        """The largest serial correlation of any feature."""
        return max(float(correlations.max()) for _, correlations in self._varying)

    @cached_property
    def innovations(self) -> list[Floats]:
        """For each family that varies, cells by features, which are nearly exchangeable if nothing changed."""
        each: list[Floats] = []
        for family, correlations in self._varying:
            residuals = without_lag(family.means, correlations)
            residuals -= residuals.mean(axis=0)
            each.append(residuals @ self.whitening(residuals, family.variances))
        return each

    def whitening(self, centred: Floats, row_variances: Floats) -> Floats:
        """The matrix that makes the features uncorrelated, as far as the number of cells allows."""
        n_cells, n_features = centred.shape
        scales = np.sqrt(np.mean(centred**2, axis=0)) + np.finfo(float).tiny ** 0.25
        rarity = np.maximum(0, 1 / row_variances - 1 / _LARGEST_VARIANCE_OF_A_SHARE)
        ridge = 0.01 + 0.5 * n_features / n_cells + _RARE_ROWS * rarity / self.sizes.sum()
        standard = centred / scales
        factor = np.linalg.cholesky(standard.T @ standard / n_cells + np.diag(ridge))
        return solve_triangular(factor, np.diag(1 / scales), lower=True, check_finite=False).T

    def _deviations(self, family: Family) -> Floats:
        """Each cell's distance from the mean, over the noise that its numbers of rows and steps lead one to expect.

        The share of a feature's variance that a step's rows have in common is estimated by the method of moments.
        """
        stretch, sizes = self.stretch, self.sizes
        step_sizes = np.diff(stretch.series.first_rows[stretch.start : stretch.stop + 1]).astype(float)
        concentrations = np.add.reduceat(step_sizes**2, self.edges[:-1] - stretch.start) / sizes**2
        centred = family.means - sizes @ family.means / sizes.sum()
        excess = sizes @ centred**2 / family.variances - (len(sizes) - 1)
        room = (sizes * concentrations - 1) @ (1 - sizes / sizes.sum())
        common = np.clip(excess / max(room, _NEGLIGIBLE), 0, 1)
        weights = (np.outer(1 / sizes, 1 - common) + np.outer(concentrations, common)) ** -0.5
        return weights * (centred - np.average(centred, axis=0, weights=weights))


def is_varying(family: Family) -> np.ndarray:
    """Which features differ between the cells by more than rounding."""
    return (family.variances > _NEGLIGIBLE**1.5) & (np.ptp(family.means, axis=0) > _NEGLIGIBLE)


def without_lag(values: Floats, correlations: Floats | float) -> Floats:
    """Take from each value what the one before it predicts."""
    first = values[:1] * np.sqrt(1 - np.square(correlations))
    return np.concatenate([first, values[1:] - correlations * values[:-1]])


def lag_correlations(centred: Floats) -> Floats:
    """The usual estimate for each column, less its bias in a short series."""
    squares = np.sum(centred**2, axis=0)
    plain = np.sum(centred[1:] * centred[:-1], axis=0) / np.where(squares > 0, squares, np.inf)
    return plain + (1 + 3 * plain) / len(centred)


def correlations_despite_changes(values: Floats) -> Floats:
    """The mean squared difference at lag 2, over that at lag 1, minus 1. A few large jumps are left out."""
    differences = np.diff(values, axis=0)
    squares = differences**2
    n_calm = len(squares) - max(2, int(_JUMP_SHARE * len(squares)))
    calm = np.partition(squares, n_calm - 1, axis=0)[:n_calm]
    differences[squares > np.maximum(calm[-1], _JUMP_SQUARED * calm.mean(axis=0))] = 0
    at_lag_1 = np.mean(differences**2, axis=0)
    at_lag_2 = np.mean((differences[1:] + differences[:-1]) ** 2, axis=0)
    varies = at_lag_1 > _NEGLIGIBLE**2 * squares.max(axis=0)
    return np.where(varies, at_lag_2 / np.where(varies, at_lag_1, 1) - 1, 0)


def serial_correlations(centred: Floats) -> Floats:
    """Each feature's correlation from one cell to the next.

    The usual estimate is the more precise, but a change inflates it, so the other one caps it. Features share one
    value, unless theirs is clearly higher.
    """
    n_cells, n_features = centred.shape
    usual = lag_correlations(centred)
    resistant = correlations_despite_changes(centred)
    margin = _STANDARD_ERRORS / np.sqrt(n_cells)
    shared = min(usual.mean(), resistant.mean() + margin / n_features**0.25)
    own = np.minimum(usual, resistant + margin)
    stands_out = np.minimum(usual, resistant + margin / 2) > shared + margin
    return np.clip(np.where(stands_out, own, shared), 0, 1 - 1 / n_cells)


def correlation_time(residuals: Floats) -> float:
    """How many values say as much as one independent value, by Geyer's initial sequence."""
    count = len(residuals)
    covariances = np.correlate(residuals, residuals, "full")[count - 1 :][: 2 * (count // 4)]
    if len(covariances) < 2 or covariances[0] <= 0:
        return 1.0
    pairs = (covariances[::2] + covariances[1::2]) / covariances[0]
    return max(1.0, 2 * float(np.maximum(np.minimum.accumulate(pairs), 0).sum()) - 1)
