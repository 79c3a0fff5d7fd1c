"""Features of how columns vary together: in pairs, in subgroups, and along their principal axes."""

import math
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from simframe.plugin import Floats, Integers
from simframe_omnibus.axes import Axes, gram, principal_axes
from simframe_omnibus.chunks import chunks_of
from simframe_omnibus.column_features import wave
from simframe_omnibus.columns import Columns
from simframe_omnibus.grid import snapped
from simframe_omnibus.ranks import normal_scores, standardised
from simframe_omnibus.recipes import Recipes, all_pairs, each, products, radius
from simframe_omnibus.sources import Source

_MOST_WAVE_PRODUCTS = 600
_MOST_COLUMNS_WITH_WAVES = 60
_HIGHEST_WAVE_ORDER = 5
_FEWEST_IN_SUBGROUP = 20
_MOST_SUBGROUP_COLUMNS = 16
_MOST_SUBGROUP_LEVELS = 3
_LARGEST_RESIDUAL = 3
_MOST_MULTIPLIED_VARIABLES = 1500
_MOST_MULTIPLIED_LEVELS = 12
_N_MAIN_AXES = 2


class _Subgroup(NamedTuple):
    signs: Integers
    """For each row: 1 in the subgroup, and outside it 0, or -1 where the rest is set against it."""
    outcomes: Integers
    """A mask of the variables to look at: those of the columns that do not define the subgroup."""


def of_wave_pairs(uniform: Floats) -> Recipes:
    """Multiply waves in two columns' ranks. The fewer the columns, the shorter the waves."""
    pairs = all_pairs(min(len(uniform), _MOST_COLUMNS_WITH_WAVES))
    products_per_pair = _MOST_WAVE_PRODUCTS // max(1, pairs.shape[1])
    highest_order = min(_HIGHEST_WAVE_ORDER, math.isqrt(products_per_pair))
    if highest_order < 2:
        return
    waves = {order: wave(order, uniform) for order in range(1, highest_order + 1)}
    for first, second in product(waves, repeat=2):
        if (first, second) != (1, 1):  # that one says what the plain product does
            yield from products(Source.WAVE_PRODUCT, waves[first], waves[second], pairs)


