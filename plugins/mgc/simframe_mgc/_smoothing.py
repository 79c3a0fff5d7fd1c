"""Choosing one scale from a map of local correlations."""

import math

import numpy as np
from scipy import ndimage
from scipy.special import betaincinv

from simframe.plugin import Floats

ROUNDING = 1e-12
"""Correlations this close are equal."""


def chance_level(n_rows: int) -> float:
    """The correlation that independent data seldom exceed, by a beta approximation."""
    n = n_rows - 1
    shape = n * (n - 3) / 4 - 1 / 2
    return 2 * float(betaincinv(shape, shape, 1 - 0.02 / n)) - 1


def best_scale(correlations: Floats, level: float) -> tuple[int, int]:
    """The peak of the largest region above `level` and the global scale, or that scale if the region is small."""
    overall = len(correlations) - 1, 1
    least_cells = 2 * math.ceil(0.02 * max(len(correlations), 2))
    above = correlations > max(correlations[overall], level) + ROUNDING
    if np.count_nonzero(above) < least_cells:
        return overall
    regions, _ = ndimage.label(above)
    region = regions == np.bincount(regions.ravel())[1:].argmax() + 1
    if np.count_nonzero(region) < least_cells:
        return overall
    peaks = np.flatnonzero(region & (correlations >= correlations[region].max() - ROUNDING))
    return divmod(int(peaks[-1]), 2)
