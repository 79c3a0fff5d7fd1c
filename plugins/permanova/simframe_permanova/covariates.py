"""PERMANOVA after covariates."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from simframe.plugin import Floats, InputError, Outcome, Problem, Statistic, Table
from simframe_ordination import exchange_groups, gower_matrix, indicators, length_unit, new_directions
from simframe_permanova.exchange import Groups, choose_groups, has_larger_blocks, spread_misleads
from simframe_permanova.model import basis_of, covariate_terms, interaction_terms, left_by, samples_term
from simframe_permanova.residuals import FreedmanLane
from simframe_permanova.table import ROUNDING, Anova
from simframe_permanova.terms import TermTests
from simframe_permanova.units import RelabelledUnits

_FEW_UNITS = 20


def adjusted_statistic(problem: Problem, table: Table, crossed: Sequence[object]) -> Statistic:
    """The test of the samples after the covariates. Those that are `crossed` also have an interaction with them."""
    names = ", ".join(map(repr, table.names))
    of_samples, covariates = samples_term(problem), covariate_terms(table)
    interactions = interaction_terms(of_samples, covariates, crossed)
    reduced = basis_of(covariates)
    samples = new_directions(of_samples.columns, reduced)
    df_samples = samples.shape[1]
    df_residual = problem.n_rows - reduced.shape[1] - df_samples
    _check_freedom(problem, names, df_samples, df_residual)
    groups = None
    if problem.null != "none":
        _check_design(problem, reduced, samples)
        groups = choose_groups(problem, covariates, samples)

    gower = gower_matrix(problem.distances)
    matrix = left_by(reduced, gower)
    total, left = float(np.trace(gower)), float(np.trace(matrix))
    if left - np.vdot(samples, matrix @ samples) < -ROUNDING * total:
        raise InputError(
            f"The {problem.distance_name} distance is so far from Euclidean that the covariates ({names}) and the "
            "samples leave a negative sum of squares. Use fewer covariates, or a distance such as hellinger."
        )
    if left <= ROUNDING * total:  # only rounding is left to permute
        matrix[:], left = 0, 0.0
    anova = Anova(
        df_samples=df_samples,
        df_residual=df_residual,
        unit=length_unit(problem.distances),
        df_covariates=reduced.shape[1] - 1,
        of_covariates=total - left,
    )
    held = groups.held if groups else ()
    is_exact = len(held) == len(covariates)
    if groups and not is_exact:
        _warn_of_approximation(problem, matrix, reduced, samples, groups)
    # Within groups that hold every covariate fixed, permuting the samples and permuting residuals are one and the same.
    relabels = is_exact or (groups is not None and has_larger_blocks(problem))
    tests = TermTests(problem, gower, of_samples, covariates, interactions)

    def details(squares: Floats, outcome: Outcome) -> dict[str, Any]:
        own = {"df": df_samples, "r2": anova.r_squared(squares), "f": anova.f_of(squares), "pvalue": outcome.pvalue}
        within = {"permuted_within": ", ".join(held)} if held else {}
        return anova.details(squares) | within | {"terms": [{"term": of_samples.name, **own}, *tests.rows(outcome)]}

    if relabels:
        measure: Any = RelabelledUnits(problem, matrix, reduced, df_samples)
    else:
        in_place = new_directions(indicators(groups.codes), reduced) if groups else reduced[:, :0]
        measure = FreedmanLane(matrix, samples, reduced[:, 1:], in_place)
    return Statistic(
        measure=measure,
        score=anova.score,
        report=anova.f_ratio,
        tolerance=ROUNDING * total / left if left else 0.0,
        estimate=anova.r_squared,
        details=details,
        strata=groups.codes if groups and held else None,
        ordered=not relabels,
    )


def _check_freedom(problem: Problem, names: str, df_samples: int, df_residual: int) -> None:
    n_rows = problem.n_rows
    if not df_samples:
        raise InputError(
            f"The covariates ({names}) explain the samples fully, so their effects cannot be told apart. "
            "Leave out the covariate that follows the samples."
        )
    if not df_residual:
        raise InputError(f"The covariates ({names}) and the samples fit all {n_rows} rows. Use fewer covariates.")
    if df_samples < len(problem.sizes) - 1:
        problem.warn(
            f"The covariates ({names}) fully explain some differences between the samples. Only the others are "
            f"tested, with {df_samples} of {len(problem.sizes) - 1} degrees of freedom."
        )


def _check_design(problem: Problem, reduced: Floats, samples: Floats) -> None:
    """Refuse the strata and units that these nulls cannot follow."""
    strata = new_directions(indicators(exchange_groups(problem)), reduced)
    if not new_directions(samples, strata).shape[1]:
        raise InputError(
            "Within the strata or units, the covariates explain the samples fully, so nothing is left to test. "
            "Leave out the covariate that follows the samples."
        )
    if has_larger_blocks(problem) and strata.shape[1]:
        raise InputError(
            "When a unit has several rows in one sample, permanova's covariates must also cover the groups within "
            "which it permutes. Add the strata to the covariates, as categories, and the units too if they span "
            "samples."
        )


def _warn_of_approximation(problem: Problem, matrix: Floats, reduced: Floats, samples: Floats, groups: Groups) -> None:
    if problem.blocks is not None and has_larger_blocks(problem) and len(problem.blocks) < _FEW_UNITS:
        problem.warn(
            f"The null of permanova with covariates is approximate. With only {len(problem.blocks)} units, or parts "
            "of units, to permute, it can reject a little too often."
        )
    if spread_misleads(problem, matrix, reduced, samples, groups.codes):
        problem.warn(
            "The p-value may be too small: the rows that weigh most in this comparison are more spread out than the "
            "others, and covariates adjust only the centre. If the spread follows a covariate, such as a numbered "
            "batch, declare it nominal with types= (--type NAME=nominal), or give groups of its values as strata."
        )
