"""Anderson's permutational analysis of variance of distances."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simframe.plugin import BlockSums, Floats, InputError, Problem, Statistic, UnsuitableDataError, Weights, hookimpl
from simframe_ordination import euclidean_points, length_unit
from simframe_permanova.covariates import adjusted_statistic
from simframe_permanova.table import Anova
from simframe_within import within_statistic


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    n_rows, k = problem.n_rows, len(problem.sizes)
    if n_rows == k:
        raise UnsuitableDataError("needs a sample with at least 2 rows")
    given = options["interactions"]
    crossed = [given] if isinstance(given, str) else list(() if given is None else given)
    if problem.covariates is not None:
        return adjusted_statistic(problem, problem.covariates, crossed)
    if crossed:
        raise InputError("interactions crosses the samples with covariates. List its columns in covariates too.")
    distances, unit = problem.distances, length_unit(problem.distances)
    anova = Anova(df_samples=k - 1, df_residual=n_rows - k, unit=unit)
    fields: dict[str, Any] = {
        "score": lambda sums: anova.score(_sums_of_squares(sums)),
        "report": anova.f_ratio,
        "estimate": lambda sums: anova.r_squared(_sums_of_squares(sums)),
        "details": lambda sums, outcome: anova.details(_sums_of_squares(sums)),
    }
    # The points' inner products and -D^2 / 2 are the same once centred, so they have the same sums of squares.
    if (points := euclidean_points(problem)) is not None:
        return Statistic(measure=Weights.gram(points), **fields)

    def tile(rows: slice, columns: slice) -> Floats:
        values = distances.quick_block(rows, columns) / unit
        values *= values
        values *= -0.5
        return values

    return within_statistic(problem, tile, **fields)


def _sums_of_squares(sums: BlockSums) -> Floats:
    trace = sums.traces.sum(axis=-1)
    total = trace - sums.totals.sum(axis=(-2, -1)) / sums.sizes.sum()
    within = np.clip(trace - (sums.within / sums.sizes).sum(axis=-1), 0, None)
    return np.stack([total - within, within], axis=-1)
