"""The default test on a table of counts that is too large to expand. Its time does not depend on the counts.

Equal rows of one stratum form a cell. Permuting the rows that the counts stand for only decides how many of each
cell go to each sample, so such tables are drawn in place of labellings.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from simframe.plugin import Floats, Integers, Labellings, Pool, Scheme, Statistic, Table, stream
from simframe_omnibus.combine import TIE, conclude
from simframe_omnibus.effect import reading
from simframe_tables import draw_counts

_TABLES_TO_A_STREAM = 50
_MOST_LEVELS = 64
_MOST_FACTORS = 40
_LEVELS_IN_PRODUCTS = 6
_WAVES = 8
_COUNTS_AT_ONCE = 2**21


class _Cells:
    """The distinct rows, stratum after stratum, with each sample's count of them."""

    def __init__(self, pool: Pool) -> None:
        strata = np.zeros(len(pool.labels)) if pool.strata is None else pool.strata
        keys = np.column_stack([strata, np.nan_to_num(pool.table.values, nan=np.inf)])
        _, first, of_row = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.table = pool.table.take(first)
        self.strata = strata[first].astype(np.intp)
        self.observed = np.zeros((len(pool.sizes), len(first)), np.int64)
        assert pool.counts is not None
        np.add.at(self.observed, (pool.labels, of_row.ravel()), pool.counts)
        self.counts = self.observed.sum(axis=0)
        self.quotas = np.add.reduceat(self.observed, np.flatnonzero(np.diff(self.strata, prepend=-1)), axis=1)
        """k x S: each sample's rows in each stratum."""
        self.chances = (self.quotas / self.quotas.sum(axis=0))[:, self.strata]
        self.expected = self.chances * self.counts

    def standardised(self, features: Floats) -> Floats:
        """Give the F x U features mean 0 in each stratum and variance 1 over all rows. Constant ones are dropped."""
        sizes = self.quotas.sum(axis=0)
        means = np.array([np.bincount(self.strata, feature * self.counts) / sizes for feature in features])
        centred = features - means[:, self.strata]
        deviations = np.sqrt(centred**2 @ self.counts / self.counts.sum())
        return centred[deviations > 1e-9] / deviations[deviations > 1e-9, None]


