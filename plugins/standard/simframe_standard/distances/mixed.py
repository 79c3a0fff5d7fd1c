"""Distances for categorical and mixed tables."""

import numpy as np

from simframe.plugin import Distances, Floats, Index, Table


def hamming(table: Table) -> Distances:
    values = np.where(np.isnan(table.values), np.inf, table.values)  # two missing values are equal
    return Distances(len(table), lambda rows, columns: _differing(values[rows], values[columns]))


def gower(table: Table) -> Distances:
    """A missing value is 0 from another missing value and 1 from all else."""
    from scipy.spatial.distance import cdist

    nominal = table.values[:, table.of_kind("nominal")]
    graded = table.values[:, table.of_kind("numeric", "date", "boolean", "ordered")]
    ranges = np.fmax.reduce(graded, axis=0) - np.fmin.reduce(graded, axis=0)
    weights = 1 / np.where(ranges > 0, ranges, 1)
    gappy = np.isnan(graded).any(axis=0)
    complete, n_columns = np.ascontiguousarray(graded[:, ~gappy]), len(table.names)

    def block(rows: Index, columns: Index) -> Floats:
        total = _differing(nominal[rows], nominal[columns])
        if complete.shape[1]:  # differences are taken before scaling, so that equal ones stay equal
            total += cdist(complete[rows], complete[columns], "cityblock", w=weights[~gappy])
        for column in np.flatnonzero(gappy):
            first, second = graded[rows, column][:, None], graded[columns, column]
            gaps = np.abs(first - second) * weights[column]
            total += np.where(np.isnan(gaps), np.isnan(first) != np.isnan(second), gaps)
        return total / n_columns

    return Distances(len(table), block)


def _differing(first: Floats, second: Floats) -> Floats:
    from scipy.spatial.distance import cdist

    if not first.shape[1]:
        return np.zeros((len(first), len(second)))
    return np.rint(cdist(first, second, "hamming") * first.shape[1])
