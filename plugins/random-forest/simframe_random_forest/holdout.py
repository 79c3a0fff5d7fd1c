"""One forest, judged on rows that it never saw."""

import math

import numpy as np
from scipy.special import bdtr, ndtr

from simframe.plugin import Floats, Labellings, Problem, Statistic
from simframe_classifiers import sample_orders
from simframe_random_forest.forest import Forests, warn_if_unsplit
from simframe_random_forest.losses import ROUNDING, Evaluation

_ROWS_FOR_Z_TEST = 25


def holdout_statistic(problem: Problem, forests: Forests, error: str, *, shuffle: bool) -> Statistic:
    counts = [(min(problem.sizes) if error == "overall" else size) // 2 for size in problem.sizes]
    orders = list(zip(sample_orders(problem, shuffle=shuffle), counts, strict=True))
    train = np.concatenate([rows[:-count] for rows, count in orders])
    test = np.sort(np.concatenate([rows[-count:] for rows, count in orders]))
    forest = forests.grow(train, problem.labels[train])
    probabilities = forest.predict_proba(forests.points[test])[:, 1]
    evaluation = Evaluation(probabilities, problem.labels[test], float(problem.labels[train].mean()))
    losses, importances, z = evaluation.losses(error), forests.importances(forest), _z_score(evaluation)
    warn_if_unsplit(problem, importances)

    def measure(labellings: Labellings) -> Floats:
        return labellings.counts(0) @ losses[0] + labellings.counts(1) @ losses[1]

    def asymptotic(value: float) -> float:
        if error == "overall":
            return float(bdtr(evaluation.wrong.sum(), len(test), 0.5))
        if min(counts) < _ROWS_FOR_Z_TEST:
            problem.warn(
                f"With {min(counts)} held-out rows in a sample the z test rejects too often. Use null='permutation'."
            )
        return 1.0 if z is None else float(ndtr(z))

    return Statistic(
        measure=measure,
        tolerance=ROUNDING,
        estimate=float,
        details=lambda value, outcome: {**evaluation.details(), "z": z, "importances": importances},
        asymptotic=asymptotic,
        rows=test,
    )


def _z_score(evaluation: Evaluation) -> float | None:
    """None if the forest assigns all rows to one sample."""
    rates = evaluation.rates
    excess, variance = float(rates.sum() - 1), float((rates * (1 - rates) / evaluation.sizes).sum())
    if variance:
        return excess / math.sqrt(variance)
    return math.copysign(math.inf, excess) if excess else None
