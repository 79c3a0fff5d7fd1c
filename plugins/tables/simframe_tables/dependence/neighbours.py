"""Neighbouring rows that are alike for another reason than that the file is sorted."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from simframe.plugin import Floats, Pool
from simframe_tables.dependence.sign import Sign, centred_ranks, some_columns

_ROWS_LOOKED_AT = 1500
_FEWEST_ROWS = 20
_LEAST_CORRELATION = 0.3
_MOST_SECTIONS = 8
_MOST_KEYS = 3
_STRAY_STEPS = 0.03
_CATEGORIES = ("nominal", "boolean")
_KNOTS = 8
_LEAST_UNEXPLAINED = 0.25
_RUNS_IN_A_SAMPLE = 8


def alike_neighbours(pool: Pool) -> Sign | None:
    """Look for serial correlation in what the columns by which the rows are sorted leave unexplained."""
    table = pool.table
    length = max(_FEWEST_ROWS, _ROWS_LOOKED_AT // len(pool.sizes))
    spans = pairwise(np.cumsum([0, *pool.sizes]))
    rows = np.concatenate([np.arange(start, min(start + length, end)) for start, end in spans])
    columns = some_columns(table, len(rows))
    ranks = centred_ranks(table.values[np.ix_(rows, columns)])
    continues = np.diff(pool.labels[rows]) == 0
    continues, keys = _sorting(ranks, continues)

    others = [place for place in range(len(columns)) if place not in keys]
    # Files are often sorted by a category, so those count only where there is nothing else.
    others = [place for place in others if table.kinds[columns[place]] not in _CATEGORIES] or others
    if not others or continues.sum() < _FEWEST_ROWS:
        return None
    signals = np.hstack([ranks[:, others], ranks[:, others] ** 2])
    signals = _unexplained(signals, continues, ranks[:, keys])
    correlations = _clear_correlations(signals, continues)
    if not correlations.any():
        return None
    name = table.names[columns[others[int(correlations.argmax()) % len(others)]]]
    sentence = (
        f"neighbouring rows are alike, with a correlation of {correlations.max():.2f} in {name!r}. For a series, add "
        "time= (--time or --in-order), and for repeated subjects, units= (--units). A merely sorted file is fine."
    )
    runs = np.concatenate([np.arange(size) * _RUNS_IN_A_SAMPLE // size for size in pool.sizes])
    return Sign(sentence, runs)


def _sorting(ranks: Floats, continues: Any) -> tuple[Any, list[int]]:
    """Find the columns by which the rows are sorted, and whether each row's section goes on into the next."""
    steps = np.diff(ranks, axis=0)
    is_tied = continues
    keys: list[int] = []
    for _ in range(_MOST_KEYS):
        found = []
        for place in (place for place in range(ranks.shape[1]) if place not in keys):
            own = steps[is_tied, place]
            n_changes = np.count_nonzero(own)
            n_levels = len(np.unique(ranks[:, place]))
            is_monotone = (
                n_changes > len(keys) * _FEWEST_ROWS
                and min((own > 0).sum(), (own < 0).sum()) <= _STRAY_STEPS * n_changes
            )
            n_runs_so_far = 1 + np.count_nonzero(~is_tied)
            is_grouped = n_levels <= _MOST_SECTIONS and n_changes <= (n_levels - 1) * n_runs_so_far < len(own) / 4
            if n_changes and (is_monotone or is_grouped):
                found.append(place)
                if n_levels <= _MOST_SECTIONS:
                    continues = continues & (steps[:, place] == 0)
        keys += found
        is_tied = is_tied & (steps[:, found] == 0).all(axis=1)
    return continues, keys


def _unexplained(signals: Floats, continues: Any, keys: Floats) -> Floats:
    """Take from the signals their means in each section, and their smooth dependence on the keys."""
    knots = np.linspace(-0.5, 0.5, _KNOTS)
    knots_away = np.abs(keys[:, :_MOST_KEYS, None] - knots) * (_KNOTS - 1)
    tents = np.maximum(0, 1 - knots_away).reshape(len(keys), -1)
    both = np.hstack([signals, tents])
    for section in np.split(both, np.flatnonzero(~continues) + 1):
        section -= section.mean(axis=0)
    signals, tents = np.split(both, [signals.shape[1]], axis=1)
    left = signals - tents @ np.linalg.lstsq(tents, signals, rcond=1e-8)[0]
    # Of a column that the keys nearly fix, only the flaws of this fit are left.
    has_own_variation = left.var(axis=0) > _LEAST_UNEXPLAINED * signals.var(axis=0)
    of_ranks, of_squares = has_own_variation.reshape(2, -1)
    return left * np.concatenate([of_ranks, of_ranks & of_squares])


def _clear_correlations(signals: Floats, continues: Any) -> Floats:
    """Give each signal's correlation from one row to the next, or 0 if that is weak or may be chance."""
    products = (signals[1:] * signals[:-1])[continues]
    squares = (signals**2).sum(axis=0) + 1e-12
    correlations = products.sum(axis=0) / squares
    # The second form of the standard error keeps a few rare values that meet by chance from counting.
    errors = np.maximum(1 / math.sqrt(len(products)), np.sqrt((products**2).sum(axis=0)) / squares / 1.5)
    least_z = math.sqrt(7 + 2 * math.log(len(errors)))
    return np.where((correlations > _LEAST_CORRELATION) & (correlations / errors > least_z), correlations, 0)
