"""Two trees' partitions of the pooled rows, laid over each other."""

from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Problem


@attrs.frozen(eq=False)
class Overlay:
    leaves: tuple[Integers, Integers]
    """Each pooled row's leaf, from 0, in the first sample's tree and in the second's."""
    labels: Integers
    classes: Integers

    @property
    def n_leaves(self) -> list[int]:
        return [int(leaves.max()) + 1 for leaves in self.leaves]

    def warn_if_unsplit(self, problem: Problem) -> None:
        if self.n_leaves == [1, 1]:
            problem.warn(
                "Neither sample's tree has a split, so a difference in the columns other than the target goes unseen. "
                "Lower min_samples_split, min_samples_leaf or complexity, or use a method such as otdd."
            )

    def proportions(self, *, by_class: bool) -> tuple[Floats, Floats]:
        """Each sample's shares of the occupied cells, or of the occupied pairs of a cell and a class."""
        keys: Any = self.leaves[0].astype(np.int64) * self.n_leaves[1] + self.leaves[1]
        if by_class:
            keys = keys * (int(self.classes.max()) + 1) + self.classes
        occupied, regions = np.unique(keys, return_inverse=True)
        first, second = (np.bincount(regions[self.labels == sample], minlength=len(occupied)) for sample in range(2))
        return first / first.sum(), second / second.sum()

    def class_shares(self, sample: int) -> Floats:
        """(leaves, classes): the sample's class distribution in each leaf of its own tree."""
        counts = np.zeros((self.n_leaves[sample], int(self.classes.max()) + 1))
        own = self.labels == sample
        np.add.at(counts, (self.leaves[sample][own], self.classes[own]), 1)
        return counts / counts.sum(axis=1, keepdims=True)
