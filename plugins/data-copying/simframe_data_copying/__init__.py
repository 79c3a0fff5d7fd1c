"""The global data-copying test of Meehan, Chaudhuri and Dasgupta."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtr

from simframe.plugin import Floats, Integers, Labellings, Outcome, Problem, Statistic, hookimpl
from simframe_data_copying.copies import SYNTHETIC
from simframe_data_copying.findings import examine_rows
from simframe_nearest import map_nearest, sample_rows


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    training, held_out, synthetic = sample_rows(problem)
    judged = slice(held_out.start, synthetic.stop)
    parts = map_nearest(_nearest, problem, judged, training, 1)
    sources, distances = map(np.concatenate, zip(*parts, strict=True))
    _, codes, ties = np.unique(distances, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties + len(distances)) / 2)[codes]  # centred; halves add up without rounding
    spread = float(ranks @ ranks) / (len(ranks) * (len(ranks) - 1))

    def measure(labellings: Labellings) -> Floats:
        """(B, 2): Mann and Whitney's U less its mean, and the number of pairs that it counts over."""
        sizes = labellings.sample_sizes[:, 1:].astype(float)
        return np.column_stack([labellings.counts(SYNTHETIC) @ ranks, sizes.prod(axis=1)])

    def z(measured: Floats) -> Floats:
        return measured[..., 0] / np.sqrt(measured[..., 1] * (spread or 1))

    def details(measured: Floats, outcome: Outcome) -> dict[str, Any]:
        n_held_out = problem.sizes[1]
        closest = n_held_out + np.argsort(distances[n_held_out:], kind="stable")[: options["n_closest"]]
        return {
            "alternative": "synthetic rows lie closer to the training rows than held-out rows do",
            **examine_rows(problem, problem.positions[judged][distances == 0], outcome.pvalue),
            "closest": [
                {
                    "synthetic": int(problem.positions[judged][row]),
                    "training": int(problem.positions[sources[row]]),
                    "distance": float(distances[row]),
                }
                for row in closest
            ],
        }

    return Statistic(
        measure=measure,
        score=z,
        rows=np.arange(judged.start, judged.stop),
        estimate=lambda measured: 0.5 + measured[0] / measured[1],
        details=details,
        asymptotic=lambda measured: float(ndtr(z(measured))) if spread else 1.0,
    )


def _nearest(candidates: Integers, distances: Floats) -> tuple[Integers, Floats]:
    return candidates[distances.argmin(axis=1)], distances.min(axis=1)
