"""The test of a classifier's accuracy on a balanced set of held-out rows."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import bdtrc

from simframe.plugin import (
    Floats,
    InputError,
    Integers,
    Labellings,
    Outcome,
    Problem,
    Statistic,
    UnsuitableDataError,
    refit,
)
from simframe_classifiers.fitting import draw_seed, on_one_core


@dataclass(frozen=True)
class Fitted:
    model: Any
    parameters: Mapping[str, Any] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Learner:
    points: Floats
    """The pooled rows, as the model should get them."""
    fit: Callable[[Floats, Integers, int], Fitted]
    """From training rows, their samples and a seed."""
    rows_to_learn: int = 0
    """With fewer training rows the model predicts one sample for all."""


@dataclass(frozen=True)
class _Tested:
    n_correct: int
    predicted: Integers
    details: Mapping[str, Any]


def sample_orders(problem: Problem, *, shuffle: bool) -> list[Integers]:
    """Each sample's pooled rows, in the order in which they are split."""
    samples: list[Integers] = np.split(np.arange(problem.n_rows), np.cumsum(problem.sizes[:-1]))
    return [problem.rng.permutation(rows) for rows in samples] if shuffle else samples


def accuracy_statistic(
    problem: Problem, learner: Learner, *, train_fraction: float, shuffle: bool, margin: float = 0, error: bool = False
) -> Statistic:
    """The share of the held-out rows that are predicted rightly, or wrongly if `error`."""
    k, points = len(problem.sizes), learner.points
    train, test = _split(problem, train_fraction, shuffle)
    taught, truth, seed = problem.labels[train], problem.labels[test], draw_seed(problem.rng)
    if len(train) < learner.rows_to_learn:
        problem.warn(
            f"The model needs {learner.rows_to_learn} training rows to split and has {len(train)}, so this test can "
            "find no difference. Use more rows, or a method that holds none out."
        )

    def fit_and_test(rows: Integers) -> _Tested:
        fitted = learner.fit(points[rows[train]], taught, seed)
        predicted = _predict(fitted.model, points[rows[test]], k)
        found = {"parameters": dict(fitted.parameters), **fitted.details}
        return _Tested(int((predicted == truth).sum()), predicted, found)

    def share(tested: _Tested) -> float:
        return (len(test) - tested.n_correct if error else tested.n_correct) / len(test)

    def details(tested: _Tested, outcome: Outcome) -> dict[str, Any]:
        confusion = np.bincount(truth * k + tested.predicted, minlength=k * k).reshape(k, k)
        counts = {"n_train": len(train), "n_test": len(test), "n_correct": tested.n_correct, "chance": 1 / k}
        return {**counts, "confusion_matrix": confusion, **tested.details}

    measure: Callable[[Labellings], list[_Tested]]
    if refitting := problem.null == "refit":
        # The split is fixed by position, and whole orderings of the rows are dealt into the positions.
        measure = refit(lambda rows, rng: fit_and_test(rows), ordered=True)
    else:
        measure = _relabelling(on_one_core(lambda: fit_and_test(np.arange(problem.n_rows))), test)
    return Statistic(
        measure=measure,
        score=lambda batch: np.array([share(tested) for tested in batch]),
        estimate=share,
        details=details,
        asymptotic=lambda tested: float(bdtrc(tested.n_correct - 1, len(test), 1 / k + margin)),
        rows=None if refitting else np.sort(test),
        ordered=refitting,
    )


def _split(problem: Problem, train_fraction: float, shuffle: bool) -> tuple[Integers, Integers]:
    smallest = min(problem.sizes)
    n_train = math.ceil(train_fraction * smallest - 1e-9)
    if n_train < 2 or n_train >= smallest:
        raise UnsuitableDataError(
            f"needs 2 training rows and 1 test row from each sample, but train_fraction={train_fraction} splits "
            f"{smallest} rows into {n_train} and {smallest - n_train}; change train_fraction, or use more rows"
        )
    # The samples take turns. Stacked, the first would supply all of the tied nearest neighbours.
    turns = np.column_stack([rows[:smallest] for rows in sample_orders(problem, shuffle=shuffle)])
    return turns[:n_train].ravel(), turns[n_train:].ravel()


def _predict(model: Any, points: Floats, k: int) -> Integers:
    predicted = np.asarray(model.predict(points)).ravel()
    if len(predicted) != len(points) or not np.isin(predicted, np.arange(k)).all():
        raise InputError(f"{type(model).__name__} does not predict one sample for each row. Give a classifier.")
    return predicted.astype(np.intp)


def _relabelling(observed: _Tested, test: Integers) -> Callable[[Labellings], list[_Tested]]:
    """Score fixed predictions against other labels for the test rows."""
    ascending = observed.predicted[np.argsort(test)]

    def measure(labellings: Labellings) -> list[_Tested]:
        counts = (labellings.labels == ascending).sum(axis=1).tolist()
        return [_Tested(count, observed.predicted, observed.details) for count in counts]

    return measure
