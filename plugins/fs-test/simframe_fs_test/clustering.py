"""Average linkage, refined by moving single rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from simframe.plugin import Floats, Integers
from simframe_fs_test.madd import madd

TIE = 1e-12
_MOVES_PER_ROW = 20


class Clusterer:
    def __init__(self, points: Floats, options: Mapping[str, Any], rng: np.random.Generator) -> None:
        # Linkage breaks ties by position, and the rows come sample after sample. So it gets them shuffled.
        order = rng.permutation(len(points))
        shuffled = madd(points[order], options)
        self._tree = linkage(squareform(shuffled, checks=False), "average")
        self._tree[:, 2] = np.arange(len(self._tree))  # distinct heights, so that every cut exists
        self._places = np.argsort(order)
        self.dissimilarities = shuffled[np.ix_(self._places, self._places)]

    def clusters(self, count: int) -> Integers:
        """Each row's cluster, from 0 to `count` - 1."""
        cut = fcluster(self._tree, count, "maxclust")[self._places]
        _, first_rows, codes = np.unique(cut, return_index=True, return_inverse=True)
        clusters = np.argsort(np.argsort(first_rows))[codes]
        n_moves = 0
        while n_moves < _MOVES_PER_ROW * len(clusters) and (moved := self._sweep(clusters)):
            n_moves += moved
        return clusters

    def dunn_index(self, clusters: Integers) -> float:
        sizes = np.bincount(clusters)
        by_row = np.array([np.bincount(clusters, row) for row in self.dissimilarities])
        sums = np.array([np.bincount(clusters, column) for column in by_row.T])
        means = sums / np.maximum(np.outer(sizes, sizes) - np.diag(sizes), 1)
        between, within = means[np.triu_indices(len(sizes), 1)].min(), means.diagonal().max()
        return float(between / within if within else np.inf if between else 0)

    def _sweep(self, clusters: Integers) -> int:
        """Move each row in turn to the cluster that is nearest on average, and count the moves."""
        sizes, n_moves = np.bincount(clusters), 0
        for row, dissimilarities in enumerate(self.dissimilarities):
            own = clusters[row]
            if sizes[own] == 1:
                continue
            sizes[own] -= 1
            means = np.bincount(clusters, dissimilarities) / sizes
            nearest = means <= means.min() * (1 + TIE)
            if not nearest[own]:
                clusters[row] = nearest.argmax()
                n_moves += 1
            sizes[clusters[row]] += 1
        return n_moves
