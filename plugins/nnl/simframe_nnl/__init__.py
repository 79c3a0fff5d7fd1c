"""Layers of the nearest-neighbour link: Boruvka's algorithm, keeping every tied pair."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from simframe.plugin import Distances, Floats, Graph, Integers, hookimpl, require_memory, thread_map

_TIED = 1 + 1e-12
_BYTES_PER_EDGE = 150
Edges = tuple[Integers, Integers, Floats]
_NO_EDGES: Edges = (np.empty(0, int), np.empty(0, int), np.empty(0))


@hookimpl
def simframe_graph(distances: Distances, k: int) -> Graph:
    used = sparse.csr_array((distances.n_rows,) * 2, dtype=bool)
    layers: list[Edges] = []
    while len(layers) < k and used.nnz < distances.n_rows * (distances.n_rows - 1):
        sources, targets, lengths = _Link(distances, used).grow()
        layers.append((sources, targets, lengths))
        new = sparse.csr_array((np.ones(len(sources), bool), (sources, targets)), shape=used.shape)
        used = used + new + new.T
    numbers = np.repeat(np.arange(1, len(layers) + 1), [len(lengths) for _, _, lengths in layers])
    return Graph(distances.n_rows, *_joined(layers), numbers)


class _Link:
    """One layer, on the pairs that are not `used`."""

    def __init__(self, distances: Distances, used: Any) -> None:
        self._distances, self._used = distances, used
        self._n_edges = used.nnz // 2
        self._component = np.arange(distances.n_rows)
        self._nearest = np.arange(distances.n_rows)
        """Each row's nearest row in another component, when it last looked."""
        self._gap = np.zeros(distances.n_rows)
        """The distance to that row. It can only grow as components merge."""

    def grow(self) -> Edges:
        rounds = []
        while self._component.any() and np.isfinite(reach := self._reach()).any():
            sources, targets, lengths = self._edges_within(reach)
            rounds.append((sources, targets, lengths))
            links = (np.ones(len(sources), bool), (self._component[sources], self._component[targets]))
            merged = connected_components(sparse.csr_array(links, shape=self._used.shape), directed=False)[1]
            self._component = merged[self._component]
        return _joined(rounds)

    def _reach(self) -> Floats:
        """For each row, the longest distance that ties with its component's shortest way out."""
        is_stale = self._component[self._nearest] == self._component
        stale = np.flatnonzero(is_stale & np.isfinite(self._gap) & (self._gap <= self._least_gap(~is_stale) * _TIED))

        def look(part: slice) -> tuple[Integers, Floats]:
            lengths = self._lengths_out(stale[part])
            return lengths.argmin(axis=1), lengths.min(axis=1)

        parts = self._distances.row_blocks(len(stale))
        for part, found in zip(parts, thread_map(look, parts, "links"), strict=True):
            self._nearest[stale[part]], self._gap[stale[part]] = found
        return self._least_gap(slice(None)) * _TIED

    def _least_gap(self, rows: Any) -> Floats:
        least = np.full(len(self._gap), np.inf)
        np.minimum.at(least, self._component[rows], self._gap[rows])
        return least[self._component]

    def _edges_within(self, reach: Floats) -> Edges:
        rows = np.flatnonzero(np.isfinite(reach) & (self._gap <= reach))

        def mark(part: slice) -> Edges:
            own = rows[part]
            lengths = self._lengths_out(own)
            lines, targets = np.nonzero(lengths <= reach[own, None])
            return own[lines], targets, lengths[lines, targets]

        marked = []
        for edges in thread_map(mark, self._distances.row_blocks(len(rows)), "links"):
            marked.append(edges)
            self._n_edges += len(edges[0])
            require_memory(_BYTES_PER_EDGE * self._n_edges, "the tied pairs of the nearest-neighbour link")
        sources, targets, lengths = _joined(marked)
        # Both ends may have marked a pair.
        pairs = np.minimum(sources, targets) * len(reach) + np.maximum(sources, targets)
        once = np.unique(pairs, return_index=True)[1]
        return sources[once], targets[once], lengths[once]

    def _lengths_out(self, rows: Integers) -> Floats:
        """The distances from these rows, infinite within a component and for used pairs."""
        lengths = np.where(self._component[rows, None] == self._component, np.inf, self._distances.block(rows))
        if self._used.nnz:
            lengths[self._used[rows].nonzero()] = np.inf
        return lengths


def _joined(parts: list[Edges]) -> Edges:
    sources, targets, lengths = map(np.concatenate, zip(_NO_EDGES, *parts, strict=True))
    return sources, targets, lengths
