"""An effect size: the share of the variation in sample membership that a row's values can be shown to explain.

Each estimate here sets one sample against the rest as if the two were equally large, is corrected for chance, and
counts only if it stands out from its own noise. The effect size is the largest of them.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from simframe.plugin import Floats, Problem
from simframe_omnibus.axes import gram
from simframe_omnibus.battery import Battery
from simframe_omnibus.feature_sums import Packed
from simframe_omnibus.paired_effect import clearest_change, paired_details
from simframe_omnibus.sources import Source

_STANDS_OUT = 2.3
"""In standard errors."""
_MORE_FOR_GRAPHS = 0.3
"""Their scores are skewed."""
_CHANCE_OF_BLOCKS_STANDING_OUT = 0.1
_FAMILIES_OF_LOCATION = (Source.NORMAL_SCORE, Source.CATEGORY, Source.AXIS)
_READINGS = ((0.01, "tiny"), (0.06, "small"), (0.14, "medium"), (math.inf, "large"))
"""Two normal samples 0.2, 0.5 and 0.8 standard deviations apart have these effect sizes."""


def describe_effect(problem: Problem, battery: Battery) -> dict[str, Any]:
    """Give the result's details on the effect: its size, and the words for it."""
    effect = _effect_size(battery)
    if battery.matched is None or not battery.matched.is_most_of_design:
        return {"effect_size": effect, "effect": reading(effect)}
    change = clearest_change(problem, battery.matched)
    if change is not None:
        effect = max(effect, change.effect)
    return {"effect_size": effect, **paired_details(problem, battery.matched, effect, change)}


def _effect_size(battery: Battery) -> float:
    observed = battery.labels[:, None]
    squares = {source: own[..., 0].astype(float) for source, own in battery.features.squared_z(observed).items()}
    for source in (Source.CHANGE, Source.CHANGE_RANK):  # they have a scale of their own
        squares.pop(source, None)
    of_best_features = _of_best_features if battery.blocks is None else _of_best_features_of_blocks
    estimates = [0.0, *of_best_features(battery, squares)]

    least_z = math.sqrt(_STANDS_OUT**2 + 2 * math.log(len(battery.allocation.samples)))
    for source in _FAMILIES_OF_LOCATION:
        if source in squares:
            estimates += _of_family(battery, battery.features.families[source], squares[source], least_z)
    least_graph_score = (least_z + _MORE_FOR_GRAPHS) * math.sqrt(2)
    for graph in battery.graphs.values():
        scores = graph.scores(observed)[:, 0]
        estimates += (scores[scores > least_graph_score] / graph.full_score).tolist()
    return min(1.0, float(max(estimates)))


def reading(effect: float) -> str:
    """Put an effect size into words."""
    scale = "(0 is alike, 1 is no overlap)"
    if effect == 0:
        return f"too small to measure with these rows {scale}"
    word = next(word for limit, word in _READINGS if effect < limit)
    return f"{word} {scale}"


def _of_best_features(battery: Battery, squares: dict[Source, Floats]) -> Iterator[float]:
    """For each family, give the share of its best feature's variance that lies between the sample and the rest."""
    allocation = battery.allocation
    for source, own_squares in squares.items():
        number, sample = map(int, np.unravel_index(own_squares.argmax(), own_squares.shape))
        best_square = own_squares[number, sample]
        n_looked_at = own_squares.size * len(squares)
        least_square = 2 * math.log(n_looked_at) + _STANDS_OUT**2 - 1
        if best_square <= least_square:
            continue
        family = battery.features.families[source]
        values = [feature for packed in family for feature in packed.values][number].astype(float)
        inside = values[battery.labels == sample]
        outside = values[battery.labels != sample]
        squared_gap = (best_square - 1) * (values @ values) / allocation.freedom / allocation.variances[sample]

        # A few rows can stand out by chance in a skewed feature, so the gap must also be large for their own spread.
        variance_of_gap = inside.var() / len(inside) + outside.var() / len(outside)
        variance_of_gap += squared_gap / min(len(inside), len(outside)) ** 2
        if squared_gap > least_square * variance_of_gap:
            within_bundles = values.var() * (1 / _between_shares(family)[number] - 1)
            yield squared_gap / (squared_gap + 2 * _summed_variance(inside, outside, within_bundles))


def _summed_variance(inside: Floats, outside: Floats, within_bundles: float) -> float:
    """Add up the variance of the rows on either side. That within bundles is shared out like that between them."""
    summed = inside.var() + outside.var()
    sum_of_squares = len(inside) * inside.var() + len(outside) * outside.var()
    pooled = sum_of_squares / (len(inside) + len(outside))
    return summed + within_bundles * (summed / pooled if pooled else 2)


def _of_best_features_of_blocks(battery: Battery, squares: dict[Source, Floats]) -> Iterator[float]:
    """Give each family's best feature, less what the best of so many gets by chance, on the scale of single rows."""
    from scipy.special import betainccinv

    freedom = battery.allocation.freedom
    sample_shares = (np.bincount(battery.labels) / len(battery.labels))[battery.allocation.samples]
    balance = 4 * sample_shares * (1 - sample_shares)
    for source, own_squares in squares.items():
        tail_chance = _CHANCE_OF_BLOCKS_STANDING_OUT / (own_squares.size * len(squares))
        explained_by_chance = betainccinv(0.5, max(0.5, (freedom - 1) / 2), tail_chance)
        chance_square = freedom * min(0.99, explained_by_chance)
        of_blocks = np.clip((own_squares - chance_square) / (freedom - chance_square), 0, 1)
        of_rows = of_blocks * _between_shares(battery.features.families[source])[:, None]
        as_if_balanced = of_rows / (of_rows + balance * (1 - of_rows))
        yield float(as_if_balanced.max())


def _of_family(battery: Battery, family: list[Packed], squares: Floats, least_z: float) -> list[float]:
    """Estimate from the squared distance between the means, over all of a family's features."""
    features = np.concatenate([packed.values for packed in family], dtype=np.float32)
    bundle_size = battery.bundles.size
    if bundle_size > 1:  # bundles overstate the samples' part in the correlations
        sample_ends = np.cumsum(np.bincount(battery.labels))
        for of_sample in np.split(features, sample_ends[:-1], axis=1):
            of_sample -= of_sample.mean(axis=1, keepdims=True) * (1 - bundle_size**-0.5)
    redundancy = _redundancy(features)

    # The cube root of a mean of chi-squares is nearly normal.
    variance = 2 * redundancy / (9 * len(features))
    stands_out = np.cbrt(squares.mean(axis=0)) > 1 - variance + least_z * math.sqrt(variance)
    squared_distances = _between_shares(family) @ (squares - 1) / redundancy / battery.allocation.variances
    squared_distances = squared_distances[stands_out]
    return (squared_distances / (squared_distances + 4)).tolist()


def _redundancy(features: Floats) -> float:
    """Say how many of the F x U features say what one of them says: a feature's summed squared correlations."""
    n_features, n_items = features.shape
    norms = np.sqrt(np.einsum("ij,ij->i", features, features, dtype=float))[:, None]
    features /= np.where(norms > 0, norms, np.inf)
    correlations = gram(features.T if n_features > n_items else features)  # either has the same sum of squares
    by_chance = (n_features - 1) / n_items
    return max(1.0, float(np.vdot(correlations, correlations)) / n_features - by_chance)


def _between_shares(family: list[Packed]) -> Floats:
    return np.concatenate([packed.between_shares for packed in family])
