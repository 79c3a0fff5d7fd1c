"""What all labellings have in common."""

from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers


class Allocation:
    """How many rows of each stratum go to each sample. No permutation changes that, so it may be used freely."""

    def __init__(self, labels: Integers, strata: Integers | None) -> None:
        self.n_rows = len(labels)
        self.n_samples = int(labels.max()) + 1
        self.samples = np.arange(1 if self.n_samples == 2 else self.n_samples, dtype=np.int32)
        """The m samples that are each set against the rest. Of two, one says it all."""
        self._strata = np.zeros(self.n_rows, np.intp) if strata is None else np.unique(strata, return_inverse=True)[1]
        self._stratum_sizes = np.bincount(self._strata)
        cells = len(self._stratum_sizes) * self.n_samples
        counts = np.bincount(self._strata * self.n_samples + labels, minlength=cells).reshape(-1, self.n_samples)
        self._shares = (counts / self._stratum_sizes[:, None])[:, self.samples]
        self.freedom = max(1, self.n_rows - len(self._stratum_sizes))
        variances = self._stratum_sizes @ (self._shares * (1 - self._shares))
        self.variances = np.where(variances > 0, variances, np.inf)
        """(m,): the summed variance of the rows' membership; infinite for a sample that cannot change."""

    def chances(self, rows: slice = slice(None)) -> Floats:
        """rows x m: the chance of being dealt to each sample."""
        return self._shares[self._strata[rows]]

    def members(self, labels: Integers, dtype: Any) -> Floats:
        """From n x B labels, n x (m B) zeros and ones: sample after sample, whether the row is in it."""
        return (labels[:, None] == self.samples.astype(labels.dtype)[:, None]).reshape(len(labels), -1).astype(dtype)

    def centred(self, variables: Floats) -> Floats:
        """F x N variables less their mean in each stratum."""
        if len(self._stratum_sizes) == 1:
            return variables - variables.mean(axis=1, keepdims=True, dtype=float).astype(np.float32)
        means = np.array([np.bincount(self._strata, variable) for variable in variables]) / self._stratum_sizes
        return variables - means.astype(np.float32)[:, self._strata]
