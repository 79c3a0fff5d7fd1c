"""Principal axes of the pooled rows, and what follows from them."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from simframe.plugin import Floats
from simframe_omnibus.grid import snapped
from simframe_omnibus.scores import in_parts, map_parts

_ROWS_PER_VARIABLE = 3
"""With fewer rows than this for each variable, the small variances are mostly noise."""
_MOST_CELLS_IN_DOUBLE = 2**22


@attrs.frozen(eq=False)
class Axes:
    """The r axes along which p centred variables vary, the widest first."""

    directions: Floats
    """p x r"""
    deviations: Floats
    """(r,)"""
    components: Floats
    """r x N: the rows along each axis, over its standard deviation; less than that if the axes are unreliable."""
    reliable: bool

    def residuals(self) -> Floats:
        """p x N: what is left of each variable once the others have predicted it, with variance 1."""
        weights = self.directions / self.deviations
        lengths = np.linalg.norm(weights, axis=1, keepdims=True)
        return product(weights / np.where(lengths > 0, lengths, 1), self.components)


def principal_axes(variables: Floats) -> Axes:
    count, n_rows = variables.shape
    wide = count > n_rows
    longest = math.sqrt(np.einsum("ij,ij->j" if wide else "ij,ij->i", variables, variables, dtype=float).max(initial=0))
    whole = snapped(variables, longest, 2**26)
    squares, vectors = np.linalg.eigh(gram(whole.T if wide else whole))
    # The grid's own error is no direction of the data.
    kept = np.flatnonzero(squares > max(4 * max(count, n_rows), 1e-13 * squares.max(initial=0)))[::-1]
    squares, vectors = squares[kept], vectors[:, kept]
    directions = whole @ vectors / np.sqrt(squares) if wide else vectors
    reliable = n_rows >= _ROWS_PER_VARIABLE * len(kept)
    deviations = np.sqrt((squares if reliable else squares + np.median(squares)) / n_rows)
    return Axes(directions, deviations, product((directions / deviations).T, whole), reliable)


def gram(variables: Floats, precision: type = float) -> Floats:
    """F x F: the variables' sums of products."""

    def add_up(rows: slice) -> Floats:
        some: Floats = variables[:, rows].astype(precision, copy=False)
        return some @ some.T

    return sum(map_parts(add_up, _runs(variables), variables.size // 64), np.zeros((len(variables),) * 2))


def product(weights: Floats, variables: Floats, transform: Callable[[Floats], Floats] = np.asarray) -> Floats:
    """weights @ transform(variables), in single precision. Few rows can afford double on the way."""
    weights = weights.astype(np.float32) if variables.size > _MOST_CELLS_IN_DOUBLE else weights
    mixed = np.empty((len(weights), variables.shape[1]), np.float32)

    def mix(rows: slice) -> None:
        mixed[:, rows] = weights @ transform(variables[:, rows]).astype(weights.dtype, copy=False)

    list(map_parts(mix, _runs(variables), variables.size // 64))
    return mixed


def _runs(variables: Floats) -> list[slice]:
    return in_parts(variables.shape[1], min(len(variables), 64))
