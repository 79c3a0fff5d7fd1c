"""Layers of minimum spanning trees, by Boruvka's algorithm on lists of nearest neighbours."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from simframe.plugin import Distances, Floats, Graph, Integers, TieKeys, nearest_neighbours


def spanning_trees(distances: Distances, k: int, keys: TieKeys) -> Graph:
    n_rows = distances.n_rows
    edges: list[tuple[Integers, Integers, Floats, Integers]] = []
    used = sparse.csr_array((n_rows, n_rows), dtype=bool)
    near, lengths = nearest_neighbours(distances, min(n_rows - 1, 12 + 4 * k), keys) if n_rows > 1 else (None, None)
    for layer in range(1, k + 1 if n_rows > 1 else 1):
        sources, targets, spans = _Forest(distances, keys, used, near, lengths).grow()
        if not len(sources):
            break
        edges.append((sources, targets, spans, np.full(len(sources), layer)))
        new = sparse.csr_array((np.ones(len(sources), bool), (sources, targets)), shape=used.shape)
        used = used + new + new.T
    return Graph(n_rows, *(_joined([edge[i] for edge in edges], float if i == 2 else int) for i in range(4)))


class _Forest:
    """Joins each component to its nearest other one, round after round, over the pairs not yet `used`.

    A row's list stays valid as components merge, so distances are computed again only for a row whose list has
    run out while it could still hold its component's shortest edge.
    """

    def __init__(self, distances: Distances, keys: TieKeys, used: Any, near: Any, lengths: Any) -> None:
        self._distances, self._keys, self._used = distances, keys, used
        self._near, self._lengths = near.copy(), lengths.copy()
        self._rows = np.arange(distances.n_rows)
        self._component = self._rows.copy()
        self._closed = np.zeros(distances.n_rows, bool)
        """Rows whose component has no pair left to any other."""
        self._open = np.ones(near.shape, bool)
        if used.nnz:
            self._open = ~used[np.repeat(self._rows, near.shape[1]), near.ravel()].reshape(near.shape)

    def grow(self) -> tuple[Integers, Integers, Floats]:
        rounds = []
        while len(active := self._active_rows()):
            sources, targets, spans = self._shortest_edges(active)
            stuck = np.setdiff1d(self._component[active], self._component[sources])
            self._closed |= np.isin(self._component, stuck)
            # Two components may have picked the same edge.
            pairs = np.minimum(sources, targets) * len(self._rows) + np.maximum(sources, targets)
            once = np.unique(pairs, return_index=True)[1]
            rounds.append((sources[once], targets[once], spans[once]))
            links = (np.ones(len(sources)), (self._component[sources], self._component[targets]))
            merged = connected_components(sparse.csr_array(links, shape=self._used.shape), directed=False)[1]
            self._component = merged[self._component]
        sources, targets, spans = (_joined([edges[i] for edges in rounds], float if i == 2 else int) for i in range(3))
        return sources, targets, spans

    def _active_rows(self) -> Integers:
        """All but the largest component, which the others will reach."""
        rows = self._rows[~self._closed]
        return rows[self._component[rows] != np.bincount(self._component[rows]).argmax()] if len(rows) else rows

    def _shortest_edges(self, rows: Integers) -> tuple[Integers, Integers, Floats]:
        targets, spans = self._first_open(rows)
        best = np.full(len(self._rows), np.inf)
        np.minimum.at(best, self._component[rows], spans)
        reach = self._lengths[rows, -1]
        stale = np.isinf(spans) & np.isfinite(reach) & (reach <= best[self._component[rows]])
        if stale.any():
            again = rows[stale]
            count = self._near.shape[1]
            found = nearest_neighbours(self._distances, count, self._keys, again, self._barred)
            self._near[again], self._lengths[again] = found
            self._open[again] = True
            targets[stale], spans[stale] = self._first_open(again)
        found_one = np.isfinite(spans)
        rows, targets, spans = rows[found_one], targets[found_one], spans[found_one]
        order = np.lexsort((self._keys(rows, targets), spans, self._component[rows]))
        first = order[np.unique(self._component[rows[order]], return_index=True)[1]]
        return rows[first], targets[first], spans[first]

    def _first_open(self, rows: Integers) -> tuple[Integers, Floats]:
        usable = self._open[rows] & (self._component[self._near[rows]] != self._component[rows, None])
        first = usable.argmax(axis=1)
        return self._near[rows, first], np.where(usable.any(axis=1), self._lengths[rows, first], np.inf)

    def _barred(self, rows: Integers) -> Any:
        barred = self._component[rows, None] == self._component
        if self._used.nnz:
            barred[self._used[rows].nonzero()] = True
        return barred


def _joined(parts: list[Any], dtype: type) -> Any:
    return np.concatenate([np.empty(0, dtype), *parts])
