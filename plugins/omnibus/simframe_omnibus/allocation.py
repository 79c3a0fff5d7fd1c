"""What all labellings have in common."""

from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers

_MOST_SAMPLES_DENSE = 6
_MOST_BYTES_IN_SHORT_SUM = 255
"""So many signed bytes add up without overflow in 16 bits."""


class Allocation:
    """How many of each stratum's items go to each sample. No permutation changes that, so it may be used freely.

    The U items are what is permuted: rows, bundles of rows, or the blocks of units.
    """

    def __init__(self, labels: Integers, strata: Integers | None) -> None:
        self.n_items = len(labels)
        self.n_samples = int(labels.max()) + 1
        self.samples = contrasted_samples(self.n_samples)
        """The m samples that are each set against the rest."""
        self._strata = np.zeros(self.n_items, np.intp) if strata is None else np.unique(strata, return_inverse=True)[1]
        self._stratum_sizes = np.bincount(self._strata)
        n_strata = len(self._stratum_sizes)
        self.freedom = max(1, self.n_items - n_strata)

        counts = np.bincount(self._strata * self.n_samples + labels, minlength=n_strata * self.n_samples)
        counts = counts.reshape(n_strata, self.n_samples)
        self._sum_type = np.int16 if counts.sum(axis=0).max() <= _MOST_BYTES_IN_SHORT_SUM else np.float32
        self._shares_of_all = counts / self._stratum_sizes[:, None]
        self._shares = self._shares_of_all[:, self.samples]
        variances = self._stratum_sizes @ (self._shares * (1 - self._shares))
        self.variances = np.where(variances > 0, variances, np.inf)
        """(m,): the summed variance of the items' membership; infinite for a sample that cannot change."""

    def chances(self) -> Floats:
        """Give the U x m chances of being dealt to each sample."""
        return self._shares[self._strata]

    def mean_sizes(self, item_sizes: Integers) -> Floats:
        """Give each sample's number of rows, on average over the labellings."""
        return np.bincount(self._strata, item_sizes) @ self._shares_of_all

    def members(self, labels: Integers, *, dense: bool = False) -> Any:
        """From n x B labels, make n x (m B) zeros and ones: sample after sample, whether the item is in it.

        For many samples it is sparse, so that a product with it costs the same however many there are.
        """
        n_items, n_labellings = labels.shape
        if dense or self.n_samples <= _MOST_SAMPLES_DENSE:
            is_in = labels[:, None] == self.samples.astype(labels.dtype)[:, None]
            return is_in.reshape(n_items, -1).astype(np.float32)
        from scipy import sparse

        ones = np.ones(labels.size, self._sum_type)
        row_starts = np.arange(n_items + 1) * n_labellings
        shape = (n_items, self.n_samples * n_labellings)
        return sparse.csr_array((ones, flat_places(labels).ravel(), row_starts), shape).tocsc()

    def centred(self, variables: Floats) -> Floats:
        """Subtract from F x U variables their mean in each stratum."""
        if len(self._stratum_sizes) == 1:
            return variables - variables.mean(axis=1, keepdims=True, dtype=float).astype(np.float32)
        totals = np.array([np.bincount(self._strata, variable) for variable in variables])
        means = (totals / self._stratum_sizes).astype(np.float32)
        return variables - means.take(self._strata, axis=1)


def contrasted_samples(n_samples: int) -> Integers:
    """List the samples that are each set against the rest. Of two, the first says it all."""
    return np.arange(1 if n_samples == 2 else n_samples, dtype=np.int32)


def flat_places(labels: Integers) -> Integers:
    """For n x B labels, give where each one's sample and labelling stand in a flat k x B array."""
    n_labellings = labels.shape[1]
    return labels * np.intp(n_labellings) + np.arange(n_labellings)
