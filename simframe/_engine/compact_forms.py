"""Weight matrices that are cheap to store: sparse, or of low rank."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from simframe._engine.blocks import Blocks
from simframe._engine.forms import Margins
from simframe._engine.labellings import weighted_sums
from simframe._engine.runner import require_memory, thread_map
from simframe._engine.tiled_form import TiledForm
from simframe._types import Floats, Index, Integers

_ROWS_AT_ONCE = 2048


class SparseForm:
    def __init__(self, matrix: Any) -> None:
        from scipy import sparse

        self._matrix = sparse.csr_array(matrix, dtype=float, copy=True)
        self._matrix.sum_duplicates()
        self._upper = sparse.triu(self._matrix, 1, format="csr")
        self.n_rows = matrix.shape[0]

    @cached_property
    def margins(self) -> Margins:
        return Margins(self._matrix.sum(axis=1), self._matrix.diagonal(), float(np.abs(self._matrix.data).sum()))

    def products(self, counts: Integers) -> Floats:
        diagonal = self.margins.diagonal
        step = max(8, 2**17 // self.n_rows)  # keeps the gathered rows in the cache

        def some_products(start: int) -> Floats:
            columns = np.ascontiguousarray(counts[:, start : start + step].transpose(0, 2, 1)).astype(float)
            reach = np.stack([self._upper @ sample for sample in columns])
            if diagonal.any():
                reach += diagonal[:, None] / 2 * columns
            return np.einsum("aib,cib->bac", columns, reach)

        mapper = thread_map if counts.size > 2**22 else map
        halves = np.concatenate(list(mapper(some_products, range(0, counts.shape[1], step))))
        return halves + halves.transpose(0, 2, 1)

    def spread(self, mean: float) -> float:
        stored = self._upper.data
        of_stored = 2 * ((stored - mean) ** 2).sum()
        n_zeros = self.n_rows * (self.n_rows - 1) - 2 * len(stored)
        return float(of_stored + n_zeros * mean**2)

    def summed(self, blocks: Blocks) -> "SparseForm":
        return SparseForm(blocks.totals(blocks.totals(self._matrix).T))


class GramForm:
    """W = features @ diag(signs) @ features.T"""

    def __init__(self, features: Floats, signs: Floats) -> None:
        self._features, self._signs = features, signs
        self.n_rows = len(features)

    @cached_property
    def margins(self) -> Margins:
        features, signs = self._features, self._signs
        sizes = sum(np.abs(features[rows]).sum(axis=0) for rows in _row_blocks(self.n_rows))
        diagonal = np.einsum("ij,ij,j->i", features, features, signs)
        return Margins(features @ (signs * features.sum(axis=0)), diagonal, float(np.sum(sizes**2)))

    def products(self, counts: Integers) -> Floats:
        sums = weighted_sums(counts, self._features)
        return np.einsum("abp,cbp->bac", sums * self._signs, sums)

    def spread(self, mean: float) -> float:
        features, signs = self._features, self._signs
        return TiledForm(self.n_rows, lambda rows, columns: signs * features[rows] @ features[columns].T).spread(mean)

    def summed(self, blocks: Blocks) -> "GramForm":
        return GramForm(blocks.totals(self._features), self._signs)


def nystroem(n_rows: int, block: Callable[[Index, Index], Floats], landmarks: Integers) -> GramForm:
    """Project on the contrasts between the landmarks. Unlike the plain Nystroem method, that also suits distances."""
    require_memory(8 * len(landmarks) * (n_rows + 4 * len(landmarks)), f"{len(landmarks)} landmarks")
    among = block(landmarks, landmarks)
    means = among.mean(axis=0)
    eigenvalues, vectors = np.linalg.eigh(among - means - means[:, None] + means.mean())
    kept = np.abs(eigenvalues) > 1e-10 * max(np.abs(eigenvalues).max(), np.abs(among).max())
    projection = (vectors - vectors.mean(axis=0))[:, kept] / np.sqrt(np.abs(eigenvalues[kept]))
    features, parts = np.empty((n_rows, kept.sum())), _row_blocks(n_rows)
    for rows, values in zip(
        parts, thread_map(lambda rows: (block(rows, landmarks) - means) @ projection, parts), strict=True
    ):
        features[rows] = values
    return GramForm(features, np.sign(eigenvalues[kept]))


def _row_blocks(n_rows: int) -> list[slice]:
    return [slice(start, start + _ROWS_AT_ONCE) for start in range(0, n_rows, _ROWS_AT_ONCE)]
