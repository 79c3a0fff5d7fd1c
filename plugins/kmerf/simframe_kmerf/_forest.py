"""Growing a forest, and the distances that its leaves induce."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.ensemble import RandomForestClassifier

from simframe.plugin import Distances, Floats, Index, Integers, Table, require_memory

_BYTES_PER_ROW_AND_TREE = 100
"""A fully grown tree's nodes, and each row's leaf."""


class Forests:
    """The pooled rows, ready for forests to be grown on any labelling of them."""

    def __init__(self, table: Table, n_trees: int) -> None:
        require_memory(_BYTES_PER_ROW_AND_TREE * len(table) * n_trees, f"{n_trees:,} trees")
        values, self._source_columns = table.one_hot()
        self._features = np.column_stack([_in_single_precision(column) for column in values.T])
        self._n_trees = n_trees
        self.order = np.lexsort(values.T)
        """Random draws go to the rows in this order, so that the order of the input does not change them."""

    def grow(
        self, labels: Integers, trains: NDArray[np.bool_], evaluated: Integers, rng: np.random.Generator
    ) -> tuple[Distances, Floats]:
        """The share of the trees that part each two evaluated rows, and the importance of each column."""
        training = self.order[trains[self.order]]
        forest = RandomForestClassifier(self._n_trees, random_state=int(rng.integers(2**32)))
        forest.fit(self._features[training], labels[training])
        importances = np.bincount(self._source_columns, forest.feature_importances_).astype(float)
        return _leaf_distances(forest.apply(self._features[evaluated])), importances


def _leaf_distances(leaves: Integers) -> Distances:
    n_rows, n_trees = leaves.shape
    _, codes = np.unique(leaves + (leaves.max() + 1) * np.arange(n_trees), return_inverse=True)
    members = sparse.csr_array((np.ones(leaves.size, np.int32), codes.ravel(), n_trees * np.arange(n_rows + 1)))

    def block(rows: Index, columns: Index) -> Floats:
        return 1 - (members[columns] @ members[rows].T).toarray().T / n_trees

    return Distances(n_rows, block)


def _in_single_precision(column: Floats) -> Floats:
    """scikit-learn's trees work in float32 and never split values within 1e-7, whatever their offset and unit."""
    levels, ranks = np.unique(column, return_inverse=True)
    centred = levels / 2 - levels[len(levels) // 2] / 2
    exponent = np.frexp(np.abs(centred).max())[1]
    scaled = np.ldexp(centred, 40 - exponent).astype(np.float32)
    # Where even so two values would merge, ranks give the same splits of the training rows.
    return scaled[ranks] if (np.diff(scaled) > 1e-6).all() else ranks.astype(np.float32)
