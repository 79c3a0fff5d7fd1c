import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.model_selection import GridSearchCV
from sklearn.tree import DecisionTreeClassifier

import simframe
from simframe.testing import conformance

test_conformance = conformance("tree-error")


def test_reference_case(case, check_case):
    check_case(case)


def slow_error(samples):
    k, n = len(samples), min(map(len, samples))
    t = math.ceil(0.7 * n - 1e-9)
    search = GridSearchCV(
        DecisionTreeClassifier(min_samples_split=20, min_samples_leaf=7),
        {"max_leaf_nodes": [2, 3, 4, 8, 16]},
        refit=lambda results: results["mean_test_score"].round(12).argmax(),
    )
    search.fit(np.vstack([sample[:t] for sample in samples]), np.repeat(range(k), t))
    wrong = search.predict(np.vstack([sample[t:n] for sample in samples])) != np.repeat(range(k), n - t)
    return wrong.mean(), search.best_params_["max_leaf_nodes"]


@settings(max_examples=12)
@given(sizes=st.lists(st.integers(20, 90), min_size=2, max_size=3), spread=st.sampled_from([3, 1000]))
def test_agrees_with_slow_twin(sizes, spread):
    # One column, since a tree chooses at random between columns that split equally well.
    rng = np.random.default_rng(sizes)
    samples = [np.round(rng.normal(size=(size, 1)) * spread * (1 + 2 * number)) for number, size in enumerate(sizes)]
    result = simframe.compare(*samples, method="tree-error", shuffle=False, null="none")
    assert (result.statistic, result.details["parameters"]["max_leaves"]) == slow_error(samples)


@pytest.mark.parametrize("null", ["permutation", "asymptotic", "refit"])
def test_mirrors_c2st_with_a_tree(null):
    x, y = np.random.default_rng(0).normal(size=(2, 50, 3))
    options = {"rng": 1, "null": null} | ({} if null == "asymptotic" else {"n_resamples": 19})
    error = simframe.compare(x, y + 0.5, method="YMRZL", **options)
    accuracy = simframe.compare(x, y + 0.5, method="c2st", classifier="tree", **options)
    assert error.statistic == pytest.approx(1 - accuracy.statistic)
    assert error.pvalue == accuracy.pvalue


def test_too_few_rows_to_split():
    x = np.arange(9.0)
    with pytest.warns(simframe.SimframeWarning, match="needs 20 training rows"):
        result = simframe.compare(x, x + 50, method="tree-error")
    assert (result.statistic, result.pvalue, result.details["n_leaves"]) == (0.5, 1, 1)


def test_importances_add_up_a_categorys_levels():
    x = pd.DataFrame({"age": np.arange(60.0) % 7, "site": ["a", "b"] * 30})
    result = simframe.compare(x, x.assign(site=["c", "d"] * 30), method="tree-error", max_leaves=10**9, rng=0)
    assert result.details["importances"] == {"site": pytest.approx(1), "age": 0}
