"""Label-free codings of one column, and their scores under permutations."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import attrs
import numpy as np

from simframe.plugin import Blocks, Floats, Integers, Labellings, Outcome, Pool, Scores, Statistic, Trial

_LARGEST_STEP = 2**12


@attrs.frozen(eq=False)
class Tally:
    """A column as positions among its distinct values, which ascend. Being missing is one value, the last."""

    distinct: Floats
    codes: Integers
    counts: Integers

    @classmethod
    def of(cls, values: Floats) -> "Tally":
        return cls(*np.unique(values, return_inverse=True, return_counts=True))

    @property
    def n_present(self) -> int:
        """How many distinct values there are, apart from being missing."""
        return len(self.distinct) - int(np.isnan(self.distinct[-1]))

    def rank_polynomials(self, degree: int) -> Floats:
        """F x N orthonormal polynomials in the ranks: the first sees level, the second spread, and the rest shape.

        They have mean 0 and variance 1, are 0 where a value is missing, and are fewer if the values are few.
        """
        count, present = len(self.codes), self.counts[: self.n_present]
        untied = len(present) == count and count <= 2**17
        return (_untied(count, degree) if untied else _polynomials(present, count, degree)).take(self.codes, axis=1)

    def missingness(self) -> Floats:
        """1 x N, standardised; or 0 x N if no value is missing, or all are."""
        if not 0 < self.n_present < len(self.distinct):
            return np.empty((0, len(self.codes)), np.float32)
        missing = self.codes[None] == self.n_present
        return (missing - missing.mean()) / missing.std()

    def level_indicators(self, most: int) -> Floats:
        """F x N centred indicators of the commonest levels and the rest, scaled to add up to Pearson's statistic."""
        rank = np.minimum(np.argsort(np.argsort(-self.counts, kind="stable")), most - 1)
        shares = np.bincount(rank, self.counts)[:, None] / len(self.codes)
        by_level = ((rank == np.arange(len(shares))[:, None]) - shares) / np.sqrt(shares)
        return by_level.astype(np.float32).take(self.codes, axis=1)


@lru_cache(maxsize=2)
def _untied(n_rows: int, degree: int) -> Floats:
    """All columns without ties have the same ranks."""
    return _polynomials(np.ones(n_rows, int), n_rows, degree)


def _polynomials(counts: Integers, n_rows: int, degree: int) -> Floats:
    """Their values at each distinct value, and last at a missing one."""
    from scipy.special import ndtri

    degree = max(0, min(degree, len(counts) - 1))
    values = np.zeros((degree, len(counts) + 1), np.float32)
    if degree:
        ranks = (np.cumsum(counts) - counts / 2) / counts.sum()
        normal, middle, root = ndtri(ranks), ranks - 0.5, np.sqrt(counts / n_rows)
        # Normal scores suit level and spread; their higher powers would rest on a few extreme rows.
        basis = [np.ones_like(ranks), normal, normal**2, middle, middle**2, middle**2 * middle, (middle**2) ** 2]
        weighted = np.array(basis[: degree + 1]) * root
        orthonormal = np.linalg.qr(weighted.T)[0].T
        values[:, :-1] = orthonormal[1:] / root
        values[0] *= np.sign(values[0, :-1] @ (normal * counts))
    return values


def movers(pool: Pool) -> tuple[Integers, Integers | None]:
    """The labels of what a permutation moves, rows or blocks, and the groups within which it moves them."""
    return (pool.labels, pool.strata) if pool.blocks is None else (pool.blocks.labels, pool.blocks.groups)


def observed_labelling(pool: Pool) -> Labellings:
    labels = movers(pool)[0]
    return Labellings(tuple(np.bincount(labels).tolist()), labels[None])


def in_steps(features: Floats, pool: Pool) -> tuple[Integers, Floats]:
    """The rows' F x N features as centred scores of what a permutation moves: whole numbers, and each one's unit."""
    scores = centred(features.T if pool.blocks is None else pool.blocks.summaries(features.T), movers(pool)[1]).T
    largest = np.abs(scores).max(axis=1)
    units = np.where(largest > 1e-5, largest / _LARGEST_STEP, 0)
    return np.rint(scores / np.where(units, units, np.inf)[:, None]).astype(np.int16), units


class Features:
    """Scores in whole steps, whose sums are exact in single precision: no batch or thread changes a tie."""

    def __init__(self, parts: Sequence[tuple[Integers, Floats]]) -> None:
        self._steps = steps = np.concatenate([steps for steps, _ in parts], dtype=np.float32)
        self._means = steps.mean(axis=1, dtype=float)
        self._squared_units = np.concatenate([units for _, units in parts], dtype=float) ** 2
        squares = np.einsum("ij,ij->i", steps, steps, dtype=float) / steps.shape[1]
        self.variances = (squares - self._means**2) * self._squared_units

    def between_samples(self, labellings: Labellings) -> Floats:
        """(B, F): each feature's sum of squares between the samples."""
        counts, sizes = labellings.compact(), np.array(labellings.sizes)
        gaps, counted = counts.sums(self._steps.T), sizes[counts.samples]
        gaps -= counted[:, None, None] * self._means
        if len(gaps) == 1:
            return np.square(gaps[0], out=gaps[0]) * (self._squared_units * (1 / sizes).sum())
        squares = np.einsum("abf,abf,a->bf", gaps, gaps, 1 / counted) + gaps.sum(axis=0) ** 2 / sizes[counts.rest]
        return squares * self._squared_units


def centred(features: Floats, strata: Integers | None) -> Floats:
    """Permuting within strata cannot see differences between them, so those are taken out."""
    if strata is None:
        return features - features.mean(axis=0)
    sums = Blocks(strata, np.zeros(strata.max() + 1, int), None).totals(features)
    return features - (sums / np.maximum(np.bincount(strata), 1)[:, None])[strata]


def permuted_scores(pool: Pool, measure: Callable[[Labellings], Floats], seed: int, count: int, width: int) -> Floats:
    """(B + 1, J) scores, the observed labelling's first. `width` is how many numbers a labelling takes to score."""
    kept: list[Floats] = []

    def keep(scores: Scores) -> Outcome:
        kept.append(scores.values)
        return Outcome()

    labels, groups = movers(pool)
    batch = max(1, min(256, 2**23 // max(width * len(pool.sizes), len(labels))))
    statistic = Statistic(measure=measure, conclude=keep, batch=batch)
    trial = Trial(statistic, labels=labels, strata=groups, seed=seed, tail="upper", n_resamples=count)
    trial.resample("permutation")
    return kept[0]
