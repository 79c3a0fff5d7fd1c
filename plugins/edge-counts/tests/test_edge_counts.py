"""What holds across the tests that are built on this component."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import simframe
from simframe.plugin import Weights
from simframe_standard import graphs

FOUR = ["friedman-rafsky", "generalized-edge-count", "weighted-edge-count", "max-edge-count"]
FOR_REPEATS = [f"{method}-cat" for method in FOUR]
OTHERS = ["song-chen", "schilling-henze", "barakat", "rise", "hamilton-runs", "crossmatch", "petrie", "mmcm", "kmd"]


def counts(seed, n_rows):
    return np.random.default_rng(seed).poisson(1, size=(n_rows, 2))


def test_four_tests_share_one_graph_and_one_set_of_permutations(monkeypatch):
    trees, batches = [], []
    spanning_trees, block_sums = graphs.spanning_trees, Weights.block_sums
    monkeypatch.setattr(graphs, "spanning_trees", lambda *given: trees.append(given) or spanning_trees(*given))
    monkeypatch.setattr(Weights, "block_sums", lambda own, batch: batches.append(batch) or block_sums(own, batch))
    x, y = counts(0, 30), counts(1, 40)
    together = simframe.compare_many(x, y, methods=FOUR, rng=0)
    assert len(trees) == 1
    assert [len(batch) for batch in batches] == [1000] * 4
    assert all(batch is batches[0] for batch in batches)
    for result in together:
        alone = simframe.compare(x, y, method=result.method, rng=0)
        assert (result.statistic, result.pvalue) == (alone.statistic, alone.pvalue)


@pytest.mark.parametrize("method", FOUR + FOR_REPEATS + OTHERS)
def test_coinciding_rows_cannot_reject_whatever_the_seed(method):
    for seed in range(5):
        with pytest.warns(simframe.SimframeWarning, match="cannot reject"):
            assert simframe.compare([1] * 6, [1] * 7, method=method, rng=seed).pvalue == 1


@pytest.mark.parametrize("method", FOUR + OTHERS)
def test_distant_clouds_reject_with_no_options(method):
    assert simframe.compare(counts(0, 40), counts(1, 30) + 50, method=method, rng=0).pvalue < 0.01


@pytest.mark.parametrize("method", FOR_REPEATS)
def test_distant_clouds_of_repeats_are_warned_of_and_reject_as_advised(method):
    x, y = counts(0, 40), counts(1, 30) + 50
    with pytest.warns(simframe.SimframeWarning, match="no value in common.*distance='euclidean'"):
        simframe.compare(x, y, method=method)
    advised = simframe.compare(x, y, method=method, distance="euclidean", rng=0)
    assert advised.pvalue < 0.01
    assert not advised.warnings


@pytest.mark.parametrize("method", FOUR + FOR_REPEATS + OTHERS)
def test_precomputed_distances_give_the_same_statistic(method):
    rows = counts(0, 40) if method in FOR_REPEATS else np.random.default_rng(0).normal(size=(40, 2))
    common = {"by": np.arange(40) % 3 > 0, "method": method, "null": "none"}
    direct = simframe.compare(rows, distance="euclidean", **common)
    given = simframe.compare(cdist(rows, rows), distance="precomputed", **common)
    assert given.statistic == pytest.approx(direct.statistic)


@pytest.mark.parametrize("method", ["FR", "FR_cat", "kmd"])
def test_one_row_is_too_few(method):
    with pytest.raises(simframe.InputError, match="at least 2"):
        simframe.compare([1], [1, 2, 3, 4], method=method)


def test_a_users_graph_counts_even_if_the_rows_coincide():
    network = nx.path_graph(12)
    nx.set_edge_attributes(network, 0.0, "length")
    assert simframe.compare([1] * 6, [1] * 6, method="FR", graph=network).pvalue == pytest.approx(2 / 924)


def test_complete_graph_of_distinct_rows_cannot_reject_and_says_why():
    with pytest.warns(simframe.SimframeWarning, match="cannot reject.*aggregate='average'"):
        result = simframe.compare(list("aaab"), list("bccc"), method="FR_cat")
    assert (result.statistic, result.pvalue) == (0, 1)


def test_few_distinct_rows_make_the_asymptotic_null_rough():
    with pytest.warns(simframe.SimframeWarning, match="With 3 distinct rows"):
        simframe.compare(list("aabbc"), list("abccc"), method="CF_cat", aggregate="average", null="asymptotic")


def test_names_of_levels_and_seeds_do_not_matter(reference_table):
    table = reference_table("cat2")
    renamed = table.copy()
    for column in table.columns.drop("group"):
        renamed[column] = ["_" * (9 - code) + "a" for code in pd.factorize(table[column])[0]]
    first, second = (simframe.compare(rows, by="group", method="FR_cat", null="none") for rows in (table, renamed))
    assert first.statistic == pytest.approx(second.statistic)


def test_both_zeros_are_one_value():
    assert simframe.compare([0.0, 1, 2], [-0.0, 1, 2], method="FR_cat").details["n_distinct"] == 3


def test_strata_hold_repeated_rows_in_place():
    x, y = counts(0, 40), counts(1, 40) + 1
    by_value = np.vstack([x, y]) @ [100, 1]
    assert simframe.compare(x, y, method="CF_cat", rng=0).pvalue < 0.01
    assert simframe.compare(x, y, method="CF_cat", rng=0, strata=by_value).pvalue == 1


@pytest.mark.parametrize("aggregate", ["union", "average"])
def test_resamples_of_many_repeats_have_the_exact_moments(aggregate):
    result = simframe.compare(counts(0, 20_000), counts(1, 80_000), method="CF_cat", aggregate=aggregate, rng=0)
    assert result.details["df"] == 2
    assert result.null_distribution.mean() == pytest.approx(2, abs=0.3)
    assert result.pvalue == (1 + (result.null_distribution >= result.statistic).sum()) / 1000
