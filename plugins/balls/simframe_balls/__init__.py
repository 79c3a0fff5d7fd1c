"""Closed balls around each row: its distances in order, with the ends of their runs of ties."""

from typing import NamedTuple

import numpy as np

from simframe.plugin import Distances, Integers, require_memory, thread_map

__all__ = ["Balls", "closed_balls"]


class Balls(NamedTuple):
    """Two N x N arrays of int32. The ball around row i that reaches `order[i, r]` is `order[i, : ends[i, r]]`."""

    order: Integers
    """The rows by rising distance from row i. Tied rows come in any order, so a duplicate of i may precede i."""
    ends: Integers
    """One past the last position of the run of equal distances: the number of rows in the closed ball."""


def closed_balls(distances: Distances) -> Balls:
    """Sort the rows of the distances block by block, so that the distances themselves are never all stored."""
    n_rows = distances.n_rows
    require_memory(8 * n_rows**2, f"the order of the distances between all {n_rows:,} rows")
    order, ends = np.empty((2, n_rows, n_rows), np.int32)
    counts = np.arange(1, n_rows + 1, dtype=np.int32)

    def sort(rows: slice) -> None:
        block = distances.block(rows)
        order[rows] = np.argsort(block, axis=1)
        ascending = np.take_along_axis(block, order[rows], axis=1)
        last_of_run = np.ones(block.shape, bool)
        last_of_run[:, :-1] = ascending[:, :-1] != ascending[:, 1:]
        ends[rows] = np.minimum.accumulate(np.where(last_of_run, counts, n_rows)[:, ::-1], axis=1)[:, ::-1]

    list(thread_map(sort, distances.row_blocks(), "sorting distances"))
    return Balls(order, ends)
