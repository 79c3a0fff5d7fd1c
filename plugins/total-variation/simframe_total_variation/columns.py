"""An upper bound on the largest gap that a single column shows."""

import numpy as np
from scipy.special import chndtrinc, ndtri

from simframe.plugin import Floats, Integers, Table
from simframe_total_variation.gaps import LEVEL, measure_gap
from simframe_total_variation.rows import Mask, Rows

_FEW_LEVELS = 8


def columns_upper(table: Table, rows: Rows) -> float:
    """Only the column with the largest true gap has to be covered, so many columns need no adjustment."""
    unread = unread_shares(table, rows)

    def upper(column: int) -> float:
        values = np.ascontiguousarray(table.values[:, column])
        if table.kinds[column] == "nominal":
            return _levels_upper(values.astype(np.intp), rows) + unread[table.names[column]]
        gaps = [measure_gap(held, rows) for held in _cut_rules(values, rows)]
        return max((gap if gap.value >= 0 else gap.reversed()).upper() for gap in gaps)

    return max(map(upper, range(len(table.names))))


def unread_shares(table: Table, rows: Rows) -> dict[str, float]:
    """For each column of text, the share of both samples' rows whose value occurs nowhere else.

    Nothing shows whether such values are alike in the two samples or wholly different.
    """
    shares = {}
    for column in table.of_kind("nominal"):
        levels = table.values[:, column].astype(np.intp)
        is_single = np.bincount(levels)[levels] == 1
        shares[table.names[column]] = float((np.bincount(rows.labels, is_single) / rows.sizes).min())
    return shares


def _levels_upper(levels: Integers, rows: Rows) -> float:
    """A level that occurs once shows nothing by itself, so all such count as one."""
    levels = np.unique(np.where(np.bincount(levels)[levels] > 1, levels, -1), return_inverse=True)[1]
    first, second = (np.bincount(levels, rows.labels == sample) / rows.sizes[sample] for sample in (0, 1))
    gap = measure_gap((second > first)[levels], rows)
    if rows.units is not None or not _FEW_LEVELS < len(first) <= rows.sizes.min() / 5:
        return gap.upper()
    # That gap gathers the noise of every level. Pearson's statistic can be corrected for it, and the distance is at
    # most half the root of what it estimates.
    noise, freedom = (1 / rows.sizes).sum(), len(first) - 1
    pearson = ((second - first) ** 2 / np.bincount(levels)).sum() * len(rows) / noise
    if not freedom / 2 < pearson < 1e4 + 2 * freedom:  # too alike to be independent draws, or clearly apart
        return gap.upper()
    excess = max(float(chndtrinc(pearson, freedom, LEVEL / 2)), np.sqrt(freedom)) / (1 - freedom / len(rows))
    return min(gap.upper(LEVEL / 2), float(np.sqrt(excess * noise)) / 2)


def _cut_rules(values: Floats, rows: Rows) -> list[Mask]:
    """The cut with the largest bound, with missing values on either side. It is sought as if rows were independent,
    so the median is tried too, where units add most to the error."""
    missing = np.isnan(values)
    rules = [missing]
    for filler in (np.inf, -np.inf)[: 1 + int(missing.any())]:
        filled = np.where(missing, filler, values)
        cuts = np.sort(filled)
        each = [np.sort(filled[rows.labels == sample]) for sample in (0, 1)]
        shares = np.array([np.searchsorted(own, cuts, side="right") / len(own) for own in each])
        bounds = np.abs(shares[1] - shares[0]) - ndtri(LEVEL) * np.sqrt((1 / rows.sizes) @ (shares * (1 - shares)))
        rules.append(filled <= cuts[bounds.argmax()])
        if rows.units is not None:
            rules.append(filled <= cuts[len(cuts) // 2])
    return rules if missing.any() else rules[1:]
