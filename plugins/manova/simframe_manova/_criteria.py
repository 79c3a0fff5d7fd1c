"""The four criteria and their F approximations."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from simframe.plugin import Floats
from simframe_manova._canonical import Angles

CRITERIA: dict[str, Callable[[Angles], Floats]] = {
    "pillai": lambda angles: (angles.cosines**2).sum(axis=-1),
    "wilks": lambda angles: (angles.sines**2).prod(axis=-1),
    "hotelling-lawley": lambda angles: angles.eigenvalues.sum(axis=-1),
    "roy": lambda angles: angles.eigenvalues[..., 0],
}


class Dimensions(NamedTuple):
    p: int
    """The rank of the centred columns."""
    q: int
    """The degrees of freedom between samples."""
    e: int
    """Those within samples."""

    @property
    def s(self) -> int:
        return min(self.p, self.q)

    @property
    def rao_exponent(self) -> float:
        squares = self.p**2 + self.q**2
        return math.sqrt(((self.p * self.q) ** 2 - 4) / (squares - 5)) if squares > 5 else 1.0

    def degrees_of_freedom(self, criterion: str) -> tuple[float, float]:
        p, q, e = self
        if criterion == "roy":
            return max(p, q), e - max(p, q) + q
        denominators = {
            "pillai": self.s * (e - p + self.s),
            "wilks": self.rao_exponent * (e - (p - q + 1) / 2) - (p * q - 2) / 2,
            "hotelling-lawley": self.s * (e - p - 1) + 2,
        }
        return p * q, denominators[criterion]


class FTest(NamedTuple):
    f: float
    df1: float
    df2: float

    @property
    def pvalue(self) -> float:
        return float(fdtrc(self.df1, self.df2, self.f)) if math.isfinite(self.f) else 0.0


def f_test(criterion: str, angles: Angles, dimensions: Dimensions) -> FTest | None:
    """None if the rows leave the denominator no degrees of freedom."""
    df1, df2 = dimensions.degrees_of_freedom(criterion)
    if df2 <= 0:
        return None
    value = CRITERIA[criterion](angles)
    with np.errstate(divide="ignore", over="ignore"):
        ratios = {
            "pillai": (angles.cosines**2).sum() / (angles.sines**2).sum(),
            "wilks": np.expm1(np.log1p(angles.eigenvalues).sum() / dimensions.rao_exponent),
            "hotelling-lawley": value / dimensions.s,
            "roy": value,
        }
    return FTest(df2 / df1 * float(ratios[criterion]), df1, df2)
