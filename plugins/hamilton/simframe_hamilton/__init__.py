"""Layers of greedy Hamilton paths."""

import numpy as np

from simframe.plugin import Distances, Graph, TieKeys, hookimpl, nearest_neighbours, require_memory
from simframe_hamilton.path import Edge, GreedyPath

_BYTES_PER_NEIGHBOUR = 50
_BYTES_PER_EDGE = 300
_BYTES_PER_ROW = 2500


@hookimpl
def simframe_graph(distances: Distances, k: int, rng: np.random.Generator) -> Graph:
    n_rows = distances.n_rows
    count = min(n_rows - 1, 12 + 4 * k)
    bytes_each = _BYTES_PER_ROW + _BYTES_PER_NEIGHBOUR * count + _BYTES_PER_EDGE * min(k, n_rows)
    require_memory(n_rows * bytes_each, f"{k} greedy paths through {n_rows:,} rows")
    edges: list[Edge] = []
    layers: list[int] = []
    if count:
        keys = TieKeys(n_rows, rng)
        near, lengths = nearest_neighbours(distances, count, keys)
        used: list[list[int]] = [[] for _ in range(n_rows)]
        for layer in range(1, k + 1):
            path = GreedyPath(distances, keys, used).grow(near, lengths)
            if not path:
                break
            edges += path
            layers += [layer] * len(path)
    sources, targets = (np.array([edge[end] for edge in edges], int) for end in (2, 3))
    return Graph(n_rows, sources, targets, np.array([edge[0] for edge in edges], float), np.array(layers, int))
