"""Signs that the three samples were given in another order than training, held-out, synthetic."""

import numpy as np
from scipy.special import ndtr

from simframe.plugin import Floats, Problem
from simframe_data_copying.copies import HELD_OUT, ROLES, SYNTHETIC, TRAINING, Suspicion

_MOST_ROWS_MEASURED = 200
_ROWS_AT_ONCE = 20
_BEYOND_CHANCE = 1e-3
_CLEARLY_NEARER = 0.15
"""By how much the chance of being the nearer of two rows must exceed what is expected."""


def sign_of_wrong_order(problem: Problem, *, copies_training: bool) -> str | None:
    """A sentence, if the held-out rows copy the training rows, or the synthetic rows copy the held-out ones."""
    if sign := _copying(problem, HELD_OUT, TRAINING, expected=0.5):
        return sign
    if copies_training:
        return None
    # A generator that keeps to the commonest kinds of row lies near all real rows.
    return _copying(problem, SYNTHETIC, HELD_OUT, expected=max(0.5, _nearness(problem, SYNTHETIC, TRAINING)[0]))


def _copying(problem: Problem, suspect: int, source: int, expected: float) -> str | None:
    suspicion = Suspicion(problem.whole, suspect, source)
    if sign := suspicion.exact_copies() or suspicion.altered_copies(problem.rng):
        return sign
    nearness, error = _nearness(problem, suspect, source)
    if nearness > expected + _CLEARLY_NEARER and ndtr((expected - nearness) / error) < _BEYOND_CHANCE:
        return f"The {ROLES[suspect]} rows lie closer to the {ROLES[source]} rows than those do to each other."
    return None


def _nearness(problem: Problem, sample: int, source: int) -> tuple[float, float]:
    """The chance that a row of the sample is nearer to the source than one of its own rows is, and its error."""
    theirs, own = (_nearest_distances(problem, which, source) for which in (sample, source))
    chance = np.mean(theirs[:, None] < own) + np.mean(theirs[:, None] == own) / 2
    # The source's rows are often each other's nearest, so they count for half as many.
    return float(chance), float(np.sqrt((1 / len(theirs) + 2 / len(own)) / 12))


def _nearest_distances(problem: Problem, sample: int, source: int) -> Floats:
    """From some rows of the sample to their nearest other row of the source."""
    rows = problem.rng.permutation(np.flatnonzero(problem.labels == sample))[:_MOST_ROWS_MEASURED]
    others = np.flatnonzero(problem.labels == source)
    nearest = []
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        chunk = rows[start : start + _ROWS_AT_ONCE]
        distances = problem.distances.block(chunk, slice(others[0], others[-1] + 1))
        nearest.append(np.where(chunk[:, None] == others, np.inf, distances).min(axis=1))
    return np.concatenate(nearest)
