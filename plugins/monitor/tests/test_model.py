"""A model's loss, and what moved it."""

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

import simframe

N_ROWS = 2000
MODEL = {"every": N_ROWS, "prediction": "score", "target": "label", "rng": 0}


def scored(n_windows, seed, shift=0.0, scale=1.0):
    rng = np.random.default_rng(seed)
    signal, other = rng.normal(size=(2, n_windows * N_ROWS))
    score = 1 / (1 + np.exp(-2.5 * scale * signal))
    label = (rng.random(len(score)) < score).astype(int)
    return pd.DataFrame({"signal": scale * signal, "other": other + shift, "score": score, "label": label})


@pytest.fixture(scope="module")
def watching():
    return simframe.baseline(scored(40, 0), **MODEL)


def test_a_tenth_of_the_labels_shuffled_is_found(watching):
    rows = scored(20, 1)
    assert sum(window.alarm for window in watching.watch(rows)) <= 2
    rows.loc[::10, "label"] = np.random.default_rng(0).permutation(rows.label[::10])
    firsts = [window.findings[0] for window in watching.watch(rows) if window.alarm]
    assert sum((first.column, first.cause) == ("label", "label given prediction") for first in firsts) >= 16


def cause(window):
    return next((finding.kind, finding.cause) for finding in window.findings if finding.cause)


def test_the_finding_says_what_moved(watching):
    assert cause(watching.watch(scored(1, 2, shift=1))[0]) == ("no harm", "inputs")
    assert cause(watching.watch(scored(1, 2, scale=0.4))[0]) == ("loss", "inputs")
    rows = scored(3, 2)
    mostly_positive = rows[(rows.label == 1) | (rows.index % 4 == 0)][:N_ROWS]
    assert cause(watching.watch(mostly_positive)[0])[1] == "label rate"
    assert cause(watching.watch(rows[:N_ROWS].assign(label=1 - rows.label))[0]) == ("loss", "label given prediction")


def test_labels_that_are_not_in_yet_are_no_drift(watching):
    rows = scored(1, 2)
    for batch in (rows.drop(columns="label"), rows.assign(label=np.nan), rows.assign(label=None)):
        (window,) = watching.watch(batch)
        assert (window.findings, window.loss) == ((), {})
    (window,) = watching.watch(rows.assign(label=rows.label.where(rows.signal > 0)))
    assert not window.alarm
    assert window.n_labels == (rows.signal > 0).sum()
    assert watching.watch(rows.assign(label=1 - rows.label[:500])).alarm


@pytest.mark.parametrize("spelling", [{0: 0, 1: 1}, {0: False, 1: True}, {0: "stays", 1: "leaves"}])
def test_probabilities_agree_with_scikit_learn(spelling):
    rows = scored(4, 3)
    rows["score"] = rows.score.round(2).clip(0.01, 0.99)  # with ties
    spelt = rows.assign(label=rows.label.map(spelling))
    (window,) = simframe.baseline(spelt, **MODEL).watch(spelt[:N_ROWS])
    pair = rows.label[:N_ROWS], rows.score[:N_ROWS]
    assert window.loss == pytest.approx({"log_loss": metrics.log_loss(*pair), "auc": metrics.roc_auc_score(*pair)})


@pytest.mark.parametrize(
    ("convert", "name", "measure"),
    [
        (lambda x: x, "absolute_error", metrics.mean_absolute_error),
        (lambda x: np.array(["low", "middle", "high"])[np.digitize(x, [-1, 1])], "accuracy", metrics.accuracy_score),
        (lambda x: np.digitize(x, [-1, 1]), "accuracy", metrics.accuracy_score),
        (lambda x: (x > 0).astype(int), "accuracy", metrics.accuracy_score),
    ],
)
def test_classes_and_numbers(convert, name, measure):
    rows = scored(20, 4)
    rows = rows.assign(score=convert(rows.signal), label=convert(rows.signal + 0.3 * rows.other))[["score", "label"]]
    baseline = simframe.baseline(rows, **MODEL)
    batch = rows[:N_ROWS].copy()
    batch.loc[:199, "label"] = batch.label[:200].to_numpy()[::-1]
    (window,) = baseline.watch(batch)
    assert window.loss == pytest.approx({name: measure(batch.label, batch.score)})
    assert window.findings[0].cause == "label given prediction"


def test_a_model_needs_two_columns_that_fit():
    rows = scored(3, 0)
    with pytest.raises(simframe.InputError, match="both prediction"):
        simframe.baseline(rows, every=N_ROWS, prediction="score")
    with pytest.raises(simframe.InputError, match="does not fit the target"):
        simframe.baseline(rows, **MODEL | {"prediction": "signal"})
    with pytest.raises(simframe.InputError, match="scor"):
        simframe.baseline(rows, **MODEL | {"prediction": "scor"})
