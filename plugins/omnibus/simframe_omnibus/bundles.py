"""Many rows are permuted in bundles, so that a permutation costs no more than it does on a thousand rows.

A bundle is a few rows drawn at random from one sample and stratum. If the samples are alike, bundles of one size are
as exchangeable as rows, so the test stays exact. The observed sums are those of the rows, so it keeps its power.
"""

import attrs
import numpy as np

from simframe.plugin import Integers
from simframe_omnibus.stacks import stacked

_FEWEST = 1000
_FEWEST_IN_SAMPLE = 30
_MOST_WITHOUT_STACKS = 10_000
"""Bundles. Up to so many are fast enough, and lose less than stacks do."""
_MOST_LEFT_OVER = 0.005
"""The share of a sample's rows that may fail to fill a bundle."""


@attrs.frozen(eq=False)
class Bundles:
    """U bundles of g rows each. What does not fill a bundle is left out."""

    rows: Integers
    """g x U, with the first ones ascending."""
    stacks: Integers | None = None
    """(U,): if the bundles span strata, the groups within which they are permuted."""

    @property
    def size(self) -> int:
        return len(self.rows)

    def stack_of_row(self, n_rows: int) -> Integers | None:
        """Give each pooled row its bundle's stack. The first rows of a stack's bundles lie in one stratum."""
        if self.stacks is None:
            return None
        of_row = np.zeros(n_rows, np.intp)
        of_row[self.rows] = self.stacks
        return of_row


def single_rows(n_rows: int) -> Bundles:
    """Make each row a bundle of its own."""
    return Bundles(np.arange(n_rows)[None])


def bundled(labels: Integers, strata: Integers | None, rng: np.random.Generator) -> Bundles:
    """Draw the largest bundles that are still many, and that leave few rows over."""
    sizes = np.bincount(labels)
    largest = int(min(len(labels) // _FEWEST, sizes.min() // _FEWEST_IN_SAMPLE))
    # A pile is the rows of one sample in one stratum.
    pile_of_row = labels if strata is None else strata.astype(np.int64) * len(sizes) + labels
    piles, pile_sizes = np.unique(pile_of_row, return_counts=True)
    bundle_size = _size_within_piles(largest, piles % len(sizes), pile_sizes)

    if strata is not None and len(labels) > _MOST_WITHOUT_STACKS * bundle_size and largest > bundle_size:
        across_strata = Bundles(*stacked(labels, strata, largest, rng))
        if across_strata.size > bundle_size:
            return across_strata
    if bundle_size == 1:
        return single_rows(len(labels))

    shuffled = rng.permutation(len(labels))
    pile_after_pile = shuffled[np.argsort(pile_of_row[shuffled], kind="stable")]
    rows_of_piles = np.split(pile_after_pile, np.cumsum(pile_sizes)[:-1])
    used = np.concatenate([rows[len(rows) % bundle_size :] for rows in rows_of_piles])
    bundles = used.reshape(-1, bundle_size)
    return Bundles(bundles[np.argsort(bundles[:, 0])].T)


def _size_within_piles(largest: int, sample_of_pile: Integers, pile_sizes: Integers) -> int:
    most_left_over = _MOST_LEFT_OVER * np.bincount(sample_of_pile, pile_sizes)
    for bundle_size in range(min(largest, pile_sizes.max()), 1, -1):
        left_over = np.bincount(sample_of_pile, pile_sizes % bundle_size)
        if (left_over <= most_left_over).all():
            return bundle_size
    return 1
