"""The large-sample law of the two-sample ball divergence."""

import math

import numpy as np

from simframe.plugin import Floats, Integers, require_memory, thread_map
from simframe_ball.divergence import ball_weights
from simframe_balls import Balls

_STRIP = 64


def limit_pvalue(balls: Balls, labels: Integers, divergence: float, *, by_variance: bool) -> float:
    """The tail of a weighted sum of chi-squares, by the three-moment fit of Hall, Buckley and Eagleson."""
    from scipy.special import chdtrc

    n_rows, sizes = len(labels), np.bincount(labels).astype(float)
    require_memory(24 * n_rows**2, f"the asymptotic null on {n_rows:,} rows")
    matrix = _centred_overlaps(_cover(balls, labels, ball_weights(n_rows, by_variance=by_variance)))
    matrix *= 2 / (n_rows * (sizes @ sizes))
    first, second, third = np.trace(matrix), np.vdot(matrix, matrix), np.vdot(matrix @ matrix.T, matrix)
    if second == 0:  # every ball holds every row
        return 1.0
    df = second**3 / third**2
    return float(chdtrc(df, max(0, df + (sizes.prod() / n_rows * divergence - first) * math.sqrt(df / second))))


def _cover(balls: Balls, labels: Integers, weights: Floats) -> Floats:
    """At [u, i], the total weight of those balls around row i that hold row u."""
    cover = np.empty(balls.order.shape)
    for centre, (order, ends) in enumerate(zip(*balls, strict=True)):
        counts = ends[labels[order] == labels[centre]]
        ending_at = np.bincount(counts - 1, weights[counts], len(labels))
        cover[order, centre] = np.cumsum(ending_at[::-1])[::-1]
    return cover


def _centred_overlaps(cover: Floats) -> Floats:
    """H G H, where G[u, v] sums min(cover[u], cover[v]).

    min(s, t) = (s + t - |s - t|) / 2, and centring removes s and t, which leaves a Manhattan distance.
    """
    from scipy.spatial.distance import cdist

    matrix = np.empty(cover.shape)

    def fill(start: int) -> None:
        rows = slice(start, start + _STRIP)
        strip = cdist(cover[start:], cover[rows], "cityblock") / -2
        matrix[start:, rows], matrix[rows, start:] = strip, strip.T

    list(thread_map(fill, range(0, len(cover), _STRIP), "overlaps of balls"))
    matrix -= matrix.mean(axis=0)
    matrix -= matrix.mean(axis=1, keepdims=True)
    return matrix
