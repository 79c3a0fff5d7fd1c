"""Many rows are permuted in bundles, so that a permutation costs no more than it does on a thousand rows.

A bundle is a few rows drawn at random from one sample and stratum. If the samples are alike, bundles of one size are
as exchangeable as rows, so the test stays exact. The observed sums are those of the rows, so it keeps its power.
"""

import numpy as np

from simframe.plugin import Integers

_FEWEST = 1000
_FEWEST_IN_SAMPLE = 30
_MOST_LEFT_OVER = 0.005
"""The share of a sample's rows that may fail to fill a bundle."""


def bundled(labels: Integers, strata: Integers | None, rng: np.random.Generator) -> Integers:
    """Give the g x U rows of the bundles, with the first ones ascending. What does not fill a bundle is left out."""
    sizes = np.bincount(labels)
    # A pile is the rows of one sample in one stratum.
    pile_of_row = labels if strata is None else strata.astype(np.int64) * len(sizes) + labels
    piles, pile_sizes = np.unique(pile_of_row, return_counts=True)
    bundle_size = _bundle_size(sizes, piles % len(sizes), pile_sizes)
    if bundle_size == 1:
        return np.arange(len(labels))[None]

    shuffled = rng.permutation(len(labels))
    pile_after_pile = shuffled[np.argsort(pile_of_row[shuffled], kind="stable")]
    rows_of_piles = np.split(pile_after_pile, np.cumsum(pile_sizes)[:-1])
    used = np.concatenate([rows[len(rows) % bundle_size :] for rows in rows_of_piles])
    bundles = used.reshape(-1, bundle_size)
    return bundles[np.argsort(bundles[:, 0])].T


def _bundle_size(sizes: Integers, sample_of_pile: Integers, pile_sizes: Integers) -> int:
    """Find the largest size that gives enough bundles and leaves few rows over."""
    largest = min(sizes.sum() // _FEWEST, sizes.min() // _FEWEST_IN_SAMPLE, pile_sizes.max())
    for bundle_size in range(largest, 1, -1):
        left_over = np.bincount(sample_of_pile, pile_sizes % bundle_size)
        if (left_over <= _MOST_LEFT_OVER * sizes).all():
            return bundle_size
    return 1
