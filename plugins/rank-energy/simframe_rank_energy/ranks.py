"""Multivariate ranks: the reference point that the cheapest assignment gives to each row."""

import numpy as np

from simframe.plugin import Floats, Integers, require_memory


def mid_ranks(points: Floats, reference: Floats) -> Floats:
    """The rank of each row. Identical rows share the mean of their reference points."""
    # The solver sees the rows sorted by value, so how it settles a tie cannot depend on their samples.
    distinct, codes, counts = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    assigned = reference[_assign(np.repeat(distinct, counts, axis=0), reference)]
    means = np.add.reduceat(assigned, np.cumsum(counts) - counts) / counts[:, None]
    return means[codes.ravel()]


def _assign(ascending: Floats, reference: Floats) -> Integers:
    n_rows, n_columns = ascending.shape
    if n_columns == 1:
        return np.argsort(reference[:, 0], kind="stable")
    from scipy.optimize import linear_sum_assignment

    require_memory(8 * n_rows**2, f"the costs of assigning {n_rows:,} rows to their ranks")
    rows, targets = _standardised(ascending), _standardised(reference)
    # A shift or a factor leaves the best assignment alone, and the solver is quickest on clouds that overlap.
    costs = rows @ targets.T
    np.subtract(np.einsum("ij,ij->i", targets, targets) / 2, costs, out=costs)
    return linear_sum_assignment(costs)[1]


def _standardised(points: Floats) -> Floats:
    """Centred, and scaled as a whole, by medians: an outlier must not cost the other rows their digits."""
    centred = points - np.median(points, axis=0)
    lengths = np.hypot.reduce(centred, axis=1)
    return centred / np.median(lengths[lengths > 0]) if lengths.any() else centred
