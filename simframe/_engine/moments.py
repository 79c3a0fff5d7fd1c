"""The exact mean and covariance of block sums over all labellings."""

from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np

from simframe._types import Floats

_NEGLIGIBLE = 1e-12
_MOST_EXACT_CELLS = 100


@attrs.frozen(eq=False)
class Moments:
    """The moments of the edge counts of a symmetric W, its diagonal left out.

    An edge count is a block sum, halved within a sample: see `BlockSums.edge_counts`.
    """

    sizes: tuple[int, ...]
    total: float
    """The sum of W."""
    spread: float
    """The sum of the squared deviations of W from its mean."""
    degree_spread: float
    """The sum of the squared deviations of W's row sums from their mean."""

    @classmethod
    def from_sums(
        cls, sizes: Sequence[int], *, total: float, squares: float, degree_spread: float, spread: float | None = None
    ) -> "Moments":
        """From the sum of W and of its squares. Give `spread` where it is known without cancellation."""
        n_rows = float(sum(sizes))
        if spread is None:
            spread = squares - total**2 / (n_rows * (n_rows - 1))
        spread, degree_spread = (value if value > _NEGLIGIBLE * squares else 0.0 for value in (spread, degree_spread))
        return cls(tuple(map(int, sizes)), float(total), float(spread), float(degree_spread))

    @property
    def mean(self) -> Floats:
        """(k, k): the expected edge counts."""
        sizes = np.array(self.sizes, float)
        pairs = np.outer(sizes, sizes) - np.diag(sizes)
        return self.total * pairs / pairs.sum() / (1 + np.eye(len(sizes)))

    def covariance(self, cells: Sequence[tuple[int, int]]) -> Floats:
        """The covariance of the edge counts of these (a, b) cells."""
        # The terms nearly cancel for very unequal sizes, so they are added as exact integers where that is cheap.
        sizes = np.array(self.sizes, object if len(cells) <= _MOST_EXACT_CELLS else float)
        n_rows = sum(self.sizes)
        first, second = np.array(cells).T
        a, b, c, d = first[:, None], second[:, None], first[None, :], second[None, :]

        def same(x: Any, y: Any) -> Any:
            return (x == y).astype(int).astype(sizes.dtype)

        pair = sizes[a] * (sizes[b] - same(a, b))
        with_c, with_d = (pair * (sizes[x] - same(a, x) - same(b, x)) for x in (c, d))
        share_two = (same(a, c) * same(b, d) + same(a, d) * same(b, c)) * pair
        share_one = (same(a, c) + same(b, c)) * with_d + (same(a, d) + same(b, d)) * with_c
        share_none = with_c * (sizes[d] - same(a, d) - same(b, d) - same(c, d))
        third, fourth = max(n_rows - 2, 1), max(n_rows - 3, 1)
        of_spread = (share_two * third * fourth - share_one * fourth + 2 * share_none).astype(float) * self.spread
        of_degrees = (share_one * fourth - 4 * share_none).astype(float) * self.degree_spread
        covariance = of_spread + of_degrees
        covariance[np.abs(covariance) <= _NEGLIGIBLE * (np.abs(of_spread) + np.abs(of_degrees))] = 0
        halves = np.where(first == second, 0.5, 1.0)
        return covariance * np.outer(halves, halves) / (float(n_rows) * (n_rows - 1) * third * fourth)

    def linear(self, coefficients: dict[tuple[int, int], float]) -> "Standardised":
        """Standardise the sum of the edge counts of these (a, b) cells, each times its coefficient."""
        cells, weights = list(coefficients), np.array(list(coefficients.values()), float)
        covariance, pick = self.covariance(cells), _picker(cells)
        variance = float(weights @ covariance @ weights)
        if variance <= _NEGLIGIBLE * (np.abs(weights) @ np.abs(covariance) @ np.abs(weights)):
            variance = 0.0
        return Standardised(lambda counts: pick(counts) @ weights, float(pick(self.mean) @ weights), variance)

    def quadratic(self, cells: Sequence[tuple[int, int]]) -> "QuadraticForm":
        """The Mahalanobis form of the edge counts of these (a, b) cells, on the directions in which they vary."""
        covariance, pick = self.covariance(cells), _picker(cells)
        deviations = np.sqrt(np.maximum(np.diag(covariance), 0))
        scales = np.divide(1, deviations, out=np.zeros_like(deviations), where=deviations > 0)
        eigenvalues, vectors = np.linalg.eigh(covariance * np.outer(scales, scales))
        kept = eigenvalues > 1e-10 * eigenvalues[-1]
        whitening, mean = scales[:, None] * vectors[:, kept] / np.sqrt(eigenvalues[kept]), pick(self.mean)
        return QuadraticForm(lambda counts: (pick(counts) - mean) @ whitening, int(kept.sum()))


def _picker(cells: Sequence[tuple[int, int]]) -> Callable[[Floats], Floats]:
    first, second = np.array(cells).T
    return lambda counts: counts[..., first, second]


@attrs.frozen(eq=False)
class Standardised:
    """Call it on (..., k, k) edge counts for the z-score, which is 0 if the variance is."""

    value: Callable[[Floats], Floats]
    """The combination itself, before standardising."""
    mean: float
    variance: float

    def __call__(self, counts: Floats) -> Floats:
        centred = self.value(counts) - self.mean
        return centred / np.sqrt(self.variance) if self.variance else np.zeros_like(centred)


@attrs.frozen(eq=False)
class QuadraticForm:
    """Call it on (..., k, k) edge counts."""

    _whiten: Callable[[Floats], Floats]
    df: int

    def __call__(self, counts: Floats) -> Floats:
        return (self._whiten(counts) ** 2).sum(axis=-1)
