"""Rounding to whole numbers.

Sums and products of whole numbers are exact, so they cannot depend on the order of the rows, on tiles or on
batches. Rounding also absorbs the last digits, which are all that a column's unit or offset changes.
"""

import math

import numpy as np

from simframe.plugin import Distances, Floats, Index

UNEVEN = math.pi / 3.15
"""A factor just below 1 that keeps simple fractions from landing halfway between two whole numbers."""


def snapped(values: Floats, size: float, steps: float) -> Floats:
    """The values on a grid where `size` is about `steps` steps, counted in steps."""
    return np.rint(values * (UNEVEN * steps / size if size > 0 else 0.0))


def grid_distances(coordinates: Floats) -> Distances:
    """The Euclidean distances, in some unit, between N points given as p x N centred coordinates."""
    longest = math.sqrt(np.einsum("ij,ij->j", coordinates, coordinates).max())
    points = np.ascontiguousarray(snapped(coordinates, longest, 2**25).T)
    norms = np.einsum("ij,ij->i", points, points)

    def block(rows: Index, columns: Index) -> Floats:
        squares = (points[rows] * -2) @ points[columns].T
        squares += norms[rows, None]
        squares += norms[columns]
        return np.sqrt(squares, out=squares)

    return Distances(len(points), block)
