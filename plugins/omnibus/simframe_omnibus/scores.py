"""Ranks and standard scores. Arrays here hold one variable in each row."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np

from simframe.plugin import Floats, Integers, thread_map
from simframe_omnibus.grid import snapped

Item = TypeVar("Item")
Value = TypeVar("Value")
_WORTH_THREADS = 8000
_MOST_SORTED = 4000


def ranked(values: Floats) -> tuple[Integers, Floats, Integers]:
    """Twice each value's mid-rank less 1, how often it occurs in its variable, and the flat sorting order."""
    count = values.shape[1]
    order = np.argsort(values, axis=1)
    order += np.arange(len(values))[:, None] * count
    ascending = values.ravel()[order]
    is_new = np.ones(values.shape, bool)
    np.not_equal(ascending[:, 1:], ascending[:, :-1], out=is_new[:, 1:])
    ranks, ties = np.empty(values.shape, np.int32), np.ones(values.shape, np.float32)
    if is_new.all():
        ranks.ravel()[order] = np.arange(1, 2 * count, 2, dtype=np.int32)
    else:
        starts = np.flatnonzero(is_new)
        lengths = np.diff(starts, append=values.size)
        ranks.ravel()[order.ravel()] = np.repeat(2 * (starts % count) + lengths, lengths)
        ties.ravel()[order.ravel()] = np.repeat(lengths, lengths)
    return ranks, ties, order


@lru_cache(maxsize=1)
def normal_table(n_rows: int) -> Floats:
    """The normal score of each value that `ranked` can give."""
    from scipy.special import ndtri

    return ndtri(np.arange(2 * n_rows) / (2 * n_rows)).astype(np.float32)


def normal_scores(values: Floats) -> Floats:
    """The normal scores of computed values, of which those equal but for rounding are tied."""
    scores, table = np.empty(values.shape, np.float32), normal_table(values.shape[1])
    size = max(values.max(initial=0), -values.min(initial=0))

    def score(part: slice) -> None:
        whole = snapped(values[part], size, 2**23)
        if len(table) <= 2 * _MOST_SORTED:
            scores[part] = table[ranked(whole)[0]]
            return
        # Counting beats sorting. Values are tied if their distances from the median agree in the first nine bits.
        for own, variable in zip(scores[part], whole.astype(np.float32, copy=False), strict=True):
            variable -= np.partition(variable, len(own) // 2)[len(own) // 2]
            bins = (np.abs(variable) + np.float32(1)).view(np.int32) - np.float32(1).view(np.int32) >> 15
            bins = (bins * np.sign(variable).astype(np.int32)).astype(np.intp)
            bins -= bins.min()
            counts = np.bincount(bins)
            own[:] = table.take(2 * np.cumsum(counts) - counts, mode="clip")[bins]

    list(map_parts(score, in_parts(*values.shape), values.size // 16))
    return scores


def standardised(values: Floats) -> Floats:
    centred = values - values.mean(axis=1, keepdims=True)
    deviations = np.sqrt(np.einsum("ij,ij->i", centred, centred) / values.shape[1])
    centred /= np.where(deviations > 0, deviations, 1)[:, None]
    return centred


def in_parts(n_variables: int, n_rows: int, cells: int = 2**17) -> list[slice]:
    """Runs of variables that are small enough to work on at once."""
    step = max(1, cells // max(1, n_rows))
    return [slice(start, start + step) for start in range(0, n_variables, step)]


def map_parts(function: Callable[[Item], Value], parts: Sequence[Item], work: int) -> Iterator[Value]:
    """On threads, if that pays for starting them. A unit of `work` is about a microsecond."""
    threaded = work >= _WORTH_THREADS and len(parts) > 1
    return thread_map(function, parts, "features") if threaded else map(function, parts)
