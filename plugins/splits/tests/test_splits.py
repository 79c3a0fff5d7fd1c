import numpy as np
import pytest

import simframe
from simframe.testing import temporary_plugin
from simframe_splits import deviation

MANIFEST = """
schema_version: 1
name: first-halves
min_kernel: "0.1"
methods:
  - id: first-halves
    summary: Compares the sums of the first five rows.
    reference: None.
    class: other
    tail: upper
    nulls: [asymptotic, permutation]
    options: {split: {type: string, default: random}}
    criteria: {numeric: true}
"""
SOURCE = """
import numpy as np
from simframe.plugin import hookimpl
from simframe_splits import split_statistic

@hookimpl
def simframe_statistic(problem, options):
    values = problem.table.values[:, 0]

    def estimator(x, y):
        return values[x[:, :5]].sum(axis=1) - values[y[:, :5]].sum(axis=1), np.full(len(x), 2.0), np.ones(len(x))

    return split_statistic(problem, options["split"], estimator, {})
"""
X, Y = np.random.default_rng(0).normal(size=(2, 12))


@pytest.fixture(scope="module")
def compare():
    with temporary_plugin("first-halves", {"plugin.yaml": MANIFEST, "__init__.py": SOURCE}):
        yield lambda *samples, **options: simframe.compare(*samples, method="first-halves", **options)


def test_the_seed_decides_the_split_and_the_null_does_not(compare):
    statistic = compare(X, Y, rng=0).statistic
    assert compare(X, Y, rng=0, null="permutation").statistic == statistic
    assert compare(X, Y, rng=1).statistic != statistic


def test_ordered_split_takes_the_rows_as_they_stand(compare):
    result = compare(X, Y, split="ordered")
    assert result.statistic == pytest.approx((X[:5] - Y[:5]).sum() / 2)
    assert not result.warnings


def test_sorted_rows_are_warned_of_under_the_ordered_split(compare):
    assert "is sorted by" in compare(X, np.sort(Y)[::-1], split="ordered").warnings[0]
    assert not compare(X, np.sort(Y)).warnings


def test_permutations_within_strata_leave_each_part_its_strata(compare):
    strata = np.random.default_rng(1).integers(4, size=24)
    result = compare(*np.split(10.0**strata, 2), strata=strata, n_resamples=49, rng=0)
    assert (result.null_distribution == result.statistic).all()


@pytest.mark.parametrize("unit", [0, 1e-200, 1e200])
def test_deviation_at_extreme_values(unit):
    assert deviation(X[None] * unit, ddof=1)[0] == pytest.approx(X.std(ddof=1) * unit, rel=1e-12, abs=0)
