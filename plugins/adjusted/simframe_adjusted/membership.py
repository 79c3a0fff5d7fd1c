"""What the covariates leave unexplained of each row's sample.

Only the samples and the covariates are looked at here. So the last fit may use all rows, which makes what is left
exactly uncorrelated with each of its predictors.
"""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.tree import DecisionTreeRegressor

from simframe.plugin import Floats, Integers
from simframe_adjusted.basis import Basis
from simframe_adjusted.regression import CrossFit, Strata
from simframe_adjusted.scales import tents

_MOST_ROWS_LEARNT = 20_000
_ITEMS_FOR_EACH_LINE = 10
_MOST_LEAVES = 24
_FEWEST_IN_LEAF = 8
_GAIN_OF_A_SPLIT = 12
"""Times the variance of one row. The best of many splits seldom gains so much by chance."""


def unexplained_membership(
    members: Floats, basis: Basis, fit: CrossFit, strata: Strata, n_items: int, rng: np.random.Generator
) -> Floats:
    """From N x m indicators of the samples, give their residuals. `n_items` rows or units are independent."""
    smooth = members - fit.residuals(members)
    learnt = rng.permutation(np.flatnonzero(strata.weights > 0))[:_MOST_ROWS_LEARNT]
    lines = basis.lines[:, : n_items // _ITEMS_FOR_EACH_LINE]
    n_knots = int(np.clip(n_items ** (1 / 3), 3, 16))
    residuals = []
    for member, chance in zip(members.T, smooth.T, strict=True):
        logistic = _logistic_chances(basis.lines, member, strata.weights, learnt)
        predictors = [lines, tents(chance, n_knots), tents(logistic, n_knots)]
        # Trees find the thresholds at which smooth fits fail: first in the sample itself, then in what is left of it.
        points = np.column_stack([basis.lines, chance, logistic])
        left = member
        for _ in range(2):
            predictors.append(_leaves(points, left, strata.weights, learnt, min(n_items, len(learnt))))
            left = strata.unexplained(member[:, None], np.hstack(predictors))[:, 0]
        residuals.append(left)
    return np.column_stack(residuals)


def _logistic_chances(lines: Floats, member: Floats, weights: Floats, learnt: Integers) -> Floats:
    if not np.ptp(member[learnt]) or not lines.shape[1]:
        return np.zeros(len(member))
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # the direction is all that matters
        model = LogisticRegression(solver="newton-cholesky", tol=1e-3)
        model.fit(lines[learnt].astype(float), member[learnt], sample_weight=weights[learnt])
    return model.predict_proba(lines.astype(float))[:, 1]


def _leaves(points: Floats, target: Floats, weights: Floats, learnt: Integers, n_items: int) -> Floats:
    """Give the indicators of the leaves of a tree that splits only where it clearly gains."""
    own = weights[learnt]
    n_effective = min(n_items, own.sum() ** 2 / (own @ own))
    tree = DecisionTreeRegressor(
        max_leaf_nodes=_MOST_LEAVES,
        min_samples_leaf=_FEWEST_IN_LEAF,
        min_impurity_decrease=_GAIN_OF_A_SPLIT * float(target[learnt].var()) / n_effective,
        random_state=0,
    )
    leaves = tree.fit(points[learnt], target[learnt], sample_weight=own).apply(points)
    return (leaves[:, None] == np.unique(leaves)[1:]).astype(np.float32)
