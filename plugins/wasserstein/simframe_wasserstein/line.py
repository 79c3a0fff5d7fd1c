"""One column: the optimal plan pairs equal quantiles."""

from collections.abc import Callable

import numpy as np

from simframe.plugin import ComputationError, Floats, Labellings, Problem

_ABSOLUTE_DIFFERENCES = ("euclidean", "manhattan", "chebyshev", "minkowski")


def lies_on_a_line(problem: Problem) -> bool:
    if problem.table.kinds not in (("numeric",), ("date",)) or problem.distance_name not in _ABSOLUTE_DIFFERENCES:
        return False
    # Asking for the distances computes none, but has the kernel check the choice and record it.
    return problem.distances.n_rows > 0


def measure_on_a_line(values: Floats, sizes: tuple[int, int], order: float) -> Callable[[Labellings], Floats]:
    if float(values.max()) - float(values.min()) == np.inf:
        raise ComputationError("The distances overflow, so there is no result. Rescale the data.")
    first, second = sizes
    ranking = np.argsort(values)
    ascending = values[ranking]
    # Both quantile functions are constant between these points, given in units of 1 / (first * second).
    breaks = np.union1d(np.arange(first + 1) * second, np.arange(second + 1) * first)
    widths = np.diff(breaks) / (first * second)
    in_first, in_second = breaks[:-1] // second, first + breaks[:-1] // first

    def measure(labellings: Labellings) -> Floats:
        samples = ascending[np.argsort(labellings.labels[:, ranking], axis=1, kind="stable")]
        gaps = np.abs(samples.take(in_first, axis=1) - samples.take(in_second, axis=1))
        longest = gaps.max(axis=1)
        gaps /= np.where(longest > 0, longest, 1)[:, None]  # no power then overflows
        return longest * (gaps**order * widths).sum(axis=1) ** (1 / order)

    return measure
