"""Contrasts between the samples, and their null distribution by random signs."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from simframe.plugin import Floats, Integers, Labellings, Scheme, stream

_MOST_GROUPS = 1024
_CAUTION = 4
"""Set so that the level holds on 100 rows a side whose weights span a hundredfold and follow the columns."""
_SLACK = 1.15
"""So far a feature's own variance may fall below the usual one before the usual one is taken."""


class Terms(NamedTuple):
    """The m contrasts of F features, on the scale of their standard errors."""

    observed: Floats
    """m x F."""
    of_groups: Floats
    """G x m x F: the parts that get a sign each."""
    effects: Floats
    """m x F: each difference in standard deviations of its feature."""

    @classmethod
    def joined(cls, parts: "list[Terms]") -> "Terms":
        return cls(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))

    def squares(self, flips: Integers) -> Floats:
        """From B x G flips of sign, give the B x F squared scores, added over the contrasts. No flip is the data."""
        n_groups, n_contrasts, n_features = self.of_groups.shape
        sums = (1.0 - 2 * flips) @ self.of_groups.reshape(n_groups, -1)
        sums[~flips.any(axis=1)] = self.observed.ravel()
        return (sums**2).reshape(len(flips), n_contrasts, n_features).sum(axis=1)


class Contrasts:
    """Sets each sample against the others. Rows of one unit share their sign, and so do units if there are many."""

    def __init__(
        self, membership: Floats, weights: Floats, units: Integers, strata: Integers, rng: np.random.Generator
    ) -> None:
        self._coefficients = (membership * weights[:, None]).T
        self._information = np.einsum("mi,im->m", self._coefficients, membership)
        self._shares = (weights / weights.sum()).astype(np.float32)
        n_units = int(units.max()) + 1
        self.n_groups = min(n_units, _MOST_GROUPS)
        groups = rng.permutation(n_units)[units] % self.n_groups
        # Taking a stratum's mean from its units shrinks their terms, but not the error of their sum.
        n_units_of_stratum = np.bincount(strata, 1 / np.bincount(units)[units]).round()[strata]
        restored = np.sqrt(n_units_of_stratum / np.maximum(n_units_of_stratum - 1, 1))
        # The more a few weights stand out, the less the terms tell of their own variance.
        unevenness = _concentration(self._coefficients) - _concentration(membership.T)
        self._caution = np.sqrt(1 + _CAUTION * np.maximum(0, unevenness))[:, None]
        places = (groups, np.arange(len(groups)))
        self._by_group = [sparse.csr_array(((own * restored).astype(np.float32), places)) for own in self._coefficients]

    def terms(self, residuals: Floats) -> Terms:
        """Make the terms of N x F features, from which the covariates' part has been taken."""
        residuals = np.ascontiguousarray(residuals, np.float32)
        coefficients = self._coefficients.astype(np.float32)
        sums = (coefficients @ residuals).astype(float)
        of_groups = np.stack([own @ residuals for own in self._by_group], axis=1).astype(float)
        squares = residuals**2
        variances = (self._shares @ squares).astype(float)
        errors = np.sqrt((of_groups**2).sum(axis=0))
        errors[:, variances < 1e-9] = np.inf
        errors[errors == 0] = np.inf

        # A sample that happens to lack a rare value shows no variance in it, and would seem to differ for certain.
        usual = (coefficients**2).sum(axis=1)[:, None] * variances
        shortfall = np.maximum(1, usual / np.maximum(coefficients**2 @ squares, 1e-30) / _SLACK)
        effects = sums / self._information[:, None] / np.sqrt(np.maximum(variances, 1e-9))
        of_groups /= errors
        scores = _less_skewed(sums / errors, (of_groups**3).sum(axis=0)) / np.sqrt(shortfall)
        return Terms(scores / self._caution, of_groups, effects)


def _concentration(coefficients: Floats) -> Floats:
    """For each of m x N contrasts, give one over the number of rows that its variance rests on."""
    return (coefficients**4).sum(axis=1) / (coefficients**2).sum(axis=1) ** 2


def _less_skewed(scores: Floats, skewness: Floats) -> Floats:
    """Shrink the scores that lie on the short side of skewed terms, by Hall's (1992) transformation.

    Random signs make any terms symmetric. But a sum that lacks its few large terms is low, and so is its variance.
    """
    against = np.maximum(0, -np.sign(scores) * skewness)
    sizes = np.abs(scores)
    return np.sign(scores) * np.maximum(0, sizes - against * sizes**2 / 3 + against**2 * sizes**3 / 27 - against / 6)


class RandomSigns(Scheme):
    """Its labellings say of each group of rows whether its terms change sign."""

    def __init__(self, sizes: tuple[int, ...], n_groups: int, seed: int) -> None:
        self._sizes, self._n_groups, self._seed = sizes, n_groups, seed

    def describe(self) -> str:
        return "The terms of each row, or of each unit, got a random sign. The test is approximate."

    def draw(self, start: int, stop: int) -> Labellings:
        n_words = -(-self._n_groups // 64)
        bits = stream(self._seed, "signs").bit_generator
        bits.advance(start * n_words)  # type: ignore[attr-defined]
        words = bits.random_raw((stop - start, n_words)).astype("<u8")
        flips = np.unpackbits(words.view(np.uint8), axis=1)[:, : self._n_groups]
        if start == 0:
            flips[0] = 0
        return Labellings(self._sizes, labels=flips.astype(np.int8))
