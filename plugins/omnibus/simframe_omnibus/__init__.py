"""The default test: many label-free statistics on one set of permutations, combined into one exact test."""

from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from simframe.plugin import Floats, InputError, Labellings, Problem, Statistic, hookimpl, working_bytes
from simframe_omnibus.battery import Battery
from simframe_omnibus.budget import can_afford_all_pairs
from simframe_omnibus.combine import TIE, conclude
from simframe_omnibus.counted import counted_statistic
from simframe_omnibus.effect import describe_effect, reading
from simframe_omnibus.terms import Terms, conclude_together
from simframe_omnibus.text import sections
from simframe_omnibus.views import views_of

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
    views = views_of(problem)
    battery = Battery(views[0], exact=path == "exact")
    batteries = [battery, *(Battery(view, exact=path == "exact", bundles=battery.bundles) for view in views[1:])]
    terms = [Terms(own.sources, own.traits, len(problem.sizes)) for own in batteries]

    def measure(labellings: Labellings) -> Floats:
        return np.hstack([one.measure(labellings, own.gather) for one, own in zip(batteries, terms, strict=True)])

    @cache
    def effect() -> dict[str, Any]:
        return max(map(describe_effect, views, batteries), key=lambda details: details["effect_size"])

    return Statistic(
        measure=measure,
        tolerance=TIE,
        conclude=partial(conclude_together, terms),
        # The combined statistic exists only among permutations. Without them the effect size stands in for it.
        report=lambda scores: np.full(len(scores), effect()["effect_size"]),
        estimate=lambda observed: effect()["effect_size"],
        details=lambda observed, outcome: {**effect(), "path": path},
        rows=battery.bundles.rows[0] if battery.bundles.size > 1 else None,
        strata=battery.bundles.stack_of_row(problem.n_rows),
        batch=max(1, min(_LARGEST_BATCH, working_bytes() // len(battery.labels))),
    )
