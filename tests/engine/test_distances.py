import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist, pdist, squareform

import simframe
from simframe._catalog.discovery import catalog
from simframe._core.resources import running
from simframe._core.settings import Resources
from simframe.plugin import euclidean_distances

OWN = {"gower", "hamming", "callable", "precomputed"}
BUILT_IN = [entry for entry in catalog().entries("distance") if entry.plugin.distribution == "simframe-kernel"]
FROM_SCIPY = [entry.id for entry in BUILT_IN if entry.id not in OWN]


def energy(*samples, **keywords):
    return simframe.compare(*samples, **{"method": "energy", "rng": 0, "n_resamples": 99, **keywords})


def between(first, second, **keywords):
    """The energy distance of two single rows is twice their distance."""
    return energy(first, second, **keywords).estimate / 2


@pytest.mark.parametrize("columns", [1, 30])
def test_large_offsets(columns):
    first = np.full((1, columns), 1.7e9)
    assert between(first, first + np.eye(1, columns)) == 1
    x, y = np.random.default_rng(0).integers(-50, 50, size=(2, 40, columns)) / 8
    near, far = energy(x, y), energy(x + 1.7e9, y + 1.7e9)
    assert (far.statistic, far.pvalue) == (pytest.approx(near.statistic, rel=1e-12), near.pvalue)


@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1e9, 1e200])
def test_units_scale_distances_and_keep_pvalues(unit):
    x, y = np.random.default_rng(1).normal(size=(2, 30, 5))
    plain, scaled = energy(x, y), energy(x * unit, y * unit)
    assert (scaled.statistic / unit, scaled.pvalue) == (pytest.approx(plain.statistic), plain.pvalue)


@given(
    seed=st.integers(0, 99), columns=st.integers(3, 60), gap=st.sampled_from([0, 1, 1e4, 1e9]), tight=st.floats(0, 1)
)
def test_quick_euclidean_is_right_for_duplicates_and_far_clusters(seed, columns, gap, tight):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(60, columns)) + gap * (rng.random((60, 1)) < tight)
    points[50:] = points[:10] + 1e-7 * (np.arange(10) % 2)[:, None]
    quick = euclidean_distances(points).quick_block(slice(None))
    assert quick == pytest.approx(cdist(points, points), rel=1e-11, abs=0)


@pytest.mark.parametrize("name", FROM_SCIPY)
def test_scipy_metrics_are_fitted_on_the_pooled_rows(name):
    rows = np.random.default_rng(2).random((25, 8))
    if "0/1" in catalog().get("distance", name).summary:
        rows = (np.argsort(rows, axis=1) < 4) * 1.0
    matrix = squareform(pdist(rows, {"manhattan": "cityblock"}.get(name, name)))
    named = energy(rows[:10], rows[10:], distance=name)
    given = energy(matrix, by=[0] * 10 + [1] * 15, distance="precomputed")
    assert (named.statistic, named.pvalue) == (pytest.approx(given.statistic), given.pvalue)


def test_distance_with_an_option_is_recorded_so_that_it_repeats():
    result = energy([[0, 0]], [[1, 1]], distance={"name": "minkowski", "p": 3})
    assert result.estimate / 2 == pytest.approx(2 ** (1 / 3))
    assert simframe.compare([[0, 0]], [[1, 1]], method="energy", **result.options).statistic == result.statistic


def test_hamming_counts_and_gower_averages():
    assert between([["a", "b", "c"]], [["a", "x", "y"]]) == 2
    size = pd.Categorical(["S", "M", "L"], ["S", "M", "L"], ordered=True)
    table = pd.DataFrame({"x": [0.0, 1, 4], "size": size, "colour": ["r", "g", "r"], "same": 7})
    pairs = np.array([[0, 1 / 4 + 1 / 2 + 1, 1 + 1], [0, 0, 3 / 4 + 1 / 2 + 1], [0, 0, 0]]) / 4
    result = energy(table, by=["a", "b", "c"])
    assert result.options["distance"] == "gower"
    assert result.details["pairwise"] == pytest.approx(pairs + pairs.T)


def test_gower_takes_being_missing_as_a_value():
    result = energy([[np.nan, 0], [np.nan, 1], [5, 2]], by=list("abc"), nan_policy="keep")
    assert result.details["pairwise"][0] == pytest.approx([0, 0.5 / 2, (1 + 1) / 2])


def test_a_function_sees_numbers_and_the_names_of_categories():
    def distance(u, v):
        return abs(u[0] - v[0]) + abs(len(u[1]) - len(v[1]))

    assert between([[1.0, "a"]], [[3.5, "four"]], distance=distance) == 5.5


def test_precomputed_matrix_follows_interleaved_labels():
    rows, labels = np.random.default_rng(3).normal(size=(20, 2)), ["b", "a"] * 10
    given = energy(pd.DataFrame(cdist(rows, rows)), by=labels, distance="precomputed")
    assert given.statistic == pytest.approx(energy(rows, by=labels).statistic)


def test_a_square_table_is_not_taken_for_distances():
    rows = cdist(*[np.random.default_rng(4).normal(size=(8, 2))] * 2)
    assert energy(rows, by=[0, 1] * 4).options["distance"] == "euclidean"


@pytest.mark.parametrize(
    ("samples", "keywords", "message"),
    [
        ([[[0, 0], [1, 2]], [[2, 1], [1, 1]]], {"distance": "cosine"}, "nan.*finite"),
        ([[1, 2], [3, 4]], {"distance": lambda u, v: np.nan}, "finite"),
        ([[1, 2], [3, 4]], {"distance": lambda u, v: -1}, "not negative"),
        ([[1, 2], [3, 4]], {"distance": lambda u, v: max(u[0] - v[0], 0)}, "not symmetric"),
        ([[1, 2], [3, 4]], {"distance": lambda u, v: 1 / 0}, "Your distance function failed"),
        ([[1, 2], [3, 4]], {"distance": "jaccard"}, "0 and 1"),
        ([[1, 2], [3, 4]], {"distance": "euclidian"}, "Did you mean 'euclidean'"),
        ([["a", "b"], ["b", "c"]], {"distance": "euclidean"}, "categories: 'x1'.*gower"),
        ([np.ones((4, 4))], {"distance": "precomputed", "by": [0, 0, 1, 1]}, "itself must be 0"),
        ([np.zeros((4, 3))], {"distance": "precomputed", "by": [0, 0, 1, 1]}, "square"),
        ([np.zeros((4, 4))] * 2, {"distance": "precomputed"}, "one N x N matrix"),
    ],
)
def test_bad_distances(samples, keywords, message):
    with pytest.raises(simframe.InputError, match=message):
        energy(*samples, **keywords)


@given(seed=st.integers(0, 99), digits=st.sampled_from([-1, 0, 8]), limit=st.sampled_from([20_000, 10**6, 10**9]))
def test_quantiles_are_exact_in_any_memory(seed, digits, limit):
    points = (3 * np.random.default_rng(seed).standard_t(2, size=(40 + seed, 2))).round(digits)
    shares, pairs = [0, 0.05, 0.5, 0.95, 1], pdist(points)
    with running(Resources(memory_limit=limit, workers=1)):
        distances = euclidean_distances(points)
        assert distances.quantiles(shares) == pytest.approx(np.quantile(pairs, shares), rel=1e-12)
        assert distances.quantiles(shares, positive=True) == pytest.approx(np.quantile(pairs[pairs > 0], shares))
        assert distances.quantiles([0.5], squared=True) ** 2 == pytest.approx(np.median(pairs**2))
