from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simframe
from simframe.testing import conformance

test_conformance = conformance("friedman-rafsky")


def test_reference_case(case, check_case):
    check_case(case)


def slow_friedman_rafsky(x, y):
    """The z-score of the tree's cross edges, with moments taken over every labelling."""
    pooled = np.vstack([x, y])
    complete = nx.Graph()
    for i, j in combinations(range(len(pooled)), 2):
        complete.add_edge(i, j, weight=np.linalg.norm(pooled[i] - pooled[j]))
    edges = nx.minimum_spanning_tree(complete).edges
    counts = [sum((i in first) != (j in first) for i, j in edges) for first in combinations(complete, len(x))]
    return (counts[0] - np.mean(counts)) / np.std(counts) if np.std(counts) else 0


@given(sizes=st.tuples(st.integers(2, 6), st.integers(2, 6)), columns=st.integers(1, 4))
def test_agrees_with_slow_twin(sizes, columns):
    rng = np.random.default_rng([*sizes, columns])
    x, y = (rng.normal(size=(size, columns)) for size in sizes)
    result = simframe.compare(x, y, method="friedman-rafsky", null="none")
    assert result.statistic == pytest.approx(slow_friedman_rafsky(x, y), abs=1e-10)


@pytest.mark.parametrize("null", ["permutation", "asymptotic"])
def test_complete_graph_cannot_reject(null):
    with pytest.warns(simframe.SimframeWarning, match="cannot reject"):
        result = simframe.compare(range(5), range(9, 14), method="FR", graph={"name": "knn", "k": 9}, null=null)
    assert (result.statistic, result.pvalue) == (0, 1)
