"""The mean absolute difference of distances, which stays informative when columns far outnumber rows."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist, pdist, squareform

from simframe.plugin import Floats, require_memory, thread_map

_ROWS_PER_BLOCK = 32
_TRANSFORMS: dict[str, Callable[[Floats], Floats]] = {
    "square": np.square,
    "exponential": lambda gaps: -np.expm1(-gaps),
    "gaussian": lambda gaps: -np.expm1(-(gaps**2)),
    "log": np.log1p,
    "absolute": np.asarray,
}
_POWER_METRICS = {"square": "sqeuclidean", "absolute": "cityblock"}


def madd(points: Floats, options: Mapping[str, Any]) -> Floats:
    """The N x N dissimilarities, up to a common factor."""
    n_rows = len(points)
    require_memory(32 * n_rows**2, f"the dissimilarities between all {n_rows:,} rows")
    means = _mean_transformed_gaps(points, options["coordinate_transform"], options["block_size"])
    base = squareform(np.sqrt(means) if options["outer_transform"] == "sqrt" else means)

    def compare_profiles(start: int) -> Floats:
        rows = slice(start, start + _ROWS_PER_BLOCK)
        own_terms = 2 * base[rows, start:]
        sums = cdist(base[start:], base[rows], "cityblock").T - own_terms
        return np.where(sums > 1e-13 * own_terms, sums, 0)

    result, starts = np.zeros_like(base), range(0, n_rows, _ROWS_PER_BLOCK)
    for start, block in zip(starts, thread_map(compare_profiles, starts, "dissimilarities"), strict=True):
        result[start : start + len(block), start:] = block
        result[start:, start : start + len(block)] = block.T
    return result


def _mean_transformed_gaps(points: Floats, transform: str, block_size: int) -> Floats:
    # Squares of extreme values overflow or vanish. A power of two rescales without rounding.
    exponent = int(np.frexp(np.abs(points).max())[1])
    points = np.ldexp(points, -exponent)
    if transform in _POWER_METRICS:
        exponent = 0  # the unit is only a common factor
        if block_size == 1:
            return pdist(points, _POWER_METRICS[transform]) / points.shape[1]
    blocks = [points[:, start : start + block_size] for start in range(0, points.shape[1], block_size)]
    total = np.zeros(len(points) * (len(points) - 1) // 2)
    with np.errstate(over="ignore"):  # an infinite square still gives the Gaussian transform 1
        for block in blocks:
            total += _TRANSFORMS[transform](np.ldexp(pdist(block) / block.shape[1], exponent))
    return total / len(blocks)
