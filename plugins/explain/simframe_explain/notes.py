"""A column's change in its own units."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from simframe.plugin import Floats, Pool, Table, format_number
from simframe_tables import date_label

Show = Callable[[float, int], str]
"""From a value and a number of digits to text."""


def describe_change(pool: Pool, column: int, change: str) -> str:
    """From the first sample to the second; among more, from the lowest to the highest, with their names."""
    table = pool.unscaled or pool.table
    kind, levels, values = table.kinds[column], table.levels[column], table.values[:, column]
    samples = [np.sort(values[start:stop]) for start, stop in pairwise(accumulate(pool.sizes, initial=0))]
    present = [rows[: np.searchsorted(rows, np.nan)] for rows in samples]
    show: Show = _date if kind == "date" else format_number
    if change == "none":
        return ""
    if change == "missingness" or not all(map(len, present)):
        return _span(pool, "blank in", 1 - np.array(list(map(len, present))) / pool.sizes, _percent)
    if levels:
        shares = np.array([np.bincount(rows.astype(int), minlength=len(levels)) / len(rows) for rows in present])
        level = len(levels) - 1 - int(np.ptp(shares, axis=0).round(12)[::-1].argmax())
        name = "blank" if levels[level] == Table.MISSING_LEVEL else levels[level]
        return _span(pool, f"{name} in", shares[:, level], _percent)
    if change == "shape":
        cuts = np.concatenate([rows[:: 1 + len(rows) // 200] for rows in present])
        shares = np.array([np.searchsorted(rows, cuts, side="right") / len(rows) for rows in present])
        cut = int(np.ptp(shares, axis=0).argmax())
        digits = 3 + int(np.log10(1 + abs(cuts[cut]) / (np.ptp(cuts) or np.inf)))
        return _span(pool, f"up to {show(cuts[cut], digits)} in", shares[:, cut], _percent)
    # Tied values can leave the quantiles as they were.
    if change == "level":
        what, figures = "median", [_quantile(rows, 0.5) for rows in present]
        if min(figures) == max(figures):
            what, figures = "mean", [rows.mean() for rows in present]
        return _span(pool, what, figures, show)
    what, figures = "interquartile range", [_quantile(rows, 0.75) - _quantile(rows, 0.25) for rows in present]
    if max(figures) <= 1.1 * min(figures):
        what, figures = "standard deviation", [rows.std(ddof=min(1, len(rows) - 1)) for rows in present]
    return _span(pool, what + " in days" * (kind == "date"), figures, format_number)


def _quantile(ascending: Floats, share: float) -> float:
    place, rest = divmod(share * (len(ascending) - 1), 1)
    return float(ascending[int(place)] * (1 - rest) + ascending[int(place) + (rest > 0)] * rest)


def _span(pool: Pool, what: str, figures: Sequence[float] | Floats, show: Show) -> str:
    """With as many digits as tell the two figures apart."""
    ends = [0, 1] if len(figures) == 2 else [int(np.argmin(figures)), int(np.argmax(figures))]
    for digits in range(3, 16):
        texts = [show(float(figures[end]), digits) for end in ends]
        if texts[0] != texts[1] or abs(figures[ends[0]] - figures[ends[1]]) <= 1e-14 * abs(figures[ends[0]]):
            break
    if len(figures) > 2:
        texts = [f"{text} ({pool.sample_names[end]})" for text, end in zip(texts, ends, strict=True)]
    return f"{what} {texts[0]} to {texts[1]}"


def _percent(share: float, digits: int) -> str:
    """A share that is not none or all never reads as if it were."""
    nearest = min(share, 1 - share)
    decimals = max(digits - 3, int(np.ceil(-np.log10(nearest) - 2 - 1e-9))) if nearest > 1e-12 else 0
    return f"{share:.{decimals}%}"


def _date(days: float, digits: int) -> str:
    return date_label(np.floor(days) if digits == 3 else days)
