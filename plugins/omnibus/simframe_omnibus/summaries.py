"""Ways to make one score of many features' scores: from F x m x B arrays, one for each source, to m x B."""

from collections.abc import Callable

import numpy as np

from simframe.plugin import Floats

Summary = Callable[[list[Floats]], Floats]
_SHARPNESS = 0.4
_MOST_SOFTENED = 2000
_MOST_EARLY = 300


def mean(families: list[Floats]) -> Floats:
    """Take the mean, for a difference that is spread over many features."""
    totals = [squares.sum(axis=0, dtype=float) for squares in families]
    return np.sum(totals, axis=0) / sum(map(len, families))


def peak(families: list[Floats]) -> Floats:
    """Take a soft maximum, for a difference in one feature or a few. Of very many, the plain one is faster."""
    if sum(map(len, families)) > _MOST_SOFTENED:
        return np.max([squares.max(axis=0) for squares in families], axis=0)
    squares = np.concatenate(families)
    largest = squares.max(axis=0)
    squares -= largest
    squares *= _SHARPNESS
    total = np.exp(squares, out=squares).sum(axis=0, dtype=float)
    return largest + np.log(total) / _SHARPNESS


def early_peak(families: list[Floats]) -> Floats:
    """Take a soft maximum in which the j-th feature counts 1 / j. Those beyond the first few hundred add little."""
    squares = families[0][:_MOST_EARLY]
    places = np.arange(1, len(squares) + 1, dtype=np.float32)
    return peak([squares - np.log(places)[:, None, None] / _SHARPNESS])


def column_peak(families: list[Floats]) -> Floats:
    """Take a soft maximum over the columns, each of which has one feature in every family."""
    first, *others = families
    return peak([sum(others, first)])
