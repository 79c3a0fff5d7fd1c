"""Symmetric weight matrices: dense, sparse, made tile by tile, or of low rank."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from simframe._engine.block_sums import BlockSums
from simframe._engine.labellings import Labellings
from simframe._engine.moments import Moments
from simframe._engine.tiles import Tile, from_diagonal, strips
from simframe._runner import tile_map
from simframe._types import Floats


@attrs.frozen(eq=False)
class _Margins:
    row_sums: Floats
    diagonal: Floats
    absolute_sum: float


class Weights(ABC):
    """A symmetric N x N matrix W that does not depend on the labels."""

    n_rows: int

    @staticmethod
    def dense(matrix: Floats) -> "Weights":
        return TiledWeights(len(matrix), lambda rows, columns: matrix[rows, columns])

    @staticmethod
    def sparse(matrix: Any) -> "Weights":
        """From a SciPy sparse matrix."""
        return _SparseWeights(matrix)

    @staticmethod
    def tiled(n_rows: int, tile: Tile) -> "Weights":
        """W is never stored: `tile(rows, columns)` makes the part for two slices, and may run on any thread."""
        return TiledWeights(n_rows, tile)

    @staticmethod
    def gram(features: Floats) -> "Weights":
        """W = features @ features.T, at the cost of the N x p features."""
        return _GramWeights(features)

    def block_sums(self, labellings: Labellings) -> BlockSums:
        """The block sums of every labelling of a batch."""
        counts = np.stack([labellings.counts(sample) for sample in labellings.counted_samples])
        return self._complete(labellings, counts, self._products(counts))

    def moments(self, sizes: Sequence[int]) -> Moments:
        """The exact permutation moments of the edge counts, with W's diagonal left out."""
        margins = self._margins
        degrees = margins.row_sums - margins.diagonal
        total, pairs = float(degrees.sum()), self.n_rows * (self.n_rows - 1)
        spread = self._spread(total / pairs)
        degree_spread = float(((degrees - degrees.mean()) ** 2).sum())
        squares = spread + total**2 / pairs
        return Moments.from_sums(sizes, total=total, squares=squares, spread=spread, degree_spread=degree_spread)

    @property
    def row_sums(self) -> Floats:
        return self._margins.row_sums

    def _complete(self, labellings: Labellings, counts: Floats, products: Floats) -> BlockSums:
        """Fill in the sample that was left out of the products."""
        margins, sizes = self._margins, np.array(labellings.sizes, float)
        counted = np.array(labellings.counted_samples)
        totals, traces = np.zeros((len(labellings), len(sizes), len(sizes))), np.zeros((len(labellings), len(sizes)))
        totals[:, counted[:, None], counted] = products
        if margins.diagonal.any():
            traces[:, counted] = np.einsum("abn,n->ba", counts, margins.diagonal)
        if labellings.is_partition:
            last = int(np.argmax(sizes))
            with_last = np.einsum("abn,n->ba", counts, margins.row_sums) - products.sum(axis=2)
            totals[:, counted, last] = totals[:, last, counted] = with_last
            totals[:, last, last] = margins.row_sums.sum() - totals.sum(axis=(1, 2))
            traces[:, last] = margins.diagonal.sum() - traces.sum(axis=1)
        return BlockSums(totals, traces, sizes, margins.absolute_sum / self.n_rows**2)

    @abstractmethod
    def _products(self, counts: Floats) -> Floats:
        """From (m, B, N) counts c, the (B, m, m) values of c_a' W c_b."""

    @property
    @abstractmethod
    def _margins(self) -> _Margins: ...

    @abstractmethod
    def _spread(self, mean: float) -> float:
        """The sum of (W - mean)^2 off the diagonal."""


