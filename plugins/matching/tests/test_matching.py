import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist

import simframe
from simframe.plugin import ComputationError, Distances, euclidean_distances
from simframe_matching import pricing, simframe_graph
from simframe_matching.blossom import NONE


def among(points, metric="euclidean"):
    return cdist(points, points, metric)


def without_triangle_inequality(rng, n):
    lengths = np.triu(rng.integers(20, size=(n, n)) ** 3.0, 1)
    return lengths + lengths.T


KINDS = {
    "plane": lambda rng, n: among(rng.normal(size=(n, 2))),
    "line": lambda rng, n: among(rng.normal(size=(n, 1))),
    "ties": lambda rng, n: among(rng.integers(4, size=(n, 3)), "cityblock"),
    "duplicates": lambda rng, n: among(rng.normal(size=(5, 2))[rng.integers(5, size=n)]),
    "odd clusters": lambda rng, n: among(rng.normal(size=(n, 2)) + 99 * rng.normal(size=(n, 2))[np.arange(n) // 5]),
    "hubs": lambda rng, n: among(rng.normal(size=(n, 30)) * rng.lognormal(size=(n, 1))),
    "no metric": without_triangle_inequality,
}


def assert_least_in_each_layer(matrix, k, rng):
    graph = simframe_graph(Distances.from_matrix(matrix), k, rng)
    unused = nx.complete_graph(len(matrix))
    nx.set_edge_attributes(unused, {pair: matrix[pair] for pair in unused.edges}, "weight")
    assert (graph.lengths == matrix[graph.sources, graph.targets]).all()
    for layer in range(1, k + 1):
        pairs = list(zip(graph.sources[graph.layers == layer], graph.targets[graph.layers == layer], strict=True))
        best = nx.min_weight_matching(unused)
        assert nx.is_matching(unused, set(pairs))
        assert len(pairs) == len(best)
        assert sum(matrix[pair] for pair in pairs) == pytest.approx(sum(matrix[pair] for pair in best), rel=1e-11)
        unused.remove_edges_from(pairs)


@pytest.mark.parametrize("partners", [1, 10])
@pytest.mark.parametrize("kind", KINDS)
def test_agrees_with_networkx(kind, partners, monkeypatch):
    """With one partner at a time, even these few rows need several rounds of new pairs."""
    monkeypatch.setattr(pricing, "_PARTNERS", partners)
    rng = np.random.default_rng(partners)
    for n_rows in [*range(2, 30), 41]:
        assert_least_in_each_layer(KINDS[kind](rng, n_rows), 2, rng)


@pytest.mark.parametrize("n_rows", range(1, 13))
def test_layers_go_on_until_the_pairs_run_out(n_rows):
    rng = np.random.default_rng(n_rows)
    assert_least_in_each_layer(KINDS["odd clusters"](rng, n_rows), n_rows + 2, rng)


@pytest.mark.parametrize("kind", KINDS)
def test_deep_blossoms_give_one_total_for_every_shuffle(kind):
    distances = Distances.from_matrix(KINDS[kind](np.random.default_rng(0), 401))
    totals = [simframe_graph(distances, 1, np.random.default_rng(seed)).lengths.sum() for seed in range(3)]
    assert totals == pytest.approx([totals[0]] * 3, rel=1e-11)


@pytest.mark.parametrize("unit", [1, 1e-200, 1e200])
def test_is_not_greedy_in_any_unit(unit):
    distances = euclidean_distances(np.array([[0], [2], [2.1], [4.1]]) * unit)
    assert simframe_graph(distances, 1, np.random.default_rng(0)).lengths.sum() / unit == pytest.approx(4)


def test_an_outlier_leaves_the_rest_their_digits():
    rows = np.random.default_rng(0).normal(size=(60, 2))
    alone, beside = (
        simframe_graph(euclidean_distances(points), 1, np.random.default_rng(0)).lengths.sum()
        for points in (rows, np.vstack([rows, [1e9, 0]]))
    )
    assert beside == pytest.approx(alone, rel=1e-12)


def test_distances_may_be_symmetric_only_to_rounding():
    rng = np.random.default_rng(0)
    matrix = KINDS["plane"](rng, 200)
    noisy = matrix * (1 + 1e-13 * rng.random(matrix.shape))
    distances = Distances(200, lambda rows, columns: noisy[rows][:, columns]), Distances.from_matrix(matrix)
    found, best = (simframe_graph(each, 1, rng).lengths.sum() for each in distances)
    assert found == pytest.approx(best, rel=1e-11)


def swap_two_partners(solution):
    first = 0
    second = next(row for row in range(1, 4) if row != solution.mates[first])
    one, other = solution.mates[[first, second]]
    solution.mates[[first, second, one, other]] = second, first, other, one


def drop_a_pair(solution):
    solution.mates[[0, solution.mates[0]]] = NONE


def trade_potential(solution):
    solution.potentials[:2] += [2**58, -(2**58)]


@pytest.mark.parametrize("spoil", [swap_two_partners, drop_a_pair, trade_potential])
def test_a_wrong_solution_is_never_returned(spoil, monkeypatch):
    solve = pricing.solve

    def faulty(*graph):
        solution = solve(*graph)
        spoil(solution)
        return solution

    monkeypatch.setattr(pricing, "solve", faulty)
    with pytest.raises(ComputationError, match="could not be proved optimal"):
        simframe_graph(Distances.from_matrix(KINDS["plane"](np.random.default_rng(0), 30)), 1, np.random.default_rng(0))


def test_ties_ignore_the_labels():
    z = [simframe.compare([0, 1] * 10, [0, 1] * 10, method="crossmatch", rng=seed).statistic for seed in range(100)]
    assert abs(np.mean(z)) < 0.5
    assert np.std(z) > 0.6


def test_blocks_and_workers_do_not_change_the_pairs():
    x, y = np.random.default_rng(0).poisson(2, size=(2, 200, 2))
    whole, in_blocks = (
        simframe.compare(x, y, method="crossmatch", rng=0, **resources).graph.edges
        for resources in ({"workers": 1}, {"workers": 2, "memory_limit": "3MB"})
    )
    assert sorted(whole) == sorted(in_blocks)


def test_refuses_what_does_not_fit():
    with pytest.raises(simframe.InputError, match="candidate pairs"):
        simframe.compare(range(1000), range(1000), method="crossmatch", memory_limit="1MB")
