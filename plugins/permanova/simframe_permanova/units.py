"""The null of Draper and Stoneman, which permutes the samples and fits the model again each time.

It serves where a unit has several rows in one sample, as blocks of unequal size cannot exchange residuals row for row.
It needs only sums over the blocks.
"""

import numpy as np

from simframe.plugin import Floats, Labellings, Problem, working_bytes

_EXPLAINED_FULLY = 1e-10


class RelabelledUnits:
    """The sums of squares of the samples and the residual. `matrix` holds the inner products left by `reduced`."""

    def __init__(self, problem: Problem, matrix: Floats, reduced: Floats, df_samples: int) -> None:
        blocks = problem.blocks
        self._matrix = matrix if blocks is None else blocks.totals(blocks.totals(matrix).T)
        self._reduced = reduced if blocks is None else blocks.totals(reduced)
        self._sizes = np.ones(len(matrix), np.intp) if blocks is None else blocks.sizes
        self._k, self._total = len(problem.sizes), np.trace(matrix)
        self._df_samples, self._df_total = df_samples, len(reduced) - reduced.shape[1]

    def __call__(self, labellings: Labellings) -> Floats:
        step = max(1, working_bytes() // (32 * self._k * len(self._sizes)))
        starts = range(0, len(labellings), step)
        return np.concatenate([self._sums_of_squares(labellings[start : start + step]) for start in starts])

    def _sums_of_squares(self, labellings: Labellings) -> Floats:
        members = (labellings.block_labels[:, None] == np.arange(self._k)[:, None]).astype(float)
        members /= np.sqrt(members @ self._sizes)[..., None]
        fitted = members @ self._reduced
        unexplained, axes = np.linalg.eigh(np.eye(self._k) - fitted @ fitted.mT)
        kept = unexplained > _EXPLAINED_FULLY
        contrasts = (axes * (kept / np.sqrt(np.where(kept, unexplained, 1)))[:, None]).mT @ members
        products = (contrasts.reshape(-1, len(self._sizes)) @ self._matrix).reshape(contrasts.shape)
        explained, df = np.einsum("bku,bku->b", products, contrasts), kept.sum(axis=1)
        # A labelling can coincide with a covariate. Its F is then restated on the observed degrees of freedom.
        of_samples = explained * self._df_samples / np.maximum(df, 1)
        residual = (self._total - explained) * (self._df_total - self._df_samples) / np.maximum(self._df_total - df, 1)
        return np.column_stack([of_samples, residual])
