"""A test under weights and covariates: contrasts of many bounded features, resampled by random signs."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from simframe.plugin import Floats, Labellings, Outcome, Problem, Statistic, format_number, hookimpl
from simframe_adjusted.adjustment import Adjustment
from simframe_adjusted.features import in_parts, joint_features
from simframe_adjusted.signs import Terms
from simframe_omnibus import conclude, reading

__all__ = ["Adjustment", "simframe_statistic"]

_FAMILIES = {
    "level": ("location", 6),
    "category shares": ("location", 4),
    "missingness": ("location", 1),
    "axes": ("location", 1),
    "spread": ("spread", 1),
    "overall spread": ("spread", 3),
    "shape": ("shape", 1),
    "products": ("dependence", 1.5),
    "axis spread": ("dependence", 1),
    "wide bumps": ("local structure", 0.5),
    "narrow bumps": ("local structure", 1),
    "modified": ("dependence on the covariates", 1.5),
}
"""Each family's component, and its weight."""
_LEVEL = 0.05
_LABELLINGS_AT_ONCE = 250


@hookimpl
def simframe_statistic(problem: Problem) -> Statistic:
    adjustment = Adjustment(problem.pool, problem.seed)
    for message in adjustment.support.warnings():
        problem.warn(message)
    families = _families(adjustment)
    # Each family is scored by the mean of its features' squares, and by the largest.
    components, weights = zip(*(_FAMILIES[name] for name in families for _ in range(2)), strict=True)

    def measure(labellings: Labellings) -> Floats:
        squares = (terms.squares(labellings.labels) for terms in families.values())
        return np.column_stack([reduce(own, axis=1) for own in squares for reduce in (np.mean, np.max)])

    effect = _effect_size(Terms.joined(list(families.values())))
    return Statistic(
        measure=measure,
        scheme=adjustment.signs,
        conclude=lambda scores: conclude(scores, components, np.array(weights, float)),
        report=lambda scores: np.full(len(scores), effect),
        estimate=lambda observed: effect,
        details=lambda observed, outcome: _details(adjustment, effect, outcome),
        batch=_LABELLINGS_AT_ONCE,
    )


def _families(adjustment: Adjustment) -> dict[str, Terms]:
    found: dict[str, list[Terms]] = {}
    for name, features in _features(adjustment):
        if features.shape[1]:
            found.setdefault(name, []).append(adjustment.terms(features))
    if modified := adjustment.modified_terms(np.hstack([column.factors for column in adjustment.columns])):
        found["modified"] = [modified]
    if not found:  # no column varies
        found["level"] = [adjustment.terms(np.zeros((len(adjustment.weights), 1), np.float32))]
    return {name: Terms.joined(parts) for name, parts in found.items()}


def _features(adjustment: Adjustment) -> Iterator[tuple[str, Floats]]:
    columns = adjustment.columns
    for name in _FAMILIES:
        for part in in_parts(column.aspects[name] for column in columns if name in column.aspects):
            yield name, part
    yield from joint_features(columns, adjustment.rng)


def _effect_size(terms: Terms) -> float:
    """Of the features that stand out, give the largest share of variance between two equally large samples."""
    squares = terms.observed**2
    stands_out = squares > 2 * math.log(squares.size) + 2
    shares = terms.effects[stands_out] ** 2 / 4 * (1 - 1 / squares[stands_out])
    return float(min(1.0, shares.max(initial=0)))


def _details(adjustment: Adjustment, effect: float, outcome: Outcome) -> dict[str, Any]:
    support = adjustment.support
    details: dict[str, Any] = {
        "effect_size": effect,
        "effect": reading(effect),
        "effective_sizes": support.effective_sizes.tolist(),
    }
    if adjustment.pool.covariates is not None:
        details["overlap"] = float(support.overlaps.min())
    if support.is_thin and outcome.pvalue is not None and outcome.pvalue > _LEVEL:
        details["sentence"] = (
            f"Too little is left to compare, after weighting and adjusting, to say whether the samples differ "
            f"(p = {format_number(outcome.pvalue, 3)})."
        )
    return details