class TiledWeights(Weights):
    def __init__(self, n_rows: int, tile: Tile) -> None:
        self.n_rows = n_rows
        self.tile = tile
        self._known_margins: _Margins | None = None

    @property
    def _margins(self) -> _Margins:
        if self._known_margins is None:
            self._products(np.zeros((1, 0, self.n_rows)))
        assert self._known_margins is not None
        return self._known_margins

    def _products(self, counts: Floats) -> Floats:
        parts, tile = strips(self.n_rows), self.tile
        want_margins = self._known_margins is None
        flat = counts.reshape(-1, self.n_rows)

        def strip_products(strip: int) -> tuple[Floats, _Margins | None]:
            rows = parts[strip]
            reach = np.zeros((len(flat), rows.stop - rows.start))
            margins = _StripMargins(rows, flat.shape[1]) if want_margins else None
            for columns, values in from_diagonal(tile, parts, strip):
                reach += flat[:, columns] @ (values.T / 2 if columns == rows else values.T)
                if margins:
                    margins.add(columns, values)
            half = np.einsum("abi,cbi->bac", counts[:, :, rows], reach.reshape(*counts.shape[:2], reach.shape[1]))
            return half, margins.result() if margins else None

        halves = np.zeros((counts.shape[1], len(counts), len(counts)))
        row_sums, diagonal, absolute_sum = np.zeros(self.n_rows), np.zeros(self.n_rows), 0.0
        for rows, (half, margins) in zip(parts, tile_map(strip_products, range(len(parts)), "tiles"), strict=True):
            halves += half
            if margins:
                row_sums[rows.start :] += margins.row_sums
                diagonal[rows] = margins.diagonal
                absolute_sum += margins.absolute_sum
        if want_margins:
            self._known_margins = _Margins(row_sums, diagonal, absolute_sum)
        return halves + halves.transpose(0, 2, 1)

    def _spread(self, mean: float) -> float:
        parts, tile = strips(self.n_rows), self.tile

        def strip_spread(strip: int) -> float:
            spread = 0.0
            for columns, values in from_diagonal(tile, parts, strip):
                centred = values - mean
                if columns == parts[strip]:
                    centred = np.triu(centred, 1)
                spread += 2 * float(np.vdot(centred, centred))
            return spread

        return sum(tile_map(strip_spread, range(len(parts)), "tiles"))


class _StripMargins:
    """What one strip, mirrored in the diagonal, adds to the margins of the rows from its own on."""

    def __init__(self, rows: slice, n_rows: int) -> None:
        self._rows = rows
        self._row_sums = np.zeros(n_rows - rows.start)
        self._diagonal = np.zeros(0)
        self._absolute_sum = 0.0

    def add(self, columns: slice, values: Floats) -> None:
        own = values @ np.ones(values.shape[1])
        self._row_sums[: len(own)] += own
        absolute_sum = float(own.sum() if values.min() >= 0 else np.abs(values).sum())
        if columns == self._rows:
            self._diagonal = values.diagonal().copy()
            self._absolute_sum += absolute_sum
        else:
            start = self._rows.start
            self._row_sums[columns.start - start : columns.stop - start] += np.ones(len(values)) @ values
            self._absolute_sum += 2 * absolute_sum

    def result(self) -> _Margins:
        return _Margins(self._row_sums, self._diagonal, self._absolute_sum)


class _SparseWeights(Weights):
    def __init__(self, matrix: Any) -> None:
        from scipy import sparse

        self._matrix = sparse.csr_array(matrix, dtype=float, copy=True)
        self._matrix.sum_duplicates()
        self._upper = sparse.triu(self._matrix, 1, format="csr")
        self.n_rows = matrix.shape[0]

    @cached_property
    def _margins(self) -> _Margins:
        return _Margins(self._matrix.sum(axis=1), self._matrix.diagonal(), float(np.abs(self._matrix.data).sum()))

    def _products(self, counts: Floats) -> Floats:
        diagonal = self._margins.diagonal
        step = max(16, 2**17 // self.n_rows)  # keeps the gathered rows in the cache

        def products(start: int) -> Floats:
            columns = np.ascontiguousarray(counts[:, start : start + step].transpose(0, 2, 1))
            reach = np.stack([self._upper @ sample for sample in columns])
            if diagonal.any():
                reach += diagonal[:, None] / 2 * columns
            return np.einsum("aib,cib->bac", columns, reach)

        halves = np.concatenate([products(start) for start in range(0, counts.shape[1], step)])
        return halves + halves.transpose(0, 2, 1)

    def _spread(self, mean: float) -> float:
        stored = self._upper.data
        return float(2 * ((stored - mean) ** 2).sum() + (self.n_rows * (self.n_rows - 1) - 2 * len(stored)) * mean**2)


class _GramWeights(Weights):
    def __init__(self, features: Floats) -> None:
        self._features = features
        self.n_rows = len(features)

    @cached_property
    def _margins(self) -> _Margins:
        features = self._features
        bound = float((np.abs(features).sum(axis=0) ** 2).sum())
        return _Margins(features @ features.sum(axis=0), np.einsum("ij,ij->i", features, features), bound)

    def _products(self, counts: Floats) -> Floats:
        sums = counts @ self._features
        return np.einsum("abp,cbp->bac", sums, sums)

    def _spread(self, mean: float) -> float:
        features = self._features
        return TiledWeights(self.n_rows, lambda rows, columns: features[rows] @ features[columns].T)._spread(mean)
