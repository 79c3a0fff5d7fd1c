"""Principal axes of the pooled rows, and the matrix products that they need."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from simframe.plugin import Floats
from simframe_omnibus.chunks import chunks_of, map_chunks, run_chunks
from simframe_omnibus.grid import snapped, squared_radii

_ROWS_PER_AXIS = 3
"""With fewer rows than this for each axis, the small variances are mostly noise."""
_MOST_VALUES_IN_DOUBLE = 2**22
_GRID_STEPS = 2**26
"""The square of this is exact in double precision."""
_RELATIVE_ROUNDING = 1e-13


@attrs.frozen(eq=False)
class Axes:
    """The r axes along which p centred variables vary, the widest first."""

    directions: Floats
    """p x r"""
    deviations: Floats
    """(r,)"""
    coordinates: Floats
    """r x N: the rows along each axis, over its standard deviation; less than that if the axes are unreliable."""
    reliable: bool

    def residuals(self) -> Floats:
        """Give what is left of each of the p variables once the others have predicted it, with variance 1."""
        mixing = self.directions / self.deviations
        norms = np.linalg.norm(mixing, axis=1, keepdims=True)
        return mixed(mixing / np.where(norms > 0, norms, 1), self.coordinates)


def principal_axes(variables: Floats) -> Axes:
    """Find the axes of p x N centred variables, from the smaller of their two tables of products."""
    n_variables, n_rows = variables.shape
    is_wide = n_variables > n_rows
    squared_norms = squared_radii(variables if is_wide else variables.T)
    whole = snapped(variables, math.sqrt(squared_norms.max(initial=0)), _GRID_STEPS)
    squares, vectors = np.linalg.eigh(gram(whole.T if is_wide else whole))

    # The grid's own error is no direction of the data.
    grid_error = 4 * max(n_variables, n_rows)
    rounding_error = _RELATIVE_ROUNDING * squares.max(initial=0)
    widest_first = np.flatnonzero(squares > max(grid_error, rounding_error))[::-1]
    squares = squares[widest_first]
    vectors = vectors[:, widest_first]
    directions = whole @ vectors / np.sqrt(squares) if is_wide else vectors

    reliable = n_rows >= _ROWS_PER_AXIS * len(squares)
    if not reliable:  # the narrow axes are noise, which must not be blown up
        squares = squares + np.median(squares)
    deviations = np.sqrt(squares / n_rows)
    return Axes(directions, deviations, mixed((directions / deviations).T, whole), reliable)


def gram(variables: Floats, precision: type = float) -> Floats:
    """Give the F x F sums of products of F x N variables."""

    def add_up(rows: slice) -> Floats:
        chunk: Floats = variables[:, rows].astype(precision, copy=False)
        return chunk @ chunk.T

    zeros = np.zeros((len(variables), len(variables)))
    return sum(map_chunks(add_up, _row_chunks(variables), variables.size // 64), zeros)


def mixed(mixing: Floats, variables: Floats, transform: Callable[[Floats], Floats] = np.asarray) -> Floats:
    """Compute mixing @ transform(variables) in single precision. Few rows can afford double on the way."""
    if variables.size > _MOST_VALUES_IN_DOUBLE:
        mixing = mixing.astype(np.float32)
    mixtures = np.empty((len(mixing), variables.shape[1]), np.float32)

    def mix(rows: slice) -> None:
        mixtures[:, rows] = mixing @ transform(variables[:, rows]).astype(mixing.dtype, copy=False)

    run_chunks(mix, _row_chunks(variables), variables.size // 64)
    return mixtures


def _row_chunks(variables: Floats) -> list[slice]:
    n_variables, n_rows = variables.shape
    return chunks_of(n_rows, min(n_variables, 64))
