"""Squared Euclidean distances in single precision, with bounds on their error."""

from collections.abc import Callable
from typing import Any

import numpy as np

from simframe.plugin import Floats

MOST_COLUMNS = 2**17
"""The bound below assumes that the columns are far fewer than 2^24."""
_ROUNDOFF = 2.0**-24
_UNDERFLOW = 2.0**-100
_VALUES_AT_ONCE = 2**18


class Screen:
    """Compares rows with a fixed set of others by one matrix product.

    A product of centred rows x and y is off by at most g (|x|^2 + |y|^2), where g is about 2 p roundoffs. As
    |y| <= |x| + d, that is at most g (3 |x|^2 + 2 d^2), which needs the norm of only one of the two.
    """

    def __init__(self, points: Floats, others: slice) -> None:
        # A power of two rescales without rounding, and keeps every square within single precision's range.
        exponent = int(np.frexp(max(points.max(), -points.min()))[1])
        self._scale = 2.0 ** -max(exponent, -1000)
        self._error = 2.05 * (points.shape[1] + 8) * _ROUNDOFF
        self._points = points
        # Rows that lie close together, as a collapsed generator's do, are told apart only if the centre is near.
        few = points[others][:: max(1, (others.stop - others.start) // 31)]
        self._centre = np.sort(few, axis=0)[len(few) // 2] * self._scale
        self._others, self.norms = self._extended(others)

    def squares(self, rows: slice) -> tuple[Any, Floats]:
        """The rough squared distances from these rows to the others, and the rows' squared norms."""
        own, norms = self._extended(rows)
        own[:, :-2] *= -2
        own[:, -2], own[:, -1] = norms, 1
        return own @ self._others.T, norms

    def among_others(self, some: slice) -> Callable[[slice], Any]:
        """Give a function for the rough squared distances from some of the others to more, counted from the first."""
        own = -2 * self._others[some]
        own[:, -2], own[:, -1] = self.norms[some], 1
        return lambda more: own @ self._others[more].T

    def band(self, radii: Floats, norms: Floats) -> tuple[Any, Any]:
        """A rough square below the first is surely within a row's radius, and one above the second surely beyond."""
        squares = (radii * self._scale) ** 2
        slack = self._slack(squares, norms)
        return (squares - slack).astype(np.float32), (squares + slack).astype(np.float32)

    def beyond(self, rough: Any, norms: Floats) -> Any:
        """A rough square above this belongs to a longer distance than any whose rough square is at most `rough`."""
        longest = (rough + self._slack(0.0, norms)) / (1 - 2 * self._error)
        return (longest + self._slack(longest, norms)).astype(np.float32)

    def _slack(self, squares: Floats | float, norms: Floats) -> Floats:
        return self._error * (3 * norms + 2 * squares) + _UNDERFLOW

    def _extended(self, rows: slice) -> tuple[Any, Floats]:
        """The centred rows, then 1, then their squared norms; and those norms in double precision."""
        points = self._points[rows]
        extended, norms = np.ones((len(points), points.shape[1] + 2), np.float32), np.empty(len(points))
        step = max(1, _VALUES_AT_ONCE // points.shape[1])
        for start in range(0, len(points), step):
            part = slice(start, start + step)
            extended[part, :-2] = centred = points[part] * self._scale - self._centre
            extended[part, -1] = norms[part] = np.einsum("ij,ij->i", centred, centred)
        return extended, norms
