"""The marginal test of each covariate and interaction: what it adds to the other terms."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from simframe.plugin import Floats, InputError, Integers, Outcome, Problem, Scores, working_bytes
from simframe_ordination import indicators, new_directions
from simframe_permanova.exchange import choose_groups, has_larger_blocks, spread_misleads
from simframe_permanova.model import Term, basis_of, left_by
from simframe_permanova.residuals import FreedmanLane
from simframe_permanova.table import ROUNDING, Anova

_USUAL_RESAMPLES = 999
_FEWEST_UNITS = 10
_FEW_UNITS = 20
_UNITS_FOR_A_DEGREE = 3
"""With fewer units than this for each of its degrees of freedom, a term is all but the units themselves."""


class TermTests:
    """A main effect is tested in the model without interactions, and an interaction in the model with all of them."""

    def __init__(
        self, problem: Problem, gower: Floats, samples: Term, covariates: Sequence[Term], interactions: Sequence[Term]
    ) -> None:
        self._problem, self._gower = problem, gower
        self._samples, self._covariates, self._interactions = samples, covariates, interactions
        if interactions and basis_of([samples, *covariates, *interactions]).shape[1] >= problem.n_rows:
            raise InputError(f"With its interactions the model fits all {problem.n_rows} rows. Use fewer of them.")

    def rows(self, outcome: Outcome) -> list[dict[str, Any]]:
        """The rows of the table, with as many resamples as were asked of the samples' own test."""
        count = 0
        if outcome.pvalue is not None:
            count = _USUAL_RESAMPLES if outcome.enumerated else round(1 / outcome.least_pvalue) - 1
        main = [*self._covariates, self._samples]
        rows = [self._row(term, main, count) for term in self._covariates]
        return rows + [self._row(term, [*main, *self._interactions], count) for term in self._interactions]

    def _row(self, term: Term, model: Sequence[Term], count: int) -> dict[str, Any]:
        others = [other for other in model if other is not term]
        reduced = basis_of(others)
        tested = new_directions(term.columns, reduced)
        df = tested.shape[1]
        if not df:
            return {"term": term.name, "df": 0, "r2": 0.0, "f": None, "pvalue": None}
        matrix, total = left_by(reduced, self._gower), float(np.trace(self._gower))
        left = float(np.trace(matrix))
        if abs(left) <= ROUNDING * total:
            matrix[:], left = 0, 0.0
        explained = float(np.vdot(tested, matrix @ tested))
        squares = np.array([explained, left - explained])
        df_residual = len(matrix) - reduced.shape[1] - df
        anova = Anova(df_samples=df, df_residual=df_residual, unit=1, of_covariates=total - left)
        row = {"term": term.name, "df": df, "r2": anova.r_squared(squares), "f": None, "pvalue": None}
        if squares[1] < -ROUNDING * total:  # a distance far from Euclidean
            return row
        row["f"] = anova.f_of(squares)
        if not count:
            return row
        if has_larger_blocks(self._problem):
            null = self._flipped(matrix, reduced, tested, count)
        else:
            null = self._permuted(term, others, matrix, reduced, tested, count)
        if null is not None:
            tolerance = np.array([ROUNDING * total / left if left else 0.0])
            row["pvalue"] = Scores(anova.score(np.vstack([squares, null]))[:, None], tolerance).pvalue()
        return row

    def _permuted(
        self, term: Term, others: Sequence[Term], matrix: Floats, reduced: Floats, tested: Floats, count: int
    ) -> Floats | None:
        """The sums of squares of permuted residuals. None for a term that is constant within the strata or units."""
        problem = self._problem
        # Rows must move between the samples to test how a covariate's effect differs between them.
        groups = choose_groups(problem, others if term in self._covariates else self._covariates, tested)
        if groups is None:
            return None
        if spread_misleads(problem, matrix, reduced, tested, groups.codes):
            problem.warn(
                f"The p-value of the term {term.name!r} may be too small: the rows that weigh most in it are more "
                "spread out than the others."
            )
        null = FreedmanLane(matrix, tested, reduced[:, 1:], new_directions(indicators(groups.codes), reduced))
        batches = _batches(count, 32 * len(matrix))
        return np.vstack([null.of_orders(_orders(groups.codes, size, problem.rng)) for size in batches])

    def _flipped(self, matrix: Floats, reduced: Floats, tested: Floats, count: int) -> Floats | None:
        """The sums of squares when each unit's residuals get a random sign. None if the units are too few."""
        problem = self._problem
        assert problem.units is not None
        n_units, df = int(problem.units.max()) + 1, tested.shape[1]
        if n_units < max(_FEWEST_UNITS, _UNITS_FOR_A_DEGREE * df):
            return None
        if n_units < _FEW_UNITS or problem.record.get("time"):
            problem.warn(
                "The p-values of the covariates and interactions are approximate. With a series, or with fewer than "
                f"{_FEW_UNITS} units, they can reject a true null up to twice as often as they should."
            )
        members = indicators(problem.units)
        of_term = members.T @ (tested @ tested.T * matrix) @ members
        of_others = members.T @ (reduced @ reduced.T * matrix) @ members
        signs = problem.rng.choice([-1.0, 1.0], (count, members.shape[1]))
        explained, refitted = (((signs @ form) * signs).sum(axis=1) for form in (of_term, of_others))
        return np.column_stack([explained, np.trace(matrix) - refitted - explained])


def _batches(count: int, bytes_of_one: int) -> list[int]:
    step = max(1, working_bytes() // bytes_of_one)
    return [min(step, count - start) for start in range(0, count, step)]


def _orders(groups: Integers, count: int, rng: np.random.Generator) -> Integers:
    """Random orders of the rows, each of which leaves every row in a place of its own group."""
    orders = np.empty((count, len(groups)), np.intp)
    orders[:, np.argsort(groups, kind="stable")] = np.argsort(groups + rng.random(orders.shape), axis=1)
    return orders
