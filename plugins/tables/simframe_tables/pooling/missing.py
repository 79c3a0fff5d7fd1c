"""Rows with missing or infinite values."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers, Table, listing
from simframe_tables.sources.source import Source, where

Gaps = Mapping[str, Any]
"""For each column with missing values, which rows they are in."""
_NO_SAMPLE = "(no sample)"
_MOST_LOST = 0.1
_UNEQUAL_BELOW = 0.001


def find_gaps(values: Floats, names: Sequence[str], rows: Integers, sources: Sequence[Source]) -> dict[str, Any]:
    """`rows` are the positions of the values in the input. An infinity is refused."""
    with np.errstate(over="ignore", invalid="ignore"):
        suspect = np.flatnonzero(~np.isfinite(np.einsum("ij->i", values)))
    if not len(suspect):
        return {}
    some = values.take(suspect, axis=0)
    if np.isinf(some).any():
        row, column = min(np.argwhere(np.isinf(some)).tolist(), key=lambda cell: rows[suspect[cell[0]]])
        raise InputError(
            f"The column {names[column]!r} has an infinite value in {where(sources, int(rows[suspect[row]]))}. "
            "Correct it, make it a missing value, or exclude the column."
        )
    gappy = np.flatnonzero((missing := np.isnan(some)).any(axis=0))
    gaps = np.zeros((len(gappy), len(values)), bool)
    gaps[:, suspect] = missing.T[gappy]
    return dict(zip((names[column] for column in gappy.tolist()), gaps, strict=True))


def any_gap(gaps: Gaps, n_rows: int) -> Any:
    return np.logical_or.reduce([np.zeros(n_rows, bool), *gaps.values()])


def with_missing_levels(table: Table) -> Table:
    """In a nominal column, being missing becomes one more level. The values are changed in a copy."""
    gappy = [column for column in table.of_kind("nominal") if np.isnan(table.values[:, column]).any()]
    values, levels = table.values.copy() if gappy else table.values, list(table.levels)
    for column in gappy:
        values[np.isnan(values[:, column]), column] = len(levels[column])
        levels[column] += (Table.MISSING_LEVEL,)
    return attrs.evolve(table, values=values, levels=tuple(levels))


def count_lost(
    gaps: Gaps, labels: Integers, names: Sequence[str], *, lenient: bool
) -> tuple[dict[str, int], list[str]]:
    """How many rows each sample loses, and the warning."""
    lost = any_gap(gaps, len(labels))
    if not lost.any():
        return {}, []
    left = np.bincount(labels[~lost], minlength=len(names))
    counts = np.bincount(labels[lost] + 1, minlength=len(names) + 1)
    emptied = np.flatnonzero((left == 0) & (counts[1:] > 0))
    if len(emptied) and not (lenient and left.any()):
        worst = max(gaps, key=lambda name: gaps[name][labels == emptied[0]].sum())
        raise InputError(
            f"Every row of {names[emptied[0]]!r} has a missing value, most often in {worst!r}. "
            "Exclude that column, or set nan_policy='keep' (--nan-policy keep)."
        )
    by_sample = {name: count for name, count in zip([_NO_SAMPLE, *names], counts.tolist(), strict=True) if count}
    shares = ", ".join(
        f"{count} in no sample" if name == _NO_SAMPLE else f"{count} of {name!r}"
        for name, count in list(by_sample.items())[:12]
    )
    rows = "1 row was" if counts.sum() == 1 else f"{counts.sum()} rows were"
    return by_sample, [f"{rows} left out ({shares}) for missing values in {listing(gaps)}."]


def why_omitting_misleads(incomplete: Any, labels: Integers, names: Sequence[str]) -> str | None:
    """A clause that says so, if it does."""
    present = np.flatnonzero(sizes := np.bincount(labels, minlength=len(names)))
    sizes, counts = sizes[present], np.bincount(labels[incomplete], minlength=len(names))[present]
    if not counts.any():
        return None
    if len(sizes) > 1 and pvalue_of_shares(counts, sizes) < _UNEQUAL_BELOW:
        shares = counts / sizes
        most, least = (f"{shares[s]:.1%} in {names[present[s]]!r}" for s in (shares.argmax(), shares.argmin()))
        return f"the share of incomplete rows differs between the samples ({most}, {least})"
    share = counts.sum() / sizes.sum()
    return f"{share:.0%} of the rows are incomplete" if share > _MOST_LOST else None


def pvalue_of_shares(counts: Integers, sizes: Integers) -> float:
    """Pearson's test where several samples are large enough for it; else Fisher's, of each against the rest."""
    from scipy.special import chdtrc, gammaln

    total, n_rows = int(counts.sum()), int(sizes.sum())
    share = total / n_rows
    if len(sizes) > 2 and sizes.min() * min(share, 1 - share) >= 5:
        variances = sizes * share * (1 - share)
        chi_square = ((counts - share * sizes) ** 2 / variances).sum()
        return float(chdtrc(len(sizes) - 1, chi_square))
    least = 1.0
    for count, size in set(zip(counts.tolist(), sizes.tolist(), strict=True)):
        possible = np.arange(max(0, size + total - n_rows), min(size, total) + 1)
        cells = np.array([possible, size - possible, total - possible, n_rows - size - total + possible])
        logs = -gammaln(cells + 1).sum(axis=0)
        chances = np.exp(logs - logs.max())
        observed = chances[count - possible[0]]
        is_as_rare = chances <= observed * (1 + 1e-7)
        least = min(least, chances[is_as_rare].sum() / chances.sum())
    return least * (len(sizes) if len(sizes) > 2 else 1)
