import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simframe
from simframe._core.reading import Reading
from simframe_explain.columns import score_columns
from simframe_explain.testing import Testing as HowToTest
from simframe_explain.testing import step_down
from simframe_tables.intake import read_pool


def found(rows):
    return {row.name: row.change for row in rows if row.pvalue <= 0.05}


def test_each_kind_of_change_is_named():
    rng = np.random.default_rng(0)
    x, y = (pd.DataFrame(rng.normal(size=(300, 5)), columns=["moved", "wider", "split", "gappy", "same"]) for _ in "xy")
    y["moved"] += 1
    y["wider"] *= 2
    y["split"] = rng.choice([-1, 1], 300) * 0.97 + 0.25 * y["split"]
    y.loc[:80, "gappy"] = np.nan
    x["colour"], y["colour"] = (rng.choice(list("rgb"), 300, p=p) for p in ([0.5, 0.3, 0.2], [0.2, 0.3, 0.5]))
    explanation = simframe.explain(x, y, nan_policy="keep", rng=0)
    changes = {"moved": "level", "wider": "spread", "split": "shape", "gappy": "missingness"}
    assert found(explanation.columns) == changes | {"colour": "category shares"}
    effects = {row.name: row.effect for row in explanation.columns}
    assert effects["moved"] == pytest.approx(stats.ks_2samp(x["moved"], y["moved"]).statistic)
    assert effects["colour"] == pytest.approx(
        (x["colour"].value_counts() - y["colour"].value_counts()).abs().sum() / 600
    )
    assert explanation.pairs == ()
    assert "5 of 6 columns differ" in str(explanation)


@pytest.mark.parametrize("columns", [4, 40])
def test_changed_dependence_is_traced_to_its_pair(columns):
    x, y = np.random.default_rng(1).normal(size=(2, 200, columns))
    y[:, 2] = 0.8 * y[:, 0] + 0.6 * y[:, 2]
    explanation = simframe.explain(x, y, rng=0)
    assert (found(explanation.columns), list(found(explanation.column_pairs))) == ({}, [("x1", "x3")])
    assert explanation.column_pairs[0].effect == pytest.approx(0.8, abs=0.15)
    assert "no single column does" in explanation.summary
    assert "'x1' and 'x3'" in explanation.summary


def test_pairs_of_samples_are_judged_alone():
    a, b, c = np.random.default_rng(2).normal(size=(3, 40, 2))
    pairs = simframe.explain(np.vstack([a, b, c + 20]), by=np.repeat(list("abc"), 40), rng=0).pairs
    assert set(found(pairs)) == {("a", "c"), ("b", "c")}


def test_nothing_differs_in_constant_or_tiny_data():
    assert [row.pvalue for row in simframe.explain(np.ones((6, 2)), np.ones((5, 2)), rng=0).columns] == [1, 1]
    assert "No difference" in simframe.explain([1.0], [2.0, 3.0]).summary


def plain(rng):
    return rng.normal(size=(2, 30, 6)), {}


def tied_and_unbalanced(rng):
    return np.split(rng.poisson([0.1, 0.5, 1, 3], size=(70, 4)), [10]), {}


def stratified(rng):
    site = np.concatenate([rng.random(30) < 0.25, rng.random(30) < 0.75])
    return np.split(rng.normal(size=(60, 4)) + 2 * site[:, None], 2), {"strata": site}


def one_differs(rng):
    x, y = rng.normal(size=(2, 30, 5))
    return (np.c_[x, x[:, 0] + rng.normal(size=30)], np.c_[y, y[:, 0] + rng.normal(size=30) + 9]), {}


@pytest.mark.parametrize("draw", [plain, tied_and_unbalanced, stratified, one_differs])
def test_family_wise_level(draw):
    false = 0
    for seed in range(400):
        samples, reading = draw(np.random.default_rng(seed))
        scores, _ = score_columns(read_pool(list(samples), Reading.of(**reading)), HowToTest(seed=seed, n_resamples=39))
        pvalues = step_down(scores)
        false += (pvalues[:-1] if draw is one_differs else pvalues).min() <= 0.05
    assert 6 <= false <= 33


def test_step_down_reads_like_its_definition():
    scores = np.random.default_rng(3).integers(12, size=(50, 5)).astype(float)
    order, adjusted = np.argsort(-scores[0]), []
    for rank, column in enumerate(order):
        adjusted.append(max([np.mean(scores[:, order[rank:]].max(axis=1) >= scores[0, column]), *adjusted]))
    assert step_down(scores)[order] == pytest.approx(adjusted)


def test_a_result_can_be_explained_later(penguins):
    result = simframe.compare(penguins, by="species", rng=1, explain=True)
    assert simframe.explain(result) == result.explanation == simframe.explain(penguins, by="species", rng=1)
    with pytest.raises(simframe.InputError, match="no columns to explain"):
        simframe.compare(1 - np.eye(4), by=[0, 0, 1, 1], distance="precomputed", explain=True)
