"""Scoring labellings by the weight of the pairs of rows within each sample.

With c a sample's 0/1 membership and e its expected value, the score is (c - e)' W (c - e). W's diagonal is filled so
that a row which is near to all others, or far from all, adds nothing: the score is then the unbiased MMD but for
terms that vanish with N. W holds small whole numbers, so the products are exact in single precision.
"""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from simframe.plugin import Distances, Floats, Integers, tile_map, working_bytes
from simframe_omnibus.allocation import Allocation, flat_places
from simframe_omnibus.chunks import chunks_of, map_chunks
from simframe_omnibus.grid import UNEVEN
from simframe_omnibus.kernels import Kernels
from simframe_omnibus.neighbourhoods import Neighbourhoods, sparse_rows
from simframe_omnibus.sources import Source

_LARGEST_TILE_SIDE = 512
_KERNEL_STEPS = 2**14 * UNEVEN
_LABELLINGS_IN_WORD = 8


class _Centring:
    """The terms that turn c' W c, for W with a zero diagonal, into the score."""

    def __init__(self, allocation: Allocation, margins: Floats, typical_entry: float) -> None:
        """`margins` is W times `_chances_and_ones`. `typical_entry` is the root mean square of W's entries."""
        chances = allocation.chances()
        n_items = allocation.n_items
        toward_sample = margins[:, :-1]
        row_sums = margins[:, -1:]
        diagonal = (2 * row_sums - row_sums.sum() / (n_items - 1)) / max(1, n_items - 2)
        self.linear = diagonal * (1 - 2 * chances) - 2 * toward_sample
        """U x m: what each item adds by being in the sample."""
        self._constant = (chances * (toward_sample + diagonal * chances)).sum(axis=0)[:, None]
        self._scale = (allocation.variances * (typical_entry or 1))[:, None]

    def score(self, sums: Floats) -> Floats:
        """Give the scores, from the m x B sums of the quadratic and linear terms."""
        return (sums + self._constant) / self._scale


def _chances_and_ones(allocation: Allocation) -> Floats:
    return np.column_stack([allocation.chances(), np.ones(allocation.n_items)])


class _TileSums(NamedTuple):
    """What some tiles add up to, for each kernel. The last two are worked out for the first batch only."""

    within: Floats
    """c' W c, for each sample and labelling."""
    squares: Floats
    """The sum of W's squared entries."""
    margins: Floats
    """W times `_chances_and_ones`."""


