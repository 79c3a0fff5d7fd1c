"""From many scores for each labelling to one p-value. All labellings are treated alike, so the test is exact."""

from collections.abc import Sequence

import numpy as np

from simframe.plugin import Floats, Integers, Outcome, Scores

TIE = 1e-9
"""Scores are standardised, so one tolerance serves for all."""
_TAIL_SHARE = 0.2
_MOST_IN_TAIL = 50
_LEAST_TAIL_SCALE = 0.4
"""In standard deviations of the scores."""
_FULL_SURPRISE = 20.0
_MOST_GAIN_OVER_RANK = 3


def conclude(scores: Scores, components: Sequence[str], weights: Floats) -> Outcome:
    """Combine the columns of scores. Each belongs to one of the `components`, and has one of the `weights`."""
    return conclude_from_surprises(surprises(scores.values.T), components, weights)


def conclude_from_surprises(surprise: Floats, components: Sequence[str], weights: Floats) -> Outcome:
    """Combine J x (B + 1) surprises, of which the observed labelling's come first."""
    weighted_reciprocals = np.exp(surprise) * (weights / weights.sum())[:, None]
    owners = np.array(components)
    evidence = {name: np.log(weighted_reciprocals[owners == name].sum(axis=0)) for name in dict.fromkeys(components)}
    strongest = np.max(list(evidence.values()), axis=0)
    adjusted = {name: float(np.mean(strongest >= own[0] - TIE)) for name, own in evidence.items()}
    return Outcome(
        pvalue=min(adjusted.values()),
        statistic=float(strongest[0]),
        null_distribution=strongest,
        details={"components": adjusted},
    )


def surprises(scores: Floats) -> Floats:
    """For J x (B + 1) scores, give minus the logarithm of each one's p-value within its row.

    Ranks cannot tell a labelling that barely leads from one that leads by far, and each of the J rows has a leader.
    So the highest scores take their p-values from an exponential tail that is fitted to them.
    """
    n_labellings = scores.shape[1]
    order = np.argsort(scores, axis=1)
    ascending = np.take_along_axis(scores, order, axis=1)
    is_new = np.diff(ascending, axis=1, prepend=-np.inf) > TIE * np.maximum(1, np.abs(ascending))
    n_below = np.maximum.accumulate(is_new * np.arange(n_labellings), axis=1)
    ascending = np.take_along_axis(ascending, n_below, axis=1)  # tied scores are now equal
    in_order = np.log(n_labellings / (n_labellings - n_below))

    n_in_tail = min(max(1, round(_TAIL_SHARE * n_labellings)), _MOST_IN_TAIL, n_labellings - 1)
    if n_in_tail:
        is_beyond_start = ascending[:, -n_in_tail:] > ascending[:, [-n_in_tail - 1]]
        fitted = _tail_surprises(ascending, n_below, n_in_tail)
        in_order[:, -n_in_tail:] = np.where(is_beyond_start, fitted, in_order[:, -n_in_tail:])
    found = np.empty_like(in_order)
    np.put_along_axis(found, order, in_order, axis=1)
    return found


def _tail_surprises(ascending: Floats, n_below: Integers, n_in_tail: int) -> Floats:
    """Give the surprises of the highest scores in each row, by an exponential distribution that starts below them."""
    n_labellings = ascending.shape[1]
    start = ascending[:, [-n_in_tail - 1]]
    excess = ascending[:, -n_in_tail:] - start
    # The leader counts as no higher than the runner-up, so that it does not mask itself.
    runner_up_excess = ascending[:, [-2]] - start
    scale = np.minimum(excess, runner_up_excess).sum(axis=1) / max(1, n_in_tail - 1)
    scale = np.maximum(scale, _LEAST_TAIL_SCALE * ascending.std(axis=1) + TIE)
    fitted = np.log(n_labellings / (n_in_tail + 0.5)) + excess / scale[:, None]

    # One freak score must not outweigh several that lead by far, so surprise all but levels off.
    fitted = np.minimum(fitted, _FULL_SURPRISE + 1e-3 * np.log1p(fitted))
    n_others_as_high = n_labellings - 1 - n_below[:, -n_in_tail:]
    with np.errstate(divide="ignore"):
        return np.minimum(fitted, np.log(_MOST_GAIN_OVER_RANK * n_labellings / n_others_as_high))
