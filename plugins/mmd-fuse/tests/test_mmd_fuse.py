from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp

import simframe
from simframe.testing import conformance

test_conformance = conformance("mmd-fuse")


def slow_fuse(x, y, families=("laplacian", "gaussian"), count=10, multiplier=1):
    rows, m, n = np.vstack([x, y]), len(x), min(len(x), len(y))
    terms = []
    for family in families:
        d = np.linalg.norm(rows[:, None] - rows, ord=2 if family == "gaussian" else 1, axis=2)
        positive = [d[i, j] for i, j in combinations(range(len(rows)), 2) if d[i, j] > 0] or [1]
        for h in np.linspace(np.quantile(positive, 0.05) / 2, 2 * np.quantile(positive, 0.95), count):
            k = np.exp(-(d**2) / (2 * h**2)) if family == "gaussian" else np.exp(-np.sqrt(2) * d / h)
            np.fill_diagonal(k, 0)
            u = k[:m, :m].sum() / (m * (m - 1)) + k[m:, m:].sum() / (len(y) * (len(y) - 1)) - 2 * k[:m, m:].mean()
            terms.append((n * (n - 1)) ** 1.5 * u / np.sqrt((k**2).sum()))
    return logsumexp(multiplier * np.array(terms)) - np.log(len(terms))


@given(
    sizes=st.tuples(st.integers(2, 12), st.integers(2, 12)),
    columns=st.integers(1, 5),
    digits=st.integers(0, 2),
    kernels=st.sampled_from(["both", "gaussian", "laplacian", ["gaussian", "laplacian"]]),
    count=st.integers(1, 10),
    multiplier=st.sampled_from([0.1, 1, 500]),
)
def test_agrees_with_slow_twin(sizes, columns, digits, kernels, count, multiplier):
    rng = np.random.default_rng([*sizes, columns])
    x, y = (rng.normal(size=(size, columns)).round(digits) for size in sizes)
    options = {"kernels": kernels, "n_bandwidths": count, "lambda_multiplier": multiplier}
    families = [kernels] if kernels in ("gaussian", "laplacian") else ["laplacian", "gaussian"]
    statistic = simframe.compare(x, y, method="mmd-fuse", null="none", **options).statistic
    assert statistic == pytest.approx(slow_fuse(x, y, families, count, multiplier), rel=1e-9, abs=1e-9)


def test_every_labelling_agrees_with_slow_twin():
    rows = np.random.default_rng(0).normal(size=(8, 2)).round()
    splits = [list(chosen) for chosen in combinations(range(8), 3)]
    slow = np.array([slow_fuse(rows[chosen], np.delete(rows, chosen, axis=0)) for chosen in splits])
    result = simframe.compare(rows[:3], rows[3:], method="mmd-fuse")
    assert np.sort(result.null_distribution) == pytest.approx(np.sort(slow))
    assert result.pvalue == pytest.approx(np.mean(slow >= slow[0] - 1e-9))


def test_ties_count():
    assert simframe.compare([0] * 5, [0] * 4 + [0.7], method="mmd-fuse").pvalue == 1
    assert simframe.compare([0, 1, 2], [10, 11, 12], method="mmd-fuse").pvalue == pytest.approx(2 / 20)


def test_distant_samples_do_not_overflow():
    x, y = np.random.default_rng(1).normal(size=(2, 200, 2))
    result = simframe.compare(x, y + 50, method="mmd-fuse", n_resamples=19, rng=0)
    assert result.statistic == pytest.approx(slow_fuse(x, y + 50))
    assert result.statistic > 1000
    assert result.pvalue == 1 / 20


def test_details_name_the_best_kernel():
    details = simframe.compare([0, 1], [4, 5], method="mmd-fuse", kernels="gaussian", n_bandwidths=1).details
    assert details == {"best_kernel": "gaussian", "best_bandwidth": 0.5}


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        (([1], [2, 3]), {}, "at least 2 rows"),
        (([1, 2], [2, 3], [3, 4]), {}, "samples"),
        (([1, 2], [2, 3]), {"kernels": ["gaussian", "cosine"]}, "kernels"),
        (([1, 2], [2, 3]), {"kernels": []}, "kernels"),
        (([1, 2], [2, 3]), {"distance": "manhattan"}, "uses no distance"),
    ],
)
def test_refusals(samples, options, message):
    with pytest.raises(simframe.InputError, match=message):
        simframe.compare(*samples, method="mmd-fuse", **options)
