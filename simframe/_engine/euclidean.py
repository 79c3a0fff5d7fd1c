"""Euclidean distances: exact from differences, or quick from inner products."""

from functools import cached_property

import numpy as np

from simframe._engine.distances import Distances
from simframe._types import Floats, Index

_MOST_COLUMNS_BY_DIFFERENCE = 2
_MOST_COLUMNS_COPIED = 48
_CANCELLATION = 2.0**-7
"""A squared distance below this share of a row's squared norm has lost digits, and is computed again."""


def euclidean_distances(points: Floats) -> Distances:
    """The distances between the rows of an N x p array."""
    space = _Space(points)
    quick = points.shape[1] > _MOST_COLUMNS_BY_DIFFERENCE
    return Distances(len(points), space.exact, space.quick if quick else None)


class _Space:
    def __init__(self, points: Floats) -> None:
        # Squares of extreme values overflow or vanish. A power of two rescales without rounding.
        exponent = int(np.frexp(max(points.max(initial=0), -points.min(initial=0)))[1])
        self._unit = 2.0 ** (exponent - 1) if abs(exponent) > 100 else 1.0
        self._points = np.ascontiguousarray(points if self._unit == 1 else points / self._unit, float)

    def exact(self, rows: Index, columns: Index) -> Floats:
        from scipy.spatial.distance import cdist

        return self._in_units(cdist(self._points[rows], self._points[columns]))

    def quick(self, rows: Index, columns: Index) -> Floats:
        squares = self._rough_squares(self._extended[rows], self._extended[columns])
        floor = _CANCELLATION * self._extended[rows, -1]
        suspect = np.flatnonzero(squares.min(axis=1, initial=np.inf) < floor)
        if len(suspect):
            first, second = np.nonzero(squares[suspect] < floor[suspect, None])
            if len(first) > max(squares.size // 8, len(squares)):
                return self.exact(rows, columns)
            own, others, step = self._points[rows], self._points[columns], max(1, 2**17 // self._points.shape[1])
            for start in range(0, len(first), step):
                i, j = suspect[first[start : start + step]], second[start : start + step]
                differences = own[i] - others[j]
                squares[i, j] = np.einsum("ij,ij->i", differences, differences)
        return self._in_units(np.sqrt(squares, out=squares))

    @staticmethod
    def _rough_squares(first: Floats, second: Floats) -> Floats:
        if first.shape[1] > _MOST_COLUMNS_COPIED:  # also lets BLAS use the symmetry of a tile on the diagonal
            squares = first[:, :-2] @ second[:, :-2].T
            squares *= -2
            squares += first[:, -1:]
            squares += second[:, -1].copy()
            return squares
        left = first * -2
        left[:, -2], left[:, -1] = first[:, -1], 1
        return left @ second.T

    @cached_property
    def _extended(self) -> Floats:
        """The centred rows, then 1, then their squared norms: one product gives all squared distances."""
        points = self._points
        extended = np.ones((len(points), points.shape[1] + 2))
        # The median of a few rows is cheap, and an outlier does not drag it away from the rest.
        few = np.sort(points[:: max(1, len(points) // 31)], axis=0)
        centred = np.subtract(points, few[len(few) // 2], out=extended[:, :-2])
        extended[:, -1] = np.einsum("ij,ij->i", centred, centred)
        return extended

    def _in_units(self, values: Floats) -> Floats:
        return values if self._unit == 1 else values * self._unit
