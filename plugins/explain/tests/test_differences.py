"""Effects in the data's own units, beside each role."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simframe

X, Y = np.random.default_rng(0).normal(size=(2, 80)) * [[1], [2]] + [[0], [1]]


def columns(*samples, **keywords):
    return {row.name: row for row in simframe.explain(*samples, n_resamples=99, rng=0, **keywords).columns}


def test_independent_rows_give_welchs_interval():
    row = columns(X, Y)["x1"]
    welch = stats.ttest_ind(Y, X, equal_var=False).confidence_interval()
    assert (row.difference_low, row.difference_high) == pytest.approx(welch, rel=0.02)
    assert row.difference == pytest.approx(Y.mean() - X.mean())
    assert row.variance_ratio == pytest.approx(Y.var() / X.var())
    assert row.standardized_difference == pytest.approx(row.difference / np.sqrt((X.var(ddof=1) + Y.var(ddof=1)) / 2))


def test_pairs_give_the_paired_interval():
    row = columns(X, X + Y / 10, units=np.tile(np.arange(80), 2))["x1"]
    paired = stats.ttest_rel(X + Y / 10, X).confidence_interval()
    assert (row.difference_low, row.difference_high) == pytest.approx(paired, rel=0.02)


@pytest.mark.parametrize(
    ("name", "difference", "error"), [("taxon1", -0.426894556, 3.418011537), ("depth", 0.399001447, 0.288851187)]
)
def test_weights_agree_with_svyglm(reference_table, name, difference, error):
    """The values are those of R's survey 4.5."""
    table = reference_table("covariates3").query("group in ['a', 'b']")
    row = columns(table[["group", "taxon1", "depth"]], by="group", weights=1 + table.taxon11)[name]
    assert row.difference == pytest.approx(difference)
    assert 1.95 < (row.difference_high - row.difference) / error < 2.4


def test_effects_are_those_within_strata():
    rng = np.random.default_rng(0)
    site = rng.random(2000) < 0.5
    table = pd.DataFrame(
        {"arm": rng.random(2000) < 0.2 + 0.6 * site, "site": site, "x": 3 * site + rng.normal(size=2000)}
    )
    within, across = (columns(table, by="arm", **{role: "site"})["x"] for role in ("strata", "exclude"))
    assert (within.low, abs(within.difference) < 0.2, within.effect < 0.1) == (0, True, True)
    assert across.low > 0.3


def test_a_column_of_zeros_and_ones_is_told_in_shares():
    row = columns({"ill": (X > 1).astype(int)}, {"ill": (Y > 1).astype(int)})["ill"]
    assert "median" not in row.note
    assert f"{np.mean(Y > 1):.0%}" in row.note


def test_a_false_discovery_rate_finds_more():
    first, second = np.random.default_rng(0).normal(size=(2, 60, 40))
    strict, liberal = (simframe.explain(first, second + 0.5, adjust=how, rng=0) for how in ("westfall-young", "fdr"))
    assert sum(row.pvalue <= 0.05 for row in liberal.columns) > sum(row.pvalue <= 0.05 for row in strict.columns)


def test_an_explanation_does_not_depend_on_the_test_that_it_comes_with():
    attached = simframe.compare(X, Y, n_resamples=9, explain=True, rng=0).explanation
    assert attached.pvalue == simframe.explain(X, Y, rng=0).pvalue
