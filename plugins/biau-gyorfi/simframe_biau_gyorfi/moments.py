"""The exact permutation mean and standard deviation of the statistic."""

import math
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from simframe.plugin import Floats, Integers

_ROUNDING = 1e-11
_TAIL_EXPONENT = 40


class _Cells(NamedTuple):
    """All cells of one size, over the numbers of their rows that can be from the first sample."""

    size: int
    number: int
    least: int
    mean: float
    variance: float
    weighted_deviations: Floats
    """A cell's term less its mean, times the binomial probability, for each number from `least` on."""


def permutation_moments(cell_sizes: Integers, first: int, second: int) -> tuple[float, float]:
    """The counts in the cells are independent binomials, given that they add up to `first`."""
    from scipy.stats import binom

    n_rows, share = first + second, first / (first + second)
    chance_of_total = binom.pmf(first, n_rows, share)

    def conditioning(size: int, least: int, length: int) -> Floats:
        """What turns the binomial probabilities of the counts in `size` rows into hypergeometric ones."""
        return binom.pmf(first - least - np.arange(length), n_rows - size, share) / chance_of_total

    def describe(size: int, number: int) -> _Cells:
        # By Hoeffding's bound, the counts further out have probability under 2 exp(-80) together.
        reach = math.sqrt(_TAIL_EXPONENT * size)
        least, most = max(0, math.floor(size * share - reach)), min(size, math.ceil(size * share + reach))
        counts = np.arange(least, most + 1)
        terms = np.abs(n_rows * counts - first * size) / (first * second)
        binomial = binom.pmf(counts, size, share)
        chances = binomial * conditioning(size, least, len(counts))
        mean = float(chances @ terms)
        return _Cells(size, number, least, mean, float(chances @ (terms - mean) ** 2), binomial * (terms - mean))

    sizes, numbers = np.unique(cell_sizes, return_counts=True)
    groups = list(map(describe, sizes.tolist(), numbers.tolist()))
    variance = sum(group.number * group.variance for group in groups)
    for own, other in combinations_with_replacement(groups, 2):
        if pairs := own.number * (own.number - 1 if own is other else 2 * other.number):
            by_sum = np.convolve(own.weighted_deviations, other.weighted_deviations)
            variance += pairs * float(
                by_sum @ conditioning(own.size + other.size, own.least + other.least, len(by_sum))
            )
    squares = sum(group.number * (group.variance + group.mean**2) for group in groups)
    varies = len(cell_sizes) > 1 and variance > _ROUNDING * squares
    return sum(group.number * group.mean for group in groups), math.sqrt(variance) if varies else 0.0
