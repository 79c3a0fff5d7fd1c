"""Layers of minimum-weight matchings."""

import numpy as np
from scipy import sparse

from simframe.plugin import Distances, Graph, hookimpl, require_memory, working_bytes
from simframe_matching.pricing import least_matching


@hookimpl
def simframe_graph(distances: Distances, k: int, rng: np.random.Generator) -> Graph:
    n_rows = distances.n_rows
    require_memory(50 * n_rows * min(k, n_rows), f"{k} matchings of {n_rows:,} rows")
    # The solver settles ties by position, so it must not see the rows in the order of their samples.
    order = rng.permutation(n_rows)
    shuffled = distances.take(order)
    if 8 * n_rows**2 <= working_bytes():
        shuffled.matrix()  # kept for the several passes over all pairs

    pairs, lengths, layers = np.empty((2, 0), int), np.empty(0), np.empty(0, int)
    for layer in range(1, k + 1):
        used = sparse.csr_array((np.ones(len(lengths), bool), tuple(pairs)), shape=(n_rows, n_rows))
        matched = least_matching(shuffled, used + used.T)
        if not len(matched.lengths):
            break
        pairs = np.hstack([pairs, [matched.sources, matched.targets]])
        lengths = np.append(lengths, matched.lengths)
        layers = np.append(layers, np.full(len(matched.lengths), layer))
    return Graph(n_rows, order[pairs[0]], order[pairs[1]], lengths, layers)
