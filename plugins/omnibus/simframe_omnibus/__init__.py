"""The default test: many label-free statistics on one set of permutations, combined into one exact test."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from simframe.plugin import Floats, Outcome, Problem, Statistic, hookimpl, working_bytes
from simframe_omnibus.battery import Battery
from simframe_omnibus.budget import can_afford_all_pairs
from simframe_omnibus.combine import TIE, conclude
from simframe_omnibus.components import COMPONENTS, weight_of
from simframe_omnibus.effect import effect_size, reading
from simframe_omnibus.sources import Source

_LARGEST_BATCH = 2000


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    path = options["path"]
    if path == "auto":
        path = "exact" if can_afford_all_pairs(problem) else "large-sample"
    battery = Battery(problem, exact=path == "exact")
    sources = battery.sources
    terms = [(name, term) for name, own in COMPONENTS.items() for term in own if not sources.isdisjoint(term.sources)]
    # Among more than two samples, all may differ a little, or one a lot.
    poolings = (np.sum,) if len(problem.sizes) == 2 else (np.sum, np.max)
    owners = [name for name, _ in terms for _ in poolings]
    traits = battery.n_columns, min(problem.sizes), battery.n_scarce_levels, battery.clustering
    weights = np.repeat([weight_of(name, term, *traits) for name, term in terms], len(poolings))

    def gather(measured: Mapping[Source, Floats]) -> Floats:
        by_sample = (term.score(measured) for _, term in terms)
        return np.column_stack([pool(scores, axis=0) for scores in by_sample for pool in poolings])

    @cache
    def effect() -> float:
        return effect_size(battery)

    def details(observed: Any, outcome: Outcome) -> dict[str, Any]:
        return {"effect_size": effect(), "effect": reading(effect()), "path": path}

    return Statistic(
        measure=lambda labellings: battery.measure(labellings, gather),
        tolerance=TIE,
        conclude=lambda scores: conclude(scores, owners, weights),
        # The combined statistic exists only among permutations. Without them the effect size stands in for it.
        report=lambda scores: np.full(len(scores), effect()),
        estimate=lambda _: effect(),
        details=details,
        rows=battery.bundles[0] if len(battery.bundles) > 1 else None,
        batch=max(1, min(_LARGEST_BATCH, working_bytes() // len(battery.labels))),
    )
