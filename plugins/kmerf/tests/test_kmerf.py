import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import RandomForestClassifier

import simframe
from simframe.testing import conformance

test_conformance = conformance("kmerf")


def test_reference_case(case, check_case):
    check_case(case)


@pytest.fixture
def forests(monkeypatch):
    """Records each forest's training labels and the leaves of the rows that it evaluates."""
    records = []
    fit, apply = RandomForestClassifier.fit, RandomForestClassifier.apply

    def recording_fit(self, rows, labels):
        records.append({"trained": rows, "labels": labels})
        return fit(self, rows, labels)

    def recording_apply(self, rows):
        records[-1] |= {"evaluated": rows, "leaves": apply(self, rows)}
        return records[-1]["leaves"]

    monkeypatch.setattr(RandomForestClassifier, "fit", recording_fit)
    monkeypatch.setattr(RandomForestClassifier, "apply", recording_apply)
    return records


def dcor_of_leaves(leaves, labels, **keywords):
    parted = np.array([[np.mean(first != second) for second in leaves] for first in leaves])
    return simframe.compare(parted, by=labels, distance="precomputed", method="dcor", **keywords)


def kmerf(*samples, **keywords):
    return simframe.compare(*samples, **{"method": "kmerf", "n_trees": 12, "rng": 0, "workers": 1, **keywords})


@pytest.mark.parametrize("null", ["permutation", "asymptotic"])
@pytest.mark.parametrize("sizes", [(9, 14), (5, 20, 12)])
def test_holdout_is_dcor_on_the_leaves_of_unseen_rows(forests, sizes, null):
    rng = np.random.default_rng(sizes)
    result = kmerf(*(rng.normal(size=(size, 3)) for size in sizes), null=null)
    (forest,), held_out = forests, [size // 2 for size in sizes]
    assert len(np.unique(np.vstack([forest["trained"], forest["evaluated"]]), axis=0)) == sum(sizes)
    assert (np.bincount(forest["labels"]) + held_out).tolist() == list(sizes)
    twin = dcor_of_leaves(forest["leaves"], np.repeat(range(len(sizes)), held_out), null=null, rng=0)
    assert (result.statistic, result.pvalue) == pytest.approx((twin.statistic, twin.pvalue))


def test_in_sample_grows_a_forest_for_every_labelling(forests):
    result = kmerf([0, 1, 2, 7], [3, 4, 5, 6, 8, 9], evaluation="in-sample", n_resamples=8)
    twins = []
    for forest in forests:
        labels = forest["labels"][np.searchsorted(forest["trained"][:, 0], forest["evaluated"][:, 0])]
        twins.append(dcor_of_leaves(forest["leaves"], labels, null="none").statistic)
    assert [result.statistic, *result.null_distribution] == pytest.approx(twins)


def test_in_sample_holds_its_level():
    pvalues = [
        kmerf(
            *np.random.default_rng(seed).normal(size=(2, 10, 2)),
            evaluation="in-sample",
            n_trees=3,
            n_resamples=9,
            rng=seed,
        ).pvalue
        for seed in range(20)
    ]
    assert np.mean(pvalues) > 0.35


def test_importances_are_by_input_column():
    noise = np.random.default_rng(0).integers(2, size=60)
    table = pd.DataFrame({"noise": noise, "colour": ["red", "blue"] * 15 + ["grey"] * 30})
    importances = kmerf(table, by=np.arange(60) // 30).details["feature_importances"]
    assert importances == pytest.approx({"noise": 0, "colour": 1}, abs=0.15)


@pytest.mark.parametrize(("unit", "offset", "outlier"), [(1e-60, 0, 0), (1e60, 0, 0), (1, 1.7e9, 0), (1, 0, 1e30)])
def test_single_precision_loses_no_difference(unit, offset, outlier):
    x, y = np.random.default_rng(1).normal(size=(2, 30))
    x[0] = outlier
    assert kmerf(x * unit + offset, (y + 8) * unit + offset).pvalue < 0.01


def test_fraction_is_read_as_a_decimal():
    assert kmerf(range(100), range(10), test_fraction=0.29, null="none").details["evaluated_sizes"] == [29, 2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "holds out 1 of the 3 rows"),
        ({"evaluation": "in-sample", "null": "asymptotic"}, "no asymptotic null"),
        ({"evaluation": "in-sample", "test_fraction": 0.3}, "only when evaluation is 'holdout'"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(simframe.InputError, match=message):
        kmerf([1, 2, 3], range(9), **options)
