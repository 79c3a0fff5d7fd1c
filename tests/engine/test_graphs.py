import json
from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree
from sklearn.neighbors import kneighbors_graph

import simframe
from simframe.plugin import TieKeys, euclidean_distances
from simframe_standard.graphs import simframe_graph


def awkward_points(seed, n_rows, digits):
    """Far-apart clusters, which exhaust neighbour lists, rounded to give ties and duplicates."""
    rng = np.random.default_rng(seed)
    return (rng.normal(size=(n_rows, 2)) + 30 * rng.integers(3, size=(n_rows, 1))).round(digits)


def graph_of(samples, graph, rng=0):
    return simframe.compare(*samples, method="FR", graph=graph, null="none", rng=rng).graph


@given(seed=st.integers(0, 999), n_rows=st.integers(1, 90), k=st.integers(1, 6), digits=st.sampled_from([-1, 0, 6]))
def test_trees_are_kruskals_on_distance_and_key(seed, n_rows, k, digits):
    distances = euclidean_distances(awkward_points(seed, n_rows, digits))
    graph = simframe_graph("mst", distances, k, np.random.default_rng(seed), {})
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
    graph = simframe_graph("knn", distances, k, np.random.default_rng(seed), {})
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


def tree_edges(distances):
    return np.column_stack(minimum_spanning_tree(distances).nonzero())


def nearest_arcs(distances, k):
    return nx.DiGraph((row, other) for row, near in enumerate(np.argsort(distances)) for other in near[1 : k + 1])


@pytest.mark.parametrize(
    ("function", "named"),
    [
        (tree_edges, "mst"),
        (lambda distances: tree_edges(distances).tolist() * 2 + [(3, 3)], "mst"),
        (minimum_spanning_tree, "mst"),
        (lambda distances: minimum_spanning_tree(distances).toarray() > 0, "mst"),
        (lambda distances: pd.DataFrame(minimum_spanning_tree(distances).toarray()), "mst"),
        (lambda distances: nx.minimum_spanning_tree(nx.from_numpy_array(distances)), "mst"),
        ({"name": nearest_arcs, "k": 3}, {"name": "knn", "k": 3}),
        ({"name": partial(kneighbors_graph, metric="precomputed"), "k": 3}, {"name": "knn", "k": 3}),
        (lambda distances: set(enumerate(np.argsort(distances)[:, 1])), {"name": "knn", "k": 1}),
    ],
)
def test_a_function_of_the_distances_gives_the_test_of_the_named_graph(function, named):
    samples = np.random.default_rng(0).normal(size=(2, 15, 3))
    own, expected = (simframe.compare(*samples, method="kmd", graph=graph, rng=0) for graph in (function, named))
    assert (own.statistic, own.pvalue) == pytest.approx((expected.statistic, expected.pvalue))
    assert simframe.compare(*samples, method="kmd", rng=0, **own.options).pvalue == own.pvalue
    assert json.loads(json.dumps(own.to_dict()))["options"]["graph"]["name"] == "callable"


def test_a_function_that_breaks_ties_by_position_keeps_the_level():
    def path(distances):
        order = np.argsort(distances[0], kind="stable")
        return np.column_stack([order[:-1], order[1:]])

    alternating = np.arange(30) % 2
    run = partial(simframe.compare, alternating, alternating, method="FR", graph=path, n_resamples=99)
    assert np.mean([run(rng=seed).pvalue <= 0.05 for seed in range(30)]) <= 0.15


@pytest.mark.parametrize(
    ("made", "message"),
    [
        ([], "no edge between two rows"),
        ([(2, 2)], "no edge between two rows"),
        ([(1, 8)], "row numbers from 0 to 7"),
        ([(0, 1.5)], "row numbers from 0 to 7"),
        ([(0, 1), (2,)], "row numbers from 0 to 7"),
        ([("a", "b")], "row numbers from 0 to 7"),
        (None, "not None"),
        (np.ones((7, 7)), "8 x 8 adjacency matrix"),
        (np.full((8, 8), np.nan), "8 x 8 adjacency matrix"),
    ],
)
def test_a_function_that_gives_no_graph_is_refused(made, message):
    with pytest.raises(simframe.InputError, match=message):
        simframe.compare([1, 2, 4, 8], [3, 5, 9, 17], method="FR", graph=lambda distances: made)


def test_a_failing_graph_function_is_blamed():
    with pytest.raises(simframe.InputError, match=r"Your graph function failed \(ZeroDivisionError"):
        simframe.compare([1, 2, 4], [3, 5, 9], method="FR", graph=lambda distances: 1 / 0)
