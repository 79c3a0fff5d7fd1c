import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simframe
from simframe.plugin import euclidean_distances
from simframe_nnl import simframe_graph


def slow_link(unused, matrix):
    link = nx.empty_graph(len(matrix))
    while True:
        marked = []
        for component in nx.connected_components(link):
            ways_out = list(nx.edge_boundary(unused, component))
            least = min((matrix[pair] for pair in ways_out), default=0)
            marked += [pair for pair in ways_out if matrix[pair] <= least * (1 + 1e-12)]
        if not marked:
            return link.edges
        link.add_edges_from(marked)


def as_pairs(edges):
    return sorted(tuple(sorted(edge)) for edge in edges)


@given(seed=st.integers(0, 999), n_rows=st.integers(1, 50), k=st.integers(1, 8), digits=st.sampled_from([0, 1, 6]))
def test_agrees_with_slow_twin(seed, n_rows, k, digits):
    distances = euclidean_distances(np.random.default_rng(seed).normal(size=(n_rows, 2)).round(digits))
    graph, matrix, unused = simframe_graph(distances, k), distances.matrix(), nx.complete_graph(n_rows)
    assert (graph.lengths == matrix[graph.sources, graph.targets]).all()
    for layer in range(1, k + 1):
        link = slow_link(unused, matrix)
        assert as_pairs(np.c_[graph.sources, graph.targets][graph.layers == layer].tolist()) == as_pairs(link)
        unused.remove_edges_from(link)


def test_without_ties_it_is_the_spanning_tree(reference_table):
    link, tree = (
        simframe.compare(reference_table("shift2"), by="group", method="FR", graph={"name": name, "k": 3}).graph.edges
        for name in ("nnlink", "mst")
    )
    assert as_pairs(link) == as_pairs(tree)


def test_a_huge_k_stops_at_the_complete_graph():
    assert len(simframe_graph(euclidean_distances(np.arange(6.0)[:, None]), 10**9).lengths) == 15


def test_refuses_more_tied_pairs_than_fit():
    with pytest.raises(simframe.InputError, match="tied pairs"):
        simframe.compare(range(500), range(500, 1000), method="FR_cat", memory_limit="5MB")
