"""Putting a column on a common scale, under the rows' weights."""

import numpy as np
from scipy.special import ndtri

from simframe.plugin import Floats

_MOST_DEVIATIONS = 8
_LARGEST_NORMAL_SCORE = 2.5


def weighted_ranks(values: Floats, weights: Floats) -> Floats:
    """Give each value the share of the weight that lies below it, and half of its own. A missing one gets 0.5."""
    distinct, codes = np.unique(values, return_inverse=True)
    shares = np.bincount(codes, weights) * ~np.isnan(distinct)
    shares = shares / (shares.sum() or 1)
    return np.where(np.isnan(distinct), 0.5, np.cumsum(shares) - shares / 2)[codes]


def normal_scores(ranks: Floats) -> Floats:
    """Give the normal quantiles of the ranks, bounded so that no row counts for much."""
    return ndtri(ranks.clip(0, 1)).clip(-_LARGEST_NORMAL_SCORE, _LARGEST_NORMAL_SCORE)


def standardised(values: Floats) -> Floats:
    """Give the values mean 0 and variance 1, with the wildest ones drawn in. A missing one gets 0."""
    present = ~np.isnan(values)
    scaled = np.zeros(len(values))
    if present.any():
        own = values[present] / (np.abs(values[present]).max() or 1)
        low, high = np.quantile(own, [0.02, 0.98])
        if high > low:
            own = own.clip(low - _MOST_DEVIATIONS * (high - low) / 4, high + _MOST_DEVIATIONS * (high - low) / 4)
        own = own - np.median(own)
        scaled[present] = (own - own.mean()) / (own.std() or 1)
    return scaled


def indicators(codes: Floats, most: int) -> Floats:
    """Give the N x L indicators of the commonest levels. Of two levels, one says it all."""
    distinct, counts = np.unique(codes, return_counts=True)
    commonest = distinct[np.argsort(-counts, kind="stable")[:most]]
    chosen = commonest[1:] if len(distinct) <= 2 else commonest
    return (codes[:, None] == chosen).astype(np.float32)


def tents(values: Floats, count: int) -> Floats:
    """Give N x count functions whose sums are the broken lines with knots at quantiles of the values."""
    knots = np.unique(np.quantile(values[:: 1 + len(values) // 20_000], np.linspace(0, 1, count)))
    return np.column_stack([np.interp(values, knots, own) for own in np.eye(len(knots))]).astype(np.float32)


def closeness(points: Floats, landmarks: Floats, widths: tuple[float, ...]) -> list[Floats]:
    """For each width, give the N x L Gaussian kernel values. A width is a share of the median squared distance."""
    squares = points @ (-2 * landmarks.T)
    squares += np.einsum("ij,ij->i", points, points)[:, None]
    squares += np.einsum("ij,ij->i", landmarks, landmarks)
    some = squares[:: 1 + len(squares) // 500]
    apart = some[some > 1e-3]
    usual = float(np.median(apart)) if len(apart) else 1.0
    return [np.exp(squares * np.float32(-1 / (width * usual))) for width in widths]
