"""One comparison: its rows, its tests and its columns' gaps."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from simframe.plugin import Bench, ComputationError, InputError, Pool, Request, Result
from simframe_explain import comparable_weights, explain_pool
from simframe_tables import cut_series


class Pair(NamedTuple):
    first: str
    second: str | None
    """None for all the other samples together."""


@attrs.frozen(eq=False)
class PairRows:
    """Makes a comparison's pool when it is needed, so that nothing holds a copy of the rows."""

    pool: Pool
    pair: Pair
    time_block: int | None

    def __call__(self) -> Pool:
        pool = self.apart()
        rest = "the rest" if "rest" in pool.sample_names else "rest"
        labels = (pool.labels != pool.sample_names.index(self.pair.first)).astype(np.intp)
        order = np.argsort(labels, kind="stable")
        names = (self.pair.first, rest if self.pair.second is None else self.pair.second)
        return attrs.evolve(pool.take(order, labels[order]), sample_names=names)

    def apart(self) -> Pool:
        """The samples that take part, each still by itself. Their own serial correlation decides how they are cut."""
        pool = self.pool
        if self.pair.second is not None:
            pool = pool.take(np.flatnonzero(np.isin(pool.labels, [*map(pool.sample_names.index, self.pair)])))
            lost = {name: count for name, count in pool.record["dropped_rows"].items() if name in self.pair}
            pool = attrs.evolve(pool, record={**pool.record, "dropped_rows": lost})
        return pool if pool.times is None else cut_series(pool, pool.times, self.time_block)


@attrs.frozen(eq=False)
class Tests:
    """The requests of a call, each with the pool that its method takes. It travels to the workers."""

    requests: Sequence[Request]
    pools: Sequence[Pool]
    seed: int
    time_block: int | None
    explain: bool

    def run(self, pair: Pair) -> list[Result | str]:
        """For each request, its result without the rows, or why it refuses them."""
        rows = {pool: PairRows(pool, pair, self.time_block) for pool in self.pools}
        benches = {pool: Bench(own(), self.seed, shared=len(self.requests) > 1) for pool, own in rows.items()}
        found: list[Result | str] = []
        for request, pool in zip(self.requests, self.pools, strict=True):
            try:
                found.append(_test(request, benches[pool], rows[pool]))
            except InputError as error:
                found.append(str(error))
            except ComputationError as error:
                raise ComputationError(
                    f"In comparing {' and '.join(benches[pool].pool.sample_names)}: {error}"
                ) from error
        known, pool = [one for one in found if isinstance(one, Result)], benches[self.pools[0]].pool
        explanation = explain_pool(pool, self.seed, known=known) if self.explain and known else None
        gaps = column_gaps(pool.target_as_column)
        changes: dict[str, Any] = {"pool": None, "graph": None, "explanation": explanation}
        return [
            one if isinstance(one, str) else attrs.evolve(one, data={**one.data, **gaps}, **changes) for one in found
        ]


def _test(request: Request, bench: Bench, rows: PairRows) -> Result:
    pool = bench.pool
    if pool.strata is not None and len(np.unique(2 * pool.strata + pool.labels)) == len(np.unique(pool.strata)):
        raise InputError("No stratum has rows of both samples, so nothing can be permuted.")
    apart = rows.apart() if rows.pair.second is None else None
    if (
        apart is None
        or apart.blocks is None
        or apart.blocks.groups is None
        or "units" in request.manifest.get("honours", ())
    ):
        return bench.run(request)
    # A unit's rows in one sample cannot trade places with its rows in all the others, which are more. So the blocks
    # of the separate samples are permuted, within the groups that they had there.
    block = apart.blocks.of_row[np.argsort(apart.labels != apart.sample_names.index(rows.pair.first), kind="stable")]
    by_blocks = attrs.evolve(pool, units=block, strata=apart.blocks.groups[block])
    return attrs.evolve(Bench(by_blocks, bench.seed).run(request), design=bench.describe_design())


def column_gaps(pool: Pool) -> dict[str, dict[str, float]]:
    """Give each column's Kolmogorov-Smirnov or total variation distance, and what chance seldom exceeds.

    Both allow for counts, weights and strata. With covariates there are none, as only `explain` adjusts columns.
    """
    gaps: dict[str, float] = {}
    chance: dict[str, float] = {}
    weights = comparable_weights(pool)
    totals = np.bincount(pool.labels, weights)
    if "covariates" in pool.roles or not totals.all():
        return {"gaps": gaps, "chance_gaps": chance}
    shares = weights / totals[pool.labels]
    error = np.sqrt((shares**2 / (1 if pool.counts is None else pool.counts)).sum())
    for name, kind, values in zip(pool.table.names, pool.table.kinds, pool.table.values.T, strict=True):
        distinct, codes = np.unique(values, return_inverse=True)  # NaN sorts last, as one value
        of_values = np.bincount(2 * codes + pool.labels, shares, 2 * len(distinct)).reshape(-1, 2)
        differences = of_values[:, 0] - of_values[:, 1]
        # Both bounds are passed about once in a hundred times, if the rows are independent.
        if kind == "nominal":
            pooled = (of_values @ totals / totals.sum()).clip(0, 1)
            gap, bound = np.abs(differences).sum() / 2, 0.4 * np.sqrt(pooled * (1 - pooled)).sum() + 0.9
        else:
            gap, bound = np.abs(differences.cumsum()).max(), 1.63
        gaps[name] = round(float(gap), 4)
        chance[name] = round(float(bound * error), 4)
    return {"gaps": gaps, "chance_gaps": chance}
