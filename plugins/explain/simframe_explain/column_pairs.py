"""Which pairs of columns changed their dependence."""

import math

import numpy as np

from simframe.plugin import Finding, Floats, Integers, Labellings, Pool, stream, thread_map
from simframe_explain.features import (
    Features,
    Tally,
    centred,
    in_steps,
    movers,
    observed_labelling,
    permuted_scores,
)
from simframe_explain.testing import step_down

_MOST_LISTED = 10
_MOST_FEATURES = 1024
_MOST_ROWS = 80_000
_MOST_PRODUCTS = 2**24
"""Rows times pairs of features. Past it, half of the rows choose the pairs that the other half tests."""
_MOST_CHOSEN = 100
_FEWEST_TO_HALVE = 12
_MOST_COLUMNS_WITH_CURVES = 12


def explain_column_pairs(pool: Pool, columns: list[int], seed: int, count: int, warnings: list[str]) -> list[Finding]:
    if len(columns) < 2:
        return []
    ends = np.cumsum([min(6, len(pool.table.levels[column])) or 1 for column in columns])
    most_rows = min(_MOST_ROWS, _MOST_PRODUCTS // min(_MOST_FEATURES, ends[-1]))
    if len(pool.labels) > most_rows:
        pool = _subsample(pool, most_rows, seed)
        warnings.append(f"Pairs of columns were searched on {len(pool.labels):,} rows, drawn at random.")
    can_halve = np.bincount(movers(pool)[0]).min() >= _FEWEST_TO_HALVE
    most = _MOST_FEATURES if can_halve else min(_MOST_FEATURES, math.isqrt(4 * _MOST_PRODUCTS // len(pool.labels)))
    if ends[-1] > most:
        columns = columns[: int(np.searchsorted(ends, most, side="right"))]
        warnings.append(f"Only pairs among {len(columns)} columns were searched. Choose others with columns=.")
    factors = _Factors(pool, columns)
    products: Integers = np.argwhere(factors.owner[:, None] < factors.owner)
    rows = np.arange(len(pool.labels))
    if not len(products):
        return []
    if can_halve and len(products) * len(rows) > _MOST_PRODUCTS:
        choosing = _half(pool, seed)
        products, rows = factors.most_changed(products, rows[choosing]), rows[~choosing]
        pool = pool.take(rows)
    return _tested(factors, products, factors.values[:, rows], pool, seed, count)


def _tested(
    factors: "_Factors", products: Integers, values: Floats, pool: Pool, seed: int, count: int
) -> list[Finding]:
    """Each row of `products` names two of the factors, whose `values` are those of the pool's rows."""
    parts = np.array_split(products, min(len(products), 1 + len(products) * values.shape[1] // 2**20))
    features = Features([in_steps(values[part[:, 0]] * values[part[:, 1]], pool) for part in parts])
    precisions = 1 / np.where(features.variances > 1e-12, features.variances, np.inf)
    observed = features.between_samples(observed_labelling(pool))[0] * precisions
    pair = factors.owner[products] @ [len(pool.table.names), 1]
    order = np.argsort(-observed, kind="stable")
    strongest = order[np.sort(np.unique(pair[order], return_index=True)[1])[:_MOST_LISTED]]
    groups = [np.flatnonzero(pair == own) for own in pair[strongest]]

    def grouped_scores(labellings: Labellings) -> Floats:
        """The largest score of each listed pair, and then of all the others."""
        scores = features.between_samples(labellings) * precisions
        listed = [scores[:, group].max(axis=1) for group in groups]
        scores[:, np.concatenate(groups)] = 0
        return np.column_stack([*listed, scores.max(axis=1)])

    scores = permuted_scores(pool, grouped_scores, seed, count, len(products))
    return list(map(factors.finding, products[strongest], step_down(scores[:, :-1], scores[:, -1]).tolist()))


def _half(pool: Pool, seed: int) -> Integers:
    """Whether each row is in a random half of its sample and stratum. Units stay whole."""
    units = np.arange(len(pool.labels)) if pool.units is None else pool.units
    first = np.unique(units, return_index=True)[1]
    strata = np.zeros(len(first)) if pool.strata is None else pool.strata[first]
    order = np.lexsort((stream(seed, "halves").random(len(first)), strata, pool.labels[first]))
    return (np.argsort(order) % 2 == 0)[units]


def _subsample(pool: Pool, count: int, seed: int) -> Pool:
    rng, starts = stream(seed, "column pairs"), np.cumsum([0, *pool.sizes])
    if pool.units is not None:  # drawn with no regard to the samples, or a block's size would give its sample away
        return pool.take(np.union1d(rng.choice(len(pool.units), count, replace=False), _one_row_each(pool, rng)))
    each = count // len(pool.sizes) + 1
    drawn = [
        start + rng.choice(size, min(size, each), replace=False)
        for start, size in zip(starts, pool.sizes, strict=False)
    ]
    return pool.take(np.sort(np.concatenate(drawn)))


def _one_row_each(pool: Pool, rng: np.random.Generator) -> Integers:
    """One row of each block, so that none is lost."""
    assert pool.blocks is not None
    order = rng.permutation(len(pool.labels))
    return order[np.unique(pool.blocks.of_row[order], return_index=True)[1]]


class _Factors:
    """The columns' standardised features. The mean of the product of two is their correlation."""

    def __init__(self, pool: Pool, columns: list[int]) -> None:
        self._pool = pool
        table, degree = pool.table, 2 if len(columns) <= _MOST_COLUMNS_WITH_CURVES else 1

        def features(column: int) -> Floats:
            coded = Tally.of(table.values[:, column])
            return coded.level_indicators(6) if table.kinds[column] == "nominal" else coded.rank_polynomials(degree)

        of_columns = list(map(features, columns))
        self.values = centred(np.vstack(of_columns).T, pool.strata).T.astype(np.float32, copy=False)
        self.owner = np.repeat(np.array(columns, int), list(map(len, of_columns)))
        self._is_rank = (np.diff(self.owner, prepend=-1) != 0) & ~np.isin(self.owner, table.of_kind("nominal"))

    def most_changed(self, products: Integers, rows: Integers) -> Integers:
        """The products whose means differ most between the samples, on these rows."""
        values, labels = self.values[:, rows], self._pool.labels[rows]
        matrices = [values**2, values, *(values[:, labels == sample] for sample in np.unique(labels))]
        sums = thread_map(lambda own: ((own @ own.T)[tuple(products.T)], own.shape[1]), matrices)
        squares, overall = (next(sums)[0].astype(float) / len(rows) for _ in range(2))
        between = sum((total / size - overall) ** 2 * size for total, size in sums)
        scores = between / np.maximum(squares - overall**2, 1e-4)
        count = min(_MOST_CHOSEN, len(products))
        return products[np.sort(np.argpartition(-scores, count - 1)[:count])]

    def finding(self, ends: Integers, pvalue: float) -> Finding:
        pool = self._pool
        correlations = []
        for rows in np.split(self.values[ends].T.astype(float), np.cumsum(pool.sizes)[:-1]):
            first, second = (rows - rows.mean(axis=0)).T
            norm = np.linalg.norm(first) * np.linalg.norm(second)
            correlations.append(float(first @ second / norm) if norm > 1e-5 else 0.0)
        low, high = int(np.argmin(correlations)), int(np.argmax(correlations))
        shown = ", ".join(f"{correlations[sample]:.2f} in {pool.sample_names[sample]}" for sample in (low, high))
        return Finding(
            name=tuple(pool.table.names[self.owner[end]] for end in ends),
            effect=correlations[high] - correlations[low],
            pvalue=pvalue,
            change="dependence",
            note=f"rank correlation: {shown}" if self._is_rank[ends].all() else "",
        )
