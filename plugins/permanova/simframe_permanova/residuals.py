"""The null of Freedman and Lane, which permutes residuals."""

import numpy as np

from simframe.plugin import Floats, Integers, Labellings, thread_map, working_bytes

_COLUMNS_AT_ONCE = 256


class FreedmanLane:
    """The sums of squares of the tested term and the residual, after the other terms' residuals have been permuted.

    `matrix` holds the inner products of those residuals. Their part along the directions of `strata` stays in place:
    it holds the other terms' share in the differences between strata, which is not exchangeable within them.
    """

    def __init__(self, matrix: Floats, tested: Floats, others: Floats, strata: Floats) -> None:
        self._matrix, self._strata, self._df_tested = matrix, strata, tested.shape[1]
        self._model = np.hstack([tested, others]).T
        self._kept_with_moved: Floats | None = None
        if strata.shape[1]:
            along = strata.T @ matrix
            self._kept_with_moved = strata @ (along - along @ strata @ strata.T)

    def __call__(self, labellings: Labellings) -> Floats:
        return self.of_orders(labellings.rows)

    def of_orders(self, rows: Integers) -> Floats:
        """(B, 2), from B orders of the rows."""
        step = max(1, min(_COLUMNS_AT_ONCE, working_bytes() // (128 * rows.shape[1])) // len(self._model))
        parts = [rows[start : start + step] for start in range(0, len(rows), step)]
        return np.concatenate(list(thread_map(self._sums_of_squares, parts)))

    def _sums_of_squares(self, rows: Integers) -> Floats:
        """Row i gets the residual of rows[i]. Moving the model the other way gives the same, at less cost."""
        n_rows, strata = rows.shape[1], self._strata
        model = self._model[:, np.argsort(rows, axis=1)]
        total = np.trace(self._matrix)
        if self._kept_with_moved is not None:
            shift = (self._model[:, None] - model).reshape(-1, n_rows)
            model += (shift @ strata @ strata.T).reshape(model.shape)
            total += 2 * self._kept_with_moved[np.arange(n_rows), rows].sum(axis=1)
        flat = model.reshape(-1, n_rows)
        explained = np.einsum("ij,ij->i", flat @ self._matrix, flat).reshape(len(model), -1)
        return np.column_stack([explained[: self._df_tested].sum(axis=0), total - explained.sum(axis=0)])
