"""A sign of dependence, and whether it could explain the difference."""

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Kind, Pool, Table

_VALUES_AT_ONCE = 2**14
"""The checks look at about so many values, so that they cost little beside any test."""
_MOST_ROWS = 20_000
_BEYOND_DOUBT = 1e-5
_FEWEST_CLUSTERS = 3


@attrs.frozen(eq=False)
class Sign:
    sentence: str
    clusters: Integers
    """For each row, a group of rows that it may depend on."""
    column: str | None = None
    """The column that names those groups."""


def some_columns(table: Table, n_rows: int, *, but: Kind | None = None) -> Integers:
    """Choose the columns to look at. Subjects and times tend to stand first or last."""
    width = len(table.names)
    half = max(10, _VALUES_AT_ONCE // n_rows // 2)
    columns = range(width) if width <= 2 * half else (*range(half), *range(width - half, width))
    return np.array([column for column in columns if table.kinds[column] != but], np.intp)


def centred_ranks(values: Floats) -> Floats:
    """Give the ranks in each of the N x p columns, from -0.5 to 0.5."""
    ranks = np.empty_like(values)
    for column, own in enumerate(np.nan_to_num(values, nan=np.inf).T):
        ascending = np.sort(own)
        ranks[:, column] = np.searchsorted(ascending, own) + np.searchsorted(ascending, own, side="right")
    return ranks / (2 * len(values)) - 0.5


def outweighed(sign: Sign, pool: Pool) -> bool:
    """Whether some column differs beyond doubt even when each cluster counts as one row (an analysis of variance)."""
    from scipy.special import fdtrc

    rows = np.arange(0, len(pool.labels), 1 + len(pool.labels) // _MOST_ROWS)
    n_samples = len(pool.sizes)
    groups, of_row = np.unique(sign.clusters[rows] * n_samples + pool.labels[rows], return_inverse=True)
    labels = groups % n_samples
    counts = np.bincount(labels, minlength=n_samples)
    columns = [own for own in some_columns(pool.table, len(rows)) if pool.table.names[own] != sign.column]
    if counts.min() < _FEWEST_CLUSTERS or not columns:
        return False
    sizes = np.bincount(of_row)
    freedom = len(groups) - n_samples
    for ranks in centred_ranks(pool.table.values[np.ix_(rows, columns)]).T:
        means = np.bincount(of_row, ranks) / sizes
        of_samples = np.bincount(labels, means) / counts
        between = counts @ (of_samples - means.mean()) ** 2 / (n_samples - 1)
        within = ((means - of_samples[labels]) ** 2).sum() / freedom
        if between > 1e-9 and fdtrc(n_samples - 1, freedom, between / (within + 1e-12)) < _BEYOND_DOUBT / len(columns):
            return True
    return False
