"""Ranks, normal scores and standard scores. Arrays here hold one variable in each row."""

from functools import lru_cache

import numpy as np

from simframe.plugin import Floats, Integers
from simframe_omnibus.chunks import chunks_of, run_chunks
from simframe_omnibus.grid import snapped

_MOST_ROWS_SORTED = 4000
_SINGLE_PRECISION_STEPS = 2**23
_BITS_IGNORED = 15
"""Of the 24 significant bits of a single-precision number, which leaves nine."""


def ranked(values: Floats) -> tuple[Integers, Floats, Integers]:
    """Give twice each value's mid-rank less 1, how often it occurs in its variable, and the flat sorting order."""
    n_rows = values.shape[1]
    order = np.argsort(values, axis=1)
    order += np.arange(len(values))[:, None] * n_rows
    ascending = values.ravel()[order]
    is_new = np.ones(values.shape, bool)
    np.not_equal(ascending[:, 1:], ascending[:, :-1], out=is_new[:, 1:])

    ranks = np.empty(values.shape, np.int32)
    ties = np.ones(values.shape, np.float32)
    if is_new.all():
        ranks.ravel()[order] = np.arange(1, 2 * n_rows, 2, dtype=np.int32)
    else:
        run_starts = np.flatnonzero(is_new)
        run_lengths = np.diff(run_starts, append=values.size)
        run_ranks = 2 * (run_starts % n_rows) + run_lengths
        ranks.ravel()[order.ravel()] = np.repeat(run_ranks, run_lengths)
        ties.ravel()[order.ravel()] = np.repeat(run_lengths, run_lengths)
    return ranks, ties, order


@lru_cache(maxsize=1)
def normal_table(n_rows: int) -> Floats:
    """Give the normal score of each rank that `ranked` can give."""
    from scipy.special import ndtri

    return ndtri(np.arange(2 * n_rows) / (2 * n_rows)).astype(np.float32)


def normal_scores(values: Floats) -> Floats:
    """Give the normal scores of computed values. Values that are equal but for rounding are tied."""
    n_variables, n_rows = values.shape
    scores = np.empty(values.shape, np.float32)
    table = normal_table(n_rows)
    largest = max(values.max(initial=0), -values.min(initial=0))

    def score(chunk: slice) -> None:
        whole = snapped(values[chunk], largest, _SINGLE_PRECISION_STEPS)
        if n_rows <= _MOST_ROWS_SORTED:
            ranks, _, _ = ranked(whole)
            scores[chunk] = table[ranks]
            return
        for own_scores, variable in zip(scores[chunk], whole.astype(np.float32, copy=False), strict=True):
            bins = _narrow_bins(variable)
            counts = np.bincount(bins)
            bin_ranks = 2 * np.cumsum(counts) - counts
            own_scores[:] = table.take(bin_ranks, mode="clip")[bins]

    run_chunks(score, chunks_of(n_variables, n_rows), values.size // 16)
    return scores


def _narrow_bins(variable: Floats) -> Integers:
    """Number the bins of single-precision values, in order. Counting their rows is faster than sorting.

    Values share a bin if their distances from the median agree in the first nine bits.
    """
    middle = len(variable) // 2
    deviations = variable - np.partition(variable, middle)[middle]
    # Read as integers, the bits of positive floats rise with their values.
    one = np.float32(1)
    bits_above_one = (np.abs(deviations) + one).view(np.int32) - one.view(np.int32)
    bins_from_median = bits_above_one >> _BITS_IGNORED
    bins = (bins_from_median * np.sign(deviations).astype(np.int32)).astype(np.intp)
    bins -= bins.min()
    return bins


def standardised(values: Floats) -> Floats:
    """Give each variable the mean 0 and, unless it is constant, the variance 1."""
    centred = values - values.mean(axis=1, keepdims=True)
    deviations = np.sqrt(np.einsum("ij,ij->i", centred, centred) / values.shape[1])
    centred /= np.where(deviations > 0, deviations, 1)[:, None]
    return centred
