"""Ranks and standard scores. Arrays here hold one variable in each row."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from simframe.builtin.omnibus.grid import snapped
from simframe.plugin import Floats, thread_map

Item = TypeVar("Item")
Value = TypeVar("Value")
_ROWS_WORTH_THREADS = 4000


def shares_and_ties(values: Floats) -> tuple[Floats, Floats]:
    """Each value's (mid-rank - 1/2) / N within its variable, and how often it occurs there."""
    count = values.shape[1]
    order = np.argsort(values, axis=1)
    order += np.arange(len(values))[:, None] * count
    ascending = values.ravel()[order]
    is_new = np.ones(values.shape, bool)
    np.not_equal(ascending[:, 1:], ascending[:, :-1], out=is_new[:, 1:])
    starts = np.flatnonzero(is_new)
    lengths = np.diff(starts, append=values.size)
    shares, ties = np.empty(values.size), np.empty(values.size, np.float32)
    shares[order.ravel()] = np.repeat((starts % count + lengths / 2) / count, lengths)
    ties[order.ravel()] = np.repeat(lengths, lengths)
    return shares.reshape(values.shape), ties.reshape(values.shape)


def normal_scores(values: Floats) -> Floats:
    """The normal scores of computed values, of which those equal but for rounding are tied."""
    from scipy.special import ndtri

    scores = np.empty(values.shape, np.float32)
    size = max(values.max(initial=0), -values.min(initial=0))

    def score(part: slice) -> None:
        scores[part] = ndtri(shares_and_ties(snapped(values[part], size, 2**24))[0])

    list(map_parts(score, in_parts(*values.shape), values.shape[1]))
    return scores


def standardised(values: Floats) -> Floats:
    centred = values - values.mean(axis=1, keepdims=True)
    deviations = np.sqrt(np.einsum("ij,ij->i", centred, centred) / values.shape[1])
    centred /= np.where(deviations > 0, deviations, 1)[:, None]
    return centred


def in_parts(n_variables: int, n_rows: int) -> list[slice]:
    """Runs of variables that are small enough to work on at once."""
    step = max(1, 2**17 // max(1, n_rows))
    return [slice(start, start + step) for start in range(0, n_variables, step)]


def map_parts(function: Callable[[Item], Value], parts: Sequence[Item], n_rows: int) -> Iterator[Value]:
    """On threads, if the rows are enough to pay for starting them."""
    threaded = n_rows >= _ROWS_WORTH_THREADS and len(parts) > 1
    return thread_map(function, parts, "features") if threaded else map(function, parts)
