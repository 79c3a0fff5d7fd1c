"""Which rows may trade places.

Fitting a covariate removes its effect on the centre, and not that on the spread. The residuals of a noisy batch are
therefore not exchangeable with those of a quiet one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simframe.plugin import Floats, Integers, Problem
from simframe_ordination import exchange_groups
from simframe_permanova.model import Term

_LEAST_KEPT = 0.5
"""The share of the tested contrast that must still vary within the groups, or too much power would be lost."""
_NOTHING = 1e-10
_LEAST_INFLATION = 1.1
_STANDS_OUT = 2.0


@dataclass(frozen=True, eq=False)
class Groups:
    codes: Integers
    """Each row's group. Permutations stay within the groups."""
    held: tuple[str, ...]
    """The categories that divide them, beside the strata and units."""


def choose_groups(problem: Problem, categories: Sequence[Term], tested: Floats) -> Groups | None:
    """Permute within as many of the categories as leave enough to test. None if the design itself leaves nothing."""
    codes, held = exchange_groups(problem), []
    at_first = _share_within(tested, codes)
    if at_first < _NOTHING:
        return None
    for term in categories:
        if term.levels is None or not is_constant_within(term.levels, blocks_of_rows(problem)):
            continue
        divided = np.unique(codes * (term.levels.max() + 1) + term.levels, return_inverse=True)[1]
        if _share_within(tested, divided) >= _LEAST_KEPT * at_first:
            codes = divided
            held.append(term.name)
    return Groups(codes, tuple(held))


def blocks_of_rows(problem: Problem) -> Integers:
    return np.arange(problem.n_rows) if problem.blocks is None else problem.blocks.of_row


def has_larger_blocks(problem: Problem) -> bool:
    """Whether some unit has several rows in one sample."""
    return problem.blocks is not None and len(problem.blocks) < problem.n_rows


def is_constant_within(values: Integers, groups: Integers) -> bool:
    one_of_each = np.empty(groups.max() + 1, values.dtype)
    one_of_each[groups] = values
    return bool((one_of_each[groups] == values).all())


def spread_misleads(problem: Problem, matrix: Floats, reduced: Floats, tested: Floats, groups: Integers) -> bool:
    """Whether the rows that weigh most in the test vary more than those with which they trade places.

    The observed sum of squares then exceeds the permuted ones on average, though nothing differs. `matrix` holds the
    inner products that the `reduced` model leaves.
    """
    along = matrix @ tested
    squares = np.diag(matrix) - 2 * (tested * along).sum(axis=1) + (tested @ (tested.T @ along) * tested).sum(axis=1)
    weights = (tested**2).sum(axis=1)
    variances = squares / np.maximum(1 - weights - (reduced**2).sum(axis=1), _NOTHING**0.5)
    usual = _group_means(variances, groups)
    excess = np.bincount(blocks_of_rows(problem), (weights - _group_means(weights, groups)) * (variances - usual))
    is_large = excess.sum() > (_LEAST_INFLATION - 1) * (weights @ usual)
    return bool(is_large and excess.sum() > _STANDS_OUT * np.linalg.norm(excess - excess.mean()))


def _group_means(values: Floats, groups: Integers) -> Floats:
    return (np.bincount(groups, values) / np.maximum(np.bincount(groups), 1))[groups]


def _share_within(directions: Floats, groups: Integers) -> float:
    """The share of the orthonormal directions that varies within the groups."""
    return float(np.mean([np.sum((column - _group_means(column, groups)) ** 2) for column in directions.T]))
