"""Orthogonal polynomials of the columns' ranks, and the graphs made of them."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.stats import rankdata

from simframe.plugin import Floats, Integers


def count_distinct(points: Floats) -> Integers:
    return 1 + np.count_nonzero(np.diff(np.sort(points, axis=0), axis=0), axis=0)


def score_directions(points: Floats, orders: Sequence[int]) -> dict[int, Floats]:
    """For each order, the rows' vectors of scores, scaled to length 1 unless they are 0."""
    grid = (rankdata(points, axis=0) - 0.5) / len(points) - 0.5
    distinct = count_distinct(points)
    polynomials = [np.ones_like(grid)]
    for degree in range(1, max(orders) + 1):
        # Raising the last polynomial by a degree stays accurate at orders where plain powers do not.
        scores = grid * polynomials[-1]
        for lower in 2 * polynomials:
            scores -= lower * (lower * scores).mean(axis=0)
        sizes = np.sqrt((scores**2).mean(axis=0))
        polynomials.append(np.divide(scores, sizes, out=np.zeros_like(scores), where=distinct > degree))
    return {order: _unit_rows(polynomials[order]) for order in orders}


def summed_graph(directions: Iterable[Floats], offset: float) -> Floats:
    first, *others = directions
    total = _graph(first, offset)
    for vectors in others:
        total += _graph(vectors, offset)
    np.fill_diagonal(total, 0)
    return total


def _graph(vectors: Floats, offset: float) -> Floats:
    weights = vectors @ np.ascontiguousarray(vectors.T)
    weights += offset
    return np.square(weights, out=weights)


def _unit_rows(scores: Floats) -> Floats:
    scores = np.where(np.abs(scores) < 1e-10, 0, scores)
    lengths = np.linalg.norm(scores, axis=1, keepdims=True)
    return scores / np.where(lengths > 0, lengths, 1)
