"""Bounded features of the rows. They are made from what the covariates leave of each column, and never see a sample."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from simframe.plugin import Floats, Table
from simframe_adjusted.scales import closeness, indicators, normal_scores, standardised, weighted_ranks

_MOST_LEVELS = 30
_LEVELS_IN_PRODUCTS = 5
_MOST_VALUES = 25_000_000
"""Rows times features, in any one family."""
_MOST_FEATURES = 5000
_FEWEST_FEATURES = 64
_FEATURES_AT_ONCE = 64
_WAVES = np.arange(3, 7, dtype=np.float32)
_MOST_AXES = 12
_MOST_MODIFIERS = 12


class Column(NamedTuple):
    """One column's N x F features, by the change that they show."""

    aspects: dict[str, Floats]
    factors: Floats
    """Those that stand for it in products and distances."""


def columns_of(table: Table, weights: Floats, residuals: Callable[[Floats], Floats] | None) -> list[Column]:
    """Make the features of each column. `residuals` takes from N x F values what the covariates explain."""
    n_values = [len(np.unique(values[~np.isnan(values)])) for values in table.values.T]
    graded = [column for column, kind in enumerate(table.kinds) if kind != "nominal" and n_values[column] > 2]
    left = dict(zip(graded, table.values[:, graded].T, strict=True))
    if residuals and graded:
        unexplained = residuals(np.column_stack([standardised(values) for values in left.values()]))
        # What is left of a column that the covariates fix is rounding.
        unexplained *= unexplained.std(axis=0) > 1e-3
        for column, own in zip(graded, unexplained.T, strict=True):
            left[column] = np.where(np.isnan(left[column]), np.nan, own)
    columns = []
    for column, values in enumerate(table.values.T):
        is_missing = np.isnan(values)
        found = _graded(left[column], weights) if column in left else _nominal(np.nan_to_num(values, nan=np.inf))
        if column in left and is_missing.any():
            found.aspects["missingness"] = is_missing[:, None].astype(np.float32)
        columns.append(found)
    return columns


def _graded(values: Floats, weights: Floats) -> Column:
    ranks = weighted_ranks(values, weights).astype(np.float32)[:, None]
    scores = normal_scores(ranks)
    present = ~np.isnan(values)[:, None]
    aspects = {"level": scores, "spread": (scores**2 - 1) * present, "shape": np.cos(np.pi * ranks * _WAVES) * present}
    return Column(aspects, scores)


def _nominal(codes: Floats) -> Column:
    levels = indicators(codes, _MOST_LEVELS)
    commonest = levels[:, :_LEVELS_IN_PRODUCTS]
    return Column({"category shares": levels}, 2 * (commonest - commonest.mean(axis=0)))


def affordable(n_rows: int) -> int:
    """Say how many features one family may have."""
    return int(np.clip(_MOST_VALUES // n_rows, _FEWEST_FEATURES, _MOST_FEATURES))


def pairs_among(columns: Sequence[Column], chosen: Sequence[int]) -> list[tuple[int, int]]:
    """List the pairs of as many of the chosen columns as can be afforded."""
    widths = np.array([columns[column].factors.shape[1] for column in chosen])
    n_products = np.cumsum(widths * (np.cumsum(widths) - widths))
    count = int(np.searchsorted(n_products, affordable(len(columns[0].factors)), side="right"))
    return list(combinations([column for column in chosen[:count] if columns[column].factors.shape[1]], 2))


def products(first: Floats, second: Floats) -> Floats:
    """Give the product of each of the first's features with each of the second's."""
    return (first[:, :, None] * second[:, None]).reshape(len(first), -1)


def in_parts(features: Iterator[Floats]) -> Iterator[Floats]:
    """Put narrow arrays of features side by side, a few at a time."""
    waiting: list[Floats] = []
    for own in features:
        waiting.append(own)
        if sum(part.shape[1] for part in waiting) >= _FEATURES_AT_ONCE:
            yield np.hstack(waiting)
            waiting = []
    if sum(part.shape[1] for part in waiting):
        yield np.hstack(waiting)


def joint_features(columns: Sequence[Column], rng: np.random.Generator) -> Iterator[tuple[str, Floats]]:
    """Give, by family, the features that look at several columns at once."""
    spreads = [column.aspects["spread"] for column in columns if "spread" in column.aspects]
    if len(spreads) > 1:
        yield "overall spread", np.mean(spreads, axis=0)
    pairs = pairs_among(columns, range(len(columns)))
    for part in in_parts(products(columns[first].factors, columns[second].factors) for first, second in pairs):
        yield "products", part
    points = np.hstack([column.factors for column in columns])
    if not points.shape[1]:
        return
    if len(columns) > 1:
        axes = _principal_axes(points)
        yield "axes", axes
        yield "axis spread", axes**2
    count = min(len(points), affordable(len(points)) // 8, 200)
    wide, narrow = closeness(points, points[rng.choice(len(points), count, replace=False)], (0.5, 0.08))
    yield "wide bumps", wide
    yield "narrow bumps", narrow


def _principal_axes(points: Floats) -> Floats:
    """Give bounded scores along the directions of most variance, and among few columns those of least."""
    centred = points - points.mean(axis=0)
    _, sizes, directions = np.linalg.svd(centred[:: 1 + len(points) // 5000].astype(float), full_matrices=False)
    scores = centred @ directions[sizes > 1e-4 * sizes[0]][:_MOST_AXES].T.astype(np.float32)
    return (scores / np.maximum(scores.std(axis=0), 1e-6)).clip(-3, 3)


def modified(residuals: Floats, modifiers: Floats) -> Iterator[Floats]:
    """Multiply N x F residuals by functions of the covariates, which shows differences that cancel on average."""
    count = min(_MOST_MODIFIERS, max(1, affordable(len(residuals)) // residuals.shape[1]))
    return (residuals * modifier[:, None] for modifier in modifiers.T[:count].clip(-3, 3))
