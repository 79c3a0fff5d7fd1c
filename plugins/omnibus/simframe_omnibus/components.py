"""The statistics that are combined, their tiers, and the components under which they are reported."""

from collections.abc import Mapping
from enum import IntEnum

import attrs

from simframe.plugin import Floats
from simframe_omnibus.sources import LONG_WAVES, WAVES, Source
from simframe_omnibus.summaries import Summary, column_peak, early_peak, mean, peak


class Tier(IntEnum):
    """A statistic's weight, before `weighting` adjusts it to the table."""

    LOW = 1
    """It seeks a rare kind of difference, or mostly repeats another statistic."""
    USUAL = 3
    HIGH = 12
    """It seeks a common kind of difference, or one that the others would miss."""
    LEADING = 80
    """It seeks a plain shift. That is the commonest difference, and the one at which simple tests aim."""


@attrs.frozen
class Term:
    """One of the statistics that are combined: a summary of the scores of its sources, if the table has any."""

    tier: Tier
    summary: Summary
    sources: tuple[Source, ...] = attrs.field(
        validator=attrs.validators.deep_iterable(attrs.validators.instance_of(Source))
    )
    in_plane: Tier | None = None
    """Its tier among one or two columns, where rows lie close enough together to show fine detail."""

    def score(self, measured: Mapping[Source, Floats]) -> Floats:
        """Give the m x B scores."""
        return self.summary([measured[source] for source in self.sources if source in measured])


def _term(tier: Tier, summary: Summary, *sources: Source, in_plane: Tier | None = None) -> Term:
    return Term(tier, summary, sources, in_plane)


COMPONENTS = {
    "location": [
        _term(Tier.LEADING, mean, Source.WIDE_KERNEL),
        _term(Tier.LEADING, mean, Source.NORMAL_SCORE, Source.CATEGORY),
        _term(Tier.LEADING, mean, Source.CHANGE),
        _term(Tier.HIGH, mean, Source.CHANGE_RANK),
        _term(Tier.HIGH, mean, Source.BLOCK_MEAN),
        _term(Tier.USUAL, peak, Source.BLOCK_MEAN),
        _term(Tier.USUAL, mean, Source.WAVE_1),
        _term(Tier.USUAL, mean, Source.RESIDUAL),
        _term(Tier.LOW, peak, Source.AXIS, Source.RESIDUAL),
        _term(Tier.HIGH, mean, Source.CLUSTER_OFFSET),
    ],
    "spread": [
        _term(Tier.USUAL, mean, Source.REMOTENESS),
        _term(Tier.HIGH, mean, Source.RADIUS),
        _term(Tier.USUAL, mean, Source.SPREAD),
        _term(Tier.LOW, peak, Source.OUTLIERS),
        _term(Tier.HIGH, mean, Source.INNER_SPREAD),
        _term(Tier.USUAL, peak, Source.INNER_SPREAD),
        _term(Tier.USUAL, mean, Source.RAW_RADIUS),
        _term(Tier.USUAL, mean, Source.WHITENED_RADIUS),
        _term(Tier.LOW, mean, Source.RESIDUAL_RADIUS),
    ],
    "shape": [
        _term(Tier.USUAL, mean, Source.MIDDLE_KERNEL),
        _term(Tier.USUAL, mean, Source.TAIL),
        _term(Tier.USUAL, mean, Source.SKEW),
        _term(Tier.LOW, mean, Source.KURTOSIS),
        _term(Tier.LOW, mean, *WAVES, in_plane=Tier.HIGH),
    ],
    "dependence": [
        _term(Tier.HIGH, mean, Source.PRODUCT),
        _term(Tier.USUAL, early_peak, Source.PRODUCT),
        _term(Tier.LOW, peak, Source.PRODUCT),
        _term(Tier.USUAL, mean, Source.INNER_PRODUCT),
        _term(Tier.USUAL, peak, Source.INNER_PRODUCT),
        _term(Tier.LOW, peak, Source.MAIN_AXIS_SPREAD),
        _term(Tier.LOW, peak, Source.AXIS_SPREAD, Source.RESIDUAL_SPREAD),
        _term(Tier.LOW, peak, Source.BENT_PRODUCT),
        _term(Tier.LOW, mean, Source.WAVE_PRODUCT, in_plane=Tier.USUAL),
        _term(Tier.LOW, peak, Source.WAVE_PRODUCT),
        _term(Tier.HIGH, peak, Source.SUBGROUP),
    ],
    "local structure": [
        _term(Tier.USUAL, mean, Source.NARROW_KERNEL, in_plane=Tier.LEADING),
        _term(Tier.USUAL, mean, Source.CLOSE_PAIRS),
        _term(Tier.USUAL, mean, Source.NEAR_GRAPH),
        _term(Tier.USUAL, mean, Source.WIDE_GRAPH, in_plane=Tier.HIGH),
        _term(Tier.USUAL, mean, Source.SPARSENESS),
        _term(Tier.LOW, peak, Source.OFFSET, Source.OFFSET_SPREAD, Source.OFFSET_PRODUCT),
        _term(Tier.LOW, mean, Source.OFFSET_RADIUS),
        _term(Tier.HIGH, mean, Source.CLUSTER_CENTRE),
        _term(Tier.HIGH, mean, Source.CLUSTER_COVARIANCE),
        _term(Tier.USUAL, peak, Source.CLUSTER_OFFSET, Source.CLUSTER_OFFSET_SPREAD, Source.CLUSTER_OFFSET_PRODUCT),
        _term(Tier.HIGH, mean, Source.CLUSTER_OFFSET_RADIUS),
    ],
    "single columns": [
        _term(Tier.USUAL, peak, Source.NORMAL_SCORE),
        _term(Tier.LEADING, peak, Source.CHANGE),
        _term(Tier.USUAL, peak, Source.CATEGORY),
        _term(Tier.LOW, peak, Source.SPREAD),
        _term(Tier.LOW, column_peak, *LONG_WAVES),
        _term(Tier.LOW, column_peak, *WAVES),
        _term(Tier.LOW, peak, Source.TAIL, Source.FAR_TAIL),
        _term(Tier.LOW, peak, Source.TIES),
        _term(Tier.USUAL, peak, Source.RARITY),
    ],
}
