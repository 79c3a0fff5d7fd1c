"""The gap between two empirical characteristic functions, at all differences of rows within a sample.

With E[u, j] = exp(i z_u . z_j) and weights w that sum to 0, the gaps are the entries of D = E^H diag(w) E. Three
rewritings make that quick and accurate:

- w is one constant on all rows plus another on the smaller sample, so a labelling multiplies only that sample's rows.
- D is Hermitian, so its entries have the same sum of squares as those of the real matrix Re D + Im D.
- E - 1 is stored in place of E, which keeps the digits of data in a small unit.
"""

import math

import numpy as np
from numpy.typing import NDArray

from simframe.plugin import Floats


class Waves:
    """All that does not depend on the labels."""

    def __init__(self, points: Floats) -> None:
        # Identical rows must get identical phases, however the product rounds.
        distinct, codes = np.unique(points - np.median(points, axis=0), axis=0, return_inverse=True)
        phases = (distinct @ distinct.T)[np.ix_(codes.ravel(), codes.ravel())]
        self.largest_phase = float(phases.max())
        self._real, self._imaginary = -2 * np.sin(phases / 2) ** 2, np.sin(phases)
        self.magnitude = float(np.abs(self._imaginary).mean() - self._real.mean())
        self._pooled = _folded_products(self._real, self._imaginary)

    def root_distance(self, in_smaller: NDArray[np.bool_]) -> float:
        """The root of the statistic, when these rows are one sample and the others the other."""
        smaller, larger = np.flatnonzero(in_smaller), np.flatnonzero(~in_smaller)
        real, imaginary = self._real[smaller], self._imaginary[smaller]
        total = 0.0
        for sample in (smaller, larger):
            gaps = _folded_products(real.take(sample, axis=1), imaginary.take(sample, axis=1))
            gaps *= len(in_smaller) / len(smaller)
            gaps -= self._pooled[sample].take(sample, axis=1)
            total += np.vdot(gaps, gaps) / len(sample) ** 2
        return math.sqrt(total) / len(larger)


def _folded_products(real: Floats, imaginary: Floats) -> Floats:
    """Re P + Im P, where P[j, q] sums conj(E[u, j]) E[u, q] - 1 over the rows u, and E = 1 + real + i imaginary."""
    difference = real - imaginary
    products = real.T @ imaginary
    products *= 2
    products += difference.T @ difference
    products += difference.sum(axis=0)[:, None]
    products += real.sum(axis=0) + imaginary.sum(axis=0)
    return products
