"""The default test: many label-free statistics on one set of permutations, combined into one exact test."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from simframe.plugin import Floats, Outcome, Problem, Statistic, hookimpl, working_bytes
from simframe_omnibus.combine import TIE, conclude
from simframe_omnibus.components import COMPONENTS, weight_of
from simframe_omnibus.effect import effect_size, reading
from simframe_omnibus.evidence import Evidence
from simframe_omnibus.units import favour

_MOST_ROWS_EXACT = 2000
_MOST_PRODUCTS_EXACT = 3 * _MOST_ROWS_EXACT**2
"""Pairs of rows times samples."""


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    path = options["path"]
    if path == "auto":
        few = problem.n_rows <= _MOST_ROWS_EXACT and problem.n_rows**2 * len(problem.sizes) <= _MOST_PRODUCTS_EXACT
        path = "exact" if few else "large-sample"
    evidence = Evidence(problem, exact=path == "exact")
    sources = evidence.sources
    terms = [(name, term) for name, own in COMPONENTS.items() for term in own if not sources.isdisjoint(term.sources)]
    # Among more than two samples, all may differ a little, or one a lot.
    poolings = (np.sum,) if len(problem.sizes) == 2 else (np.sum, np.max)
    owners = [name for name, _ in terms for _ in poolings]
    traits = evidence.n_columns, min(problem.sizes), evidence.n_scarce_levels
    each = [weight_of(name, term, *traits) * favour(term.sources, evidence.clustering) for name, term in terms]
    weights = np.repeat(each, len(poolings))

    def gather(measured: Mapping[str, Floats]) -> Floats:
        by_sample = (term.score(measured) for _, term in terms)
        return np.column_stack([pool(scores, axis=0) for scores in by_sample for pool in poolings])

    @cache
    def effect() -> float:
        return effect_size(evidence)

    def details(observed: Any, outcome: Outcome) -> dict[str, Any]:
        return {"effect_size": effect(), "effect": reading(effect()), "path": path}

    return Statistic(
        measure=lambda labellings: evidence.measure(labellings, gather),
        tolerance=TIE,
        conclude=lambda scores: conclude(scores, owners, weights),
        # The combined statistic exists only among permutations. Without them the effect size stands in for it.
        report=lambda scores: np.full(len(scores), effect()),
        estimate=lambda _: effect(),
        details=details,
        rows=evidence.bundles[0] if len(evidence.bundles) > 1 else None,
        batch=max(1, min(2000, working_bytes() // len(evidence.labels))),
    )
