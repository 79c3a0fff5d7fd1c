import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simframe
from simframe.testing import conformance
from simframe_edge_counts import testing as slow

test_conformance = conformance("rise")


def test_reference_case(case, check_case):
    check_case(case)


def slow_ranks(result, kind, k):
    arcs, lengths = slow.arc_matrix(result) > 0, slow.arc_matrix(result, "length")
    if kind == "graph-induced":
        return arcs * (k + 1 - slow.arc_matrix(result, "layer"))
    ranked = lengths[arcs if result.graph.is_directed() else np.triu(arcs)]
    longer, equal = (compare(ranked, lengths[..., None]).sum(axis=2) for compare in (np.greater, np.equal))
    return arcs * (longer + (equal + 1) / 2)


@given(
    seed=st.integers(0, 9999),
    graph=st.sampled_from(["knn", "mst", "hamilton", "matching"]),
    k=st.integers(1, 2),
    kind=st.sampled_from(["graph-induced", "overall"]),
)
def test_agrees_with_slow_twin(seed, graph, k, kind):
    result = slow.enumerated(slow.tiny_samples(seed), "rise", graph={"name": graph, "k": k}, ranks=kind)
    ranks = slow_ranks(result, kind, k)
    sums = 2 * slow.all_counts((ranks + ranks.T) / 2, result.sizes).diagonal(axis1=1, axis2=2)
    slow.assert_agrees(result, slow.mahalanobis(*sums.T))
    assert result.details["rank_sums"] == pytest.approx(sums[0])
    assert result.details["expected_rank_sums"] == pytest.approx(sums.mean(axis=0))
    assert result.statistic == pytest.approx(result.details["z_w"] ** 2 + result.details["z_d"] ** 2)


@pytest.mark.parametrize(("n_each", "k"), [(2, 1), (10, 9), (11, 10), (30, 10)])
@pytest.mark.parametrize("graph", ["knn", "mst"])
def test_default_k_is_lowered_for_few_rows(graph, n_each, k):
    result = simframe.compare(range(n_each), range(n_each), method="rise", graph=graph, null="none")
    assert result.options["graph"] == {"name": graph, "k": k}
