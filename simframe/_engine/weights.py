"""A symmetric weight matrix, whatever its form, and its block sums."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import attrs
import numpy as np

from simframe._engine.block_sums import BlockSums
from simframe._engine.labellings import Labellings, weighted_sums
from simframe._engine.moments import Moments
from simframe._engine.tiles import Tile
from simframe._types import Floats, Index, Integers


@attrs.frozen(eq=False)
class Margins:
    row_sums: Floats
    diagonal: Floats
    absolute_sum: float


class Weights(ABC):
    """A symmetric N x N matrix W that does not depend on the labels."""

    n_rows: int

    @staticmethod
    def dense(matrix: Floats) -> "Weights":
        return Weights.tiled(len(matrix), lambda rows, columns: matrix[rows, columns])

    @staticmethod
    def tiled(n_rows: int, tile: Tile) -> "Weights":
        """W is never stored: `tile(rows, columns)` makes the part for two slices, and may run on any thread."""
        from simframe._engine.tiled_weights import TiledWeights

        return TiledWeights(n_rows, tile)

    @staticmethod
    def sparse(matrix: Any) -> "Weights":
        """From a SciPy sparse matrix."""
        from simframe._engine.compact_weights import SparseWeights

        return SparseWeights(matrix)

    @staticmethod
    def gram(features: Floats) -> "Weights":
        """W = features @ features.T, at the cost of the N x p features."""
        from simframe._engine.compact_weights import GramWeights

        return GramWeights(features, np.ones(features.shape[1]))

    @staticmethod
    def through_landmarks(
        n_rows: int, block: Callable[[Index, Index], Floats], count: int, rng: np.random.Generator
    ) -> "Weights":
        """A stand-in of rank below `count` for a distance or kernel, whose `gaps` approach the true ones."""
        from simframe._engine.compact_weights import nystroem

        return nystroem(n_rows, block, rng.choice(n_rows, min(count, n_rows), replace=False))

    def block_sums(self, labellings: Labellings) -> BlockSums:
        """The block sums of every labelling of a batch."""
        counts = labellings._compact_counts()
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

    def _complete(self, labellings: Labellings, counts: Integers, products: Floats) -> BlockSums:
        """Fill in the sample that was left out of the products."""
        margins, sizes = self._margins, np.array(labellings.sizes, float)
        counted = np.array(labellings._counted_samples)
        totals, traces = np.zeros((len(labellings), len(sizes), len(sizes))), np.zeros((len(labellings), len(sizes)))
        totals[:, counted[:, None], counted] = products
        with_all, traces[:, counted] = weighted_sums(counts, np.column_stack([margins.row_sums, margins.diagonal])).T
        if labellings._is_partition:
            last = int(np.argmax(sizes))
            totals[:, counted, last] = totals[:, last, counted] = with_all - products.sum(axis=2)
            totals[:, last, last] = margins.row_sums.sum() - totals.sum(axis=(1, 2))
            traces[:, last] = margins.diagonal.sum() - traces.sum(axis=1)
        return BlockSums(totals, traces, sizes, margins.absolute_sum / self.n_rows**2)

    @abstractmethod
    def _products(self, counts: Integers) -> Floats:
        """From (m, B, N) counts c, the (B, m, m) values of c_a' W c_b."""

    @property
    @abstractmethod
    def _margins(self) -> Margins: ...

    @abstractmethod
    def _spread(self, mean: float) -> float:
        """The sum of (W - mean)^2 off the diagonal."""
