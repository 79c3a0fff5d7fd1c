"""Scoring each column under permutations."""

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Labellings, Pool, require_memory, thread_map
from simframe_explain.features import Features, Tally, in_steps, observed_labelling, permuted_scores
from simframe_explain.testing import Testing

_MOST_LEVELS = 40
_DEGREE = 6
_NO_SIGNAL = -10.0
_ROWS_WORTH_THREADS = 5000


@attrs.frozen(eq=False)
class _Aspect:
    """One way in which a column can differ."""

    change: str
    n_features: int
    freedom: int


def score_columns(pool: Pool, testing: Testing) -> tuple[Floats, list[str]]:
    """Give the (B + 1, p) scores, the observed labelling's first, and what differs most in each column."""
    table = pool.table
    width = sum(min(_MOST_LEVELS, len(levels)) + _DEGREE + 1 for levels in table.levels)
    require_memory(6 * width * len(table) + 24 * testing.n_resamples * len(table.names), "explaining every column")

    def read(column: int) -> tuple[list[_Aspect], tuple[Integers, Floats]]:
        tally = Tally.of(np.ascontiguousarray(table.values[:, column]))
        own, features = _aspects(tally, table.kinds[column])
        return own, in_steps(features, pool)

    mapper = thread_map if len(table) >= _ROWS_WORTH_THREADS else map
    aspects_of_columns, steps = zip(*mapper(read, range(len(table.names))), strict=True)
    features = Features(steps)
    del steps
    aspects = [aspect for own in aspects_of_columns for aspect in own]
    first_features = np.cumsum([0, *(aspect.n_features for aspect in aspects)])[:-1]
    first_aspects = np.cumsum([0, *map(len, aspects_of_columns)])[:-1]
    n_contrasts = len(pool.sizes) - 1
    variances = np.add.reduceat(features.variances, first_features)
    varies = variances > 1e-12
    scale = np.divide(1, variances * n_contrasts, out=np.zeros_like(variances), where=varies)
    variance_of_root = 2 / (9 * np.array([aspect.freedom for aspect in aspects]) * n_contrasts)

    def aspect_scores(labellings: Labellings) -> Floats:
        """Wilson and Hilferty's cube root puts chi-squares of any degrees of freedom on one normal scale."""
        mean_squares = np.add.reduceat(features.between_samples(labellings), first_features, axis=1) * scale
        roots = np.cbrt(np.round(mean_squares, 12))
        return np.where(varies, (roots + (variance_of_root - 1)) / np.sqrt(variance_of_root), _NO_SIGNAL)

    def column_scores(labellings: Labellings) -> Floats:
        return np.maximum.reduceat(aspect_scores(labellings), first_aspects, axis=1)

    observed = np.split(aspect_scores(observed_labelling(pool))[0], first_aspects[1:])
    changes = [own[scores.argmax()].change for own, scores in zip(aspects_of_columns, observed, strict=True)]
    return permuted_scores(pool, column_scores, testing.seed, testing.n_resamples, len(features.variances)), changes


def _aspects(tally: Tally, kind: str) -> tuple[list[_Aspect], Floats]:
    """List the ways in which the column can differ, with their F x N features."""
    if kind == "nominal":
        indicators = tally.level_indicators(_MOST_LEVELS)
        return [_Aspect("category shares", len(indicators), max(1, len(indicators) - 1))], indicators
    polynomials = tally.rank_polynomials(_DEGREE)
    parts = {"level": polynomials[:1], "spread": polynomials[1:2], "shape": polynomials[2:]}
    if kind == "boolean":
        parts = {"category shares": polynomials}
    parts["missingness"] = tally.missingness()
    if aspects := [_Aspect(change, len(own), len(own)) for change, own in parts.items() if len(own)]:
        return aspects, np.concatenate(list(parts.values()))
    return [_Aspect("none", 1, 1)], np.zeros((1, len(tally.codes)))