class _Tables(Scheme):
    """Deals the counted rows of each stratum among the samples."""

    def __init__(self, cells: _Cells, sizes: tuple[int, ...], seed: int) -> None:
        self._cells, self._sizes, self._seed = cells, sizes, seed

    def describe(self) -> str:
        return "The rows that the counts stand for were dealt among the samples."

    def draw(self, start: int, stop: int) -> Labellings:
        streams = range(start // _TABLES_TO_A_STREAM, (stop - 1) // _TABLES_TO_A_STREAM + 1)
        tables = np.concatenate(list(map(self._of_stream, streams)))[start % _TABLES_TO_A_STREAM :][: stop - start]
        return Labellings(self._sizes, tables=tables)

    def _of_stream(self, number: int) -> Integers:
        cells, rng = self._cells, stream(self._seed, "counted tables", number)
        left = np.tile(cells.counts, (_TABLES_TO_A_STREAM, 1))
        dealt = []
        for quota in cells.quotas[:-1]:
            dealt.append(draw_counts(left, cells.strata, quota, rng))
            left = left - dealt[-1]
        tables = np.stack([*dealt, left], axis=1)
        if number == 0:
            tables[0] = cells.observed
        return tables


def counted_statistic(pool: Pool, seed: int) -> Statistic:
    """Prepare the test of a pool that has `counts`."""
    cells = _Cells(pool)
    families = _families(cells)
    variances = np.maximum((cells.expected * (1 - cells.chances)).sum(axis=1), 1e-12)
    components = [*(name for name in families for _ in ("sum", "largest")), "local structure"]

    def measure(labellings: Labellings) -> Floats:
        excess = np.stack([labellings.counts(sample) for sample in range(len(pool.sizes))], axis=1) - cells.expected
        scores = []
        for features in families.values():
            squares = ((excess @ features.T) ** 2 / variances[:, None]).sum(axis=1)
            scores += [squares.mean(axis=1), squares.max(axis=1)]
        pearson = (excess**2 / np.maximum(cells.expected, 1e-12)).sum(axis=(1, 2))
        return np.column_stack([*scores, pearson / len(cells.counts)])

    effect = _effect_size(cells)
    n_streams_at_once = max(1, _COUNTS_AT_ONCE // (cells.observed.size * _TABLES_TO_A_STREAM))
    return Statistic(
        measure=measure,
        scheme=_Tables(cells, pool.totals, seed),
        tolerance=TIE,
        conclude=lambda scores: conclude(scores, components, np.ones(len(components))),
        report=lambda scores: np.full(len(scores), effect),
        estimate=lambda observed: effect,
        details=lambda observed, outcome: {"effect_size": effect, "effect": reading(effect), "path": "counted"},
        batch=n_streams_at_once * _TABLES_TO_A_STREAM,
    )


def _families(cells: _Cells) -> dict[str, Floats]:
    """Make the F x U features of each component that has any."""
    found: dict[str, list[Floats]] = {"location": [], "spread": [], "shape": []}
    factors = []
    for column in range(len(cells.table.names)):
        own = list(_features_of_column(cells.table, column, cells.counts))
        for component, features in own:
            found[component].append(features)
        factors.append(own[0][1][:_LEVELS_IN_PRODUCTS])
    n_paired = int(np.searchsorted(np.cumsum(list(map(len, factors))), _MOST_FACTORS, side="right"))
    centred = list(map(cells.standardised, factors[:n_paired]))
    found["dependence"] = [(one[:, None] * other).reshape(-1, one.shape[1]) for one, other in combinations(centred, 2)]
    stacked = {name: np.concatenate(parts) for name, parts in found.items() if sum(map(len, parts))}
    families = {name: cells.standardised(features) for name, features in stacked.items()}
    return {name: features for name, features in families.items() if len(features)}


def _features_of_column(table: Table, column: int, counts: Integers) -> Iterator[tuple[str, Floats]]:
    from scipy.special import ndtri

    distinct, codes = np.unique(table.values[:, column], return_inverse=True)
    shares = np.bincount(codes, counts) / counts.sum()
    if table.kinds[column] == "nominal":
        commonest = np.argsort(-shares, kind="stable")[:_MOST_LEVELS]
        yield "location", (codes == commonest[:, None]).astype(float)
        return
    ranks = (np.cumsum(shares) - shares / 2)[codes]
    yield "location", ndtri(ranks)[None]
    if len(distinct) > 2:
        yield "spread", ndtri(ranks)[None] ** 2
    if len(distinct) > 3:
        yield "shape", np.cos(np.pi * np.arange(3, min(len(distinct), _WAVES + 1))[:, None] * ranks)
    if np.isnan(distinct[-1]):
        yield "location", (codes == len(distinct) - 1)[None].astype(float)


def _effect_size(cells: _Cells) -> float:
    """Give the share of the variation in membership that the cells explain, for the sample that stands out most.

    Within each stratum the sample and the rest count as equally large, and what chance gives is taken off.
    """
    effects = [0.0]
    for inside, quota in zip(cells.observed, cells.quotas, strict=True):
        others = cells.quotas.sum(axis=0) - quota
        information = quota * (others / (quota + others))
        n_inside, n_outside = np.maximum(quota, 1)[cells.strata], np.maximum(others, 1)[cells.strata]
        own, other = inside / n_inside, (cells.counts - inside) / n_outside
        by_chance = own / n_inside + other / n_outside
        explained = np.bincount(cells.strata, ((own - other) ** 2 - by_chance) / (own + other) / 2)
        effects.append(float(information @ explained / (information.sum() or 1)))
    return min(1.0, max(effects))
