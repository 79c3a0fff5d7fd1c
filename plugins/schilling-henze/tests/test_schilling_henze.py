import pytest
from hypothesis import given
from hypothesis import strategies as st

import simframe
from simframe.testing import conformance
from simframe_edge_counts import testing as slow

test_conformance = conformance("schilling-henze")


def test_reference_case(case, check_case):
    check_case(case)


@given(seed=st.integers(0, 9999), k=st.integers(1, 3))
def test_agrees_with_slow_twin(seed, k):
    result = slow.enumerated(slow.tiny_samples(seed), "SH", graph={"k": k})
    within = slow.all_counts(slow.graph_matrix(result), result.sizes).trace(axis1=1, axis2=2)
    slow.assert_agrees(result, slow.z_scores(within))
    assert result.estimate == within[0]
    expected = {"mean": within.mean(), "variance": within.var(), "proportion": within[0] / k / sum(result.sizes)}
    assert result.details == pytest.approx(expected)


def test_is_minus_friedman_rafsky_on_the_same_graph(reference_table):
    own, other = simframe.compare_many(reference_table("grid2"), by="group", methods=["SH", "FR"], graph="knn", rng=0)
    assert (own.statistic, own.pvalue) == pytest.approx((-other.statistic, other.pvalue))


def test_takes_no_other_graph():
    with pytest.raises(simframe.InputError, match="takes the graph 'knn'"):
        simframe.compare(range(4), range(5), method="SH", graph="mst")
