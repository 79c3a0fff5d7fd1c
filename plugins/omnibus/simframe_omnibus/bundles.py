"""Many rows are permuted in bundles, so that a permutation costs no more than it does on a thousand rows.

A bundle is a few rows drawn at random from one sample and stratum. If the samples are alike, bundles of one size are
as exchangeable as rows, so the test stays exact. The observed sums are those of the rows, so it keeps its power.
"""

import numpy as np

from simframe.plugin import Integers

_FEWEST = 1000
_FEWEST_IN_SAMPLE = 30
_MOST_LEFT_OVER = 0.005


def bundled(labels: Integers, strata: Integers | None, rng: np.random.Generator) -> Integers:
    """g x U: the rows of each bundle, with the first ones ascending. What does not fill a bundle is left out."""
    sizes = np.bincount(labels)
    cells = labels if strata is None else strata.astype(np.int64) * len(sizes) + labels
    codes, counts = np.unique(cells, return_counts=True)
    for size in range(min(len(labels) // _FEWEST, sizes.min() // _FEWEST_IN_SAMPLE, counts.max()), 1, -1):
        if (np.bincount(codes % len(sizes), counts % size) <= _MOST_LEFT_OVER * sizes).all():
            shuffled = rng.permutation(len(labels))
            by_cell = np.split(shuffled[np.argsort(cells[shuffled], kind="stable")], np.cumsum(counts)[:-1])
            rows = np.concatenate([own[len(own) % size :] for own in by_cell]).reshape(-1, size)
            return rows[np.argsort(rows[:, 0])].T
    return np.arange(len(labels))[None]