class KernelSums:
    """Several kernels of one distance, over all pairs of rows, tile by tile."""

    def __init__(self, allocation: Allocation, distances: Distances, kernels: Kernels) -> None:
        self.sources = tuple(kernels)
        self._allocation = allocation
        self._distances = distances
        self._kernels = kernels
        self._centrings: list[_Centring] = []

    def scores(self, labels: Integers) -> dict[Source, Floats]:
        """For U x B labels, give each kernel's m x B scores."""
        allocation = self._allocation
        n_samples = len(allocation.samples)
        strips = self._strips(n_samples * labels.shape[1])
        totals = _TileSums(np.zeros(()), np.zeros(()), np.zeros(()))
        for sums in tile_map(partial(self._sum_strip, labels, strips), range(len(strips)), "tiles"):
            totals = _TileSums(*map(np.add, totals, sums))
        if not self._centrings:
            typical_entries = np.sqrt(totals.squares) / allocation.n_items
            self._centrings = list(map(partial(_Centring, allocation), totals.margins, typical_entries))

        within = totals.within.reshape(len(self.sources), n_samples, -1)
        linear = np.stack([centring.linear.T for centring in self._centrings], axis=1)
        for rows in strips:
            members = allocation.members(labels[rows], dense=True).reshape(rows.stop - rows.start, n_samples, -1)
            within += (linear[:, :, rows] @ members.transpose(1, 0, 2)).transpose(1, 0, 2)
        return {source: self._centrings[place].score(within[place]) for place, source in enumerate(self.sources)}

    def _sum_strip(self, labels: Integers, strips: list[slice], number: int) -> _TileSums:
        """Add up a strip's tiles from the diagonal on. Each one beyond it stands for its mirror image too."""
        allocation = self._allocation
        n_kernels = len(self.sources)
        needs_margins = not self._centrings
        chances = _chances_and_ones(allocation) if needs_margins else np.zeros((0, 0))
        rows = strips[number]
        row_members = allocation.members(labels[rows], dense=True)
        within = np.zeros((n_kernels, row_members.shape[1]))
        squares = np.zeros(n_kernels)
        margins = np.zeros((n_kernels, *chances.shape))

        for columns in strips[number:]:
            is_diagonal = columns == rows
            n_copies = 1 if is_diagonal else 2
            column_members = row_members if is_diagonal else allocation.members(labels[columns], dense=True)
            lengths = self._distances.block(rows, columns)
            for place, kernel in enumerate(self._kernels.values()):
                tile = np.rint(kernel(lengths) * _KERNEL_STEPS)
                if is_diagonal:
                    np.fill_diagonal(tile, 0)
                toward_own_sample = tile.astype(np.float32) @ column_members
                toward_own_sample *= row_members
                within[place] += n_copies * toward_own_sample.sum(axis=0, dtype=float)
                if needs_margins:
                    squares[place] += n_copies * np.vdot(tile, tile)
                    margins[place, rows] += tile @ chances[columns]
                    if not is_diagonal:
                        margins[place, columns] += tile.T @ chances[rows]
        return _TileSums(within, squares, margins)

    def _strips(self, n_memberships: int) -> list[slice]:
        """Cut the rows evenly, so that a tile and its rows' memberships fit the memory."""
        n_rows = self._allocation.n_items
        n_bytes = working_bytes() // 2
        side_that_fits = min(math.isqrt(n_bytes // 32), n_bytes // (16 * n_memberships))
        side_for_threads = max(128, n_rows // 6)
        side = max(16, min(_LARGEST_TILE_SIDE, side_for_threads, side_that_fits))
        count = math.ceil(n_rows / side)
        return [slice(n_rows * number // count, n_rows * (number + 1) // count) for number in range(count)]


class GraphSums:
    """W holds each row's `edge_weights` for its neighbours, plus its transpose. Row i is in item i modulo U."""

    def __init__(self, allocation: Allocation, near: Neighbourhoods, edge_weights: Integers) -> None:
        n_items = allocation.n_items
        n_rows, self._edges_per_row = edge_weights.shape
        norm = 2 * math.sqrt(np.einsum("ij,ij->", edge_weights, edge_weights, dtype=float))  # as if all were mutual
        self.full_score = 2 * int(edge_weights.sum(axis=1).max()) * n_rows / norm if norm else math.inf
        """The score of samples that no edge joins."""

        # An item has the edges of all its rows, side by side, but none to itself.
        rows_per_item = n_rows // n_items
        targets = np.hstack(np.split(near.neighbours[:, : self._edges_per_row] % n_items, rows_per_item))
        edge_weights = np.hstack(np.split(edge_weights, rows_per_item))
        edge_weights[targets == np.arange(n_items)[:, None]] = 0
        graph = sparse_rows(edge_weights.astype(np.float32), targets, n_items)
        chances = _chances_and_ones(allocation)
        self._allocation = allocation
        self._centring = _Centring(allocation, graph @ chances + graph.T @ chances, norm / n_items)
        self._order = near.order[near.order < n_items]

        dense_cost = n_items**2 * len(allocation.samples)
        is_dense = rows_per_item > 1 and dense_cost < min(8 * edge_weights.size, working_bytes() // 16)
        self._dense = graph.toarray() if is_dense else None
        self._edges = None if is_dense else (targets, edge_weights)

    def scores(self, labels: Integers) -> Floats:
        """For U x B labels, give the m x B scores."""
        sums = self._sum_edges(labels) if self._dense is None else self._sum_dense(labels)
        return self._centring.score(sums)

    def _sum_dense(self, labels: Integers) -> Floats:
        members = self._allocation.members(labels, dense=True)
        shape = (len(labels), -1, labels.shape[1])
        terms = (self._dense @ members).reshape(shape) * 2.0 + self._centring.linear[..., None]
        return (terms * members.reshape(shape)).sum(axis=0)

    def _sum_edges(self, labels: Integers) -> Floats:
        n_items, n_labellings = labels.shape
        n_spare = -n_labellings % _LABELLINGS_IN_WORD
        padded = np.pad(labels, ((0, 0), (0, n_spare))) if n_spare else labels
        chunks = [self._order[chunk] for chunk in chunks_of(n_items, 2 * n_labellings)]
        sums = sum(map_chunks(partial(self._sum_edges_from, padded), chunks, labels.size // 100), np.zeros(()))
        return sums[:, :n_labellings]

    def _sum_edges_from(self, labels: Integers, items: Integers) -> Floats:
        """Give what these items add to the m x B sums of the quadratic and linear terms."""
        own_labels = labels[items]
        linear = self._centring.linear[items]
        n_samples = linear.shape[1]
        n_labellings = labels.shape[1]
        toward_own_sample = self._toward_own_sample(labels, items)
        if n_samples == 1:
            is_in = own_labels == 0
            toward_own_sample *= is_in
            return 2 * toward_own_sample.sum(axis=0) + linear.T @ is_in
        terms = 2 * toward_own_sample + np.take_along_axis(linear, own_labels, axis=1)
        sums: Any = np.bincount(flat_places(own_labels).ravel(), terms.ravel(), n_samples * n_labellings)
        return sums.reshape(n_samples, n_labellings)

    def _toward_own_sample(self, labels: Integers, items: Integers) -> Integers:
        """For each item and labelling, add up the weights of the item's edges that stay within its sample."""
        assert self._edges is not None
        targets, edge_weights = self._edges
        own_labels = labels[items]
        totals = np.zeros(own_labels.shape, np.int32)
        for start in range(0, targets.shape[1], max(1, self._edges_per_row)):
            edges = (items, slice(start, start + self._edges_per_row))
            target_labels = labels.take(targets[edges].T, axis=0)
            in_place = target_labels.view(bool) if target_labels.itemsize == 1 else None
            stays = np.equal(target_labels, own_labels, out=in_place)
            # One row's weights add up to less than 256, so a 64-bit product serves eight labellings.
            words = np.einsum("ik,kib->ib", edge_weights[edges].astype(np.uint64), stays.view(np.uint64))
            totals += words.view(np.uint8)
        return totals
