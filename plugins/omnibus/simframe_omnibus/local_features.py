"""Features of where a row lies among the others: far out, in a sparse place, or off the centre of its cluster."""

from functools import partial
from typing import NamedTuple

import numpy as np

from simframe.plugin import Floats, Integers
from simframe_omnibus.axes import Axes, principal_axes
from simframe_omnibus.column_features import beyond, tail_starts
from simframe_omnibus.neighbourhoods import Neighbourhoods
from simframe_omnibus.ranks import normal_scores
from simframe_omnibus.recipes import LARGEST_PRODUCT, Recipes, all_pairs, among_zeros, each, products, radius
from simframe_omnibus.sources import Source

_NEIGHBOURS_FOR_SPARSENESS = (2, 12)
_MOST_COORDINATES_WITH_OFFSETS = 64
_MOST_CLUSTER_FEATURES = 600


class _OffsetSources(NamedTuple):
    centre: Source
    spread: Source
    product: Source
    radius: Source


_AMONG_NEIGHBOURS = _OffsetSources(Source.OFFSET, Source.OFFSET_SPREAD, Source.OFFSET_PRODUCT, Source.OFFSET_RADIUS)
_IN_CLUSTER = _OffsetSources(
    Source.CLUSTER_OFFSET, Source.CLUSTER_OFFSET_SPREAD, Source.CLUSTER_OFFSET_PRODUCT, Source.CLUSTER_OFFSET_RADIUS
)


def of_neighbourhoods(near: Neighbourhoods, remoteness: Floats) -> Recipes:
    """Make features of a row's mean distance to all rows, and to its nearest few."""
    remoteness_scores = normal_scores(remoteness[None])
    mean_lengths = [near.lengths[:, :count].mean(axis=1) for count in _NEIGHBOURS_FOR_SPARSENESS]
    sparseness_scores = normal_scores(np.stack(mean_lengths))
    yield from each(Source.REMOTENESS, remoteness_scores)
    yield from each(Source.SPARSENESS, sparseness_scores)
    outlying = np.vstack([remoteness_scores, sparseness_scores[-1:]])
    for start in tail_starts(len(remoteness)):
        yield from each(Source.OUTLIERS, outlying, partial(beyond, start, 1))


def of_offsets(near: Neighbourhoods, points: Integers, most_pairs: int) -> Recipes:
    """Make features of a row's place among those around it. They pool the shape of clusters and curves everywhere."""
    if points.shape[1] <= _MOST_COORDINATES_WITH_OFFSETS:
        yield from _moments(_AMONG_NEIGHBOURS, principal_axes(near.offsets(points)), most_pairs)


def of_clusters(clusters: list[Integers], points: Integers, most_pairs: int) -> Recipes:
    """Make features of the centre and covariance of each cluster, and of both pooled over the clusters."""
    if not clusters:
        return
    offsets = np.zeros(points.T.shape)
    for rows in clusters:
        offsets[:, rows] = (points[rows] - points[rows].mean(axis=0)).T
    yield from _moments(_IN_CLUSTER, principal_axes(offsets), most_pairs)

    most_features = _MOST_CLUSTER_FEATURES // len(clusters)
    for rows in clusters:
        coordinates = principal_axes(offsets[:, rows]).coordinates[:most_features]
        if not len(coordinates):
            continue
        yield Source.CLUSTER_CENTRE, partial(among_zeros, rows, len(points), coordinates)
        first, second = np.triu_indices(len(coordinates))
        if len(first) <= min(most_features, len(rows)):
            squares = np.clip(coordinates[first] * coordinates[second], -LARGEST_PRODUCT, LARGEST_PRODUCT)
            centred = squares - squares.mean(axis=1, keepdims=True)
            yield Source.CLUSTER_COVARIANCE, partial(among_zeros, rows, len(points), centred)


def _moments(sources: _OffsetSources, axes: Axes, most_pairs: int) -> Recipes:
    if not axes.reliable or not len(axes.coordinates):
        return
    yield from radius(sources.radius, axes.coordinates)
    scores = normal_scores(axes.residuals())
    yield from each(sources.centre, scores)
    yield from each(sources.spread, scores, np.square)
    n_pairs = len(scores) * (len(scores) - 1) // 2
    if n_pairs <= most_pairs:
        yield from products(sources.product, scores, scores, all_pairs(len(scores)))
