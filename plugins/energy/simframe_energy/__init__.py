"""The k-sample energy test of Szekely and Rizzo."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simframe.plugin import BlockSums, Floats, Problem, Statistic, Weights, hookimpl


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    weights = problem.distances.weights()
    if landmarks := options["landmarks"]:
        weights = Weights.through_landmarks(problem.n_rows, problem.distances.quick_block, landmarks, problem.rng)
    sizes = np.array(problem.sizes, float)
    pair_weights = np.outer(sizes, sizes) / np.add.outer(sizes, sizes)

    def pairwise(sums: BlockSums) -> Floats:
        return pair_weights * sums.gaps()

    return Statistic(
        measure=weights,
        score=lambda sums: pairwise(sums).sum(axis=(-2, -1)) / 2,
        estimate=lambda sums: sums.gaps()[0, 1] if len(sizes) == 2 else None,
        details=lambda sums, outcome: {"pairwise": pairwise(sums)},
    )
