"""What all labellings have in common."""

from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers

_MOST_DENSE = 6


class Allocation:
    """How many of each stratum's items go to each sample. No permutation changes that, so it may be used freely.

    The U items are what is permuted: rows, bundles of rows, or the blocks of units.
    """

    def __init__(self, labels: Integers, strata: Integers | None) -> None:
        self.n_items = len(labels)
        self.n_samples = int(labels.max()) + 1
        self.samples = np.arange(1 if self.n_samples == 2 else self.n_samples, dtype=np.int32)
        """The m samples that are each set against the rest. Of two, one says it all."""
        self._strata = np.zeros(self.n_items, np.intp) if strata is None else np.unique(strata, return_inverse=True)[1]
        self._stratum_sizes = np.bincount(self._strata)
        cells = len(self._stratum_sizes) * self.n_samples
        counts = np.bincount(self._strata * self.n_samples + labels, minlength=cells).reshape(-1, self.n_samples)
        self._sum_type = np.int16 if counts.sum(axis=0).max() < 256 else np.float32
        self._shares = (counts / self._stratum_sizes[:, None])[:, self.samples]
        self.freedom = max(1, self.n_items - len(self._stratum_sizes))
        variances = self._stratum_sizes @ (self._shares * (1 - self._shares))
        self.variances = np.where(variances > 0, variances, np.inf)
        """(m,): the summed variance of the items' membership; infinite for a sample that cannot change."""

    def chances(self) -> Floats:
        """U x m: the chance of being dealt to each sample."""
        return self._shares[self._strata]

    def members(self, labels: Integers, *, dense: bool = False) -> Any:
        """From n x B labels, n x (m B) zeros and ones: sample after sample, whether the item is in it.

        For many samples it is sparse, so that a product with it costs the same however many there are.
        """
        if dense or self.n_samples <= _MOST_DENSE:
            is_in = labels[:, None] == self.samples.astype(labels.dtype)[:, None]
            return is_in.reshape(len(labels), -1).astype(np.float32)
        from scipy import sparse

        count = labels.shape[1]
        entries = np.ones(labels.size, self._sum_type), places(labels).ravel(), np.arange(len(labels) + 1) * count
        return sparse.csr_array(entries, (len(labels), self.n_samples * count)).tocsc()

    def centred(self, variables: Floats) -> Floats:
        """F x U variables less their mean in each stratum."""
        if len(self._stratum_sizes) == 1:
            return variables - variables.mean(axis=1, keepdims=True, dtype=float).astype(np.float32)
        means = np.array([np.bincount(self._strata, variable) for variable in variables]) / self._stratum_sizes
        return variables - means.astype(np.float32)[:, self._strata]


def places(labels: Integers) -> Integers:
    """For n x B labels, where each one's sample and labelling stand in a flat k x B array."""
    return labels * np.intp(labels.shape[1]) + np.arange(labels.shape[1])
