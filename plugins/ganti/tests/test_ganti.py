from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simframe
from simframe.testing import conformance
from simframe_trees.tree import Rows, Settings, Tree

test_conformance = conformance("ganti")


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


def ganti(table, **keywords):
    return simframe.compare(table, by="group", target="y", method="ganti", **{"rng": 0, "null": "none", **keywords})


def slow_ganti(points, classes, first, by_class=True, difference="absolute", aggregate="sum"):
    regions = list(zip(*slow_leaves(points, classes, first), classes * by_class, strict=True))
    differences = []
    for region in set(regions):
        inside = np.array([own == region for own in regions])
        p, q = inside[first].mean(), inside[~first].mean()
        differences.append(abs(p - q) if difference == "absolute" else 2 * abs(p - q) / (p + q))
    return sum(differences) if aggregate == "sum" else max(differences)


@given(
    sizes=st.tuples(st.integers(1, 30), st.integers(1, 30)),
    by_class=st.booleans(),
    difference=st.sampled_from(["absolute", "scaled"]),
    aggregate=st.sampled_from(["sum", "max"]),
)
def test_agrees_with_slow_twin(sizes, **options):
    (points, classes), first = labelled(sum(sizes)), np.repeat([True, False], sizes)
    result = simframe.compare(points, by=first, target=classes, method="GGRL", null="none", **SMALL_TREES, **options)
    assert result.statistic == pytest.approx(slow_ganti(points, classes, first, **options))


def test_every_split_refits_both_trees():
    points, classes = labelled(8)
    splits = [np.isin(np.arange(8), rows) for rows in combinations(range(8), 3)]
    expected = np.array([slow_ganti(points, classes, first) for first in splits])
    result = simframe.compare(points, by=splits[0], target=classes, method="GGRLCat", **SMALL_TREES)
    assert np.sort(result.null_distribution) == pytest.approx(np.sort(expected))
    assert result.pvalue == pytest.approx(np.mean(expected >= expected[0] - 1e-9))


def test_reversed_classes_are_seen_only_by_class(reference_table):
    own = reference_table("cattarget2").query("group == 'a'")
    table = pd.concat([own, own.assign(group="b", y=own["y"].map({"yes": "no", "no": "yes"}))])
    assert ganti(table).statistic == pytest.approx(1.689, abs=5e-4)
    assert ganti(table, by_class=False).statistic == 0


def test_samples_with_one_class_each_and_none_in_common():
    result = ganti(pd.DataFrame({"x": range(60), "y": ["cat", "dog"] * 30, "group": ["a", "b"] * 30}))
    assert (result.statistic, result.details["n_regions"], list(result.details["n_leaves"])) == (2, 2, [1, 1])
    assert "Neither sample's tree has a split" in result.warnings[0]


def test_own_difference_and_aggregate(reference_table):
    table = reference_table("target2")
    own = ganti(table, difference=lambda p, q: (p - q) ** 2, aggregate=lambda values: np.sqrt(values).max())
    assert own.statistic == pytest.approx(ganti(table, aggregate="max").statistic)


def test_tuning_is_seeded_and_takes_tiny_samples(reference_table):
    table, options = reference_table("target2"), {"tune": True, "n_candidates": 3, "n_folds": 2}
    runs = [ganti(table, null="permutation", n_resamples=5, batch=batch, **options) for batch in (2, 6)]
    assert runs[0].null_distribution.tolist() == runs[1].null_distribution.tolist()
    assert len({ganti(table, rng=seed, **options).statistic for seed in range(4)}) > 1
    assert "one fold for each" in ganti(table.iloc[[0, 1, 2, -1]], tune=True).warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"aggregate": lambda values: values}, "one finite number"),
        ({"difference": lambda p, q: p * np.nan}, "NaN"),
        ({"tune": True, "complexity": 0.5}, "complexity"),
        ({"n_folds": 3}, "n_folds"),
    ],
)
def test_refusals(reference_table, options, message):
    with pytest.raises(simframe.InputError, match=message):
        ganti(reference_table("target2"), **options)


def test_continuous_target_is_refused(reference_table):
    with pytest.raises(simframe.InputError, match="looks continuous"):
        ganti(reference_table("target2").assign(y=lambda table: table["x1"]))
