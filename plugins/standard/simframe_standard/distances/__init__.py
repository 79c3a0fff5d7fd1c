"""The common distances. Scales and covariances are fitted once, on the pooled rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simframe.plugin import Distances, Floats, Index, InputError, Table, euclidean_distances, hookimpl
from simframe_standard.distances.custom import from_function, name_rows
from simframe_standard.distances.mixed import gower, hamming

_OF_ZEROS_AND_ONES = ("dice", "jaccard", "rogerstanimoto", "russellrao", "sokalsneath", "yule")


@hookimpl
def simframe_distance(name: str, table: Table, options: Mapping[str, Any]) -> Distances | Floats:
    if name == "precomputed":
        return table.values
    if name == "callable":
        return from_function(table, options["function"])
    if name in ("hamming", "gower"):
        return hamming(table) if name == "hamming" else gower(table)
    points = _points(name, table)
    if name == "euclidean":
        return euclidean_distances(points)
    if name in ("seuclidean", "mahalanobis"):
        return euclidean_distances(_standardised(points) if name == "seuclidean" else _whitened(points))
    return _from_scipy("cityblock" if name == "manhattan" else name, table, options)


def _points(name: str, table: Table) -> Floats:
    if nominal := table.names_of_kind("nominal"):
        raise InputError(
            f"The {name} distance needs numbers, but these columns hold categories: {', '.join(map(repr, nominal))}. "
            "Use distance='gower', or exclude them."
        )
    if table.has_missing:
        raise InputError(f"The {name} distance cannot keep missing values. Use distance='gower' or nan_policy='omit'.")
    if name in _OF_ZEROS_AND_ONES and not np.isin(table.values, (0, 1)).all():
        raise InputError(f"The {name} distance needs columns of 0 and 1. Recode them, or use distance='hamming'.")
    return table.values


def _standardised(points: Floats) -> Floats:
    shifted = points - points[0]
    deviations = shifted.std(axis=0, ddof=1)
    return shifted / np.where(deviations > 0, deviations, 1)


def _whitened(points: Floats) -> Floats:
    """Collinear directions drop out. Equal rows are mapped once, so that they stay exactly equal."""
    centred = _standardised(points)
    centred -= centred.mean(axis=0)
    _, singular, axes = np.linalg.svd(centred, full_matrices=False)
    kept = singular > 1e-10 * singular[0]
    if not kept.any():
        return centred
    distinct, inverse = np.unique(centred, axis=0, return_inverse=True)
    whitened = distinct @ axes[kept].T / singular[kept] * np.sqrt(len(points) - 1)
    return whitened[inverse.ravel()]


def _from_scipy(metric: str, table: Table, options: Mapping[str, Any]) -> Distances:
    from scipy.spatial.distance import cdist

    points, numbers = table.values, np.arange(len(table))

    def block(rows: Index, columns: Index) -> Floats:
        values = cdist(points[rows], points[columns], metric, **options)
        if metric in ("cosine", "correlation", "russellrao", "dice", "sokalsneath", "braycurtis"):
            values[numbers[rows][:, None] == numbers[columns]] = 0
        if np.isnan(values).any():
            suspects = np.union1d(
                numbers[rows][np.isnan(values).any(axis=1)], numbers[columns][np.isnan(values).any(axis=0)]
            )
            alone = [row for row in suspects if np.isnan(cdist(points[[row]], points[[row]], metric, **options)).any()]
            raise InputError(
                f"The {metric} distance is nan for {name_rows(table, alone or suspects)}, and distances must be "
                "finite and not negative. Leave out such rows (rows of zeros, say), or choose another distance."
            )
        return values

    return Distances(len(points), block)
