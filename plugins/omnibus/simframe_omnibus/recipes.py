"""Recipes for features.

A feature is a number for each row, made without the labels, whose mean differs between samples that differ in some
way. A recipe names a family of features, and has a function that makes a few of them as an F x N array. Features are
made only when they are about to be packed, so that few are in memory at once.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers
from simframe_omnibus.chunks import chunks_of
from simframe_omnibus.grid import squared_radii
from simframe_omnibus.ranks import normal_scores
from simframe_omnibus.sources import Source

Recipe = tuple[Source, Callable[[], Floats]]
Recipes = Iterator[Recipe]
LARGEST_PRODUCT = 8
_VALUES_IN_RECIPE = 2**19
"""On fewer, threads mostly wait for each other."""


def each(source: Source, variables: Floats | Integers, transform: Callable[[Any], Floats] = np.asarray) -> Recipes:
    """Make one feature of each variable."""
    n_variables, n_rows = variables.shape
    for chunk in chunks_of(n_variables, n_rows, _VALUES_IN_RECIPE):
        yield source, partial(transform, variables[chunk])


def products(source: Source, left: Floats, right: Floats, pairs: Integers) -> Recipes:
    """Make one feature of each of the 2 x F `pairs`: a left variable times a right one."""

    def multiply(first: Integers, second: Integers) -> Floats:
        values = left[first]
        values *= right[second]
        return np.clip(values, -LARGEST_PRODUCT, LARGEST_PRODUCT, out=values)

    for chunk in chunks_of(pairs.shape[1], left.shape[1]):
        yield source, partial(multiply, *pairs[:, chunk])


def radius(source: Source, variables: Floats) -> Recipes:
    """Make one feature: the normal score of each row's distance from the origin."""
    return each(source, squared_radii(variables)[None], normal_scores)


def all_pairs(count: int) -> Integers:
    """List the pairs of `count` variables, as two rows."""
    return np.array(np.triu_indices(count, 1))


def among_zeros(rows: Integers, n_rows: int, values: Floats) -> Floats:
    """Make features that have these values in these rows, and 0 in all others."""
    features = np.zeros((len(values), n_rows), np.float32)
    features[:, rows] = values
    return features
