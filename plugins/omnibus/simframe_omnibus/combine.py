"""From many scores for each labelling to one p-value. All labellings are treated alike, so the test is exact."""

from collections.abc import Sequence

import numpy as np

from simframe.plugin import Floats, Outcome, Scores

TIE = 1e-9
"""Scores are standardised, so one tolerance serves for all."""
_TAIL_SHARE = 0.2
_MOST_IN_TAIL = 50
_LEAST_TAIL_SCALE = 0.4
_FULL_SURPRISE = 20.0


def conclude(scores: Scores, components: Sequence[str], weights: Floats) -> Outcome:
    """Each score column belongs to one of the `components`, and has one of the `weights`."""
    terms = np.exp(surprises(scores.values.T)) * (weights / weights.sum())[:, None]
    owners = np.array(components)
    evidence = {name: np.log(terms[owners == name].sum(axis=0)) for name in dict.fromkeys(components)}
    strongest = np.max(list(evidence.values()), axis=0)
    adjusted = {name: float(np.mean(strongest >= own[0] - TIE)) for name, own in evidence.items()}
    return Outcome(
        pvalue=min(adjusted.values()),
        statistic=float(strongest[0]),
        null_distribution=strongest,
        details={"components": adjusted},
    )


def surprises(scores: Floats) -> Floats:
    """For J x (B + 1) scores, minus the logarithm of each one's p-value within its row.

    Ranks cannot tell a labelling that barely leads from one that leads by far, and each of the J rows has a leader.
    So the highest scores take their p-values from an exponential tail that is fitted to them.
    """
    count, order = scores.shape[1], np.argsort(scores, axis=1)
    ascending = np.take_along_axis(scores, order, axis=1)
    is_new = np.diff(ascending, axis=1, prepend=-np.inf) > TIE * np.maximum(1, np.abs(ascending))
    below = np.maximum.accumulate(is_new * np.arange(count), axis=1)
    ascending = np.take_along_axis(ascending, below, axis=1)  # tied scores are now equal
    found = np.log(count / (count - below))

    in_tail = min(max(1, round(_TAIL_SHARE * count)), _MOST_IN_TAIL, count - 1)
    if in_tail:
        excess = ascending[:, -in_tail:] - ascending[:, [-in_tail - 1]]
        # The leader counts as no higher than the runner-up, so that it does not mask itself.
        scale = np.minimum(excess, ascending[:, [-2]] - ascending[:, [-in_tail - 1]]).sum(axis=1) / max(1, in_tail - 1)
        scale = np.maximum(scale, _LEAST_TAIL_SCALE * ascending.std(axis=1) + TIE)
        fitted = np.log(count / (in_tail + 0.5)) + excess / scale[:, None]
        # One freak score must not outweigh several that lead by far, so surprise all but levels off.
        fitted = np.minimum(fitted, _FULL_SURPRISE + 1e-3 * np.log1p(fitted))
        rivals = count - 1 - below[:, -in_tail:]
        with np.errstate(divide="ignore"):
            fitted = np.minimum(fitted, np.log(3 * count / rivals))
        found[:, -in_tail:] = np.where(excess > 0, fitted, found[:, -in_tail:])
    np.put_along_axis(found, order, found.copy(), axis=1)
    return found
