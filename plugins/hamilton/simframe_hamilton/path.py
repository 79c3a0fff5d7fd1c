"""One greedy path, from short lists of neighbours in place of a sorted list of all pairs."""

import heapq
from collections.abc import Iterator

import numpy as np

from simframe.plugin import Distances, Floats, Integers, TieKeys

Edge = tuple[float, int, int, int]
"""Length, tie key, source and target: edges compare in the order in which they are tried."""
_LIST_LENGTH = 16


class GreedyPath:
    """Merges the rows' own streams of pairs, which meets the pairs in the order of one sort of them all.

    A pair that cannot be taken now never can, so a row whose list has run out looks only at the rows still open.
    `used` holds each row's partners in earlier paths, and gains those of this one.
    """

    def __init__(self, distances: Distances, keys: TieKeys, used: list[list[int]]) -> None:
        self._distances, self._keys, self._used = distances, keys, used
        self._is_end = np.ones(distances.n_rows, bool)
        self._far_end = list(range(distances.n_rows))
        """For the end of a piece of path, its other end. A row on its own is both."""

    def grow(self, near: Integers, lengths: Floats) -> list[Edge]:
        """`near` and `lengths` are each row's nearest, by (distance, key)."""
        rows = np.arange(len(near))
        keys = self._keys(rows[:, None], near)
        streams = [self._edges_from(row, lengths[row], keys[row], near[row]) for row in rows.tolist()]
        path = []
        for edge in heapq.merge(*streams):
            if self._can_join(*edge[2:]):
                self._join(*edge[2:])
                path.append(edge)
        return path

    def _edges_from(self, row: int, lengths: Floats, keys: Integers, others: Integers) -> Iterator[Edge]:
        while len(others):
            for rank, other in enumerate(others):
                if self._can_join(row, other):
                    yield lengths.item(rank), keys.item(rank), row, int(other)
                if not self._is_end[row]:
                    return
            lengths, keys, others = self._nearest_open(row)

    def _nearest_open(self, row: int) -> tuple[Floats, Integers, Integers]:
        is_open = self._is_end.copy()
        is_open[[row, self._far_end[row], *self._used[row]]] = False
        others = np.flatnonzero(is_open)
        lengths = self._distances.block(slice(row, row + 1), others)[0] if len(others) else np.empty(0)
        if len(others) > _LIST_LENGTH:
            within_reach = lengths <= np.partition(lengths, _LIST_LENGTH)[_LIST_LENGTH]
            lengths, others = lengths[within_reach], others[within_reach]
        keys = self._keys(np.array([row]), others)
        order = np.lexsort((keys, lengths))[:_LIST_LENGTH]
        return lengths[order], keys[order], others[order]

    def _can_join(self, row: int, other: int) -> bool:
        are_ends = self._is_end[row] and self._is_end[other]
        return are_ends and other != self._far_end[row] and other not in self._used[row]

    def _join(self, row: int, other: int) -> None:
        first, last = self._far_end[row], self._far_end[other]
        self._is_end[row], self._is_end[other] = first == row, last == other
        self._far_end[first], self._far_end[last] = last, first
        self._used[row].append(other)
        self._used[other].append(row)
