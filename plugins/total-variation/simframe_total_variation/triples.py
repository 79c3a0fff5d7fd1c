"""Three columns whose joint behaviour has changed, though that of each two has not."""

import numpy as np
from scipy.special import ndtri

from simframe.plugin import Integers
from simframe_total_variation.bins import Bins
from simframe_total_variation.rows import Rows
from simframe_total_variation.terms import Terms

_MOST_TERMS = 40
_ROWS_AT_ONCE = 2048


def outstanding_triple(bins: Bins, terms: Terms, rows: Rows, learnt: Integers, level: float) -> list[tuple[int, ...]]:
    """The columns of the product of three terms that differs most in these rows, if it stands out at this level."""
    plain = np.flatnonzero(terms.is_plain)[:_MOST_TERMS]
    columns, sizes = terms.columns[plain], np.bincount(rows.labels[learnt], minlength=2)
    first, second = np.nonzero(columns[:, None] < columns)
    is_triple = columns[second, None] < columns
    if not is_triple.any() or not sizes.all():
        return []
    contrast = (np.array([-1, 1]) / sizes).astype(np.float32)
    gaps, squares = np.zeros((2, *is_triple.shape))
    for start in range(0, len(learnt), _ROWS_AT_ONCE):
        chunk = learnt[start : start + _ROWS_AT_ONCE]
        features = terms.of(np.asfortranarray(bins.codes[chunk]), plain).T
        pairs = features[first] * features[second]
        gaps += pairs @ (features * contrast[rows.labels[chunk]]).T
        squares += np.square(pairs, out=pairs) @ np.square(features).T
    scores = np.abs(gaps) / np.sqrt(squares / len(learnt) * (1 / sizes).sum() + 1e-9) * is_triple
    pair, third = np.unravel_index(scores.argmax(), scores.shape)
    if scores[pair, third] < -ndtri(level / 2 / is_triple.sum()):
        return []
    return [tuple(columns[[first[pair], second[pair], third]].tolist())]
