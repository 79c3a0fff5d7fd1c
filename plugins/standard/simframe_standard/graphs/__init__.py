"""Nearest-neighbour and spanning-tree graphs. Neither stores the N x N distances."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simframe.plugin import Distances, Graph, TieKeys, hookimpl, nearest_neighbours, require_memory
from simframe_standard.graphs.custom import from_function
from simframe_standard.graphs.spanning import spanning_trees


@hookimpl
def simframe_graph(
    name: str, distances: Distances, k: int, rng: np.random.Generator, options: Mapping[str, Any]
) -> Graph:
    if name == "callable":
        return from_function(options["function"], distances, k, rng)
    n_rows = distances.n_rows
    require_memory(100 * n_rows * min(k, n_rows), f"a graph of {k} layers on {n_rows:,} rows")
    if name == "mst":
        return spanning_trees(distances, k, TieKeys(n_rows, rng))
    k = min(k, n_rows - 1)
    near, lengths = nearest_neighbours(distances, k, TieKeys(n_rows, rng, directed=True))
    sources, layers = np.repeat(np.arange(n_rows), k), np.tile(np.arange(1, k + 1), n_rows)
    return Graph(n_rows, sources, near.ravel(), lengths.ravel(), layers, directed=True)
