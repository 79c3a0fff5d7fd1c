import tracemalloc
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simframe
from simframe.plugin import TieKeys, euclidean_distances
from simframe_hamilton import simframe_graph


def slow_path(pairs):
    path, pieces = nx.Graph(), nx.utils.UnionFind()
    for pair in pairs:
        if all(len(path.adj.get(row, ())) < 2 for row in pair) and pieces[pair[0]] != pieces[pair[1]]:
            path.add_edge(*pair)
            pieces.union(*pair)
    return {tuple(sorted(edge)) for edge in path.edges}


@given(seed=st.integers(0, 999), n_rows=st.integers(1, 90), k=st.integers(1, 6), digits=st.sampled_from([-2, 0, 6]))
def test_agrees_with_one_sort_of_all_pairs(seed, n_rows, k, digits):
    rng = np.random.default_rng(seed)
    # Rows far from the centre all have the same neighbours, so their lists run out.
    distances = euclidean_distances((rng.normal(size=(n_rows, 20)) * rng.lognormal(size=(n_rows, 1))).round(digits))
    graph = simframe_graph(distances, k, np.random.default_rng(seed))
    rows, matrix = np.arange(n_rows), distances.matrix()
    keys = TieKeys(n_rows, np.random.default_rng(seed))(rows[:, None], rows)
    unused = sorted(combinations(range(n_rows), 2), key=lambda pair: (matrix[pair], keys[pair]))
    assert (graph.lengths == matrix[graph.sources, graph.targets]).all()
    assert np.count_nonzero(graph.layers == 1) == n_rows - 1
    for layer in range(1, k + 1):
        path = slow_path(unused)
        edges = np.sort([graph.sources, graph.targets], axis=0).T[graph.layers == layer]
        assert sorted(map(tuple, edges.tolist())) == sorted(path)
        unused = [pair for pair in unused if pair not in path]


def test_stores_no_matrix():
    x, y = np.random.default_rng(0).normal(size=(2, 1500, 2))
    simframe.compare(x[:9], y[:9], method="hamilton-runs")  # so that imports are not counted
    tracemalloc.start()
    simframe.compare(x, y, method="hamilton-runs", memory_limit="20MB")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_refuses_what_does_not_fit():
    with pytest.raises(simframe.InputError, match="greedy paths"):
        simframe.compare(range(1000), range(1000), method="hamilton-runs", memory_limit="1MB")


def test_k_is_at_most_half_the_rows():
    with pytest.raises(simframe.InputError, match="k from 1 to 3"):
        simframe.compare(range(3), range(4), method="FR", graph={"name": "hamilton", "k": 4})
