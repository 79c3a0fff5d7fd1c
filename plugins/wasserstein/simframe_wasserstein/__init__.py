"""The Wasserstein distance between two samples."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers, Labellings, Problem, Statistic, hookimpl, require_memory, tile_map
from simframe_transport import BYTES_PER_PAIR, transport_cost
from simframe_wasserstein.line import lies_on_a_line, measure_on_a_line


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    order, most = options["order"], options["subsample"]
    first, second = (size if most is None else min(size, most) for size in problem.sizes)
    rows = _subsample(problem, (first, second)) if first + second < problem.n_rows else None
    if lies_on_a_line(problem):
        values = problem.table.values[:, 0]
        measure = measure_on_a_line(values if rows is None else values[rows], (first, second), order)
    else:
        measure = _measure_by_transport(problem, rows, (first, second), order)
    details = {} if most is None else {"subsample_sizes": [first, second]}
    return Statistic(measure=measure, rows=rows, details=lambda value, outcome: details)


def _subsample(problem: Problem, sizes: tuple[int, int]) -> Integers:
    members = (np.flatnonzero(problem.labels == sample) for sample in range(2))
    chosen = [problem.rng.choice(rows, size, replace=False) for rows, size in zip(members, sizes, strict=True)]
    return np.sort(np.concatenate(chosen))


def _measure_by_transport(
    problem: Problem, rows: Integers | None, sizes: tuple[int, int], order: float
) -> Callable[[Labellings], Floats]:
    first, second = sizes
    require_memory(
        BYTES_PER_PAIR * first * second, f"transport between {first:,} and {second:,} rows (subsample takes fewer)"
    )
    distances = problem.distances if rows is None else problem.distances.take(rows)
    if problem.null != "none":
        distances.matrix()

    def solve(labels: Integers) -> float:
        return transport_cost(distances.block(np.flatnonzero(labels == 0), np.flatnonzero(labels)), order)

    # Both solvers release the GIL, so threads can share the one matrix.
    return lambda labellings: np.fromiter(tile_map(solve, list(labellings.labels), "transport"), float)
