"""The cell of each pooled row. Only occupied cells get a number."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from simframe.plugin import Floats, InputError, Integers


def count_bins(n_rows: int, n_columns: int, exponent: float) -> int:
    most_cells = math.floor((n_rows // 2) ** exponent * (1 + 1e-14))  # 32 ** 0.6 rounds to just under 8
    bins = round(most_cells ** (1 / n_columns))
    return max(2, bins if bins**n_columns <= most_cells else bins - 1)


def grid_cells(points: Floats, bins: int, margin: float) -> Integers:
    cells: Integers = np.zeros(len(points), np.int64)
    for values in points.T:
        # Scaling by a power of two rounds nothing, and keeps the products below finite.
        shift = -max(0, math.frexp(max(np.abs(values).max(), margin))[1])
        values = np.ldexp(values, shift)
        low, high = values.min() - math.ldexp(margin, shift), values.max()
        if high > low:
            if cells.max() >= 2**62 // bins:
                cells = _renumbered(cells)
            position = np.ceil(bins * (values - low) / (high - low)).clip(1, bins)
            cells = cells * bins + (position.astype(np.int64) - 1)
    return _renumbered(cells)


def own_cells(partition: Callable[[Floats], Any], points: Floats, rng: np.random.Generator) -> Integers:
    # The pooled order would give the labels away, to a function that breaks ties by position, say.
    order = rng.permutation(len(points))
    ids = np.asarray(partition(points[order]))
    if ids.shape not in ((len(points),), (len(points), 1)):
        raise InputError(
            f"partition must return one cell id for each of the {len(points):,} pooled rows, not shape {ids.shape}."
        )
    if any(cell is None or cell != cell for cell in ids.ravel().tolist()):
        raise InputError("partition left a row without a cell (its id is missing). Give every row one.")
    return _renumbered(ids.ravel())[np.argsort(order)]


def _renumbered(ids: Any) -> Integers:
    return np.unique(ids, return_inverse=True)[1]
