"""The largest sum in an orthant, in two or three columns, without visiting every corner."""

import numpy as np

from simframe.plugin import Integers
from simframe_jit import compiled


def largest_sums(ranks: Integers, steps: Integers) -> Integers:
    """(B,): the largest absolute sum of the N x B `steps` in any orthant. `ranks` is p x N, and dense from 0."""
    across, up = ranks[-2:]
    ascending = np.argsort(across)
    largest = np.zeros(steps.shape[1], steps.dtype)
    # Three columns are a problem in two for the rows on either side of each cut in the first.
    depths = ranks[0, ascending] if len(ranks) == 3 else np.zeros_like(ascending)
    for cut in range(depths.max() + 1):
        for rows in (ascending[depths <= cut], ascending[depths > cut]):
            levels, heights = np.unique(up[rows], return_inverse=True)
            _sweep(rows, across[rows], heights, len(levels), steps, largest)
            _sweep(rows[::-1].copy(), across[rows[::-1]], heights[::-1].copy(), len(levels), steps, largest)
    return largest


@compiled
def _sweep(rows: Integers, across: Integers, up: Integers, n_levels: int, steps: Integers, largest: Integers) -> None:
    """Add the rows in turn, and raise `largest` to the sums below and above every height.

    Each node of a binary tree over the heights holds its rows' total and their highest and lowest running sum, so the
    root answers for all heights at once.
    """
    count, n_leaves = steps.shape[1], 1
    while n_leaves < n_levels:
        n_leaves *= 2
    totals = np.zeros((2 * n_leaves, count), steps.dtype)
    highs, lows = np.zeros_like(totals), np.zeros_like(totals)
    for position in range(len(rows)):
        row, node = rows[position], n_leaves + up[position]
        for b in range(count):
            totals[node, b] += steps[row, b]
            highs[node, b], lows[node, b] = max(totals[node, b], 0), min(totals[node, b], 0)
        while node > 1:
            node //= 2
            left, right = 2 * node, 2 * node + 1
            for b in range(count):
                totals[node, b] += steps[row, b]
            for b in range(count):
                highs[node, b] = max(highs[left, b], totals[left, b] + highs[right, b])
            for b in range(count):
                lows[node, b] = min(lows[left, b], totals[left, b] + lows[right, b])
        if position + 1 == len(rows) or across[position + 1] != across[position]:  # equal values stay together
            for b in range(count):
                high, low, total = highs[1, b], lows[1, b], totals[1, b]
                largest[b] = max(largest[b], high, -low, total - low, high - total)
