"""Scoring labellings by the weight of the pairs within each sample.

With c a sample's 0/1 membership and e its expected value, the score is (c - e)' W (c - e). W's diagonal is filled so
that a row which is near to all others, or far from all, adds nothing: the score is then the unbiased MMD but for
terms that vanish with N. Weights are small whole numbers, so the products are exact in single precision.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from simframe.builtin.omnibus.allocation import Allocation
from simframe.builtin.omnibus.grid import UNEVEN
from simframe.builtin.omnibus.neighbourhoods import Neighbourhoods
from simframe.builtin.omnibus.scores import map_parts
from simframe.plugin import Distances, Floats, Integers, tile_map, working_bytes

Kernels = Mapping[str, Callable[[Floats], Floats]]
"""By name, functions from distances to weights between -1 and 1."""
_LARGEST_SIDE = 512
_GRAPH_ROWS = 1024
_STEPS = 2**14 * UNEVEN


class _Centring:
    """From c' W c, for W with a zero diagonal, to the score."""

    def __init__(self, allocation: Allocation, reach: Floats, size: float) -> None:
        """`reach` is W times the chances and a column of ones. `size` is the root mean square of W's entries."""
        chances, count = allocation.chances(), allocation.n_rows
        row_sums, toward = reach[:, -1:], reach[:, :-1]
        diagonal = (2 * row_sums - row_sums.sum() / (count - 1)) / max(1, count - 2)
        self.linear = diagonal * (1 - 2 * chances) - 2 * toward
        self._constant = (chances * (toward + diagonal * chances)).sum(axis=0)[:, None]
        self._unit = (allocation.variances * (size or 1))[:, None]

    def score(self, sums: Floats) -> Floats:
        """From the m x B sums of the quadratic and linear terms."""
        return (sums + self._constant) / self._unit


def _with_ones(allocation: Allocation) -> Floats:
    return np.column_stack([allocation.chances(), np.ones(allocation.n_rows)])


class KernelSums:
    """Several functions of one distance, over all pairs, tile by tile."""

    def __init__(self, allocation: Allocation, distances: Distances, kernels: Kernels) -> None:
        self._allocation, self._distances, self._kernels = allocation, distances, kernels
        self._centrings: list[_Centring] = []
        self.names = tuple(kernels)

    def scores(self, labels: Integers) -> dict[str, Floats]:
        allocation, count = self._allocation, len(self._kernels)
        width = len(allocation.samples) * labels.shape[1]
        parts = self._strips(width)
        chances = None if self._centrings else _with_ones(allocation)

        def strip(number: int) -> tuple[Floats, Floats, Floats]:
            rows = parts[number]
            own = allocation.members(labels[rows], np.float32)
            sums, squares = np.zeros((count, width)), np.zeros(count)
            reach = np.zeros((count, *((0, 0) if chances is None else chances.shape)))
            for columns in parts[number:]:
                others = own if columns == rows else allocation.members(labels[columns], np.float32)
                lengths, times = self._distances.block(rows, columns), 1 if columns == rows else 2
                for place, kernel in enumerate(self._kernels.values()):
                    weights = np.rint(kernel(lengths) * _STEPS)
                    if columns == rows:
                        np.fill_diagonal(weights, 0)
                    product = weights.astype(np.float32) @ others
                    product *= own
                    sums[place] += times * product.sum(axis=0, dtype=float)
                    if chances is not None:
                        squares[place] += times * np.vdot(weights, weights)
                        reach[place, rows] += weights @ chances[columns]
                        reach[place, columns] += (times - 1) * (weights.T @ chances[rows])
            return sums, squares, reach

        totals: list[Any] = [0, 0, 0]
        for found in tile_map(strip, range(len(parts)), "tiles"):
            totals = [total + part for total, part in zip(totals, found, strict=True)]
        sums, squares, reach = totals
        if not self._centrings:
            sizes = np.sqrt(squares) / allocation.n_rows
            self._centrings = [_Centring(allocation, *margins) for margins in zip(reach, sizes, strict=True)]
        sums = sums.reshape(count, len(allocation.samples), -1)
        linear = np.stack([centring.linear.T for centring in self._centrings], axis=1)
        for rows in parts:
            members = allocation.members(labels[rows], float).reshape(rows.stop - rows.start, len(linear), -1)
            sums += (linear[:, :, rows] @ members.transpose(1, 0, 2)).transpose(1, 0, 2)
        return {name: self._centrings[place].score(sums[place]) for place, name in enumerate(self._kernels)}

    def _strips(self, width: int) -> list[slice]:
        n_rows, budget = self._allocation.n_rows, working_bytes() // 2
        side = min(_LARGEST_SIDE, max(128, n_rows // 6), math.isqrt(budget // 32), budget // (16 * width))
        count = -(-n_rows // max(16, side))
        return [slice(n_rows * i // count, n_rows * (i + 1) // count) for i in range(count)]


class GraphSums:
    """W is the graph of each row's `count` nearest neighbours, plus its transpose."""

    def __init__(self, allocation: Allocation, near: Neighbourhoods, count: int) -> None:
        graph, n_rows, chances = near.graph(count), allocation.n_rows, _with_ones(allocation)
        size = 2 * math.sqrt(np.square(graph.data).sum(dtype=float)) / n_rows  # as if all neighbours were mutual
        self._allocation = allocation
        self._centring = _Centring(allocation, graph @ chances + graph.T @ chances, size)
        most = int(graph.sum(axis=1).max())
        self.full_score = 2 * most / size if most else math.inf
        """The score of samples that no edge joins."""
        self._type = np.uint8 if most < 256 else np.uint16
        whole = type(graph)((graph.data.astype(np.uint64), graph.indices, graph.indptr), graph.shape)
        strips = (near.order[start : start + _GRAPH_ROWS] for start in range(0, n_rows, _GRAPH_ROWS))
        self._strips = [(rows, whole[rows]) for rows in strips]

    def scores(self, labels: Integers) -> Floats:
        samples = self._allocation.samples.tolist()
        return self._centring.score(np.stack([self._sums(labels, sample) for sample in samples]))

    def _sums(self, labels: Integers, sample: int) -> Floats:
        count = labels.shape[1]
        members = np.zeros((len(labels), -(-count // 8) * 8), self._type)
        np.equal(labels, sample, out=members[:, :count])

        def strip(part: tuple[Integers, Any]) -> Floats:
            rows, graph = part
            # No sum overflows its own bytes, so one 64-bit product serves several labellings.
            reach = (graph @ members.view(np.uint64)).view(self._type)
            own = members[rows]
            reach *= own
            return 2 * reach.sum(axis=0, dtype=np.int32) + self._centring.linear[rows, sample] @ own

        return np.sum(list(map_parts(strip, self._strips, len(labels))), axis=0)[:count]
