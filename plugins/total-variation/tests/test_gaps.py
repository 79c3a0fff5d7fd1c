import numpy as np
import pytest
from scipy import stats

from simframe._core.table import Table
from simframe_total_variation.columns import columns_upper
from simframe_total_variation.gaps import measure_gap
from simframe_total_variation.rows import Rows


def counted(first, n_first, second, n_second):
    held = np.concatenate([np.arange(n_first) < first, np.arange(n_second) < second])
    return measure_gap(held, Rows(np.repeat([0, 1], [n_first, n_second])))


@pytest.mark.parametrize("counts", [(48, 80, 56, 70), (0, 29, 5, 56), (0, 20, 10, 10)])
def test_the_bounds_join_scipys_exact_limits(counts):
    first, second = (stats.binomtest(*own) for own in (counts[:2], counts[2:]))
    (a, a_low, a_high), (b, b_low, b_high) = ((own.statistic, *own.proportion_ci(0.9)) for own in (first, second))
    gap = counted(*counts)
    assert gap.lower() == pytest.approx(b - a - np.hypot(b - b_low, a_high - a), abs=1e-3)
    assert gap.upper() == pytest.approx(b - a + np.hypot(b_high - b, a - a_low), abs=1e-3)


@pytest.mark.parametrize(
    ("sizes", "shares"), [((20, 20), (0.5, 0.5)), ((60, 12), (0.01, 0.02)), ((25, 25), (0.03, 0.95))]
)
def test_the_exact_chance_that_a_bound_fails(sizes, shares):
    chances = np.outer(*(stats.binom.pmf(np.arange(n + 1), n, share) for n, share in zip(sizes, shares, strict=True)))
    gaps = [counted(first, sizes[0], second, sizes[1]) for first, second in np.argwhere(chances > 1e-6)]
    truth, chances = shares[1] - shares[0], chances[chances > 1e-6]
    assert chances @ [gap.lower() > truth for gap in gaps] <= 0.05
    assert chances @ [gap.upper() < truth for gap in gaps] <= 0.05


def test_the_variance_with_units_is_the_jackknifes():
    rng = np.random.default_rng(0)
    units = np.repeat(np.arange(30), rng.integers(5, 20, 30))
    held, labels = rng.random(len(units)) < rng.random(30)[units], (units >= 12).astype(int)
    gap = measure_gap(held, Rows(labels, units))
    for sample, share in enumerate(gap.shares):
        without = np.array([held[(labels == sample) & (units != unit)].mean() for unit in set(units[labels == sample])])
        assert share * (1 - share) / gap.sizes[sample] == pytest.approx(
            (len(without) - 1) * np.mean((without - share) ** 2)
        )


def test_units_in_both_samples_narrow_the_bounds():
    rng = np.random.default_rng(1)
    units, labels = np.tile(np.repeat(np.arange(30), 50), 2), np.repeat([0, 1], 1500)
    held = rng.random(3000) < rng.random(30)[units]
    paired, apart = (measure_gap(held, Rows(labels, own)) for own in (units, units + 30 * labels))
    assert paired.upper() - paired.lower() < (apart.upper() - apart.lower()) / 2


def test_rules_that_hold_all_rows_or_none_show_no_gap_in_uneven_folds():
    labels, folds = np.repeat([0, 1, 0, 1], [10, 90, 90, 10]), np.repeat([0, 1], 100)
    assert measure_gap(folds == 0, Rows(labels), folds).value == 0


def test_every_part_has_both_samples_and_whole_units():
    units, labels = np.array([0, 1, 2, 3, 4, 0, 1, 5, 6, 7]).repeat(3), np.repeat([0, 1], 15)
    for seed in range(20):
        parts = Rows(labels, units).deal(5, np.random.default_rng(seed))
        assert len(set(zip(parts, labels, strict=True))) == 10
        assert len(set(zip(parts, units, strict=True))) == 8


def test_the_columns_bound_lies_just_above_kolmogorov_and_smirnovs_distance():
    a, b = np.random.default_rng(2).normal(size=(2, 4000, 2))
    b[:, 1] -= 0.4
    upper = columns_upper(Table.of_numbers(np.vstack([a, b])), Rows(np.repeat([0, 1], 4000)))
    assert upper == pytest.approx(stats.ks_2samp(a[:, 1], b[:, 1]).statistic + 1.645 * np.sqrt(0.5 / 4000), abs=1e-3)
