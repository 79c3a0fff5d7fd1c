"""The k x k block sums of a weight matrix."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from simframe._types import Floats

ROUNDING = 2e-13
"""The share of the summed terms' size within which two sums count as equal."""


@attrs.frozen(eq=False)
class BlockSums:
    """The block sums of one labelling, or of a batch along a leading axis."""

    totals: Floats
    """(..., k, k): the sum of W[i, j] over i in sample a and j in sample b, the diagonal of W included."""
    traces: Floats
    """(..., k): the sum of W[i, i] over each sample."""
    sizes: Floats
    """(k,)"""
    magnitude: float
    """The mean absolute entry of W."""

    def __getitem__(self, chosen: Any) -> "BlockSums":
        return BlockSums(self.totals[chosen], self.traces[chosen], self.sizes, self.magnitude)

    @property
    def within(self) -> Floats:
        """(..., k): the diagonal of `totals`."""
        return np.diagonal(self.totals, axis1=-2, axis2=-1)

    def means(self, *, unbiased: bool = False) -> Floats:
        """(..., k, k): each block's mean. If `unbiased`, no row is paired with itself."""
        pairs = np.outer(self.sizes, self.sizes)
        if not unbiased:
            return self.totals / pairs
        return (self.totals - self.traces[..., None] * np.eye(len(self.sizes))) / (pairs - np.diag(self.sizes))

    def gaps(self, *, unbiased: bool = False) -> Floats:
        """(..., k, k): twice the mean between two samples, less the mean within each; 0 where that is rounding."""
        means = self.means(unbiased=unbiased)
        within = np.diagonal(means, axis1=-2, axis2=-1)
        gaps = 2 * means - within[..., :, None] - within[..., None, :]
        return np.where(np.abs(gaps) <= ROUNDING / 16 * self.magnitude, 0.0, gaps)

    def edge_counts(self) -> Floats:
        """(..., k, k): the weight of the edges within and between samples, each edge counted once."""
        return self.totals / (1 + np.eye(len(self.sizes)))

    def rounding(self, score: Callable[["BlockSums"], Floats]) -> Floats:
        """How far rounding in these sums, of one labelling, can move `score`."""
        terms = np.maximum(np.abs(self.totals), self.magnitude * np.outer(self.sizes, self.sizes))
        return self[None]._sensitivity(score, ROUNDING * terms)[0]

    def _sensitivity(self, score: Callable[["BlockSums"], Floats], errors: Floats) -> Floats:
        """How far each score of this batch moves when the totals are off by the k x k `errors`."""
        k, count = len(self.sizes), len(self.totals)
        moved = np.zeros((2 * k + 1, k, k))
        samples = np.arange(k)
        moved[1 + samples, samples] = moved[1 + samples, :, samples] = errors - np.diag(np.diag(errors))
        moved[1 + k + samples, samples, samples] = np.diag(errors)
        totals = (self.totals + moved[:, None]).reshape(-1, k, k)
        scores = np.asarray(score(attrs.evolve(self, totals=totals, traces=np.tile(self.traces, (len(moved), 1)))))
        scores = scores.reshape(len(moved), count, *scores.shape[1:])
        with np.errstate(invalid="ignore"):
            changes = np.abs(scores[1:] - scores[0])
        return np.where(np.isfinite(changes), changes, 0).sum(axis=0)
