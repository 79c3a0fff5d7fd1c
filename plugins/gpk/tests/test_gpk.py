import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.distance import cdist, pdist

import simframe
from simframe.testing import conformance

test_conformance = conformance("gpk")


def test_reference_case(case, check_case):
    check_case(case)


def slow_scores(pooled, n_first, bandwidth, ratios=(1.2, 0.8), profile=np.exp):
    """The z-scores of every split, the observed one first, standardised over all of them."""
    kernel = profile(-cdist(pooled, pooled, "sqeuclidean") / (2 * bandwidth**2))
    np.fill_diagonal(kernel, 0)
    kernel /= np.abs(kernel).max()
    n_second = len(pooled) - n_first
    inside = np.array([np.isin(range(len(pooled)), rows) for rows in combinations(range(len(pooled)), n_first)])
    first, second = (((mask @ kernel) * mask).sum(axis=1) for mask in (inside, ~inside))
    means = np.array([first / (n_first * (n_first - 1)), second / (n_second * (n_second - 1))])
    centred = means - means.mean(axis=1, keepdims=True)
    scores = {
        name: stats.zscore(ratio * n_first * means[0] + n_second * means[1])
        for name, ratio in zip(["z_w", "z_w1", "z_w2"], [1, *ratios], strict=True)
    }
    mahalanobis = (centred * np.linalg.solve(np.cov(means, ddof=0), centred)).sum(axis=0)
    return {**scores, "z_d": stats.zscore(first - second), "gpk": mahalanobis}


@given(
    sizes=st.tuples(st.integers(2, 5), st.integers(4, 6)),
    digits=st.integers(0, 2),
    bandwidth=st.sampled_from(["median", 0.7, 30]),
)
def test_full_version_agrees_with_slow_twin_on_every_split(sizes, digits, bandwidth):
    pooled = np.random.default_rng(sizes).normal(size=(sum(sizes), 3)).round(digits)
    width = np.sqrt(np.median(pdist(pooled) ** 2)) if bandwidth == "median" else bandwidth
    slow = slow_scores(pooled, sizes[0], width)
    result = simframe.compare(*np.split(pooled, sizes[:1]), method="kerTests", bandwidth=bandwidth)
    assert {name: result.details[name] for name in slow} == pytest.approx({name: z[0] for name, z in slow.items()})
    assert result.details["bandwidth"] == pytest.approx(width)
    assert np.sort(result.null_distribution) == pytest.approx(np.sort(slow["gpk"]))
    assert result.pvalue == pytest.approx(np.mean(slow["gpk"] >= slow["gpk"][0] - 1e-9))


@pytest.mark.parametrize("null", ["permutation", "asymptotic"])
@pytest.mark.parametrize("correction", ["bonferroni", "simes"])
@pytest.mark.parametrize(("version", "count"), [("fast", 3), ("fast_mmd", 2)])
def test_fast_versions_combine_their_components(version, count, correction, null):
    pooled = np.random.default_rng(0).normal(size=(11, 2)).round() * np.repeat([3, 1], [4, 7])[:, None]
    slow = slow_scores(pooled, 4, 2, (1.5, 0.6))
    columns = np.array([slow["z_w1"], slow["z_w2"], np.abs(slow["z_d"])])
    tails = (
        stats.norm.sf(columns[:, 0]) * [1, 1, 2]
        if null == "asymptotic"
        else (columns >= columns[:, :1] - 1e-9).mean(axis=1)
    )
    ranks = np.arange(1, count + 1) if correction == "simes" else 1
    options = {"version": version, "correction": correction, "null": null, "bandwidth": 2, "ratios": (1.5, 0.6)}
    result = simframe.compare(pooled[:4], pooled[4:], method="gpk", **options)
    assert result.statistic == pytest.approx(columns[:count, 0].max())
    assert list(result.details["component_pvalues"].values()) == pytest.approx(tails[:count])
    assert result.pvalue == pytest.approx(min(1, *(count * np.sort(tails[:count]) / ranks)))


@pytest.mark.parametrize(("bandwidth", "profile"), [(1, np.exp), (1e9, np.expm1)])
def test_bandwidth_far_from_the_distances(bandwidth, profile):
    pooled = np.random.default_rng(1).normal(size=(9, 500))
    result = simframe.compare(pooled[:4], pooled[4:], method="gpk", bandwidth=bandwidth)
    assert result.statistic == pytest.approx(slow_scores(pooled, 4, bandwidth, profile=profile)["gpk"][0])


def test_tile_size_is_invisible():
    x, y = np.random.default_rng(2).normal(size=(2, 60, 3))
    whole, tiled = (
        simframe.compare(x, y, method="gpk", n_resamples=9, rng=0, **limit) for limit in ({}, {"memory_limit": 200_000})
    )
    assert tiled.null_distribution == pytest.approx(whole.null_distribution)


@pytest.mark.parametrize("null", ["permutation", "asymptotic"])
@pytest.mark.parametrize("bandwidth", ["median", 0.5, 50])
@pytest.mark.parametrize("pooled", [np.ones((9, 2)), np.linalg.qr(np.random.default_rng(3).normal(size=(9, 9)))[0]])
def test_equal_distances_give_no_evidence(pooled, bandwidth, null):
    options = {"version": "fast_mmd", "correction": "simes", "bandwidth": bandwidth, "null": null}
    result = simframe.compare(pooled[:4], pooled[4:], method="gpk", **options)
    assert (result.statistic, result.pvalue) == (0, 1)


def test_too_few_permutations_for_the_correction_are_reported():
    x, y = np.random.default_rng(4).normal(size=(2, 20, 3))
    assert "No p-value below 0.075" in simframe.compare(x, y, method="gpk", version="fast", n_resamples=39).warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"null": "asymptotic"}, "version='fast'"),
        ({"correction": "simes"}, "only when version"),
        *(
            ({"version": "fast", "ratios": ratios}, "two positive numbers")
            for ratios in ([1], [1, 0], [1, "a"], [1, math.nan])
        ),
    ],
)
def test_refusals(options, message):
    with pytest.raises(simframe.InputError, match=message):
        simframe.compare([1, 2, 4], [2, 3, 7], method="gpk", **options)
