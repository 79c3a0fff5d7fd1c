from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simframe
from simframe.builtin.graphs import simframe_graph
from simframe.plugin import TieKeys, euclidean_distances


def awkward_points(seed, n_rows, digits):
    """Far-apart clusters, which exhaust neighbour lists, rounded to give ties and duplicates."""
    rng = np.random.default_rng(seed)
    return (rng.normal(size=(n_rows, 2)) + 30 * rng.integers(3, size=(n_rows, 1))).round(digits)


def graph_of(samples, graph, rng=0):
    return simframe.compare(*samples, method="FR", graph=graph, null="none", rng=rng).graph


@given(seed=st.integers(0, 999), n_rows=st.integers(1, 90), k=st.integers(1, 6), digits=st.sampled_from([-1, 0, 6]))
def test_trees_are_kruskals_on_distance_and_key(seed, n_rows, k, digits):
    distances = euclidean_distances(awkward_points(seed, n_rows, digits))
    graph = simframe_graph("mst", distances, k, np.random.default_rng(seed))
    keys, matrix = TieKeys(n_rows, np.random.default_rng(seed)), distances.matrix()
    key = keys(np.arange(n_rows)[:, None], np.arange(n_rows))
    unused = sorted(combinations(range(n_rows), 2), key=lambda pair: (matrix[pair], key[pair]))
    for layer in range(1, k + 1):
        forest, tree = nx.utils.UnionFind(), set()
        for i, j in unused:
            if forest[i] != forest[j]:
                forest.union(i, j)
                tree.add((i, j))
        unused = [pair for pair in unused if pair not in tree]
        found = np.sort(np.c_[graph.sources, graph.targets][graph.layers == layer], axis=1)
        assert sorted(map(tuple, found.tolist())) == sorted(tree)


@given(seed=st.integers(0, 999), n_rows=st.integers(8, 60), k=st.integers(1, 7), digits=st.sampled_from([-1, 0, 6]))
def test_neighbours_are_the_first_by_distance_and_key(seed, n_rows, k, digits):
    distances = euclidean_distances(awkward_points(seed, n_rows, digits))
    graph = simframe_graph("knn", distances, k, np.random.default_rng(seed))
    key = TieKeys(n_rows, np.random.default_rng(seed), directed=True)(np.arange(n_rows)[:, None], np.arange(n_rows))
    for i, lengths in enumerate(distances.matrix()):
        others = sorted(set(range(n_rows)) - {i}, key=lambda j: (lengths[j], key[i, j]))
        assert graph.targets[graph.sources == i].tolist() == others[:k]


def test_zero_is_an_edge():
    tree = graph_of([[0, 0], [1, 3]], "mst")
    assert (tree.number_of_edges(), tree.size("length")) == (3, 3)
    assert graph_of([np.array([0, 1]) * 1e-9, np.array([3, 7]) * 1e-9], "mst").number_of_edges() == 3


@pytest.mark.parametrize("graph", ["mst", "knn"])
def test_tied_neighbours_ignore_the_labels(graph):
    alternating = [0, 1] * 10
    z = [
        simframe.compare(alternating, alternating, method="FR", graph=graph, null="none", rng=seed).statistic
        for seed in range(100)
    ]
    assert abs(np.mean(z)) < 0.5
    assert np.std(z) > 0.6


def test_duplicates_do_not_become_a_star():
    assert max(degree for _, degree in graph_of([[0] * 50, [0] * 50], "mst").degree) < 10


@pytest.mark.parametrize("graph", [{"name": "mst", "k": 3}, {"name": "knn", "k": 3}])
def test_graph_goes_out_to_networkx_and_back_on_input_positions(graph):
    rng = np.random.default_rng(0)
    rows, groups = rng.normal(size=(40, 2)), rng.choice(["a", "b"], 40)
    rows[7, 0] = np.nan
    first = simframe.compare(rows, by=groups, method="FR", graph=graph, rng=1)
    assert dict(first.graph.nodes(data="sample")) == {i: group for i, group in enumerate(groups) if i != 7}
    assert all(
        length == pytest.approx(np.linalg.norm(rows[i] - rows[j])) for i, j, length in first.graph.edges(data="length")
    )
    again = simframe.compare(rows, by=groups, method="FR", graph=first.graph, rng=1)
    assert (again.statistic, again.pvalue) == (first.statistic, first.pvalue)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ({"name": "mst", "k": 4}, "k from 1 to 3"),
        ({"name": "knn", "k": 6}, "k from 1 to 5"),
        ({"name": "knn", "k": 0}, "at least 1"),
        ({"name": "mst", "layers": 2}, "no option 'layers'"),
        ("mts", "Did you mean 'mst'"),
        (nx.path_graph(4), "4 nodes, but there are 6 rows"),
        (nx.empty_graph(6), "no edge"),
    ],
)
def test_bad_graphs(graph, message):
    with pytest.raises(simframe.InputError, match=message):
        graph_of([[1, 2, 3], [4, 5, 6]], graph)
