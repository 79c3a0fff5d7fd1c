"""Fitting a density ratio as a mixture of Gaussian kernels.

Matrices have a row for each observation and a column for each centre. `own` is the sample in the ratio's numerator.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from simframe.plugin import Floats
from simframe_jit import compiled

FLOOR = 1e-12


class Estimator(Protocol):
    @property
    def ridges(self) -> Sequence[float | None]: ...

    def fit(self, own_exponents: Floats, own: Floats, other: Floats, *, rough: bool) -> Floats:
        """(centres, ridges): the kernels' coefficients. `own` is exp(`own_exponents`)."""

    def loss(self, own: Floats, other: Floats) -> Floats:
        """One value for each column of the ratios at held-out rows."""


class Kliep:
    ridges = (None,)

    def fit(self, own_exponents: Floats, own: Floats, other: Floats, *, rough: bool) -> Floats:
        masses = np.maximum(other.mean(axis=0), FLOOR)
        kernels = own / masses
        # A row's scale does not move the optimum, so one far from every centre can be saved from underflow.
        remote = own.max(axis=1) < 1e-50
        kernels[remote] = np.exp(own_exponents[remote] - own_exponents[remote].max(axis=1, keepdims=True)) / masses
        shares = _mixture_shares(np.ascontiguousarray(kernels), *((1e-2, 500) if rough else (1e-4, 20_000)))
        return (shares / masses)[:, None]

    def loss(self, own: Floats, other: Floats) -> Floats:
        return other.mean(axis=0) - mean_log(own)


@dataclass(frozen=True)
class LeastSquares:
    relative_weight: float
    ridges: Sequence[float]

    def fit(self, own_exponents: Floats, own: Floats, other: Floats, *, rough: bool) -> Floats:
        weight = self.relative_weight
        moments = other.T @ other * ((1 - weight) / len(other))
        if weight:
            moments += own.T @ own * (weight / len(own))
        eigenvalues, axes = np.linalg.eigh(moments)
        turned = (own.mean(axis=0) @ axes)[:, None] / (np.maximum(eigenvalues, 0)[:, None] + np.array(self.ridges))
        return np.maximum(axes @ turned, 0)

    def loss(self, own: Floats, other: Floats) -> Floats:
        weight = self.relative_weight
        return (weight * (own**2).mean(axis=0) + (1 - weight) * (other**2).mean(axis=0)) / 2 - own.mean(axis=0)


def mean_log(ratios: Floats) -> Floats:
    return np.log(np.maximum(ratios, FLOOR)).mean(axis=0)


@compiled
def _mixture_shares(kernels: Floats, slack: float, n_rounds: int) -> Floats:
    """Maximise the mean of log(kernels @ shares) over shares that add to 1, by multiplicative updates.

    Both ways of stopping bound the shortfall: by log(1 + slack), or by log(centres) / n_rounds.
    """
    n_rows, n_centres = kernels.shape
    shares = np.full(n_centres, 1 / n_centres)
    for _ in range(n_rounds):
        gains = (1 / (n_rows * (kernels @ shares))) @ kernels
        if gains.max() <= 1 + slack:
            break
        for centre in range(n_centres):
            shares[centre] = max(shares[centre] * gains[centre], 1e-150)  # subnormal numbers are very slow
    return shares
