"""Functions of the covariates, whose weighted sums stand for any smooth dependence on them.

One penalty applies to all. So a function's scale says how readily it is used: straight lines and levels first.
"""

from itertools import combinations

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Table
from simframe_adjusted.scales import closeness, indicators, standardised, tents, weighted_ranks

MOST_LEVELS = 200
_SCALE_OF_LINES = 4.0
_SCALE_OF_CURVES = 0.6
_SCALE_OF_TENTS = 0.5
_SCALE_OF_PRODUCTS = 0.5
_SCALE_OF_BUMPS = 1.0
_CURVES = np.arange(1, 5)
_MOST_FACTORS = 18
_LEVELS_IN_PRODUCTS = 6
_MOST_LANDMARKS = 80
_MOST_TENTS_IN_ALL = 150
_LARGEST_FACTOR = 4


@attrs.frozen(eq=False)
class Basis:
    functions: Floats
    """N x D."""
    lines: Floats
    """N x C: each graded covariate, standardised, and the indicators of the others."""
    modifiers: Floats
    """N x M: a few bounded, standardised functions, along which a difference may change its sign."""


def basis_of(covariates: Table, weights: Floats, rng: np.random.Generator) -> Basis:
    """Make lines, curves, products and bumps of the covariates."""
    n_rows = len(covariates)
    n_tents = int(min(n_rows ** (1 / 3) + 2, 24, max(3, _MOST_TENTS_IN_ALL // len(covariates.names))))
    lines, factors, bounded, bends = [], [], [], []
    functions: list[Floats] = []
    for name, kind, values in zip(covariates.names, covariates.kinds, covariates.values.T, strict=True):
        n_values = len(np.unique(values))
        if kind == "nominal" or n_values <= 2:
            _check_levels(name, n_values)
            levels = indicators(values, MOST_LEVELS)
            lines.append(levels)
            factors.append(2 * (levels - levels.mean(axis=0))[:, :_LEVELS_IN_PRODUCTS])
            bounded.append(factors[-1])
            continue
        line = standardised(values)[:, None]
        ranks = weighted_ranks(values, weights)[:, None]
        lines.append(line)
        factors.append(line.clip(-_LARGEST_FACTOR, _LARGEST_FACTOR))
        bounded.append(np.sqrt(12) * (ranks - 0.5))
        bends.append(np.cos(2 * np.pi * ranks))
        functions.append(_SCALE_OF_CURVES * np.hstack([np.cos(np.pi * ranks * _CURVES) / _CURVES, factors[-1] ** 2]))
        functions.append(_SCALE_OF_TENTS * tents(line[:, 0], n_tents))

    functions += [_SCALE_OF_LINES * line for line in lines]
    n_paired = int(np.searchsorted(np.cumsum([own.shape[1] for own in factors]), _MOST_FACTORS, side="right"))
    for one, other in combinations(factors[:n_paired], 2):
        functions.append(_SCALE_OF_PRODUCTS * (one[:, :, None] * other[:, None]).reshape(n_rows, -1))
    points = np.hstack(bounded, dtype=np.float32)
    if len(covariates.names) > 1:
        landmarks = points[rng.choice(n_rows, min(_MOST_LANDMARKS, n_rows // 4), replace=False)]
        functions.append(_SCALE_OF_BUMPS * closeness(points, landmarks, (0.5,))[0])
    modifiers = np.hstack([points, *bends], dtype=np.float32)
    modifiers = (modifiers - modifiers.mean(axis=0)) / np.maximum(modifiers.std(axis=0), 1e-6)
    return Basis(np.hstack(functions, dtype=np.float32), np.hstack(lines, dtype=np.float32), modifiers)


def _check_levels(name: str, count: int) -> None:
    if count > MOST_LEVELS:
        raise InputError(
            f"The covariate {name!r} has {count} levels, and {MOST_LEVELS} can be adjusted for. Give it as strata= "
            "(--strata), or gather its levels into fewer."
        )
