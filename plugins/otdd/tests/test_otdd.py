import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import simframe
from simframe.testing import conformance
from simframe_transport import sinkhorn

test_conformance = conformance("otdd")


def test_reference_case(case, check_case):
    check_case(case)


def otdd(first, second, **keywords):
    target = np.concatenate([first[1], second[1]])
    return simframe.compare(first[0], second[0], target=target, method="otdd", rng=0, **keywords)


def labelled(size, seed, classes=("a", "b", "c"), columns=2, digits=3):
    rng = np.random.default_rng([size, seed])
    return rng.normal(size=(size, columns)).round(digits), rng.choice(classes, size)


def slow_solve(cost, first, second, solver):
    costs = cost(first, second)
    if solver == "exact":
        total = math.lcm(*costs.shape)
        square = costs.repeat(total // costs.shape[0], axis=0).repeat(total // costs.shape[1], axis=1)
        return square[linear_sum_assignment(square)].mean()
    strength = 0.05 * (np.median(costs) or costs.mean())
    if strength == 0:
        return 0
    if solver == "sinkhorn":
        return sinkhorn(costs, strength).cost
    own = sum(sinkhorn(cost(side, side), strength).objective for side in (first, second))
    return max(0, sinkhorn(costs, strength).objective - own / 2)


def root(matrix):
    values, vectors = np.linalg.eigh(matrix)
    return vectors * np.sqrt(values.clip(0)) @ vectors.T


def slow_label_cost(u, v, inner="exact", version=None, inner_order=2, inner_solver="exact"):
    if inner == "exact" and version is None:
        return slow_solve(lambda x, y: cdist(x, y) ** inner_order, u, v, inner_solver)
    s, t = (np.atleast_2d(np.cov(x.T, ddof=len(x) > 1)) for x in (u, v))
    shape = {
        "means": 0,
        "gaussian": np.trace(s + t - 2 * root(root(s) @ t @ root(s))),
        "upper-bound": np.trace(s + t),
        "augmentation": ((root(s) - root(t)) ** 2).sum(),
    }
    return ((u.mean(axis=0) - v.mean(axis=0)) ** 2).sum() + max(0, shape[version or inner])


def slow_otdd(first, second, order=2, feature_weight=1, label_weight=1, solver="exact", **inner):
    power = inner.get("inner_order", 2)

    def cost(own, other):
        (x, a), (y, b) = own, other
        labels = {(u, v): slow_label_cost(x[a == u], y[b == v], **inner) for u in set(a) for v in set(b)}
        by_row = np.array([[labels[u, v] for v in b] for u in a])
        return (feature_weight * cdist(x, y) ** power + label_weight * by_row) ** (order / power)

    return slow_solve(cost, first, second, solver)


SETTINGS = [
    {},
    {"order": 1, "inner_order": 3, "feature_weight": 0.5, "label_weight": 2},
    {"feature_weight": 0},
    {"inner": "means", "order": 3},
    {"inner": "gaussian"},
    {"inner": "upper-bound", "solver": "debiased-sinkhorn"},
    {"version": "augmentation"},
    {"solver": "sinkhorn"},
    {"inner_solver": "debiased-sinkhorn"},
    {"solver": "debiased-sinkhorn", "inner_solver": "sinkhorn"},
]


@given(
    sizes=st.tuples(st.integers(1, 12), st.integers(1, 12)),
    columns=st.integers(1, 5),
    digits=st.integers(0, 2),
)
def test_agrees_with_slow_twin(sizes, columns, digits):
    first, second = labelled(sizes[0], 0, (7, 9), columns, digits), labelled(sizes[1], 1, (1, 2, 9), columns, digits)
    for options in SETTINGS:
        expected = slow_otdd(first, second, **options)
        assert otdd(first, second, **options).statistic == pytest.approx(expected, rel=1e-6, abs=1e-12), options


@pytest.mark.parametrize("options", [{}, {"inner": "gaussian"}, {"solver": "debiased-sinkhorn"}])
def test_permutations_move_rows_with_their_labels(options):
    points, classes = labelled(7, 2)
    chosen = [np.isin(np.arange(7), rows) for rows in combinations(range(7), 3)]
    splits = [((points[rows], classes[rows]), (points[~rows], classes[~rows])) for rows in chosen]
    result = otdd(*splits[0], null="permutation", **options)
    expected = sorted(slow_otdd(*split, **options) for split in splits)
    assert np.sort(result.null_distribution) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"inner": "gaussian"},
        {"version": "augmentation"},
        {"solver": "debiased-sinkhorn"},
        {"inner_solver": "debiased-sinkhorn"},
    ],
)
@pytest.mark.parametrize("columns", [2, 8])
def test_a_copy_is_at_distance_zero_whatever_its_order_and_class_names(options, columns):
    points, classes = labelled(20, 3, columns=columns)
    copy = points[::-1], np.char.upper(classes[::-1])
    assert 0 <= otdd((points, classes), copy, **options).statistic < 1e-25


