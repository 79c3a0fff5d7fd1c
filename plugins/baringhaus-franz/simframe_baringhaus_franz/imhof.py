"""The upper tail of a weighted sum of independent chi-square(1) variables."""

import math
from functools import cache

import numpy as np
from scipy import integrate, optimize

from simframe.plugin import ComputationError, Floats

_NEGLIGIBLE = 1e-10
_MOST_ERROR = 1e-7


def upper_tail(weights: Floats, value: float) -> float:
    """P(sum of weights[j] Q_j >= value). Some weights may be negative, but their sum is positive if there are any."""
    if len(weights) == 0 or (value <= 0 and weights.min() > 0):
        return 1.0
    weights, value = weights / weights.max(), value / weights.max()
    if len(weights) == 1:
        return math.erfc(math.sqrt(value / 2))
    return min(max(_invert(weights, value), 0.0), 1.0)


def _invert(weights: Floats, value: float) -> float:
    """Imhof's integral of M(s) exp(-s value) / s, for the moment generating function M and a largest weight of 1.

    The path is moved from the imaginary axis to the parallel through the saddle point. That leaves the value as it
    is, and a far tail no longer comes out as the difference of two numbers near 1/2.
    """
    saddle = optimize.brentq(lambda s: (weights / (1 - 2 * s * weights)).sum() - value - 1 / s, 1e-14, 0.5 - 1e-14)
    bound = math.exp(-np.log1p(-2 * saddle * weights).sum() / 2 - saddle * value)
    tilted = 2 * weights / (1 - 2 * saddle * weights)

    @cache
    def amplitude(height: float) -> complex:
        return complex(np.exp(-np.log(1 - 1j * height * tilted).sum() / 2) / (saddle + 1j * height))

    # With few weights the amplitude decays slowly, so the panels double and the rule takes the oscillation exactly.
    parts = {"cos": lambda height: amplitude(height).real, "sin": lambda height: amplitude(height).imag}
    integral = error = start = 0.0
    stop = min(saddle, 0.5 - saddle)
    while start == 0 or abs(amplitude(start)) * start > _NEGLIGIBLE:
        for wave, part in parts.items():
            panel = integrate.quad(
                part, start, stop, weight=wave, wvar=value, epsabs=_NEGLIGIBLE, epsrel=0, limit=500, full_output=True
            )
            integral, error = integral + panel[0], error + panel[1]
        start, stop = stop, 2 * stop
    if not bound * error / math.pi <= _MOST_ERROR:
        raise ComputationError("The integral of the eigenvalue null did not converge. Use null='permutation'.")
    return bound * integral / math.pi
