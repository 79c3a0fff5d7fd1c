"""The products of all pairs of terms, whose means differ between the samples where a dependence has changed."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from simframe.plugin import Floats, Integers
from simframe_total_variation.bins import MISSING, Bins
from simframe_total_variation.rows import Rows
from simframe_total_variation.terms import Terms

Singles = NDArray[np.float32]
_MOST_TERMS = 2500
_MOST_VALUES = 2**23
_FEWEST_ROWS = 1000
_MOST_ROWS = 20_000
"""Of each sample, to learn from."""
_TERMS_WITH_WAVES = 640
_HALF_WAVES = range(3, 9)
_BARS = np.array([1.0, 2.0, 3.0])
"""Sizes of z scores, beyond which too many may lie."""
_STANDS_OUT = 5.0
_SHRINKAGE = 0.6


class Products:
    def __init__(self, bins: Bins, terms: Terms, rows: Rows, folds: Integers, rng: np.random.Generator) -> None:
        self._bins, self._rows, self._folds = bins, rows, folds
        self._terms = _with_waves(terms, bins)
        # In a very wide table, only the plain terms are kept.
        self._chosen = np.argsort(~self._terms.is_plain, kind="stable")[:_MOST_TERMS]
        self._columns = self._terms.columns[self._chosen]
        self._is_pair = self._columns[:, None] < self._columns
        self._most_rows = int(np.clip(_MOST_VALUES // len(self._chosen), _FEWEST_ROWS, _MOST_ROWS))
        self._used = rows.at_most(self._most_rows, np.ones(len(rows), bool), rng)
        self._sums = [self._sums_of(fold) for fold in range(int(folds.max()) + 1)]

    def z_scores(self, fold: int) -> Singles:
        """T x T: the z score of each product's gap, outside this fold. Each pair of terms is there once."""
        others = [sums for other, sums in enumerate(self._sums) if other != fold]
        sizes, totals, squares = (np.sum(part, axis=0) for part in zip(*others, strict=True))
        if not sizes.all():
            return np.zeros(self._is_pair.shape, np.float32)
        gaps = totals[1] / sizes[1] - totals[0] / sizes[0]
        variances = squares / sizes.sum() * (1 / sizes).sum()
        return (gaps / np.sqrt(variances + 1e-9) * self._is_pair).astype(np.float32)

    def outstanding_pairs(self, scores: Singles, level: float) -> list[tuple[int, int]]:
        """The pairs of columns with a product that stands out among all at this level, the clearest first."""
        bar = -ndtri(level / 2 / max(int(self._is_pair.sum()), 1))
        first, second = np.nonzero(np.abs(scores) > bar)
        order = np.argsort(-np.abs(scores[first, second]), kind="stable")
        columns = self._columns[first[order]].tolist(), self._columns[second[order]].tolist()
        return list(dict.fromkeys(zip(*columns, strict=True)))

    def log_odds(self, scores: Singles, fold: int) -> Floats:
        """For this fold's rows, from many small changes together. All are 0 unless the scores exceed chance."""
        log_odds, is_plain = np.zeros(len(self._rows)), self._terms.is_plain[self._chosen]
        of_plain = self._is_pair & is_plain & is_plain[:, None]
        sizes = np.abs(scores[of_plain])
        expected = 2 * ndtr(-_BARS) * len(sizes)
        excess = (np.count_nonzero(sizes[:, None] > _BARS, axis=0) - expected) / np.sqrt(expected + 1)
        if excess.max() < _STANDS_OUT:
            return log_odds
        shrunk = np.maximum(np.abs(scores) - np.float32(_SHRINKAGE * _BARS[excess.argmax()]), 0)
        weights = np.sign(scores) * shrunk * of_plain
        measured = np.flatnonzero(self._folds == fold)
        learnt = self._used[self._folds[self._used] != fold]
        own = self._form(weights, learnt)
        log_odds[measured] = (self._form(weights, measured) - np.median(own)) / (own.std() or 1)
        return log_odds

    def _form(self, weights: Singles, rows: Integers) -> Floats:
        each = (self._features(chunk) for chunk in np.array_split(rows, -(-len(rows) // self._most_rows)))
        return np.concatenate([((features @ weights) * features).sum(axis=1, dtype=float) for features in each])

    def _sums_of(self, fold: int) -> tuple[Integers, list[Singles], Singles]:
        """Each sample's number of rows and sums of products in this fold, and the sums of the products' squares."""
        used = self._used[self._folds[self._used] == fold]
        labels, features = self._rows.labels[used], self._features(used)
        each = [features[labels == sample] for sample in (0, 1)]
        squares = features * features
        return np.bincount(labels, minlength=2), [own.T @ own for own in each], squares.T @ squares

    def _features(self, rows: Integers) -> Singles:
        return self._terms.of(np.asfortranarray(self._bins.codes[rows]), self._chosen)


def _with_waves(terms: Terms, bins: Bins) -> Terms:
    """Add cosines of each number's rank, as many as there is room for, to see relations that bend several times."""
    graded = np.flatnonzero(~bins.nominal & (np.count_nonzero(bins.shares[:, :MISSING], axis=1) > max(_HALF_WAVES)))
    half_waves = _HALF_WAVES[: max(0, _TERMS_WITH_WAVES - len(terms.columns)) // max(len(graded), 1)]
    if not len(graded) or not half_waves:
        return terms
    shares = bins.shares[graded]
    ranks = np.cumsum(shares, axis=1) - shares / 2
    waves = np.cos(np.pi * np.multiply.outer(half_waves, ranks))
    waves -= (waves * shares).sum(axis=-1, keepdims=True)
    count = len(half_waves) * len(graded)
    return Terms(
        np.concatenate([terms.columns, np.tile(graded, len(half_waves))]),
        np.vstack([terms.values, waves.reshape(count, -1)], dtype=np.float32),
        np.concatenate([terms.is_graded, np.ones(count, bool)]),
        np.concatenate([terms.is_plain, np.zeros(count, bool)]),
    )
