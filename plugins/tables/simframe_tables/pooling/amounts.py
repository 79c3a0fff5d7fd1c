"""The roles `counts` and `weights`: checking their values, and expanding a table of counts."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers, Pool, Table
from simframe_tables.sources.limits import max_bytes
from simframe_tables.sources.source import Source, where

ALWAYS_EXPANDED = 200_000
"""Up to so many rows, every method sees a table of counts just as it would see the expanded table."""
_LEAST_SAVING = 20
_LARGEST_TOTAL = 2**53
_COLUMNS_OF_BOOKKEEPING = 4


def check_amounts(role: str, own: Table, positions: Integers, sources: Sequence[Source]) -> None:
    """Refuse a value that is no count, or no weight."""
    values = own.values[:, 0]
    is_wrong = (values < 0) | np.isinf(values)
    remedy = "A weight must be finite, and not negative. Correct it."
    if role == "counts":
        is_wrong |= np.floor(values) < values
        remedy = "A count is a whole number from 0. If these are sampling weights, give them as weights= (--weights)."
    if is_wrong.any():
        row = np.flatnonzero(is_wrong)[positions[is_wrong].argmin()]
        raise InputError(
            f"{own.names[0]!r}, the {role}, is {values[row]:g} in {where(sources, int(positions[row]))}. {remedy}"
        )
    if role == "counts" and np.nansum(values) > _LARGEST_TOTAL:
        raise InputError(f"{own.names[0]!r} counts more rows than can be counted exactly. Check its values.")


def check_weighted_samples(pool: Pool) -> None:
    """Refuse a sample that weighs nothing."""
    weights = pool.roles["weights"]
    totals = np.bincount(pool.labels, weights.values[:, 0] > 0)
    if not totals.all():
        raise InputError(
            f"{weights.names[0]!r}, the weights, is 0 in every row of {pool.sample_names[totals.argmin()]!r}. "
            "Give each sample some weight, or leave that sample out."
        )


def is_worth_keeping_counted(counts: Integers) -> bool:
    return bool(counts.sum() > max(ALWAYS_EXPANDED, _LEAST_SAVING * len(counts)))


def repeated_rows(counts: Integers, n_columns: int) -> Integers:
    """List each row as often as its count says, if that fits into memory."""
    most = max_bytes() // (8 * (n_columns + _COLUMNS_OF_BOOKKEEPING)) // 4
    if counts.sum() > most:
        raise InputError(
            f"The counts add up to {counts.sum():,} rows, which this method or design needs one by one, and "
            f"{most:,} fit. Use the default test, or draw some of them with max_rows= (--max-rows)."
        )
    return np.repeat(np.arange(len(counts)), counts)


def expand_counts(pool: Pool, most: int | None = None, seed: int = 0) -> Pool:
    """Give the pool with each row as often as its count says; or with `most` of each sample, drawn at random."""
    if pool.counts is None:
        return pool
    counts = pool.counts
    if most is not None:
        counts = draw_counts(counts, pool.labels, np.minimum(pool.totals, most), np.random.default_rng(seed))
    return attrs.evolve(pool.take(repeated_rows(counts, len(pool.table.names))), counts=None)


def draw_counts(counts: Integers, groups: Integers, wanted: Any, rng: np.random.Generator) -> Integers:
    """Draw so many of each group's counted rows without replacement, in a time that the counts have no bearing on.

    The last axis of `counts` has the cells, which come group after group. Each row is first drawn by a coin. Then
    coins move rows in or out until the number is right. No step favours any row, so the draw is uniform.
    """
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    totals = np.add.reduceat(counts, starts, axis=-1)
    drawn = np.zeros_like(counts)
    while True:
        n_drawn = np.add.reduceat(drawn, starts, axis=-1)
        lacking = wanted - n_drawn
        if not lacking.any():
            return drawn
        chances = np.abs(lacking) / np.maximum(1, np.where(lacking > 0, totals - n_drawn, n_drawn))
        direction = np.sign(lacking)[..., groups]
        drawn += direction * rng.binomial(np.where(direction > 0, counts - drawn, drawn), chances[..., groups])


def rows_by_weight(pool: Pool, weights: Floats, most: int) -> Pool:
    """Give a pool of `most` rows to a sample, in which each row is repeated in proportion to its weight.

    It is for describing and drawing the weighted samples. Its rows are not independent, so it must not be tested.
    """
    evenly = (np.arange(most) + 0.5) / most
    rows = []
    for own in np.split(np.arange(len(weights)), np.cumsum(pool.sizes)[:-1]):
        reached = np.cumsum(weights[own])
        rows.append(own[np.searchsorted(reached, evenly * reached[-1])])
    return attrs.evolve(attrs.evolve(pool, matrix=None).take(np.concatenate(rows)), counts=None)
