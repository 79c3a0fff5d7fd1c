"""The size of a change within pairs or matched sets, and the words for it.

The effect size is the share of the squared changes that all sets have in common. For pairs whose mean change is d
standard deviations of the changes, that is d^2 / (1 + d^2).
"""

import math
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Problem, format_number
from simframe_omnibus.allocation import contrasted_samples
from simframe_omnibus.columns import GRADED_KINDS, near_one
from simframe_omnibus.matched import MatchedSets

_CHANCE_OF_STANDING_OUT = 0.05
_READINGS = ((0.04, "tiny"), (0.2, "small"), (0.39, "medium"), (math.inf, "large"))
"""Mean changes of 0.2, 0.5 and 0.8 standard deviations of the changes have these effect sizes."""


@attrs.frozen
class ClearestChange:
    """The graded column whose change is the most consistent."""

    column: int
    effect: float


def clearest_change(problem: Problem, matched: MatchedSets) -> ClearestChange | None:
    """Find the column whose change stands out most, if any does so beyond chance."""
    from scipy.special import betainc

    table = problem.table
    samples = contrasted_samples(len(problem.sizes))
    memberships = [_centred_membership(matched, sample) for sample in samples]
    explained: dict[int, float] = {}
    for column in table.of_kind(*GRADED_KINDS).tolist():
        changes = matched.changes(near_one(table.values.T[[column]])[0])
        if changes.any():
            explained[column] = max(_squared_correlation(changes, membership) for membership in memberships)
    if not explained or matched.freedom < 2:
        return None
    column = max(explained, key=explained.__getitem__)
    pvalue = betainc((matched.freedom - 1) / 2, 0.5, 1 - explained[column])  # on pairs, that of the t test
    if pvalue * len(explained) * len(samples) > _CHANCE_OF_STANDING_OUT:
        return None
    by_chance = 1 / matched.freedom
    return ClearestChange(column, (explained[column] - by_chance) / (1 - by_chance))


def paired_details(
    problem: Problem, matched: MatchedSets, effect: float, change: ClearestChange | None
) -> dict[str, Any]:
    """Put the effect size into words and, for pairs, give the clearest change in its column's own unit."""
    noun = "pair" if len(problem.sizes) == 2 else "matched set"
    word = "too small to measure with these rows"
    if effect > 0:
        word = next(word for limit, word in _READINGS if effect < limit)
    reading = f"{word} (0 is no change in common, 1 is the same change in every {noun})"
    if change is None or len(problem.sizes) > 2:
        return {"effect": reading}
    figures = _figures(problem, matched, change.column)
    return {"effect": f"{reading}. {_sentence(problem, figures, change.column)}", "paired_change": figures}


def _centred_membership(matched: MatchedSets, sample: int) -> Floats:
    is_in = matched.labels == sample
    chances = np.bincount(matched.sets, is_in) / np.bincount(matched.sets)
    return is_in - chances[matched.sets]


def _squared_correlation(first: Floats, second: Floats) -> float:
    norms = (first @ first) * (second @ second)
    return min(1.0, float((first @ second) ** 2 / norms)) if norms else 0.0


def _figures(problem: Problem, matched: MatchedSets, column: int) -> dict[str, Any]:
    """Describe the second sample's value less the first's, over the pairs that have both."""
    table = problem.unscaled_table
    differences = _differences(matched.means(table.values[:, column]), matched.sets, matched.labels)
    differences = differences[~np.isnan(differences)]
    scaled = near_one(differences[None])[0]
    deviation = scaled.std(ddof=1)
    return {
        "column": table.names[column],
        "mean_change": float(differences.mean()),
        "standardized_change": float(scaled.mean() / deviation) if deviation > 1e-9 else None,
        "pairs": len(differences),
        "rose": int(np.count_nonzero(differences > 0)),
        "fell": int(np.count_nonzero(differences < 0)),
    }


def _differences(means: Floats, sets: Integers, labels: Integers) -> Floats:
    return np.bincount(sets, np.where(labels == 1, means, -means)).astype(float)


def _sentence(problem: Problem, figures: dict[str, Any], column: int) -> str:
    first, second = problem.sample_names
    kind = problem.unscaled_table.kinds[column]
    size = abs(figures["mean_change"])
    if kind == "boolean":
        amount = f"{format_number(100 * size, 3)} percentage points"
    else:
        unit = {"date": " days", "ordered": " levels"}.get(kind, "")
        amount = f"{format_number(size, 3)}{unit} on average"
    if figures["standardized_change"] is not None:
        amount += f", which is {abs(figures['standardized_change']):.2f} standard deviations of the changes"
    direction = "rose" if figures["mean_change"] > 0 else "fell"
    return (
        f"From {first!r} to {second!r}, {figures['column']!r} {direction} by {amount}. "
        f"It rose in {figures['rose']} of {figures['pairs']} pairs, and fell in {figures['fell']}."
    )
