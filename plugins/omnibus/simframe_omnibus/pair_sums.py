"""Scoring labellings by the weight of the pairs within each sample.

With c a sample's 0/1 membership and e its expected value, the score is (c - e)' W (c - e). W's diagonal is filled so
that a row which is near to all others, or far from all, adds nothing: the score is then the unbiased MMD but for
terms that vanish with N. Weights are small whole numbers, so the products are exact in single precision.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from simframe.plugin import Distances, Floats, Integers, tile_map, working_bytes
from simframe_omnibus.allocation import Allocation, places
from simframe_omnibus.grid import UNEVEN
from simframe_omnibus.neighbourhoods import Neighbourhoods, sparse_rows
from simframe_omnibus.scores import in_parts, map_parts

Kernels = Mapping[str, Callable[[Floats], Floats]]
"""By name, functions from distances to weights between -1 and 1."""
_LARGEST_SIDE = 512
_STEPS = 2**14 * UNEVEN


class _Centring:
    """From c' W c, for W with a zero diagonal, to the score."""

    def __init__(self, allocation: Allocation, reach: Floats, size: float) -> None:
        """`reach` is W times the chances and a column of ones. `size` is the root mean square of W's entries."""
        chances, count = allocation.chances(), allocation.n_items
        row_sums, toward = reach[:, -1:], reach[:, :-1]
        diagonal = (2 * row_sums - row_sums.sum() / (count - 1)) / max(1, count - 2)
        self.linear = diagonal * (1 - 2 * chances) - 2 * toward
        self._constant = (chances * (toward + diagonal * chances)).sum(axis=0)[:, None]
        self._unit = (allocation.variances * (size or 1))[:, None]

    def score(self, sums: Floats) -> Floats:
        """From the m x B sums of the quadratic and linear terms."""
        return (sums + self._constant) / self._unit


def _with_ones(allocation: Allocation) -> Floats:
    return np.column_stack([allocation.chances(), np.ones(allocation.n_items)])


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
            own = allocation.members(labels[rows], dense=True)
            sums, squares = np.zeros((count, width)), np.zeros(count)
            reach = np.zeros((count, *((0, 0) if chances is None else chances.shape)))
            for columns in parts[number:]:
                others = own if columns == rows else allocation.members(labels[columns], dense=True)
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
            sizes = np.sqrt(squares) / allocation.n_items
            self._centrings = [_Centring(allocation, *margins) for margins in zip(reach, sizes, strict=True)]
        sums = sums.reshape(count, len(allocation.samples), -1)
        linear = np.stack([centring.linear.T for centring in self._centrings], axis=1)
        for rows in parts:
            members = allocation.members(labels[rows], dense=True).reshape(rows.stop - rows.start, len(linear), -1)
            sums += (linear[:, :, rows] @ members.transpose(1, 0, 2)).transpose(1, 0, 2)
        return {name: self._centrings[place].score(sums[place]) for place, name in enumerate(self._kernels)}

    def _strips(self, width: int) -> list[slice]:
        n_rows, budget = self._allocation.n_items, working_bytes() // 2
        side = min(_LARGEST_SIDE, max(128, n_rows // 6), math.isqrt(budget // 32), budget // (16 * width))
        count = -(-n_rows // max(16, side))
        return [slice(n_rows * i // count, n_rows * (i + 1) // count) for i in range(count)]


class GraphSums:
    """W holds each row's `weights` for its nearest neighbours, plus its transpose. Row i is in item i modulo U."""

    def __init__(self, allocation: Allocation, near: Neighbourhoods, weights: Integers) -> None:
        n_items, chances = allocation.n_items, _with_ones(allocation)
        n_rows, count = weights.shape
        size = 2 * math.sqrt(np.einsum("ij,ij->", weights, weights, dtype=float))  # as if all neighbours were mutual
        self.full_score = 2 * int(weights.sum(axis=1).max()) * n_rows / size if size else math.inf
        """The score of samples that no edge joins."""
        others, weights = (
            np.hstack(np.split(part, n_rows // n_items)) for part in (near.neighbours[:, :count] % n_items, weights)
        )
        weights[others == np.arange(n_items)[:, None]] = 0
        graph = sparse_rows(weights.astype(np.float32), others, n_items)
        self._allocation = allocation
        self._centring = _Centring(allocation, graph @ chances + graph.T @ chances, size / n_items)
        is_dense = n_items**2 * len(allocation.samples) < min(8 * weights.size, working_bytes() // 16)
        self._dense = graph.toarray() if is_dense and n_rows > n_items else None
        self._edges = (others, weights, count) if self._dense is None else None
        self._order = near.order[near.order < n_items]

    def scores(self, labels: Integers) -> Floats:
        shape = (len(self._allocation.samples), labels.shape[1])
        if self._dense is None:
            padded = np.pad(labels, ((0, 0), (0, -shape[1] % 8))) if shape[1] % 8 else labels
            strips = [self._order[part] for part in in_parts(len(labels), 2 * shape[1])]
            sums = sum(map_parts(partial(self._strip, padded), strips, labels.size // 100), np.zeros(()))
            return self._centring.score(sums[:, : shape[1]])
        members = self._allocation.members(labels, dense=True)
        reach = (self._dense @ members).reshape(-1, *shape) * 2.0 + self._centring.linear[..., None]
        return self._centring.score((reach * members.reshape(reach.shape)).sum(axis=0))

    def _strip(self, labels: Integers, items: Integers) -> Floats:
        assert self._edges is not None
        others, weights, count = self._edges
        own, linear = labels[items], self._centring.linear[items]
        reach = np.zeros(own.shape, np.int32)
        for start in range(0, others.shape[1], max(1, count)):
            edges = (items, slice(start, start + count))
            same = labels.take(others[edges].T, axis=0)
            same = np.equal(same, own, out=same.view(bool) if same.itemsize == 1 else None)
            # One row's weights add up to less than 256, so a 64-bit product serves eight labellings.
            reach += np.einsum("ik,kib->ib", weights[edges].astype(np.uint64), same.view(np.uint64)).view(np.uint8)
        if linear.shape[1] == 1:
            reach *= (is_in := own == 0)
            return 2 * reach.sum(axis=0) + linear.T @ is_in
        terms = 2 * reach + np.take_along_axis(linear, own, axis=1)
        sums: Any = np.bincount(places(own).ravel(), terms.ravel(), linear.shape[1] * own.shape[1])
        return sums.reshape(-1, own.shape[1])
