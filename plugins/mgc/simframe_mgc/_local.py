"""The local correlations at every scale of the distances and both scales of the labels."""

import numpy as np

from simframe.plugin import Distances, Floats, Integers, Labellings, require_memory, thread_map
from simframe_jit import compiled

_LABELLINGS_AT_ONCE = 32
_ROUNDING = 1e-13
"""A difference this small beside its terms is 0."""


class LocalCorrelations:
    """Row j of the stored arrays is about the distances to row j: less their mean, and their dense ranks from 0."""

    def __init__(self, distances: Distances, sizes: tuple[int, ...]) -> None:
        self._n_rows = n_rows = distances.n_rows
        self._centred, self._ranks = _centre_and_rank(distances)
        n_scales = int(self._ranks.max()) + 1
        self._sums, products, magnitudes = _label_free_sums(self._centred, self._ranks, n_scales).cumsum(axis=1)
        variances = _variances(products, self._sums, magnitudes, n_rows)

        counts = np.array(sizes, float)
        self._label_means = (n_rows - counts) / (n_rows - 1)
        within = np.eye(len(sizes))
        pairs = np.outer(counts, counts) - np.diag(counts)
        labels = np.stack([-within * self._label_means, 1 - within - self._label_means])
        self._label_sums = (pairs * labels).sum(axis=(1, 2))
        terms = pairs * labels * labels.transpose(0, 2, 1)
        label_variances = _variances(terms.sum(axis=(1, 2)), self._label_sums, np.abs(terms).sum(axis=(1, 2)), n_rows)
        self._deviations = np.sqrt(np.outer(variances, label_variances))

    def maps(self, labellings: Labellings) -> Floats:
        """(B, M, 2), where M is the largest rank."""
        labels = labellings.labels
        parts = [labels[start : start + _LABELLINGS_AT_ONCE] for start in range(0, len(labels), _LABELLINGS_AT_ONCE)]
        return np.concatenate(list(thread_map(self._maps, parts)))

    def _maps(self, labels: Integers) -> Floats:
        by_row = np.ascontiguousarray(labels.T, np.int64)
        products = _cross_products(self._centred, self._ranks, len(self._sums), by_row, self._label_means[by_row])
        covariances = products.cumsum(axis=0).transpose(2, 0, 1)
        covariances -= np.outer(self._sums, self._label_sums) / self._n_rows**2
        varies = self._deviations > 0
        return np.minimum(np.divide(covariances, self._deviations, out=np.zeros(covariances.shape), where=varies), 1)


def _variances(products: Floats, sums: Floats, magnitudes: Floats, n_rows: int) -> Floats:
    variances = products - (sums / n_rows) ** 2
    return np.where(variances > _ROUNDING * magnitudes, variances, 0)


def _centre_and_rank(distances: Distances) -> tuple[Floats, Integers]:
    n_rows = distances.n_rows
    require_memory(12 * n_rows**2, f"the distances and their ranks between all {n_rows:,} rows")
    centred, ranks = np.empty((n_rows, n_rows)), np.zeros((n_rows, n_rows), np.int32)

    def fill(rows: slice) -> float:
        block = distances.block(rows)
        order = np.argsort(block, axis=1)
        rises = np.diff(np.take_along_axis(block, order, axis=1), axis=1) > 0
        np.put_along_axis(ranks[rows], order[:, 1:], rises.cumsum(axis=1, dtype=np.int32), axis=1)
        means = block.sum(axis=1, keepdims=True) / (n_rows - 1)
        gaps = block - means
        centred[rows] = np.where(np.abs(gaps) > _ROUNDING * means, gaps, 0)
        return float(means.max())

    largest = max(thread_map(fill, distances.row_blocks(), "ranking distances"))
    np.fill_diagonal(centred, 0)
    centred /= largest or 1  # so that products neither overflow nor vanish
    return centred, ranks


@compiled
def _label_free_sums(centred: Floats, ranks: Integers, n_scales: int) -> Floats:
    """What each rank adds to three sums: of the entries, of each times its mirror image, and of the same unsigned."""
    sums = np.zeros((3, n_scales))
    for j in range(len(centred)):
        for i in range(j):
            sums[0, ranks[j, i]] += centred[j, i]
            sums[0, ranks[i, j]] += centred[i, j]
            both_kept, product = max(ranks[j, i], ranks[i, j]), 2 * centred[j, i] * centred[i, j]
            sums[1, both_kept] += product
            sums[2, both_kept] += abs(product)
    return sums


@compiled
def _cross_products(centred: Floats, ranks: Integers, n_scales: int, labels: Integers, label_means: Floats) -> Floats:
    """(M, 2, B): what each rank adds to the product with the mirrored label matrix. Both label arrays are N x B."""
    n_rows, count = labels.shape
    products = np.zeros((n_scales, 2, count))
    for j in range(n_rows):
        for i in range(n_rows):
            value, rank = centred[j, i], ranks[j, i]
            near, whole = products[rank, 0], products[rank, 1]
            for b in range(count):
                apart = 1.0 if labels[i, b] != labels[j, b] else 0.0
                term = value * (apart - label_means[i, b])
                near[b] += term * (1 - apart)
                whole[b] += term
    return products
