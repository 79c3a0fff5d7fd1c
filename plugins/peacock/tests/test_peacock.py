from functools import partial
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import ks_2samp

import simframe
from simframe.testing import conformance

test_conformance = conformance("peacock")


def test_reference_case(case, check_case):
    check_case(case)


def slow_peacock(rows, labels):
    shares = labels @ ([1, -1] / labels.sum(axis=0))
    sides = [[*(column <= np.unique(column)[:, None]), *(column > np.unique(column)[:, None])] for column in rows.T]
    return np.abs(np.all(list(product(*sides)), axis=1) @ shares).max()


@settings(max_examples=30)
@given(
    sizes=st.tuples(st.integers(2, 8), st.integers(2, 8)), columns=st.integers(1, 3), levels=st.sampled_from([2, 5, 12])
)
def test_agrees_with_slow_twin(sizes, columns, levels):
    rng = np.random.default_rng([*sizes, columns])
    run = partial(simframe.compare, *(rng.integers(levels, size=(n, columns)) for n in sizes), n_resamples=70, rng=0)
    fast, slow = run(method="peacock"), run(method="dependence", function=slow_peacock, workers=1)
    assert (fast.statistic, fast.pvalue) == pytest.approx((slow.statistic, slow.pvalue))
    assert fast.null_distribution == pytest.approx(slow.null_distribution)


@pytest.mark.parametrize("copies", [1, 2, 3])
def test_one_column_however_often_repeated(copies):
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=90).round(1), rng.normal(size=110).round(1)
    rows, labels = np.concatenate([x, y])[:, None], np.repeat(np.eye(2), [90, 110], axis=0)
    result = simframe.compare(np.tile(rows, copies), by=labels[:, 1], method="peacock", null="none")
    # Two copies cut out every interval, which is Kuiper's statistic.
    gaps = [np.mean(x <= value) - np.mean(y <= value) for value in rows]
    assert result.statistic == pytest.approx(ks_2samp(x, y).statistic if copies == 1 else np.ptp(gaps))
    assert result.details["scaled"] == pytest.approx(np.sqrt(90 * 110 / 200) * result.statistic)


def test_a_sample_with_ties_does_not_differ_from_itself():
    rows = np.random.default_rng(1).integers(3, size=(25, 2))
    result = simframe.compare(rows, rows[::-1], method="peacock")
    assert (result.statistic, result.pvalue) == (0, 1)


def test_sums_beyond_32_bits():
    assert simframe.compare(*np.arange(200_000).reshape(2, 50_000, 2), method="peacock", null="none").statistic == 1


def test_four_columns_are_sent_to_fasano_franceschini():
    with pytest.raises(simframe.InputError, match=r"at most 3 columns.*fasano-franceschini"):
        simframe.compare(*np.random.default_rng(2).normal(size=(2, 9, 4)), method="peacock")
