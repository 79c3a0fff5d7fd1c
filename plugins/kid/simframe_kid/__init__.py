"""The kernel inception distance of Bińkowski et al."""

import numpy as np

from simframe.plugin import BlockSums, ComputationError, Floats, Problem, Statistic, Weights, hookimpl

_LARGEST_VALUE = 1e45
_SINGLE_RANGE = (1e-3, 1e3)
"""With the largest feature in this range, the products fit single precision."""
_ROWS_TO_AVERAGE_ROUNDING = 8000
"""Over the pairs of so many rows, rounding in single precision cancels to about a billionth of the kernel's values."""


@hookimpl
def simframe_statistic(problem: Problem) -> Statistic:
    points = problem.table.coordinates()
    if max(points.max(), -points.min()) > _LARGEST_VALUE:
        raise ComputationError("The kernel's cubes would overflow, so there is no result. Rescale the data.")
    if problem.null == "none" and problem.n_rows >= _ROWS_TO_AVERAGE_ROUNDING:
        points = _in_own_precision(points)

    def tile(rows: slice, columns: slice) -> Floats:
        """(t + 1)^3 - 1. The constant cancels in the statistic, and would swamp the products of small features."""
        products = (points[rows] @ points[columns].T).astype(float, copy=False)
        products /= points.shape[1]
        values = products + 3
        values *= products
        values += 3
        values *= products
        return values

    return Statistic(measure=Weights.tiled(problem.n_rows, tile), score=_squared_mmd, estimate=_squared_mmd)


def _in_own_precision(points: Floats) -> Floats:
    """Give features that came in single precision back as such, which halves the time of their products."""
    if not _SINGLE_RANGE[0] < max(points.max(), -points.min()) < _SINGLE_RANGE[1]:
        return points
    singles = points.astype(np.float32)
    return singles if np.array_equal(singles, points) else points


def _squared_mmd(sums: BlockSums) -> Floats:
    return -sums.gaps(unbiased=True)[..., 0, 1]
