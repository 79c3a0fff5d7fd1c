"""Rows that only move together: the block that one unit has in one sample."""

from functools import cached_property
from typing import Any

import attrs
import numpy as np

from simframe._types import Floats, Integers


@attrs.frozen(eq=False)
class Blocks:
    """U blocks, numbered sample after sample. A permutation shuffles their labels within `groups`."""

    of_row: Integers
    """(N,): each row's block."""
    labels: Integers
    """(U,): each block's observed sample."""
    groups: Integers | None
    """(U,): a unit with several blocks is a group, and so are the other units of a stratum. None for one group."""

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def sizes(self) -> Integers:
        """(U,): the number of rows in each block."""
        return np.bincount(self.of_row)

    @cached_property
    def sizes_vary(self) -> bool:
        """Whether the samples' sizes differ between labellings."""
        groups = np.zeros(len(self), int) if self.groups is None else self.groups
        n_groups = int(groups.max()) + 1
        group_and_size = groups * (self.sizes.max() + 1) + self.sizes
        return len(np.unique(group_and_size)) > n_groups

    def totals(self, features: Any) -> Any:
        """From N x p features, dense or sparse, their U x p sums over each block."""
        return self._members @ features

    def summaries(self, features: Floats) -> Floats:
        """From N x p features, U x p scores whose sum over a sample sets that sample's mean against the others'.

        Each is a block's mean less the overall one, weighted by its precision. So a large block counts for many rows
        where rows are independent, and for one where a block's rows are all alike.
        """
        features = features - features.mean(axis=0, dtype=float)
        sizes = self.sizes[:, None]
        means = self.totals(features) / sizes
        if len(self) == len(features) or self.sizes.min() == self.sizes.max():
            return means - means.mean(axis=0)
        among = (sizes * means**2).sum(axis=0)
        within = np.maximum(np.einsum("ij,ij->j", features, features) - among, 0) / (len(features) - len(self))
        between = np.maximum(means.var(axis=0, ddof=1) - within * np.mean(1 / sizes), within / sizes.max())
        variances = between + within / sizes
        weights = np.divide(between, variances, out=np.ones_like(variances), where=between > 0)
        weights /= weights.mean(axis=0)
        return weights * (means - (weights * means).mean(axis=0))

    @cached_property
    def _members(self) -> Any:
        return membership(self.of_row, len(self))


def blocks_of(labels: Integers, units: Integers, strata: Integers | None) -> Blocks:
    """From each row's sample, unit and stratum. The rows are stacked sample by sample."""
    codes = labels.astype(np.int64) * (int(units.max()) + 1) + units
    _, first, block = np.unique(codes, return_index=True, return_inverse=True)
    order = np.argsort(first)
    first = first[order]
    unit, stratum = units[first], np.zeros(len(first), int) if strata is None else strata[first]
    groups = np.unique(np.where(np.bincount(unit)[unit] > 1, stratum.max() + 1 + unit, stratum), return_inverse=True)[1]
    return Blocks(np.argsort(order)[block], labels[first], groups if groups.any() else None)


def membership(codes: Integers, count: int) -> Any:
    """The sparse `count` x N matrix with a 1 in each row's code."""
    from scipy import sparse

    return sparse.csr_array((np.ones(len(codes)), (codes, np.arange(len(codes)))), shape=(count, len(codes)))
