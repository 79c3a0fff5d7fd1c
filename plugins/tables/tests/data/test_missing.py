"""With no policy, incomplete rows are left out unless that would mislead."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simframe


def with_gaps(*counts, n_rows=100):
    samples = np.random.default_rng(1).normal(size=(len(counts), n_rows, 3))
    for sample, count in zip(samples, counts, strict=True):
        sample[:count, 1] = np.nan
    return list(samples)


def compare(samples, **keywords):
    return simframe.compare(*samples, rng=0, n_resamples=99, **keywords)


@pytest.mark.parametrize(
    ("counts", "reason"),
    [
        ((10, 11), "of the rows are incomplete"),
        ((0, 12), "differs between the samples (12.0% in 'sample 2', 0.0% in 'sample 1')"),
        ((0, 0, 20), "differs between the samples"),
        ((100, 100), None),
        ((0, 100), "differs between the samples"),
    ],
)
def test_the_default_test_keeps_rows_where_omitting_would_mislead(counts, reason):
    result = compare(with_gaps(*counts))
    assert result.sizes == (100,) * len(counts)
    if reason:
        assert ("were kept" in result.warnings[0], reason in result.warnings[0]) == (True, True)
        assert result.pvalue == compare(with_gaps(*counts), nan_policy="keep").pvalue
        assert result.data["nan_policy"] == "keep"


@pytest.mark.parametrize("counts", [(10, 10), (0, 10), (1, 0)])
def test_otherwise_they_are_left_out(counts):
    assert stats.fisher_exact([counts, 100 - np.array(counts)]).pvalue > 0.001
    result, complete = compare(with_gaps(*counts)), [s[~np.isnan(s[:, 1])] for s in with_gaps(*counts)]
    assert (result.pvalue, result.data["nan_policy"]) == (compare(complete).pvalue, "omit")


def test_a_policy_that_was_given_is_followed():
    result = compare(with_gaps(0, 59), nan_policy="omit")
    assert (result.sizes, len(result.warnings)) == ((100, 41), 1)


def test_other_methods_omit_and_name_the_way_out():
    default, energy = simframe.compare_many(*with_gaps(0, 59), methods=["omnibus", "energy"], rng=0, n_resamples=99)
    assert (default.sizes, energy.sizes) == ((100, 100), (100, 41))
    assert energy.pvalue == compare(with_gaps(0, 59), method="energy", nan_policy="omit").pvalue
    assert any("may mislead" in text and "nan_policy='keep'" in text for text in energy.warnings)


def test_a_column_that_goes_blank_trips_the_gate(command, tmp_path):
    for name, rows in zip("ab", with_gaps(0, 59), strict=True):
        pd.DataFrame(rows, columns=list("uvw")).to_csv(tmp_path / name, index=False)
    assert command("compare", tmp_path / "a", tmp_path / "b", "--fail-below", 0.01, "--seed", 0).status == 1


def test_a_table_in_which_every_row_has_a_gap():
    table = pd.DataFrame(with_gaps(0)[0], columns=list("uvw")).mask(np.arange(100)[:, None] % 3 == np.arange(3))
    table = table.assign(word=["a", None, "b", "b", "a"] * 20, g=[None, *"ab" * 49, "a"])
    result = compare([table], by="g", explain=True)
    assert (result.sizes, result.data["dropped_rows"]) == ((50, 49), {"(no sample)": 1})
    with pytest.raises(simframe.InputError, match=r"Every row .* nan_policy='keep'"):
        compare([table], by="g", method="energy")
