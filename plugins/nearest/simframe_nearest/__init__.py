"""Searches among the pooled rows that give the same answers as all exact distances would.

With many Euclidean distances, single precision rules out most pairs, and only the rest are computed exactly.
`rows` and `others` are slices of the pooled rows, with a start and a stop.
"""

from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from threading import Semaphore
from typing import Any, TypeVar

import numpy as np

from simframe.plugin import Floats, Integers, Problem, thread_map, working_bytes
from simframe_nearest.mutual import mutual_candidates
from simframe_nearest.screen import MOST_COLUMNS, Screen

__all__ = ["count_in_balls", "map_nearest", "sample_rows"]

Value = TypeVar("Value")
_VALUES_WORTH_SCREENING = 2**13
_ROWS_RECHECKED_TOGETHER = 8
_OTHERS_IN_A_RUN = 16
_MOST_ROWS_IN_A_BLOCK = 256
_BYTES_PER_PAIR = 10


def sample_rows(problem: Problem) -> list[slice]:
    """Each sample's part of the pooled rows."""
    return [slice(*ends) for ends in pairwise(accumulate(problem.sizes, initial=0))]


def map_nearest(
    function: Callable[[Integers, Floats], Value], problem: Problem, rows: slice, others: slice, count: int
) -> Iterator[Value]:
    """Call `function(candidates, distances)` for runs of the rows, and yield its values in order.

    The candidates are ascending pooled rows, among them each row's `count` nearest of `others` and all that tie with
    those. The distances from the run to them are exact. A row that is among `others` is its own nearest.
    """
    distances, screen = problem.distances, _screen_for(problem, others)
    marked: Any = (
        mutual_candidates(screen, rows, problem.table.values.shape[1], count) if screen and rows == others else None
    )

    def among_marked(run: slice) -> Value:
        first, last = marked.indptr[[run.start - rows.start, run.stop - rows.start]]
        candidates = others.start + np.unique(marked.indices[first:last]).astype(np.intp)
        return function(candidates, distances.block(run, candidates))

    def search(block: slice) -> list[Value]:
        if marked is not None:
            return list(map(among_marked, _cut(block, _ROWS_RECHECKED_TOGETHER)))
        if screen is None:
            return [function(np.arange(others.start, others.stop), distances.block(block, others))]
        squares, norms = screen.squares(block)
        possible = squares <= screen.beyond(_at_least_the_nth(squares, count), norms)[:, None]
        values = []
        for run in _cut(block, _ROWS_RECHECKED_TOGETHER):
            wanted = possible[run.start - block.start : run.stop - block.start].any(axis=0)
            candidates = others.start + np.flatnonzero(wanted)
            values.append(function(candidates, distances.block(run, others if wanted.all() else candidates)))
        return values

    return (value for _, values in _map_blocks(search, rows, others) for value in values)


def count_in_balls(problem: Problem, rows: slice, others: slice, radii: Floats) -> tuple[Integers, Integers]:
    """Give each row an open ball. Count the opposite set's rows in each ball, and its balls around each row.

    Both counts have an entry for each pooled row, which is 0 outside the two sets. The sets must not overlap.
    """
    distances, screen = problem.distances, _screen_for(problem, others)

    def inside(block: slice) -> tuple[Any, Any]:
        """For each pair: whether it is within the row's radius, and whether within the other's."""
        if screen is None:
            lengths = distances.block(block, others)
            return lengths < radii[block, None], lengths < radii[others]
        squares, norms = screen.squares(block)
        own_low, own_high = screen.band(radii[block, None], norms[:, None])
        low, high = screen.band(radii[others], screen.norms)
        in_own, in_others = squares < own_low, squares < low
        unsure = (squares <= own_high) ^ in_own
        unsure |= (squares <= high) ^ in_others
        for place in np.flatnonzero(unsure.any(axis=1)):
            row, places = block.start + place, np.flatnonzero(unsure[place])
            lengths = distances.block(slice(row, row + 1), others.start + places)[0]
            in_own[place, places], in_others[place, places] = lengths < radii[row], lengths < radii[others][places]
        return in_own, in_others

    def tally(block: slice) -> list[Integers]:
        return [pairs.sum(axis=axis, dtype=np.int32) for pairs in inside(block) for axis in (1, 0)]

    held, around = np.zeros((2, problem.n_rows), np.int64)
    for block, counts in _map_blocks(tally, rows, others):
        held[block], around_others, around[block], held_by_others = counts
        around[others] += around_others
        held[others] += held_by_others
    return held, around


def _screen_for(problem: Problem, others: slice) -> Screen | None:
    points = problem.table.values
    worth_it = points[others].size >= _VALUES_WORTH_SCREENING and points.shape[1] <= MOST_COLUMNS
    return Screen(points, others) if worth_it and problem.distance_name == "euclidean" else None


def _at_least_the_nth(squares: Any, count: int) -> Any:
    """For each row, a bound on its `count`-th least entry: that among the minima of disjoint runs, which is quicker."""
    n_runs = squares.shape[1] // _OTHERS_IN_A_RUN
    if n_runs >= 4 * count:
        squares = squares[:, : n_runs * _OTHERS_IN_A_RUN].reshape(len(squares), -1, n_runs).min(axis=1)
    return np.partition(squares, count - 1, axis=1)[:, count - 1]


def _map_blocks(function: Callable[[slice], Value], rows: slice, others: slice) -> Iterator[tuple[slice, Value]]:
    """Thin blocks would slow the products, so on many cores it is the number at work that keeps memory bounded."""
    row_bytes = _BYTES_PER_PAIR * (others.stop - others.start)
    step = max(1, min(_MOST_ROWS_IN_A_BLOCK, working_bytes() // row_bytes))
    blocks, room = _cut(rows, step), Semaphore(max(1, 2 * working_bytes() // (step * row_bytes)))

    def when_there_is_room(block: slice) -> tuple[slice, Value]:
        with room:
            return block, function(block)

    return thread_map(when_there_is_room, blocks, "neighbours")


def _cut(rows: slice, step: int) -> list[slice]:
    return [slice(start, min(start + step, rows.stop)) for start in range(rows.start, rows.stop, step)]
