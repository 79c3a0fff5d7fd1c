"""The default test: many label-free statistics on one set of permutations, combined into one exact test."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simframe.builtin.omnibus.combine import TIE, conclude
from simframe.builtin.omnibus.evidence import Evidence
from simframe.plugin import Floats, Labellings, Problem, Statistic, hookimpl

_TITLES = {
    "wide kernel": "location",
    "sum levels": "location",
    "sum remoteness": "spread",
    "sum product": "dependence",
    "max product": "dependence",
    "max thin": "dependence",
    "kernel 4": "local structure",
    "graph 8": "local structure",
    "max levels": "single columns",
    "max spread": "single columns",
}


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    evidence = Evidence(problem, exact=True)
    observed = evidence.scores(problem.labels[:, None])
    names = [name for name in _TITLES if name in observed]
    effect = float(np.clip(observed["graph 24"].max() * evidence.pairs[2].size / (evidence.pairs[2].degree or 1), 0, 1))

    def measure(labellings: Labellings) -> Floats:
        found = evidence.scores(np.ascontiguousarray(labellings.labels.T))
        return np.column_stack([found[name].sum(axis=0) for name in names])

    return Statistic(
        measure=measure,
        tolerance=TIE,
        conclude=lambda scores: conclude(scores, [_TITLES[name] for name in names], np.ones(len(names))),
        estimate=lambda _: effect,
        details=lambda *_: {"effect_size": effect},
    )
