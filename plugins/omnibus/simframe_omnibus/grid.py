"""Rounding to whole numbers.

Sums and products of whole numbers are exact, so they cannot depend on the order of the rows, on tiles or on
batches. Rounding also absorbs the last digits, which are all that a column's unit or offset changes.
"""

import math

import numpy as np

from simframe.plugin import Distances, Floats, Index, Integers

UNEVEN = math.pi / 3.15
"""A factor just below 1 that keeps simple fractions from landing halfway between two whole numbers."""
_STEPS_TO_FARTHEST_POINT = 2**24


def snapped(values: Floats, size: float, steps: float) -> Floats:
    """Put the values on a grid where `size` is about `steps` steps, and count them in steps."""
    steps_per_unit = UNEVEN * steps / size if size > 0 else 0
    scaled = values * float(steps_per_unit)
    return np.rint(scaled, out=scaled)


def squared_radii(coordinates: Floats) -> Floats:
    """From p x N coordinates, give each row's squared distance from the origin."""
    return np.einsum("ij,ij->j", coordinates, coordinates, dtype=float)


def grid_points(coordinates: Floats) -> Integers:
    """From p x N centred coordinates, make N x p whole numbers whose squared distances are exact."""
    farthest = math.sqrt(squared_radii(coordinates).max())
    whole = snapped(coordinates, farthest, _STEPS_TO_FARTHEST_POINT)
    return np.ascontiguousarray(whole.T, np.int32)


def grid_distances(points: Integers) -> Distances:
    """Give the Euclidean distances between N x p grid points."""
    norms = np.einsum("ij,ij->i", points, points, dtype=float)

    def tile(rows: Index, columns: Index) -> Floats:
        squares = (points[rows] * -2.0) @ points[columns].astype(float).T
        squares += norms[rows, None]
        squares += norms[columns]
        return np.sqrt(squares, out=squares)

    return Distances(len(points), tile)
