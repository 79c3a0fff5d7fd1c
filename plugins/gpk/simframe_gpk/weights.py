"""The Gaussian kernel matrix without its diagonal."""

import numpy as np

from simframe.plugin import Distances, Floats, Weights


def gaussian_weights(distances: Distances, choice: float | str) -> tuple[Weights, float]:
    """W and its bandwidth. W is right up to a factor and a constant, neither of which changes a z-score.

    That freedom keeps its digits under a bandwidth far from the distances: a narrow kernel is divided by its largest
    value, lest it underflow, and a wide one has 1 taken off.
    """
    if isinstance(choice, str):
        bandwidth, wide, nearest = distances.median_bandwidth(), False, 0.0
    else:
        nearest, farthest = distances.quantiles([0, 1])
        bandwidth, wide = float(choice), choice > farthest

    def tile(rows: slice, columns: slice) -> Floats:
        with np.errstate(over="ignore"):  # a pair that far apart has weight 0 either way
            exponents = distances.quick_block(rows, columns) / bandwidth
            exponents *= exponents
        if nearest and not wide:
            exponents = np.maximum(exponents - (nearest / bandwidth) ** 2, 0)
        exponents *= -0.5
        values = (np.expm1 if wide else np.exp)(exponents, out=exponents)
        own = np.arange(max(rows.start, columns.start), min(rows.stop, columns.stop))
        values[own - rows.start, own - columns.start] = 0
        return values

    return Weights.tiled(distances.n_rows, tile), bandwidth
