"""Rounding to whole numbers.

Sums and products of whole numbers are exact, so they cannot depend on the order of the rows, on tiles or on
batches. Rounding also absorbs the last digits, which are all that a column's unit or offset changes.
"""

import math

import numpy as np

from simframe.plugin import Distances, Floats, Index, Integers

UNEVEN = math.pi / 3.15
"""A factor just below 1 that keeps simple fractions from landing halfway between two whole numbers."""


def snapped(values: Floats, size: float, steps: float) -> Floats:
    """The values on a grid where `size` is about `steps` steps, counted in steps."""
    scaled = values * float(UNEVEN * steps / size if size > 0 else 0)
    return np.rint(scaled, out=scaled)


def grid_points(coordinates: Floats) -> Integers:
    """From p x N centred coordinates, N x p whole numbers whose squared distances are exact."""
    longest = math.sqrt(np.einsum("ij,ij->j", coordinates, coordinates, dtype=float).max())
    return np.ascontiguousarray(snapped(coordinates, longest, 2**24).T, np.int32)


def grid_distances(points: Integers) -> Distances:
    norms = np.einsum("ij,ij->i", points, points, dtype=float)

    def block(rows: Index, columns: Index) -> Floats:
        squares = (points[rows] * -2.0) @ points[columns].astype(float).T
        squares += norms[rows, None]
        squares += norms[columns]
        return np.sqrt(squares, out=squares)

    return Distances(len(points), block)
