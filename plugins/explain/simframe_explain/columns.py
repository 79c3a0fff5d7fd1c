"""Which columns differ, and how."""

import attrs
import numpy as np

from simframe.plugin import Finding, Floats, Integers, Labellings, Pool, require_memory, thread_map
from simframe_explain.effects import Effects
from simframe_explain.features import Coded, Features, in_steps, observed_labelling, permuted_scores, step_down
from simframe_explain.notes import describe_change

_MOST_LEVELS = 40
_NO_SIGNAL = -10.0
_ROWS_WORTH_THREADS = 5000


@attrs.frozen(eq=False)
class _Aspect:
    """One way in which a column can differ."""

    change: str
    n_features: int
    freedom: int


def explain_columns(pool: Pool, seed: int, n_resamples: int, level: float = 0.05) -> list[Finding]:
    table, effects = pool.table, Effects(pool, level)
    width = sum(min(_MOST_LEVELS, len(levels)) + 7 for levels in table.levels)
    require_memory(6 * width * len(table) + 24 * n_resamples * len(table.names), "explaining every column")
    mapper = thread_map if len(table) >= _ROWS_WORTH_THREADS else map

    def read(column: int) -> tuple[list[_Aspect], tuple[Integers, Floats], tuple[float, float, float]]:
        coded = Coded.of(np.ascontiguousarray(table.values[:, column]))
        own, features = _aspects(coded, table.kinds[column])
        return own, in_steps(features, pool), effects.of(coded, graded=table.kinds[column] != "nominal")

    aspects, steps, sizes = zip(*mapper(read, range(len(table.names))), strict=True)
    features, every = Features(steps), [aspect for column in aspects for aspect in column]
    del steps
    feature_starts = np.cumsum([0, *(aspect.n_features for aspect in every)])[:-1]
    column_starts = np.cumsum([0, *map(len, aspects)])
    variances = np.add.reduceat(features.variances, feature_starts)
    spread = 2 / (9 * np.array([aspect.freedom for aspect in every]) * (len(pool.sizes) - 1))
    live = variances > 1e-12
    scale = np.divide(1, variances * (len(pool.sizes) - 1), out=np.zeros_like(variances), where=live)

    def aspect_scores(labellings: Labellings) -> Floats:
        """Wilson and Hilferty's cube root puts chi-squares of any degrees of freedom on one normal scale."""
        mean_squares = np.add.reduceat(features.between_samples(labellings), feature_starts, axis=1) * scale
        return np.where(live, (np.cbrt(np.round(mean_squares, 12)) + (spread - 1)) / np.sqrt(spread), _NO_SIGNAL)

    def column_scores(labellings: Labellings) -> Floats:
        return np.maximum.reduceat(aspect_scores(labellings), column_starts[:-1], axis=1)

    scores = permuted_scores(pool, column_scores, seed, n_resamples, len(features.variances))
    observed, pvalues = aspect_scores(observed_labelling(pool))[0], step_down(scores).tolist()

    def finding(column: int) -> Finding:
        change = aspects[column][observed[column_starts[column] : column_starts[column + 1]].argmax()].change
        (effect, low, high), note = sizes[column], describe_change(pool, column, change)
        name, pvalue = table.names[column], pvalues[column]
        return Finding(name=name, effect=effect, pvalue=pvalue, change=change, note=note, low=low, high=high)

    return list(mapper(finding, np.argsort(-scores[0], kind="stable").tolist()))


def _aspects(coded: Coded, kind: str) -> tuple[list[_Aspect], Floats]:
    """The ways in which the column can differ, and their F x N features."""
    if kind == "nominal":
        indicators = coded.level_indicators(_MOST_LEVELS)
        return [_Aspect("category shares", len(indicators), max(1, len(indicators) - 1))], indicators
    polynomials = coded.rank_polynomials(6)
    parts = {"level": polynomials[:1], "spread": polynomials[1:2], "shape": polynomials[2:]}
    if kind == "boolean":
        parts = {"category shares": polynomials}
    parts["missingness"] = coded.missingness()
    if aspects := [_Aspect(change, len(own), len(own)) for change, own in parts.items() if len(own)]:
        return aspects, np.concatenate(list(parts.values()))
    return [_Aspect("none", 1, 1)], np.zeros((1, len(coded.codes)))
