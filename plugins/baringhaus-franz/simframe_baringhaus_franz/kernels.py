"""phi(d^2) as a function of the distance d, in forms that keep their digits when d is tiny."""

from collections.abc import Callable

import numpy as np

from simframe.plugin import Floats

_FAR = 1e100
"""From here on the bounded kernels are exactly 1, and the square is still finite."""


def _bahr(distances: Floats) -> Floats:
    return -np.expm1(-0.5 * np.minimum(distances, _FAR) ** 2)


def _inverse(distances: Floats) -> Floats:
    squares = np.minimum(distances, _FAR) ** 2
    return squares / (1 + squares)


def _inverse_square(distances: Floats) -> Floats:
    inverse = _inverse(distances)
    return inverse * (2 - inverse)


KERNELS: dict[str, Callable[[Floats], Floats]] = {
    "cramer": lambda distances: distances / 2,
    "bahr": _bahr,
    "log": lambda distances: np.log1p(distances**2),
    "inverse": _inverse,
    "inverse_square": _inverse_square,
}
BOUNDED = ("bahr", "inverse", "inverse_square")
