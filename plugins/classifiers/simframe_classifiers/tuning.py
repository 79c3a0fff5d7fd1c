"""Choosing a parameter by stratified cross-validation."""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from sklearn.model_selection import StratifiedKFold

from simframe.plugin import Integers

Fold = tuple[Integers, Integers]
"""The rows to fit on, and the rows to predict."""


def folds(labels: Integers, most: int) -> list[Fold]:
    return list(StratifiedKFold(min(most, int(np.bincount(labels).min()))).split(labels, labels))


def cross_validate(
    candidates: Sequence[int],
    predict: Callable[[Integers, Integers], Sequence[Integers]],
    labels: Integers,
    splits: Sequence[Fold],
) -> int:
    """The first candidate with the best mean accuracy. `predict` gives each one's predictions for a fold."""
    totals = [Fraction(0)] * len(candidates)  # exact, so that rounding decides no tie
    for fitted, held in splits:
        for position, predicted in enumerate(predict(fitted, held)):
            totals[position] += Fraction(int((predicted == labels[held]).sum()), len(held))
    return candidates[totals.index(max(totals))]