def of_subgroups(columns: Columns, most: int) -> Recipes:
    """Take each column's residuals among the rows that two others pick out. Of too many subgroups, the largest stay."""
    n_columns = len(columns.normal) + len(columns.categories)
    if not 2 < n_columns <= _MOST_SUBGROUP_COLUMNS:
        return
    halves = [np.stack([scores < 0, scores > 0]) for scores in columns.normal]
    common_levels = [
        codes == np.arange(min(_MOST_SUBGROUP_LEVELS, codes.max() + 1))[:, None] for codes in columns.categories
    ]
    outcomes = [*columns.normal[:, None], *(is_in[:-1] for is_in in common_levels)]
    column_of_outcome = np.repeat(range(n_columns), [len(own) for own in outcomes])
    residuals = principal_axes(standardised(np.concatenate(outcomes, dtype=float))).residuals()
    residuals = snapped(np.clip(residuals, -_LARGEST_RESIDUAL, _LARGEST_RESIDUAL), _LARGEST_RESIDUAL, 2**10)

    def make(subgroups: list[_Subgroup]) -> Floats:
        return np.concatenate([_centred_within(subgroup, residuals) for subgroup in subgroups])

    subgroups = _subgroups(halves + common_levels, column_of_outcome)
    subgroups.sort(key=lambda subgroup: -np.count_nonzero(subgroup.signs))
    subgroups = subgroups[: most // len(residuals)]
    for chunk in chunks_of(len(subgroups), residuals.size):
        yield Source.SUBGROUP, partial(make, subgroups[chunk])


def _subgroups(splits: list[Integers], column_of_outcome: Integers) -> list[_Subgroup]:
    """Cross the splits of every two columns, and also set the rows in which the two agree against the rest."""
    subgroups = []
    for first, second in combinations(range(len(splits)), 2):
        crossed = splits[first][:, None] & splits[second]
        crossed = crossed.reshape(-1, crossed.shape[-1]).view(np.int8)
        agreement = np.where(splits[first][0] == splits[second][0], np.int8(1), np.int8(-1))
        outcomes = (column_of_outcome != first) & (column_of_outcome != second)
        for signs in (*crossed, agreement):
            if np.count_nonzero(signs) >= _FEWEST_IN_SUBGROUP:
                subgroups.append(_Subgroup(signs, outcomes))
    return subgroups


def _centred_within(subgroup: _Subgroup, residuals: Floats) -> Floats:
    signed = residuals[subgroup.outcomes] * subgroup.signs
    means = signed.sum(axis=1, keepdims=True, dtype=float) / np.count_nonzero(subgroup.signs)
    return signed - means.astype(np.float32) * np.abs(subgroup.signs)


def of_column_pairs(normal: Floats, indicators: list[Integers], most: int) -> Recipes:
    """Multiply two columns and, where pairs are few, their absolute values too."""
    n_graded = len(normal)
    indicators = [own[:_MOST_MULTIPLIED_LEVELS] for own in indicators]
    variables = np.concatenate([normal[:_MOST_MULTIPLIED_VARIABLES], *indicators], dtype=np.float32)
    variables = variables[:_MOST_MULTIPLIED_VARIABLES]
    for chunk in chunks_of(*variables.shape):
        variables[chunk] = standardised(variables[chunk].astype(float))
    variables_per_column = [1] * n_graded + [len(own) for own in indicators]
    column_of_variable = np.repeat(np.arange(len(variables_per_column)), variables_per_column)

    pairs = all_pairs(len(variables))
    pairs = pairs[:, column_of_variable[pairs[0]] != column_of_variable[pairs[1]]]
    pairs = _most_correlated(variables, pairs, most)
    yield from products(Source.PRODUCT, variables, variables, pairs)

    if 4 * pairs.shape[1] <= most // 2:  # with its three bent products, each pair then has four
        magnitudes = standardised(np.abs(normal, dtype=float)).astype(np.float32)
        both_ways = np.hstack([pairs, pairs[::-1]])
        yield from products(Source.BENT_PRODUCT, magnitudes, variables, both_ways[:, both_ways[0] < n_graded])
        yield from products(Source.BENT_PRODUCT, magnitudes, magnitudes, pairs[:, pairs[1] < n_graded])


def _most_correlated(variables: Floats, pairs: Integers, most: int) -> Integers:
    """Keep at most `most` pairs, those most correlated in the pooled rows first."""
    sums_of_products = gram(np.rint(variables * 64), np.float32)
    weakness = -np.abs(sums_of_products[pairs[0], pairs[1]])
    candidates = np.arange(len(weakness))
    if len(weakness) > most:  # spares sorting them all
        candidates = np.flatnonzero(weakness <= np.partition(weakness, most)[most])
    strongest_first = candidates[np.argsort(weakness[candidates], kind="stable")]
    return pairs[:, strongest_first[:most]]


def of_axes(axes: Axes) -> Recipes:
    """Make features of the rows' places along the principal axes, and of what the other columns leave of each."""
    if len(axes.coordinates) < 2:
        return
    yield from radius(Source.WHITENED_RADIUS, axes.coordinates)
    scores = normal_scores(axes.coordinates if axes.reliable else axes.coordinates[:_N_MAIN_AXES])
    yield from each(Source.MAIN_AXIS_SPREAD, scores[:_N_MAIN_AXES], np.square)
    residuals = normal_scores(axes.residuals())
    yield from each(Source.RESIDUAL, residuals)
    yield from radius(Source.RESIDUAL_RADIUS, residuals)
    if axes.reliable:
        yield from each(Source.RESIDUAL_SPREAD, residuals, np.square)
        yield from each(Source.AXIS, scores)
        yield from each(Source.AXIS_SPREAD, scores, np.square)
