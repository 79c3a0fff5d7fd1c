"""Signs that rows are not independent, for a user who gave neither `units` nor `time`. They change no p-value."""

import math
from itertools import pairwise

import numpy as np

from simframe.plugin import Floats, Integers, Kind, Pool, Table

_VALUES_AT_ONCE = 2**14
"""The checks start on about so many values, so that they cost little beside any test."""
_LEAST_CORRELATION = 0.1
_MOST_SECTIONS = 8


def sign_of_dependence(pool: Pool) -> str | None:
    """The evidence, and the keyword to add."""
    if pool.units is not None:
        return None
    # Among so many rows drawn at random, a few share their unit even if units are pairs.
    count = max(300, 8 * math.isqrt(len(pool.labels)))
    rows = np.arange(len(pool.labels))
    if count < len(rows):
        rows = np.random.default_rng(0).choice(len(rows), count, replace=False, shuffle=False)
    with np.errstate(all="ignore"):
        return _copies(pool, rows) or _nested_column(pool, rows) or _alike_neighbours(pool)


def _nested_column(pool: Pool, rows: Integers) -> str | None:
    found = []
    for table in filter(None, (pool.left_out, pool.table)):
        columns = _some_columns(table, len(rows), but="date")
        for column in columns[_repeat_within(table.values[np.ix_(rows, columns)], pool.labels[rows])][:4]:
            values = table.values[:, column]
            counts = _confined_counts(values, pool)
            # A few whole numbers in no order are likelier counts, on which the samples lie apart.
            in_runs = np.mean(np.diff(values) == 0) > 0.4
            numbered = np.array_equal(values, values.round()) and (len(counts) > 16 or in_runs)
            is_code = table.kinds[column] == "nominal" or table is pool.left_out or numbered
            if 2 * counts.sum() > len(values) and (is_code or _interleaved(values, pool)):
                found.append((is_code, len(counts), table.names[column]))
    if not found:
        return None
    _, count, name = max(found, key=lambda one: one[:2])
    return (
        f"{name!r} has {count} values that repeat, each in one sample only. If it names a subject or a cluster, "
        f"add units={name!r} (--units)."
    )


def _copies(pool: Pool, rows: Integers) -> str | None:
    values, columns = pool.table.values, _some_columns(pool.table, len(rows))
    rng = np.random.default_rng(0)
    weights = rng.normal(size=len(columns))

    def fingerprints(chosen: Integers) -> Floats:
        return (np.nan_to_num(values[np.ix_(chosen, columns)]) / 2**12 * weights).sum(axis=1)

    if not len(columns) or not _repeat_within(fingerprints(rows)[:, None], pool.labels[rows])[0]:
        return None
    counts = _confined_counts(every := fingerprints(np.arange(len(values))), pool)
    n_copies = int((counts - 1).sum())
    if 20 * n_copies < len(values) or len(values) - n_copies < 20 or np.median(counts) > 10:
        return None
    # Coarse values also repeat once each column is shuffled on its own.
    shuffled = np.column_stack([values[np.lexsort((rng.random(len(values)), pool.labels)), j] for j in columns])
    by_chance = len(values) - len(np.unique(np.nan_to_num(shuffled) / 2**12 @ weights))
    if by_chance > 0.7 * n_copies and (len(columns) > 1 or not _interleaved(every, pool)):
        return None
    return (
        f"{n_copies} rows are exact copies of another in their sample, and hardly any of one in another sample. "
        "Remove the copies, or give each with its original as one of units= (--units)."
    )


