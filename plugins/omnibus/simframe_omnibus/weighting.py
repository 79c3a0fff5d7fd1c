"""The weight of each statistic: its tier, adjusted to the table.

Weights only trade power between kinds of difference. They must be the same whichever labelling is the observed one,
or the test is not exact. registry/default_weights.md shows what each rule here is worth.
"""

import math

import attrs
import numpy as np

from simframe_omnibus.components import Term, Tier
from simframe_omnibus.sources import Source

_PLANE_COLUMNS = 2
_MIDDLING_COLUMNS = 8
_MANY_COLUMNS = 64
_SHIFT_AMONG_MANY_COLUMNS = 2
"""Among many columns, the rows show little but a shift."""
_FEW_ROWS = 20
_ENOUGH_ROWS = 100
_SPREAD_OF_FEW_ROWS = 4
"""Beyond their centre, a few rows can show their spread and little else."""
_CLUSTERED_FACTORS = {
    Source.BLOCK_MEAN: 150,
    Source.INNER_SPREAD: 15,
    Source.INNER_PRODUCT: 15,
    Source.NORMAL_SCORE: 6,
    Source.CATEGORY: 6,
}
"""Where the rows of a block are alike, too little evidence is left to search widely."""
_MATCHED_FACTOR = 8
"""Rows are paired in order to measure their change, so that is where most of the weight belongs."""


@attrs.frozen(kw_only=True)
class Traits:
    """All that the weights depend on. No permutation changes any of it."""

    smallest_sample: float
    """The number of rows in the smallest sample, on average over the labellings."""
    n_columns: int = _MIDDLING_COLUMNS
    """A given distance counts as a middling number of them."""
    n_scarce_levels: int = 0
    clustering: float = 0.0
    """From 0 to 1: how alike the rows of a block are."""
    matched_share: float = 0.0
    """From 0 to 1: how much of the design consists of pairs, or larger matched sets."""


def weight_of(component: str, term: Term, traits: Traits) -> float:
    """Give a term's weight. Only the ratios of the weights matter."""
    weight = _between(traits.n_columns, {_PLANE_COLUMNS: term.in_plane or term.tier, _MIDDLING_COLUMNS: term.tier})
    if term.tier is Tier.LEADING:
        weight *= _between(traits.n_columns, {_MIDDLING_COLUMNS: 1, _MANY_COLUMNS: _SHIFT_AMONG_MANY_COLUMNS})
    if component == "spread":
        weight *= _between(traits.smallest_sample, {_FEW_ROWS: _SPREAD_OF_FEW_ROWS, _ENOUGH_ROWS: 1})
    if Source.RARITY in term.sources and traits.n_scarce_levels:
        # One scarce level is suspicious, and a long tail of them is not.
        weight += Tier.LEADING / traits.n_scarce_levels
    return weight * _factor_for_design(term, traits)


def _factor_for_design(term: Term, traits: Traits) -> float:
    if Source.CHANGE in term.sources or Source.CHANGE_RANK in term.sources:
        return _MATCHED_FACTOR * traits.matched_share
    factor = traits.clustering * max(_CLUSTERED_FACTORS.get(source, 0) for source in term.sources)
    if {Source.INNER_SPREAD, Source.INNER_PRODUCT}.isdisjoint(term.sources):
        factor *= 1 - traits.matched_share  # in matched sets the changes find a shift better
    return 1 + factor


def _between(count: float, values: dict[int, float]) -> float:
    """Interpolate between the values at two counts, on logarithmic scales. Beyond them, the nearer value holds."""
    return math.exp(np.interp(math.log(max(1, count)), np.log(list(values)), np.log(list(values.values()))))
