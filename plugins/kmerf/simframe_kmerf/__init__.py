"""The correlation of a random forest's kernel with the sample labels."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from simframe.plugin import (
    BlockSums,
    InputError,
    Integers,
    Labellings,
    Outcome,
    Problem,
    Statistic,
    UnsuitableDataError,
    hookimpl,
    refit,
)
from simframe_kmerf._forest import Forests
from simframe_label_covariance import LabelCovariance


@dataclass(frozen=True)
class _Fit:
    correlation: float
    importances: dict[str, float]


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    forests = Forests(problem.table, options["n_trees"])
    if options["evaluation"] == "holdout":
        return _holdout(problem, forests, options["test_fraction"])
    if problem.null == "asymptotic":
        raise InputError(
            "kmerf has no asymptotic null with evaluation='in-sample': a forest that has seen the labels always "
            "looks dependent on them. Use evaluation='holdout' or null='permutation'."
        )
    return _in_sample(forests, problem.sizes)


def _holdout(problem: Problem, forests: Forests, test_fraction: float) -> Statistic:
    sizes = _held_out_sizes(problem, test_fraction)
    shuffled = problem.rng.permutation(forests.order)
    held_out = np.zeros(problem.n_rows, bool)
    for sample, size in enumerate(sizes):
        held_out[shuffled[problem.labels[shuffled] == sample][:size]] = True
    rows = np.flatnonzero(held_out)
    distances, importances = forests.grow(problem.labels, ~held_out, rows, problem.rng)
    dependence = LabelCovariance(distances, sizes)

    def details(sums: BlockSums, outcome: Outcome) -> dict[str, Any]:
        return {"feature_importances": importances, "evaluated_sizes": list(sizes)}

    return Statistic(
        measure=dependence.weights,
        score=lambda sums: dependence.covariance(sums, unbiased=True),
        report=lambda covariances: dependence.correlation(covariances, unbiased=True),
        details=details,
        asymptotic=dependence.chi_square_pvalue,
        rows=rows,
    )


def _held_out_sizes(problem: Problem, test_fraction: float) -> tuple[int, ...]:
    fraction = Fraction(test_fraction).limit_denominator(10**9)  # in floats, 0.29 * 100 falls short of 29
    sizes = tuple(math.floor(fraction * size) for size in problem.sizes)
    for name, size, held_out in zip(problem.sample_names, problem.sizes, sizes, strict=True):
        if not 2 <= held_out < size:
            raise UnsuitableDataError(
                f"needs at least 2 rows of each sample to evaluate and 1 to train on, but test_fraction="
                f"{test_fraction} holds out {held_out} of the {size} rows of {name!r}; change it, or set "
                "evaluation='in-sample'"
            )
    return sizes


def _in_sample(forests: Forests, sizes: tuple[int, ...]) -> Statistic:
    def fit(labels: Integers, rng: np.random.Generator) -> _Fit:
        distances, importances = forests.grow(labels, np.ones(len(labels), bool), np.arange(len(labels)), rng)
        dependence = LabelCovariance(distances, sizes)
        sums = dependence.weights.block_sums(Labellings(sizes, labels[None]))[0]
        covariance = dependence.covariance(sums, unbiased=True)
        return _Fit(float(dependence.correlation(covariance, unbiased=True)), importances)

    return Statistic(
        measure=refit(fit),
        score=lambda fits: np.array([each.correlation for each in fits]),
        tolerance=1e-12,
        details=lambda observed, outcome: {"feature_importances": observed.importances},
    )