def _alike_neighbours(pool: Pool) -> str | None:
    table, starts = pool.table, np.cumsum([0, *pool.sizes])
    length = max(20, 1500 // len(pool.sizes))
    runs = [np.arange(start, min(start + length, end)) for start, end in pairwise(starts)]
    rows = np.concatenate(runs)
    same = _same_section(table, rows, pool.labels[rows])
    columns = _some_columns(table, len(rows), but="nominal")  # files are often sorted by a category
    columns = columns if len(columns) else _some_columns(table, len(rows))
    values = np.nan_to_num(table.values[np.ix_(rows, columns)])
    steps = np.diff(values, axis=0)[same]
    if not values.size or len(steps) < 20:
        return None
    ranks = np.column_stack([np.searchsorted(np.sort(column), column) for column in values.T]) / len(rows)
    signals = np.hstack([ranks, (ranks - 0.5) ** 2])
    for part in np.split(signals, np.flatnonzero(~same) + 1):
        part -= part.mean(axis=0)
    products, squares = (signals[1:] * signals[:-1])[same], (signals**2).sum(axis=0) + 1e-12
    correlations = products.sum(axis=0) / squares
    # The second form of the standard error keeps a few rare values that meet by chance from counting.
    errors = np.maximum(1 / math.sqrt(len(steps)), np.sqrt((products**2).sum(axis=0)) / squares / 1.5)
    unsorted = np.tile((steps > 0).any(axis=0) & (steps < 0).any(axis=0), 2)
    clear = (
        unsorted
        & (correlations > _LEAST_CORRELATION)
        & (correlations / errors > math.sqrt(7 + 2 * math.log(len(errors))))
    )
    if not clear.any():
        return None
    best = int(np.where(clear, correlations, 0).argmax())
    name = table.names[columns[best % values.shape[1]]]
    return (
        f"neighbouring rows are alike, with a correlation of {correlations[best]:.2f} in {name!r}. For a series, add "
        "time= (--time or --in-order), and for repeated subjects, units= (--units). A merely sorted file is fine."
    )


def _same_section(table: Table, rows: Integers, labels: Integers) -> Integers:
    """Whether each row shares with the next its sample, and any category that all samples are sorted by."""
    same = np.diff(labels) == 0
    for column in table.of_kind("nominal", "boolean", "ordered")[:20]:
        values = np.nan_to_num(table.values[rows, column], nan=-1)
        unchanged = (np.diff(values) == 0) & (np.diff(labels) == 0)
        n_levels, n_runs = len(np.unique(values)), len(rows) - int(unchanged.sum())
        if n_levels <= _MOST_SECTIONS and n_levels < n_runs <= n_levels * (labels.max() + 1):
            same &= unchanged
    return same


def _some_columns(table: Table, n_rows: int, *, but: Kind | None = None) -> Integers:
    """Subjects and times tend to stand first or last."""
    width, half = len(table.names), max(10, _VALUES_AT_ONCE // n_rows // 2)
    columns = range(width) if width <= 2 * half else (*range(half), *range(width - half, width))
    return np.array([column for column in columns if table.kinds[column] != but], np.intp)


def _repeat_within(values: Floats, labels: Integers) -> Integers:
    """For each column, whether its values repeat, and hardly ever across samples."""
    order = np.argsort(values, axis=0)
    ascending, samples = np.take_along_axis(values, order, axis=0), labels[order]
    repeats = ascending[1:] == ascending[:-1]
    across = (repeats & (samples[1:] != samples[:-1])).sum(axis=0)
    return (repeats.sum(axis=0) >= 4) & (20 * across <= repeats.sum(axis=0))


def _confined_counts(values: Floats, pool: Pool) -> Integers:
    """How often each repeated value occurs, if nearly all keep to one sample where chance would have mixed them."""
    present = ~np.isnan(values)
    _, first, codes, counts = np.unique(values[present], return_index=True, return_inverse=True, return_counts=True)
    labels = pool.labels[present]
    mixed = np.bincount(codes, labels != labels[first][codes]) > 0
    sizes, times = np.unique(counts, return_counts=True)
    expected = times @ (1 - ((np.array(pool.sizes) / len(values)) ** sizes[:, None]).sum(axis=1))
    confined = expected >= max(5, 1.5 * len(pool.sizes)) and 20 * mixed.sum() <= expected
    return counts[(counts > 1) & ~mixed & confined]


def _interleaved(values: Floats, pool: Pool) -> bool:
    """A measurement on which the samples simply lie apart is no sign of anything."""
    return int(np.count_nonzero(np.diff(pool.labels[np.argsort(values)]))) >= 2 * len(pool.sizes)
