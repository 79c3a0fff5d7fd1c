"""The default test: many label-free statistics on one set of permutations, combined into one exact test."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simframe.builtin.omnibus.combine import TIE, conclude
from simframe.builtin.omnibus.evidence import EXACT, LARGE, Evidence
from simframe.builtin.omnibus.components import all_scores
from simframe.plugin import Floats, Labellings, Problem, Statistic, hookimpl

_TITLES = {
    "wide kernel": "location",
    "sum level": "location",
    "sum remoteness": "spread",
    "sum product": "dependence",
    "max product": "dependence",
    "max thin": "dependence",
    "middle kernel": "local structure",
    "near graph": "local structure",
    "max level": "single columns",
    "max spread": "single columns",
}


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    evidence = Evidence(problem, EXACT if problem.n_rows <= 10000 else LARGE)
    observed = all_scores(evidence, problem.labels[:, None])
    names = [name for name in _TITLES if name in observed]
    effect = float(np.clip(observed["wide graph"].max() / evidence.graphs["wide graph"].full_score, 0, 1))

    def measure(labellings: Labellings) -> Floats:
        found = all_scores(evidence, np.ascontiguousarray(labellings.labels.T))
        return np.column_stack([found[name].sum(axis=0) for name in names])

    return Statistic(
        measure=measure,
        tolerance=TIE,
        conclude=lambda scores: conclude(scores, [_TITLES[name] for name in names], np.ones(len(names))),
        estimate=lambda _: effect,
        details=lambda *_: {"effect_size": effect},
    )
