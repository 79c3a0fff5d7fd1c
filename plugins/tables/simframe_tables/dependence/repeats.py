"""Values and rows that repeat, each within one sample: the marks of subjects and of copies."""

import numpy as np

from simframe.plugin import Floats, Integers, Pool, Table
from simframe_tables.dependence.sign import Sign, some_columns

_MOST_CANDIDATES = 4
_FEWEST_REPEATS = 4
_RARELY = 0.05
_MOST_COUNTS = 16
"""So few whole numbers in no order are likelier counts, on which the samples lie apart, than the codes of subjects."""
_IN_RUNS = 0.4
_FEWEST_ORIGINALS = 20
_MOST_COPIES_OF_ONE = 10
_MOSTLY_BY_CHANCE = 0.5
_COARSE_UP_TO = 12


def nested_column(pool: Pool, rows: Integers) -> Sign | None:
    """Look for a column whose values repeat, each in one sample only. `rows` are those of a first glance."""
    found = []
    for table in filter(None, (pool.left_out, pool.table)):
        columns = some_columns(table, len(rows), but="date")
        repeat = _repeat_within(table.values[np.ix_(rows, columns)], pool.labels[rows])
        for column in columns[repeat][:_MOST_CANDIDATES]:
            values = table.values[:, column]
            counts = _confined_counts(values, pool)
            is_code = table is pool.left_out or _holds_codes(table, column, len(counts))
            if 2 * counts.sum() > len(values) and (is_code or _are_interleaved(values, pool)):
                found.append((is_code, len(counts), table.names[column], values))
    if not found:
        return None
    _, count, name, values = max(found, key=lambda one: one[:2])
    sentence = (
        f"{name!r} has {count} values that repeat, each in one sample only. If it names a subject or a cluster, "
        f"add units={name!r} (--units)."
    )
    return Sign(sentence, np.unique(values, return_inverse=True)[1], name)


def _holds_codes(table: Table, column: int, n_repeated: int) -> bool:
    values = table.values[:, column]
    comes_in_runs = np.mean(np.diff(values) == 0) > _IN_RUNS
    is_numbered = np.array_equal(values, values.round()) and (n_repeated > _MOST_COUNTS or comes_in_runs)
    return table.kinds[column] == "nominal" or bool(is_numbered)


def copies(pool: Pool, rows: Integers) -> Sign | None:
    """Look for rows that are copies of another in their sample, in data too fine for that to be chance."""
    columns = some_columns(pool.table, len(rows))
    rng = np.random.default_rng(0)
    factors = rng.normal(size=len(columns)) / 2**12

    def fingerprints(values: Floats) -> Floats:
        return (np.nan_to_num(values) * factors).sum(axis=1)

    glance = fingerprints(pool.table.values[np.ix_(rows, columns)])
    if not len(columns) or not _repeat_within(glance[:, None], pool.labels[rows])[0]:
        return None
    values = pool.table.values[:, columns]
    prints = fingerprints(values)
    counts = _confined_counts(prints, pool)
    n_copies = int((counts - 1).sum())
    if n_copies < _RARELY * len(values) or len(values) - n_copies < _FEWEST_ORIGINALS:
        return None
    if np.median(counts) > _MOST_COPIES_OF_ONE or all(len(np.unique(own)) <= _COARSE_UP_TO for own in values.T):
        return None
    # Coarse values also repeat once each column is shuffled on its own.
    shuffled = np.column_stack([own[np.lexsort((rng.random(len(own)), pool.labels))] for own in values.T])
    n_by_chance = len(values) - len(np.unique(fingerprints(shuffled)))
    if n_by_chance > _MOSTLY_BY_CHANCE * n_copies and (len(columns) > 1 or not _are_interleaved(prints, pool)):
        return None
    sentence = (
        f"{n_copies} rows are exact copies of another in their sample, and hardly any of one in another sample. "
        "Remove the copies, or give each with its original as one of units= (--units)."
    )
    return Sign(sentence, np.unique(prints, return_inverse=True)[1])


def _repeat_within(values: Floats, labels: Integers) -> Integers:
    """For each column, say whether its values repeat, and hardly ever across samples."""
    order = np.argsort(values, axis=0)
    ascending = np.take_along_axis(values, order, axis=0)
    samples = labels[order]
    repeats = ascending[1:] == ascending[:-1]
    n_repeats = repeats.sum(axis=0)
    n_across = (repeats & (samples[1:] != samples[:-1])).sum(axis=0)
    return (n_repeats >= _FEWEST_REPEATS) & (n_across <= _RARELY * n_repeats)


def _confined_counts(values: Floats, pool: Pool) -> Integers:
    """Count each repeated value, if nearly all keep to one sample where chance would have mixed them."""
    present = ~np.isnan(values)
    _, first, codes, counts = np.unique(values[present], return_index=True, return_inverse=True, return_counts=True)
    labels = pool.labels[present]
    is_mixed = np.bincount(codes, labels != labels[first][codes]) > 0
    distinct_counts, n_values = np.unique(counts, return_counts=True)
    shares = np.array(pool.sizes) / len(values)
    chance_of_mixing = 1 - (shares ** distinct_counts[:, None]).sum(axis=1)
    expected = n_values @ chance_of_mixing
    are_confined = expected >= max(5, 1.5 * len(pool.sizes)) and is_mixed.sum() <= _RARELY * expected
    return counts[(counts > 1) & ~is_mixed & are_confined]


def _are_interleaved(values: Floats, pool: Pool) -> bool:
    """A measurement on which the samples simply lie apart is no sign of anything."""
    n_changes = np.count_nonzero(np.diff(pool.labels[np.argsort(values)]))
    return int(n_changes) >= 2 * len(pool.sizes)
