"""Exact transport, as an assignment or by POT's network simplex."""

import math

import numpy as np

from simframe.plugin import ComputationError, Floats, Integers
from simframe_transport._pot import load_pot

BYTES_PER_PAIR = 64
"""The memory that one problem takes for each entry of its cost matrix."""

_MOST_ROWS_ASSIGNED = 1000  # beyond, the assignment solver's cubic worst case shows
_OPTIMAL = 1  # POT's result code
_WORTH_SOLVING_AGAIN = 1e-2

Plan = tuple[Integers, Integers, Floats]
"""The rows, columns and masses of the pairs that carry mass."""


def transport_cost(distances: Floats, order: float = 1, *, max_steps: int | None = None) -> float:
    """OT(distances^order)^(1/order). `max_steps` caps the network simplex."""
    ceiling = float(distances.max())
    if not math.isfinite(ceiling):
        raise ComputationError("The transport costs overflow, so there is no result. Rescale the data.")
    while ceiling > 0:
        # The solvers' tolerances are relative to the larger of 1 and the highest cost.
        costs = np.minimum(distances, ceiling) / ceiling
        costs **= order
        rows, columns, masses = _solve(costs, max_steps)
        moves = distances[rows, columns]
        longest = float(moves.max())
        if longest == 0:
            break
        value = longest * float(masses @ (moves / longest) ** order) ** (1 / order)
        # A pair in use carries at least 1 / lcm(sizes), so no optimal plan uses one this far apart. Lowering the
        # costs to there keeps the optimum, and gives back the digits that far-off clusters took.
        needed = value * (2 * math.lcm(*distances.shape)) ** (1 / order)
        if needed >= ceiling * _WORTH_SOLVING_AGAIN ** (1 / order):
            return value
        ceiling = needed
    return 0.0


def _solve(costs: Floats, max_steps: int | None) -> Plan:
    n_rows, n_columns = costs.shape
    if n_rows == 1 or n_columns == 1:
        rows, columns = np.indices(costs.shape).reshape(2, -1)
        return rows, columns, np.full(costs.size, 1 / costs.size)
    if n_rows == n_columns <= _MOST_ROWS_ASSIGNED and max_steps is None:
        from scipy.optimize import linear_sum_assignment

        rows, columns = linear_sum_assignment(costs)
        return rows, columns, np.full(n_rows, 1 / n_rows)
    # POT's own cap of 100,000 steps is reached by a few thousand rows.
    return _network_simplex(costs, max_steps or max(10**6, 20 * costs.size))


def _network_simplex(costs: Floats, max_steps: int) -> Plan:
    # Whole-number masses add up exactly, so every flow is exact too.
    total = math.lcm(*costs.shape)
    supply, demand = (np.full(size, float(total // size)) for size in costs.shape)
    flows, log = load_pot().emd(
        supply, demand, costs, numItermax=max_steps, log=True, center_dual=False, check_marginals=False
    )
    complete = np.array_equal(flows.sum(axis=1), supply) and np.array_equal(flows.sum(axis=0), demand)
    if log["result_code"] != _OPTIMAL or not complete:  # POT only warns, and returns the plan that it has
        raise ComputationError(
            f"Exact transport between {len(supply):,} and {len(demand):,} rows did not converge within "
            f"{max_steps:,} steps, so there is no result. Use fewer rows."
        )
    rows, columns = np.nonzero(flows)
    return rows, columns, flows[rows, columns] / total
