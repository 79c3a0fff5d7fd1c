"""Peacock's Kolmogorov-Smirnov test in up to three columns."""

import math

import numpy as np

from simframe.plugin import Integers, Labellings, Problem, Statistic, UnsuitableDataError, hookimpl, thread_map

_MOST_COLUMNS = 3
_LABELLINGS_AT_ONCE = 64


@hookimpl
def simframe_statistic(problem: Problem) -> Statistic:
    columns = problem.table.coordinates(ordered=True).T
    if len(columns) > _MOST_COLUMNS:
        raise UnsuitableDataError(
            f"handles at most {_MOST_COLUMNS} columns, got {len(columns)}; use fasano-franceschini"
        )
    # The statistic ignores the order of the columns, and the first one's levels cost the most.
    ranks = np.array(sorted((np.unique(column, return_inverse=True)[1] for column in columns), key=np.max))
    n_first, n_second = problem.sizes
    pairs = n_first * n_second
    # No sum of these steps exceeds n1 n2 in size.
    steps = np.array([n_second, -n_first], np.int32 if pairs < 2**31 else np.int64)
    if len(ranks) == 1:
        largest_sums = _on_a_line
    else:
        from simframe_peacock._sweep import largest_sums  # one column needs no compiler

    def measure(labellings: Labellings) -> Integers:
        labels = labellings.labels

        def measure_part(start: int) -> Integers:
            return largest_sums(ranks, np.ascontiguousarray(steps[labels[start : start + _LABELLINGS_AT_ONCE].T]))

        return np.concatenate(list(thread_map(measure_part, range(0, len(labels), _LABELLINGS_AT_ONCE))))

    return Statistic(
        measure=measure,
        score=lambda sums: sums / pairs,
        details=lambda observed, outcome: {"scaled": int(observed) / math.sqrt(pairs * problem.n_rows)},
    )


def _on_a_line(ranks: Integers, steps: Integers) -> Integers:
    last_of_level = np.bincount(ranks[0]).cumsum() - 1
    return np.abs(steps[np.argsort(ranks[0])].cumsum(axis=0)[last_of_level]).max(axis=0)
