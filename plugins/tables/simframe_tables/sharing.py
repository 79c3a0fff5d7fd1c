"""Rows that are in several samples by identity and not by chance: a sample of a table, or a test set that leaks."""

from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Pool
from simframe_tables.pooling.strands import places_in_groups, tabulate

_FEWEST_SHARED = 3
_BEYOND_CHANCE = 1e-4
_MOST_EXPECTED = 0.01
_MOST_REPEATS_WITHIN = 0.1
_COLUMNS_JUDGED = 20
_VALUES_AT_ONCE = 2**16
_FEWEST_LEFT = 2


def with_shared_rows_told(pool: Pool, *, once: bool) -> Pool:
    """Count the shared rows in a warning and in the record. With `once`, only the smallest sample keeps each."""
    spare = _spare_copies(pool)
    if not len(spare):
        return pool
    samples = "both samples" if len(pool.sizes) == 2 else "more than one sample"
    notice = f"{len(spare)} rows are in {samples}, more than chance explains. If one is a test set, it leaks."
    kept = np.delete(np.arange(len(pool.labels)), spare)
    if once and np.bincount(pool.labels[kept], minlength=len(pool.sizes)).min() >= _FEWEST_LEFT:
        pool = pool.take(kept)
        notice += " Each was kept in the smaller sample only, which is compared with the other's remaining rows."
    elif not once:
        notice += " This method takes them as independent rows, so its p-value may mislead."
    return attrs.evolve(pool, warnings=(*pool.warnings, notice), record={**pool.record, "shared_rows": len(spare)})


def row_codes(values: Floats) -> Integers:
    """Number the distinct rows, by a fingerprint of 64 bits."""
    factors = np.random.default_rng(0).integers(2**63, size=values.shape[1], dtype=np.uint64) * np.uint64(2) + 1
    step = max(1, _VALUES_AT_ONCE // values.shape[1])

    def fingerprints(start: int) -> Integers:
        rows = np.nan_to_num(values[start : start + step], nan=np.inf) + 0.0  # one NaN, and one zero
        bits = np.ascontiguousarray(rows).view(np.uint64)
        return np.einsum("ij,j->i", bits ^ (bits >> np.uint64(32)), factors)

    return np.unique(np.concatenate(list(map(fingerprints, range(0, len(values), step)))), return_inverse=True)[1]


def _spare_copies(pool: Pool) -> Integers:
    """Find the rows that copy one in a smaller sample, if there are more than chance gives."""
    nothing = np.array([], np.intp)
    values = pool.table.values
    if not _may_share_rows(pool):
        return nothing
    codes = row_codes(values)
    repeated = np.flatnonzero(np.bincount(codes)[codes] > 1)
    if len(repeated) < 2 * _FEWEST_SHARED:
        return nothing
    codes = np.unique(codes[repeated], return_inverse=True)[1]
    labels = pool.labels[repeated]
    counts = tabulate(np.append(labels, len(pool.sizes) - 1), np.append(codes, codes.max() + 1))[:, :-1]
    n_beyond_chance = _count_beyond_chance(pool, counts)
    if n_beyond_chance < _FEWEST_SHARED:
        return nothing

    place_by_size = np.argsort(np.argsort(pool.sizes, kind="stable"))
    largest = int(place_by_size.argmax())
    is_inside = (counts <= counts[largest]).all(axis=1) & (counts.sum(axis=1) == pool.sizes)
    is_inside[largest] = False
    if is_inside.any():  # a sample of the largest, whose common rows are its copies too
        in_largest = labels == largest
        n_copied = counts[is_inside].sum(axis=0)[codes[in_largest]]
        return repeated[in_largest][places_in_groups(codes[in_largest]) < n_copied]

    smallest_first = np.argsort(place_by_size[labels], kind="stable")
    repeated, codes = repeated[smallest_first], codes[smallest_first]
    is_spare = (counts.max(axis=0) == 1)[codes] & (places_in_groups(codes) > 0)
    spare = repeated[is_spare]
    n_by_chance = np.count_nonzero(counts.max(axis=0) == 1) - n_beyond_chance
    rarest_first = spare[np.argsort(_log_frequencies(values, spare), kind="stable")]
    return rarest_first[: len(spare) - n_by_chance]


def _may_share_rows(pool: Pool) -> bool:
    """Settle most tables at a glance. Rows that are paired on purpose may well be equal."""
    values = pool.table.values
    if not values.shape[1] or pool.counts is not None:
        return False
    for column in {0, values.shape[1] - 1}:
        ascending = np.sort(values[:, column])
        if np.count_nonzero(~(ascending[1:] > ascending[:-1])) < _FEWEST_SHARED:
            return False
    if values.shape[1] == 1 and not (values % 1 > 0).any():
        return False
    if "units" in pool.roles and pool.blocks is not None and pool.units is not None:
        return len(pool.blocks) == pool.units.max() + 1
    return pool.strata is None or len(values) > 2 * len(pool.sizes) * (pool.strata.max() + 1)


def _count_beyond_chance(pool: Pool, counts: Integers) -> int:
    """From each sample's count of each repeated row, estimate how many are shared by identity.

    Rows that are equal by chance fall into one sample about as readily as into two.
    """
    from scipy.special import bdtrc

    is_pair, is_once_each = counts.sum(axis=0) == 2, counts.max(axis=0) == 1
    n_across, n_within = int((is_pair & is_once_each).sum()), int((is_pair & ~is_once_each).sum())
    n_shared = int(is_once_each.sum())
    sizes, n_rows = np.array(pool.sizes, float), len(pool.labels)
    chance_within = (sizes * (sizes - 1)).sum() / (n_rows * (n_rows - 1))
    if n_across and bdtrc(n_across - 1, n_across + n_within, 1 - chance_within) < _BEYOND_CHANCE:
        return round(n_shared - n_within * (1 - chance_within) / chance_within)
    if n_shared < _FEWEST_SHARED or n_within > _MOST_REPEATS_WITHIN * n_shared:
        return 0
    return n_shared if _expected_pairs(pool.table.values) < _MOST_EXPECTED else 0


def _value_shares(values: Floats) -> list[tuple[Any, Floats]]:
    """For some columns, give each row's code and each code's share of the rows."""
    columns = np.unique(np.linspace(0, values.shape[1] - 1, _COLUMNS_JUDGED).astype(int))
    coded = (np.unique(values[:, column], return_inverse=True, return_counts=True) for column in columns)
    return [(codes, counts / len(values)) for _, codes, counts in coded]


def _expected_pairs(values: Floats) -> float:
    """Give the number of equal pairs of rows that independent columns would make."""
    n_rows = len(values)
    agreements = [(n_rows * (shares @ shares) - 1) / (n_rows - 1) for _, shares in _value_shares(values)]
    return float(np.prod(agreements)) * n_rows * (n_rows - 1) / 2


def _log_frequencies(values: Floats, rows: Integers) -> Floats:
    return np.sum([np.log(shares[codes[rows]]) for codes, shares in _value_shares(values)], axis=0)