def test_sinkhorn_pitfalls():
    def value(x, y, **options):
        return otdd((x, ["a"] * 2), (y, ["a"] * 2), order=1, inner_order=1, label_weight=0, **options).statistic

    assert value([0, 1], [100, 101], solver="sinkhorn", regularization=1e-4) == pytest.approx(100)
    assert value([0, 1], [0, 1], solver="sinkhorn", regularization=2) == pytest.approx(1 / (1 + math.e))
    assert value([0, 1], [0, 1], solver="debiased-sinkhorn", regularization=2) == 0


@pytest.mark.parametrize("options", SETTINGS[3:])
def test_unit_and_offset(options):
    (x, a), (y, b) = labelled(12, 4, digits=0), labelled(15, 5, digits=0)
    value = otdd((x, a), (y, b), **options).statistic
    small = otdd((x * 1e-9, a), (y * 1e-9, b), **options).statistic
    assert small / 1e-9 ** options.get("order", 2) == pytest.approx(value, rel=1e-7)
    assert otdd((x + 1.7e9, a), (y + 1.7e9, b), **options).statistic == pytest.approx(value, rel=1e-10)


def test_label_costs_are_keyed_by_each_samples_own_classes():
    result = otdd(([0, 1], [9, 7]), ([1, 3], [9, 12]))
    assert result.pvalue is None
    assert result.to_dict()["details"]["label_costs"] == {"7": {"9": 0, "12": 4}, "9": {"9": 1, "12": 9}}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inner": "gaussian", "distance": "manhattan"}, "euclidean"),
        ({"version": "augmentation", "inner_order": 1}, "inner_order=2"),
        ({"inner": "means", "inner_solver": "sinkhorn"}, "inner_solver"),
        ({"regularization": 1}, "only with Sinkhorn"),
        ({"feature_weight": 0, "label_weight": 0}, "compares nothing"),
        ({"order": 2000}, "range of floating point"),
        ({"memory_limit": 2000}, "GB"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(simframe.SimframeError, match=message):
        otdd(labelled(10, 6), labelled(10, 7), **options)


def test_moments_of_categories_are_refused(reference_table):
    with pytest.raises(simframe.InputError, match="numeric columns"):
        simframe.compare(reference_table("cattarget2"), by="group", target="y", method="OTDD", inner="means")


def test_continuous_target_is_refused(reference_table):
    with pytest.raises(simframe.InputError, match="'x1' looks continuous"):
        simframe.compare(reference_table("target2"), by="group", target="x1", method="otdd")


def test_inner_is_idle_under_augmentation_and_says_so():
    samples = labelled(10, 6), labelled(10, 7)
    result = otdd(*samples, version="augmentation", inner="means")
    assert result.statistic == otdd(*samples, version="augmentation").statistic
    assert any("no effect" in warning for warning in result.warnings)
