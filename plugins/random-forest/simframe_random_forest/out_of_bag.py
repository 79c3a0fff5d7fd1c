"""A forest for each labelling, judged on the rows that each tree missed."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from simframe.plugin import Floats, InputError, Integers, Outcome, Problem, Scores, Statistic, refit
from simframe_random_forest.forest import Forests, warn_if_unsplit
from simframe_random_forest.losses import ROUNDING, Evaluation


class _Grown(NamedTuple):
    error: float
    largest_importance: float
    details: dict[str, Any]


def out_of_bag_statistic(problem: Problem, forests: Forests, error: str) -> Statistic:
    if not forests.design.bootstrap:
        raise InputError("Without bootstrap no row is out of bag. Leave it out of forest_options, or use 'holdout'.")
    # All forests draw the same positions, and a shuffle that ignores the labels decides which rows stand there.
    shuffled, stacked = problem.rng.permutation(problem.n_rows), problem.labels

    def grow(labels: Integers, rng: np.random.Generator) -> _Grown:
        rows = shuffled[np.argsort(labels[shuffled], kind="stable")]
        forest = forests.grow(rows, stacked)
        evaluation, importances = _evaluate(forest, forests.points[rows], stacked), forests.importances(forest)
        found = {**evaluation.details(), "importances": importances}
        return _Grown(evaluation.value(error), max(importances.values()), found)

    def details(grown: _Grown, outcome: Outcome) -> dict[str, Any]:
        warn_if_unsplit(problem, grown.details["importances"])
        return {"z": None, **grown.details}

    return Statistic(
        measure=refit(grow),
        score=lambda batch: np.array([(grown.error, grown.largest_importance) for grown in batch]),
        tolerance=ROUNDING,
        estimate=lambda grown: grown.error,
        details=details,
        conclude=lambda scores: _conclude(scores, normal=problem.null == "normal"),
        n_resamples=99,
    )


def _evaluate(forest: Any, points: Floats, labels: Integers) -> Evaluation:
    """Unlike `oob_decision_function_`, this tells a row that no tree missed from one with probability 0."""
    totals, counts = np.zeros(len(points)), np.zeros(len(points))
    for tree, drawn in zip(forest.estimators_, forest.estimators_samples_, strict=True):
        missed = np.bincount(drawn, minlength=len(points)) == 0
        totals[missed] += tree.predict_proba(points[missed], check_input=False)[:, 1]
        counts += missed
    judged = counts > 0
    if len(np.unique(labels[judged])) < 2:
        raise InputError("Every tree drew every row of one sample, so it has no out-of-bag error. Raise n_trees.")
    return Evaluation(totals[judged] / counts[judged], labels[judged], float(labels.mean()))


def _conclude(scores: Scores, *, normal: bool) -> Outcome:
    observed, (errors, largest) = scores.values[0, 0], scores.values[1:].T
    if len(errors) < 2 and normal:
        raise InputError("The normal null needs at least 2 permutations for a standard deviation. Raise n_resamples.")
    if not len(errors):
        return Outcome()
    z, gap = None, float(observed - errors.mean())
    if np.ptp(errors) > ROUNDING:
        z = gap / float(errors.std(ddof=1))
    elif abs(gap) > ROUNDING and len(errors) > 1:
        z = math.copysign(math.inf, gap)
    pvalue = (1.0 if z is None else float(ndtr(z))) if normal else None
    return Outcome(pvalue=pvalue, details={"z": z, "importance_cutoff": float(np.quantile(largest, 0.95))})
