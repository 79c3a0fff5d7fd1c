"""The default test: many label-free statistics on one set of permutations, combined into one exact test."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from simframe.plugin import InputError, Problem, Statistic, hookimpl, working_bytes
from simframe_omnibus.battery import Battery
from simframe_omnibus.budget import can_afford_all_pairs
from simframe_omnibus.combine import TIE, conclude
from simframe_omnibus.counted import counted_statistic
from simframe_omnibus.effect import describe_effect, reading
from simframe_omnibus.terms import Terms
from simframe_omnibus.text import sections

__all__ = ["conclude", "reading", "sections", "simframe_statistic"]

_LARGEST_BATCH = 2000


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    if problem.pool.counts is not None and not problem.distance_was_given:
        return counted_statistic(problem.pool, problem.seed)
    if problem.pool.counts is not None:
        raise InputError("These counts are too large to go with a distance. Leave it out, or give max_rows=.")
    path = options["path"]
    if path == "auto":
        path = "exact" if can_afford_all_pairs(problem) else "large-sample"
    battery = Battery(problem, exact=path == "exact")
    terms = Terms(battery.sources, battery.traits, len(problem.sizes))

    @cache
    def effect() -> dict[str, Any]:
        return describe_effect(problem, battery)

    return Statistic(
        measure=lambda labellings: battery.measure(labellings, terms.gather),
        tolerance=TIE,
        conclude=terms.conclude,
        # The combined statistic exists only among permutations. Without them the effect size stands in for it.
        report=lambda scores: np.full(len(scores), effect()["effect_size"]),
        estimate=lambda observed: effect()["effect_size"],
        details=lambda observed, outcome: {**effect(), "path": path},
        rows=battery.bundles.rows[0] if battery.bundles.size > 1 else None,
        strata=battery.bundles.stack_of_row(problem.n_rows),
        batch=max(1, min(_LARGEST_BATCH, working_bytes() // len(battery.labels))),
    )
