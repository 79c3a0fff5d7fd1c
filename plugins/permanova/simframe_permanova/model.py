"""The terms of the linear model, and the inner products that a model leaves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simframe.plugin import Floats, InputError, Integers, Problem, Table
from simframe_ordination import indicators, new_directions


@dataclass(frozen=True, eq=False)
class Term:
    name: str
    columns: Floats
    levels: Integers | None = None
    """Each row's level, if the term is a category."""


def samples_term(problem: Problem) -> Term:
    return Term(problem.record.get("by") or "sample", indicators(problem.labels), problem.labels)


def covariate_terms(covariates: Table) -> list[Term]:
    """Columns are shifted and scaled, so that their offset and unit cannot make them look collinear."""
    columns, origins = covariates.one_hot()
    columns = columns - columns[0]
    largest = np.abs(columns).max(axis=0)
    columns /= np.where(largest > 0, largest, 1)
    terms = []
    for place, name in enumerate(covariates.names):
        distinct, levels = np.unique(covariates.values[:, place], return_inverse=True)
        is_category = covariates.kinds[place] in ("nominal", "ordered") or len(distinct) == 2
        terms.append(Term(name, columns[:, origins == place], levels if is_category else None))
    return terms


def interaction_terms(samples: Term, covariates: Sequence[Term], names: Sequence[object]) -> list[Term]:
    """The products of the samples with each covariate that is named."""
    by_name = {term.name.casefold(): term for term in covariates} | {term.name: term for term in covariates}
    terms = {}
    for name in (str(given).strip() for given in names):
        covariate = by_name.get(name) or by_name.get(name.casefold())
        if covariate is None:
            raise InputError(f"interactions names {name!r}, which is not a covariate. List it in covariates too.")
        products = samples.columns[:, :, None] * covariate.columns[:, None]
        terms[covariate.name] = Term(f"{samples.name}:{covariate.name}", products.reshape(len(products), -1))
    return list(terms.values())


def basis_of(terms: Sequence[Term]) -> Floats:
    """An orthonormal basis of the model with these terms. The intercept comes first."""
    columns = np.hstack([term.columns for term in terms])
    intercept = np.full((len(columns), 1), len(columns) ** -0.5)
    return np.hstack([intercept, new_directions(columns, intercept)])


def left_by(basis: Floats, matrix: Floats) -> Floats:
    """From the inner products of the rows, those of their residuals."""
    left = matrix - basis @ (basis.T @ matrix)
    left -= left @ basis @ basis.T
    return left
