"""Each row's nearest neighbours: among all rows, or within blocks of rows that lie close together."""

from collections.abc import Callable
from itertools import chain
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Distances, Floats, Integers, thread_map
from simframe_omnibus.grid import snapped
from simframe_omnibus.scores import in_parts, map_parts

_FEWEST_BLOCK_ROWS = 200
_PILOT_ROWS = 1200
_MARKS = 64
_LINKS = 6
_MOST_CLUSTERS = 64


@attrs.frozen(eq=False)
class Neighbourhoods:
    """Which of several equally far rows are listed is arbitrary, so nothing here may depend on it."""

    neighbours: Integers
    """N x K, the nearest first."""
    lengths: Floats
    """N x K"""
    order: Integers
    """The rows, block after block. In this order their neighbours stay in the processor's cache."""

    def weights(self, count: int) -> Integers:
        """Each row weights its `count` nearest by how many of its `count` + 1 nearest are farther.

        Without ties that is count, count - 1, ... 1. Rows that tie for the last place get 0, so no tie is broken.
        """
        count = min(count, self.lengths.shape[1] - 1)
        farther = (self.lengths[:, 1 : count + 1] > self.lengths[:, :count]) * np.arange(count, 0, -1, dtype=np.uint8)
        return np.ascontiguousarray(np.maximum.accumulate(farther[:, ::-1], axis=1)[:, ::-1])

    def closeness(self, kernel: Callable[[Floats], Floats]) -> Integers:
        """A kernel on the neighbours alone, in whole steps that add up to less than 256 in each row."""
        linked = self.weights(self.lengths.shape[1]) > 0
        values = kernel(self.lengths[:, : linked.shape[1]]) * linked
        return snapped(values, values.max(initial=0), 255 // max(1, linked.shape[1])).astype(np.uint8)

    def graph(self, weights: Integers) -> Any:
        """The weights as a sparse N x N matrix."""
        return sparse_rows(weights, self.neighbours, len(self.order))

    def clusters(self) -> list[Integers]:
        """The rows of each group that no neighbour links to the rest, if the rows fall into a few such groups."""
        from scipy.sparse.csgraph import connected_components

        graph = self.graph(self.weights(_LINKS))
        graph.eliminate_zeros()
        numbers = connected_components(graph, directed=False)[1]
        sizes = np.bincount(numbers)
        large = np.flatnonzero(sizes > _LINKS)
        if not 1 < len(large) <= _MOST_CLUSTERS or sizes[large].sum() < 0.8 * len(numbers):
            return []
        return [np.flatnonzero(numbers == number) for number in large]

    def offsets(self, points: Integers) -> Floats:
        """p x N: where each row lies relative to the mean of its neighbours' neighbours."""
        linked = self.weights(self.lengths.shape[1]) > 0

        def averaged(places: Integers) -> Integers:
            means = np.empty_like(places)

            def average(rows: Integers) -> None:
                sums = places[rows] + sparse_rows(linked[rows], self.neighbours[rows], len(places)) @ places
                means[rows] = np.rint(sums / (1 + linked[rows].sum(axis=1, keepdims=True)))

            list(map_parts(average, [self.order[part] for part in in_parts(*places.shape)], len(places)))
            return means

        return (points - averaged(averaged(points))).T.astype(np.float32, order="C")


def sparse_rows(weights: Any, columns: Integers, width: int) -> Any:
    """The sparse matrix whose rows have these n x K `weights` in their first K `columns`."""
    from scipy import sparse

    n_rows, count = weights.shape
    starts = np.arange(n_rows + 1, dtype=np.int32 if weights.size < 2**31 else np.int64) * count
    return sparse.csr_array((weights.ravel(), columns[:, :count].flatten(), starts), (n_rows, width))


def among_all(distances: Distances, count: int) -> tuple[Neighbourhoods, Floats]:
    """The neighbourhoods, and each row's mean distance to the others."""
    numbers = np.arange(distances.n_rows)

    def search(rows: slice) -> tuple[Integers, Floats, Floats]:
        lengths = distances.block(rows)
        return *_nearest(lengths, numbers[rows], count), lengths.sum(axis=1) / (len(numbers) - 1)

    found = thread_map(search, distances.row_blocks(), "neighbours")
    neighbours, lengths, remoteness = map(np.concatenate, zip(*found, strict=True))
    return Neighbourhoods(neighbours, lengths, numbers), remoteness


def within_blocks(distances: Distances, count: int, pairs: int, rng: np.random.Generator) -> Neighbourhoods:
    """The blocks are as large as a search of so many `pairs` allows."""
    shape = (distances.n_rows, min(count + 1, distances.n_rows - 1))
    neighbours, lengths = np.empty(shape, np.int32), np.empty(shape)

    def search(job: tuple[Integers, slice]) -> None:
        rows, part = job
        near, lengths[rows[part]] = _nearest(distances.block(rows[part], rows), np.arange(len(rows))[part], count)
        neighbours[rows[part]] = rows[near]

    most = max(_FEWEST_BLOCK_ROWS, pairs // distances.n_rows)
    large = _blocks(distances, rng.permutation(distances.n_rows), max(most, distances.n_rows // 3), rng)
    jobs = list(zip(large, rng.spawn(len(large)), strict=True))
    blocks = list(chain(*thread_map(lambda job: _blocks(distances, job[0], most, job[1]), jobs, "neighbours")))
    list(thread_map(search, [(rows, part) for rows in blocks for part in in_parts(len(rows), len(rows))], "neighbours"))
    return Neighbourhoods(neighbours, lengths, np.concatenate(blocks))


def clusters_of_pilot(distances: Distances, rng: np.random.Generator) -> list[Integers]:
    """Blocks cut through clusters. So they are sought among a few rows, and every row joins the nearest."""
    pilot = rng.permutation(distances.n_rows)[:_PILOT_ROWS]
    found = [rows[:_MARKS] for rows in among_all(distances.take(pilot), _LINKS)[0].clusters()]
    if not found:
        return []
    marks, owners = pilot[np.concatenate(found)], np.repeat(np.arange(len(found)), list(map(len, found)))
    parts = in_parts(distances.n_rows, len(marks))
    nearest = np.concatenate(list(thread_map(lambda rows: distances.block(rows, marks).argmin(axis=1), parts)))
    return [rows for number in range(len(found)) if len(rows := np.flatnonzero(owners[nearest] == number))]


def _nearest(lengths: Floats, own: Integers, count: int) -> tuple[Integers, Floats]:
    """The `count` + 1 nearest. A distance's last bits make room for its column, as numbers sort faster than indices."""
    bits = np.uint64(24)
    # Half a step is added, so that short binary fractions and their rounded twins stay together.
    keys = np.ascontiguousarray(lengths).view(np.uint64) + (np.uint64(1) << bits - np.uint64(1))
    keys &= np.uint64(2**63 - 2**24)
    keys |= np.arange(lengths.shape[1], dtype=np.uint64)
    keys[np.arange(len(own)), own] = 2**63
    count = min(count + 1, lengths.shape[1] - 1)
    keys.partition(count - 1, axis=1)
    keys = np.sort(keys[:, :count], axis=1)
    return (keys & np.uint64(2**24 - 1)).astype(np.int32), (keys >> bits << bits).view(float)


def _blocks(distances: Distances, rows: Integers, most: int, rng: np.random.Generator) -> list[Integers]:
    """Halve the rows again and again, by which of two rows drawn at random they are nearer to."""
    pending = [rows]
    blocks: list[Integers] = []
    while pending:
        rows = pending.pop()
        if len(rows) <= most:
            blocks.append(rows)
            continue
        lengths = distances.block(rows[rng.choice(len(rows), 2, replace=False)], rows)
        rows = rows[np.argpartition(lengths[0] - lengths[1], half := len(rows) // 2)]
        pending += [rows[:half], rows[half:]]
    return blocks
