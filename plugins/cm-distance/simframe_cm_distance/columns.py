"""The built-in features. The columns are independent on the product of their levels, so each is whitened alone."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from simframe.plugin import Floats, Integers, UnsuitableDataError, Weights, require_memory


class _Values(NamedTuple):
    standardised: Floats
    width: int = 1

    def features(self) -> Floats:
        return self.standardised[:, None]

    def gram(self, rows: slice, columns: slice) -> Floats:
        return np.outer(self.standardised[rows], self.standardised[columns])


class _Indicators(NamedTuple):
    codes: Integers
    width: int

    def features(self) -> Floats:
        return np.sqrt(self.width) * ((self.codes[:, None] == np.arange(self.width)) - 1 / self.width)

    def gram(self, rows: slice, columns: slice) -> Floats:
        return self.width * (self.codes[rows, None] == self.codes[columns]) - 1.0


_Column = _Values | _Indicators


def column_weights(values: Floats, by_value: Any, pairwise: bool) -> Weights:
    """The Gram matrix of the rows' features: from the features if they are few, and else tile by tile."""
    columns = [_whiten(column, numeric) for column, numeric in zip(values.T, by_value, strict=True) if _varies(column)]
    n_rows, width = len(values), sum(column.width for column in columns)
    if pairwise:
        width += (width**2 - sum(column.width**2 for column in columns)) // 2
    if width <= max(n_rows, len(columns)) and _fits(24 * n_rows * width):
        blocks = [column.features() for column in columns]
        if pairwise:
            blocks += [(u[:, :, None] * v[:, None, :]).reshape(n_rows, -1) for u, v in combinations(blocks, 2)]
        features = np.hstack([np.empty((n_rows, 0)), *blocks])
        features -= features.mean(axis=0)  # leaves the difference of means, with less to cancel
        return Weights.gram(features)

    def tile(rows: slice, others: slice) -> Floats:
        singles = columns[0].gram(rows, others)
        pairs = np.zeros_like(singles)
        for column in columns[1:]:
            gram = column.gram(rows, others)
            if pairwise:
                pairs += singles * gram
            singles += gram
        return singles + pairs

    return Weights.tiled(n_rows, tile)


def _varies(values: Floats) -> bool:
    return bool(values.min() < values.max())


def _whiten(values: Floats, by_value: bool) -> _Column:
    levels, codes = np.unique(values, return_inverse=True)
    if not by_value and len(levels) > 2:  # on two levels, the codings agree
        return _Indicators(codes, len(levels))
    levels = np.ldexp(levels, -np.frexp(np.abs(levels).max())[1])  # exact, and no square then overflows
    levels -= levels[0]
    return _Values(((levels - levels.mean()) / levels.std())[codes])


def _fits(n_bytes: int) -> bool:
    try:
        require_memory(n_bytes, "the features")
    except UnsuitableDataError:
        return False
    return True
