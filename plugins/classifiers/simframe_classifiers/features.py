"""Changes of origin and unit that leave a model as it is, but keep scikit-learn's arithmetic accurate."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers

_LEAST_GAP = 1e-7
_MERGED_SHARE = 0.01
_TREE_SIZE = 2.0**64


def centred(points: Floats) -> Floats:
    """Subtract a middle value of each column. It is one of the data, so whole numbers stay whole."""
    middle = len(points) // 2
    return points - np.partition(points, middle, axis=0)[middle]


def unit_sized(points: Floats, *, each_column: bool) -> Floats:
    """Bring the largest value near 1 by a power of two, which rounds nothing."""
    return np.ldexp(points, -np.frexp(np.abs(points).max(axis=0 if each_column else None))[1])


def for_trees(points: Floats) -> Floats:
    """scikit-learn's trees work in single precision, and take values within 1e-7 of each other as equal."""
    plain, shifted = (
        (unit_sized(form, each_column=True) * _TREE_SIZE).astype(np.float32) for form in (points, centred(points))
    )
    # Centring saves values far from 0, but can merge those very near it.
    features = np.where(_count_steps(plain) > _count_steps(shifted), plain, shifted)
    for column, feature in zip(points.T, features.T, strict=True):
        _, distinct, ranks = np.unique(column, return_index=True, return_inverse=True)
        # Beside a far outlier all other values merge. Ranks allow the same splits.
        if np.count_nonzero(np.diff(feature[distinct]) <= _LEAST_GAP) > _MERGED_SHARE * len(distinct):
            feature[:] = ranks
    return features


def column_importances(importances: Floats, origins: Integers, names: Sequence[str]) -> dict[str, float]:
    """Add up the importances of a category's levels, and key them by the table's columns, the largest first."""
    totals = np.bincount(origins, importances, len(names))
    return {names[column]: float(totals[column]) for column in np.argsort(-totals, kind="stable")}


def _count_steps(points: Any) -> Integers:
    return np.count_nonzero(np.diff(np.sort(points, axis=0), axis=0), axis=0)
