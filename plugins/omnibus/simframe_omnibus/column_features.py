"""Features of single columns: their centre, spread, shape, tails, ties and levels."""

import math
from functools import partial

import numpy as np

from simframe.plugin import Floats, Integers
from simframe_omnibus.columns import Columns
from simframe_omnibus.grid import squared_radii
from simframe_omnibus.recipes import Recipes, each, radius
from simframe_omnibus.sources import WAVES, Source

_TAIL_START = 1.3
"""The normal score at which a tail begins."""
_ROWS_IN_FAR_TAILS = (12, 120, 1200)
_MOST_COLUMNS_WITH_TAILS = 5000
"""Among more, the few rows of one tail cannot stand out, and skew and spread see what all tails share."""
_RARE_SHARE = 0.04
_HANDFUL = 12


def of_columns(columns: Columns, indicators: list[Integers], n_waves: int) -> Recipes:
    """Make the features of each column, and two of a row's distance from the centre."""
    normal = columns.normal
    yield from each(Source.NORMAL_SCORE, normal)
    yield from each(Source.SPREAD, normal, np.square)
    yield from each(Source.SKEW, normal, _skew)
    yield from each(Source.KURTOSIS, normal, _kurtosis)
    if len(normal) <= _MOST_COLUMNS_WITH_TAILS:
        yield from _of_tails(normal)
    for order, source in enumerate(WAVES[:n_waves], 1):
        yield from each(source, columns.uniform, partial(wave, order))

    ties_vary = columns.ties.max(axis=1) > columns.ties.min(axis=1)
    yield from each(Source.TIES, columns.ties[ties_vary], np.log)
    for codes, own_indicators in zip(columns.categories, indicators, strict=True):
        yield from each(Source.CATEGORY, own_indicators)
        n_in_rarest = np.count_nonzero(codes == codes.max())
        if n_in_rarest < _RARE_SHARE * len(codes):
            yield from each(Source.RARITY, codes[None], _rarity)

    if len(normal):
        yield from radius(Source.RADIUS, normal)
        yield from each(Source.RAW_RADIUS, squared_radii(columns.linear)[None])


def count_scarce_levels(codes: Integers) -> int:
    """Count the levels with so few rows that even all of them in one sample is only modest evidence."""
    return int(np.count_nonzero(np.bincount(codes) < min(_HANDFUL, _RARE_SHARE * len(codes))))


def tail_starts(n_rows: int) -> list[float]:
    """List normal scores: the usual start of a tail and, with many rows, those of the most extreme few."""
    from scipy.special import ndtri

    far_starts = [-float(ndtri(count / n_rows)) for count in _ROWS_IN_FAR_TAILS if count < n_rows / 20]
    return [_TAIL_START, *far_starts]


def beyond(start: float, sign: int, scores: Floats) -> Floats:
    """Measure how far each score lies in the upper tail, or with the sign -1 in the lower one."""
    return np.maximum(sign * scores - start, 0)


def wave(order: int, uniform: Floats) -> Floats:
    """Make a cosine that has `order` half periods between a column's least and largest rank."""
    return np.cos(np.float32(np.pi * order) * uniform)


def _of_tails(normal: Floats) -> Recipes:
    start, *far_starts = tail_starts(normal.shape[1])
    for sign in (1, -1):
        yield from each(Source.TAIL, normal, partial(beyond, start, sign))
        if far_starts:
            far_start = far_starts[len(far_starts) // 3]  # the farthest, or of three the middle one
            yield from each(Source.FAR_TAIL, normal, partial(beyond, far_start, sign))


def _skew(scores: Floats) -> Floats:
    """Act like a cubic that is uncorrelated with the scores, but which a few extreme rows cannot rule."""
    return np.sin(1.2 * scores) - 1.2 * math.exp(-0.72) * scores


def _kurtosis(scores: Floats) -> Floats:
    """Act likewise as a quartic that is uncorrelated with the squared scores."""
    return np.cos(1.6 * scores) + 1.28 * math.exp(-1.28) * scores**2


def _rarity(codes: Integers) -> Floats:
    return 1 / np.sqrt(np.bincount(codes[0]))[codes]
