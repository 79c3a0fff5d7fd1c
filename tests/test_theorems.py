"""Theorems 2 to 4 of Panda et al.: dependence on the sample labels is energy, MMD and DISCO in another scale."""

from functools import partial
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import simframe

SIZES = st.integers(2, 12)
DIGITS = st.integers(0, 3)
COVARIANCE = {"estimator": "biased", "normalize": False}
compare = partial(simframe.compare, n_resamples=49, rng=0)


def draw(sizes, digits):
    rng = np.random.default_rng([*sizes, digits])
    return [rng.normal(0.4 * number, 1, (size, 3)).round(digits) for number, size in enumerate(sizes)]


def values(result):
    """The statistic on the observed labelling and on each permutation."""
    return np.append(result.statistic, result.null_distribution)


def close_to(expected):
    return pytest.approx(expected, rel=1e-10, abs=1e-12)


def unbiased_factor(n1, n2):
    n = n1 + n2
    return n1 * (n1 - 1) * n2 * (n2 - 1) / (n * (n - 1) * (n - 2) * (n - 3))


@given(n1=SIZES, n2=SIZES, digits=DIGITS)
def test_theorem_2_distance_covariance_is_energy(n1, n2, digits):
    run = partial(compare, *draw((n1, n2), digits))
    energy, covariance = run(method="energy"), run(method="dcor", **COVARIANCE)
    assert values(covariance) == close_to(2 * np.sqrt(2) * n1 * n2 / (n1 + n2) ** 3 * values(energy))
    assert energy.pvalue == covariance.pvalue == run(method="dcor", estimator="biased").pvalue


@given(n1=SIZES, n2=SIZES, digits=DIGITS)
def test_theorem_2_unbiased(n1, n2, digits):
    x, y = draw((n1, n2), digits)
    energy = 2 * cdist(x, y).mean() - cdist(x, x).sum() / (n1 * (n1 - 1)) - cdist(y, y).sum() / (n2 * (n2 - 1))
    covariance = compare(x, y, method="dcor", normalize=False).statistic
    assert covariance == close_to(2 * np.sqrt(2) * unbiased_factor(n1, n2) * energy)


@given(n1=SIZES, n2=SIZES, digits=DIGITS, unbiased=st.booleans())
def test_theorem_3_hsic_is_squared_mmd(n1, n2, digits, unbiased):
    run = partial(compare, *draw((n1, n2), digits), bandwidth=1.3, estimator="unbiased" if unbiased else "biased")
    mmd, hsic = run(method="mmd"), run(method="hsic", normalize=False)
    expected = unbiased_factor(n1, n2) * values(mmd) if unbiased else (n1 * n2 / (n1 + n2) ** 2 * values(mmd)) ** 2
    assert values(hsic) == close_to(2 * expected)  # the paper prints this factor with the opposite sign
    assert hsic.pvalue == mmd.pvalue


@given(sizes=st.lists(SIZES, min_size=2, max_size=5), digits=DIGITS)
def test_theorem_4_distance_covariance_weighs_the_pairwise_energies(sizes, digits):
    samples, n, squares = draw(sizes, digits), sum(sizes), sum(size**2 for size in sizes)
    weighted = sum(
        (n * (len(x) + len(y)) - squares) * len(x) * len(y) * compare(x, y, method="energy").estimate
        for x, y in combinations(samples, 2)
    )
    assert compare(*samples, method="dcor", **COVARIANCE).statistic == close_to(np.sqrt(2) * weighted / n**4)


@given(size=SIZES, k=st.integers(2, 5), digits=DIGITS)
def test_theorem_4_with_equal_sizes_is_disco(size, k, digits):
    run = partial(compare, *draw([size] * k, digits))
    disco, covariance = run(method="disco-b"), run(method="dcor", **COVARIANCE)
    assert values(covariance) == close_to(2 * np.sqrt(2) / (size * k * k) * values(disco))
    assert covariance.pvalue == disco.pvalue


def test_theorem_4_with_unequal_sizes_is_not_disco():
    run = partial(compare, *draw((3, 5, 20), 3))
    ratios = values(run(method="dcor", **COVARIANCE)) / values(run(method="disco-b"))
    assert ratios.max() > 1.5 * ratios.min()
