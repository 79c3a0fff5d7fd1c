"""Entropic transport by Sinkhorn's iteration, on potentials in the log domain.

POT's log-domain solver takes an exponential of every cost at every step. Here that is done once a round, and the steps
between only rescale the round's plan. Potentials and costs are in units of the regularisation.
"""

from typing import NamedTuple

import numpy as np

from simframe.plugin import ComputationError, Floats

_MARGINAL_ERROR = 1e-9
_STEPS_PER_ROUND = 50
_ROUNDS_BEFORE_NEWTON = 3
_LARGEST_SCALING = 1e50  # entries of the plan that underflowed stay negligible up to here


class Entropic(NamedTuple):
    cost: float
    """<P, C> at the optimal plan P."""
    objective: float
    """The cost plus the regularisation times P's divergence from the product of its marginals."""


def sinkhorn(costs: Floats, regularization: float, *, max_steps: int = 10_000) -> Entropic:
    """Iterate until the plan's marginals are right to 1e-9 in L1. `regularization` is in the costs' units."""
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        scaled = costs / regularization
    if not np.isfinite(scaled).all():
        raise ComputationError("The transport costs overflow. Rescale the data, or raise regularization.")
    if len(scaled) > scaled.shape[1]:
        scaled = scaled.T  # Newton's step solves for the shorter side
    rows = _symmetric_potential(scaled) if np.array_equal(scaled, scaled.T) else np.zeros(len(scaled))
    steps = rounds = 0
    while True:
        columns, plan = _fit_columns(scaled, rows)
        if _row_error(plan) <= _MARGINAL_ERROR:
            cost, objective = (plan * scaled).sum(), rows.mean() + columns.mean()
            return Entropic(regularization * float(cost), regularization * float(objective))
        if steps >= max_steps:
            raise ComputationError(
                f"Sinkhorn's iteration did not converge within {max_steps:,} steps, so there is no result. "
                "Raise regularization, or use the exact solver."
            )
        if rounds >= _ROUNDS_BEFORE_NEWTON:
            columns = _newton_step(scaled, rows, columns, plan)
        rows, transposed = _fit_columns(scaled.T, columns)
        change, taken = _rescale(transposed.T, min(_STEPS_PER_ROUND, max_steps - steps) - 1)
        rows, steps, rounds = rows + change, steps + taken + 1, rounds + 1


def _fit_columns(scaled: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """The column potential that makes the column sums right, and its plan."""
    plan = rows[:, None] - scaled
    peaks = plan.max(axis=0)
    plan -= peaks
    sums = np.exp(plan, out=plan).sum(axis=0)
    plan /= sums * len(sums)
    return -peaks - np.log(sums / len(rows)), plan


def _row_error(plan: Floats) -> float:
    return float(np.abs(plan.sum(axis=1) - 1 / len(plan)).sum())


def _symmetric_potential(scaled: Floats) -> Floats:
    """One potential serves both sides, and averaging it with its update converges in a few dozen steps."""
    potential = np.zeros(len(scaled))
    for _ in range(_STEPS_PER_ROUND):
        update, plan = _fit_columns(scaled, potential)
        if _row_error(plan) <= _MARGINAL_ERROR:
            break
        potential = (potential + update) / 2
    return potential


def _rescale(plan: Floats, most_steps: int) -> tuple[Floats, int]:
    """Sinkhorn steps as products with `plan`: the change of the row potential, and the steps taken."""
    n_rows, n_columns = plan.shape
    scaling = np.ones(n_rows)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        for step in range(most_steps):
            update = 1 / (n_rows * (plan @ (1 / (n_columns * (scaling @ plan)))))
            safe = update.min() > 1 / _LARGEST_SCALING and update.max() < _LARGEST_SCALING
            if not safe or np.abs(scaling / update - 1).mean() <= _MARGINAL_ERROR / 2:
                return np.log(scaling), step
            scaling = update
    return np.log(scaling), most_steps


def _newton_step(scaled: Floats, rows: Floats, columns: Floats, plan: Floats) -> Floats:
    """A better column potential, if Newton's direction has one.

    Between well-separated clusters, Sinkhorn steps alone would need far more than the limit.
    """
    links = len(columns) * plan @ plan.T
    ridge = 1e-12 / len(rows)  # a common shift of the potential changes nothing, so the Hessian is singular
    direction = np.linalg.solve(np.diag(links.sum(axis=1) + ridge) - links, 1 / len(rows) - plan.sum(axis=1))
    direction -= direction.mean()
    direction /= max(1, np.abs(direction).max() / (1 + np.ptp(scaled)))
    reached, error = rows.mean() + columns.mean(), _row_error(plan)
    rounding = 1e-14 * (np.abs(rows).mean() + np.abs(columns).mean())
    for _ in range(12):
        moved, moved_plan = _fit_columns(scaled, rows + direction)
        gain = rows.mean() + moved.mean() - reached
        if gain > rounding or (gain >= -rounding and _row_error(moved_plan) < error):
            return moved
        direction /= 4
    return columns
