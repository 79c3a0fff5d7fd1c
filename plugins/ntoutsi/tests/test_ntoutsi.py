from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simframe
from simframe.testing import conformance
from simframe_trees.tree import Rows, Settings, Tree

test_conformance = conformance("ntoutsi")


def test_reference_case(case, check_case):
    check_case(case)


def slow_leaves(points, classes, first):
    """Each row's leaf in the two samples' trees, which the trees component tests against their own twin."""
    rows = Rows.encode(points, classes)
    return [Tree(rows, np.flatnonzero(own), Settings(2, 1, 2, 0.01)).leaves(0.01) for own in (first, ~first)]


SMALL_TREES = {"min_samples_split": 2, "min_samples_leaf": 1, "max_depth": 2}


def labelled(n_rows):
    rng = np.random.default_rng(n_rows)
    return rng.normal(size=(n_rows, 2)).round(1), rng.choice([7, 9, 12], n_rows)


VERSIONS = ["marginal", "joint", "conditional"]


def slow_ntoutsi(points, classes, first, version):
    a, b = slow_leaves(points, classes, first)
    if version == "conditional":
        return sum(
            np.sqrt(np.mean(classes[first & (a == u)] == label) * np.mean(classes[~first & (b == v)] == label))
            for u, v in zip(a, b, strict=True)
            for label in set(classes)
        ) / len(points)
    regions = np.column_stack([a, b, classes * (version == "joint")])
    members = [(regions == region).all(axis=1) for region in np.unique(regions, axis=0)]
    return sum(np.sqrt(inside[first].mean() * inside[~first].mean()) for inside in members)


@given(sizes=st.tuples(st.integers(1, 30), st.integers(1, 30)), version=st.sampled_from(VERSIONS))
def test_agrees_with_slow_twin(sizes, version):
    (points, classes), first = labelled(sum(sizes)), np.repeat([True, False], sizes)
    result = simframe.compare(
        points, by=first, target=classes, method="NKT", null="none", version=version, **SMALL_TREES
    )
    assert result.statistic == pytest.approx(slow_ntoutsi(points, classes, first, version))


@pytest.mark.parametrize("version", VERSIONS)
def test_every_split_refits_both_trees_and_small_values_reject(version):
    points, classes = labelled(8)
    splits = [np.isin(np.arange(8), rows) for rows in combinations(range(8), 3)]
    expected = np.array([slow_ntoutsi(points, classes, first, version) for first in splits])
    result = simframe.compare(points, by=splits[0], target=classes, method="ntoutsi", version=version, **SMALL_TREES)
    assert np.sort(result.null_distribution) == pytest.approx(np.sort(expected))
    assert result.pvalue == pytest.approx(np.mean(expected <= expected[0] + 1e-9))


@pytest.mark.parametrize("version", VERSIONS)
def test_a_reordered_copy_scores_one(reference_table, version):
    own = reference_table("target2").query("group == 'a'").drop(columns="group")
    result = simframe.compare(own, own.sort_values("y"), target="y", method="ntoutsi", version=version, null="none")
    assert 1 - 1e-12 < result.statistic <= 1
    assert list(result.details["n_leaves"]) == [result.details["n_cells"]] * 2


@pytest.mark.parametrize(("version", "expected"), [("marginal", 1), ("joint", 0), ("conditional", 0)])
def test_samples_with_no_class_in_common(version, expected):
    result = simframe.compare([1, 2, 3], [1, 2], target=list("aabcc"), method="ntoutsi", version=version, null="none")
    assert result.statistic == expected
    assert "Neither sample's tree has a split" in result.warnings[0]


def test_default_version_rejects_far_clouds():
    x, y = np.random.default_rng(0).normal(size=(2, 40, 2))
    classes = np.concatenate([x[:, 0], y[:, 0]]) > 0
    assert simframe.compare(x, y + 50, target=classes, method="ntoutsi", n_resamples=39, rng=0).pvalue <= 0.05
