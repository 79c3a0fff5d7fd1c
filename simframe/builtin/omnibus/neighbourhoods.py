"""Each row's nearest neighbours: among all rows, or within blocks of rows that lie close together."""

from typing import Any

import attrs
import numpy as np

from simframe.plugin import Distances, Floats, Integers, thread_map

_BLOCK_ROWS = 256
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

    def graph(self, count: int) -> Any:
        """Sparse N x N: each row weights its `count` nearest by how many of its `count` + 1 nearest are farther.

        Without ties that is count, count - 1, ... 1. Rows that tie for the last place get 0, so no tie is broken.
        """
        from scipy import sparse

        count = min(count, self.lengths.shape[1] - 1)
        steps = self.lengths[:, 1 : count + 1] > self.lengths[:, :count]
        farther = np.where(steps, np.arange(count, 0, -1, dtype=np.int16), np.int16(0))
        weights = np.maximum.accumulate(farther[:, ::-1], axis=1)[:, ::-1]
        starts = np.arange(len(weights) + 1) * count
        return sparse.csr_array((weights.ravel(), self.neighbours[:, :count].ravel(), starts), (len(weights),) * 2)

    def clusters(self) -> list[Integers]:
        """The rows of each group that no neighbour links to the rest, if the rows fall into a few such groups."""
        from scipy.sparse.csgraph import connected_components

        graph = self.graph(_LINKS)
        graph.eliminate_zeros()
        numbers = connected_components(graph, directed=False)[1]
        sizes = np.bincount(numbers)
        large = np.flatnonzero(sizes > _LINKS)
        if not 1 < len(large) <= _MOST_CLUSTERS or sizes[large].sum() < 0.8 * len(numbers):
            return []
        return [np.flatnonzero(numbers == number) for number in large]

    def offsets(self, coordinates: Floats) -> Floats:
        """p x N: where each row lies relative to the mean of its neighbours' neighbours."""
        graph = self.graph(self.lengths.shape[1])[self.order]
        graph.data = (graph.data > 0).astype(float)
        counts = np.empty((len(self.order), 1))
        counts[self.order, 0] = graph.sum(axis=1) + 1
        centres = coordinates.T.copy()
        for _ in range(2):
            centres[self.order] += graph @ centres
            centres /= counts
        return coordinates - centres.T


def among_all(distances: Distances, count: int) -> tuple[Neighbourhoods, Floats]:
    """The neighbourhoods, and each row's mean distance to the others."""
    numbers = np.arange(distances.n_rows)

    def search(rows: slice) -> tuple[Integers, Floats, Floats]:
        lengths = distances.block(rows)
        return *_nearest(lengths, numbers[rows], count), lengths.sum(axis=1) / (len(numbers) - 1)

    found = thread_map(search, distances.row_blocks(), "neighbours")
    neighbours, lengths, remoteness = map(np.concatenate, zip(*found, strict=True))
    return Neighbourhoods(neighbours, lengths, numbers), remoteness


def within_blocks(distances: Distances, count: int, rng: np.random.Generator) -> Neighbourhoods:
    shape = (distances.n_rows, min(count + 1, distances.n_rows - 1))
    neighbours, lengths = np.empty(shape, np.int32), np.empty(shape)

    def search(rows: Integers) -> None:
        near, lengths[rows] = _nearest(distances.block(rows, rows), np.arange(len(rows)), count)
        neighbours[rows] = rows[near]

    blocks = _blocks(distances, rng)
    list(thread_map(search, blocks, "neighbours"))
    return Neighbourhoods(neighbours, lengths, np.concatenate(blocks))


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


def _blocks(distances: Distances, rng: np.random.Generator) -> list[Integers]:
    """Halve the rows again and again, by which of two rows drawn at random they are nearer to."""
    pending = [rng.permutation(distances.n_rows)]
    blocks: list[Integers] = []
    while pending:
        rows = pending.pop()
        if len(rows) <= _BLOCK_ROWS:
            blocks.append(rows)
            continue
        lengths = distances.block(rng.choice(rows, 2, replace=False), rows)
        pending += np.array_split(rows[np.argsort(lengths[0] - lengths[1])], 2)
    return blocks
