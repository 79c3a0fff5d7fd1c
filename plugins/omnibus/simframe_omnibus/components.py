"""The statistics that are combined, their weights, and the components under which they are reported."""

import math
from collections.abc import Mapping

import attrs
import numpy as np

from simframe.plugin import Floats
from simframe_omnibus.sources import LONG_WAVES, WAVES, Source
from simframe_omnibus.summaries import Summary, column_peak, early_peak, mean, peak


@attrs.frozen
class Term:
    """One of the statistics that are combined."""

    weights: tuple[float, float, float]
    """For tables of 2, 8 and 64 columns."""
    summary: Summary
    sources: tuple[Source, ...]
    """The term applies if there is any of them."""

    def score(self, measured: Mapping[Source, Floats]) -> Floats:
        return self.summary([measured[source] for source in self.sources if source in measured])


def _term(weight: float | tuple[float, float, float], summary: Summary, *sources: Source) -> Term:
    return Term(weight if isinstance(weight, tuple) else (weight,) * 3, summary, sources)


def weight_of(
    component: str, term: Term, n_columns: int, fewest_rows: int, n_scarce_levels: int, clustering: float
) -> float:
    """Weights trade power between kinds of difference."""
    weight = math.exp(np.interp(math.log(max(1, n_columns)), np.log([2, 8, 64]), np.log(term.weights)))
    if term.sources == (Source.RARITY,) and n_scarce_levels:  # one such level is suspicious, a long tail of them is not
        weight += _FOR_SCARCE_LEVEL / n_scarce_levels
    smallness = float(np.interp(math.log(fewest_rows), np.log([20, 100]), [1, 0]))
    favour = 1 + clustering * max(_FAVOURED.get(source, 0) for source in term.sources)
    return weight * _FOR_SMALL_SAMPLE[component] ** smallness * favour


_FAVOURED = {
    Source.BLOCK_MEAN: 150,
    Source.NORMAL_SCORE: 6,
    Source.CATEGORY: 6,
    Source.INNER_SPREAD: 15,
    Source.INNER_PRODUCT: 15,
}
"""Where rows cluster, too little evidence is left to search widely."""
_FOR_SCARCE_LEVEL = 110
_FOR_SMALL_SAMPLE = {
    "location": 1.3,
    "spread": 4.0,
    "shape": 1.0,
    "dependence": 0.8,
    "local structure": 0.7,
    "single columns": 0.8,
}
"""A few rows can show their centre and spread, and little else."""

# The weights were fitted to simulated differences and to changes made in real tables, and then rounded.
COMPONENTS = {
    "location": [
        _term(22, mean, Source.WIDE_KERNEL),
        _term((60, 80, 155), mean, Source.NORMAL_SCORE, Source.CATEGORY),
        _term(10, mean, Source.BLOCK_MEAN),
        _term(2, peak, Source.BLOCK_MEAN),
        _term(3, mean, Source.WAVE_1),
        _term(2.5, mean, Source.RESIDUAL),
        _term(1, peak, Source.AXIS, Source.RESIDUAL),
        _term(16, mean, Source.CLUSTER_OFFSET),
    ],
    "spread": [
        _term(2.5, mean, Source.REMOTENESS),
        _term(7.5, mean, Source.RADIUS),
        _term(2.5, mean, Source.SPREAD),
        _term(2, peak, Source.OUTLIERS),
        _term(8, mean, Source.INNER_SPREAD),
        _term(4, peak, Source.INNER_SPREAD),
        _term((4, 4, 6), mean, Source.RAW_RADIUS),
        _term(2.5, mean, Source.WHITENED_RADIUS),
        _term(1.5, mean, Source.RESIDUAL_RADIUS),
    ],
    "shape": [
        _term(2.5, mean, Source.MIDDLE_KERNEL),
        _term(4, mean, Source.TAIL),
        _term(3, mean, Source.SKEW),
        _term(1, mean, Source.KURTOSIS),
        _term((8, 1.5, 1.5), mean, *WAVES),
    ],
    "dependence": [
        _term((6, 7, 11), mean, Source.PRODUCT),
        _term(2.5, early_peak, Source.PRODUCT),
        _term(0.7, peak, Source.PRODUCT),
        _term(5, mean, Source.INNER_PRODUCT),
        _term(4, peak, Source.INNER_PRODUCT),
        _term(0.7, peak, Source.MAIN_AXIS_SPREAD),
        _term(1.2, peak, Source.AXIS_SPREAD, Source.RESIDUAL_SPREAD),
        _term(0.7, peak, Source.BENT_PRODUCT),
        _term((4, 1, 1), mean, Source.WAVE_PRODUCT),
        _term(0.7, peak, Source.WAVE_PRODUCT),
        _term(16, peak, Source.SUBGROUP),
    ],
    "local structure": [
        _term((90, 5, 5), mean, Source.NARROW_KERNEL),
        _term((0.5, 4, 4), mean, Source.CLOSE_PAIRS),
        _term(2.5, mean, Source.NEAR_GRAPH),
        _term((12, 5, 5), mean, Source.WIDE_GRAPH),
        _term((6, 2.5, 3.5), mean, Source.SPARSENESS),
        _term(2, peak, Source.OFFSET, Source.OFFSET_SPREAD, Source.OFFSET_PRODUCT),
        _term(1.5, mean, Source.OFFSET_RADIUS),
        _term(16, mean, Source.CLUSTER_CENTRE),
        _term(10, mean, Source.CLUSTER_COVARIANCE),
        _term(2.5, peak, Source.CLUSTER_OFFSET, Source.CLUSTER_OFFSET_SPREAD, Source.CLUSTER_OFFSET_PRODUCT),
        _term(8, mean, Source.CLUSTER_OFFSET_RADIUS),
    ],
    "single columns": [
        _term((4, 5, 8), peak, Source.NORMAL_SCORE),
        _term(3.5, peak, Source.CATEGORY),
        _term(1.8, peak, Source.SPREAD),
        _term(1, column_peak, *LONG_WAVES),
        _term(0.8, column_peak, *WAVES),
        _term(1, peak, Source.TAIL, Source.FAR_TAIL),
        _term(1.3, peak, Source.TIES),
        _term(6, peak, Source.RARITY),
    ],
}
