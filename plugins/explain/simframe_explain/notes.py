"""A column's change in its own units."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from simframe.plugin import Floats, Pool, Table, format_number
from simframe_tables import date_label

Show = Callable[[float, int], str]
"""From a value and a number of digits to text."""
_DESCRIBED = ("level", "spread", "shape", "category shares", "missingness")
_CUTS_TRIED = 200
_CLEARLY_WIDER = 1.1


def plain_change(table: Table, column: int, change: str) -> str:
    """Call a change in a column of two values what it is: one in their shares."""
    return "category shares" if change in ("level", "spread", "shape") and _has_two_values(table, column) else change


def _has_two_values(table: Table, column: int) -> bool:
    values = table.values[:, column]
    ends = [np.fmin.reduce(values), np.fmax.reduce(values)]
    return bool(((values == ends[0]) | (values == ends[1]) | np.isnan(values)).all())


def describe_change(pool: Pool, column: int, change: str) -> str:
    """Tell the change from the first sample to the second; among more, from the lowest to the highest."""
    table = pool.unscaled or pool.table
    kind, levels = table.kinds[column], table.levels[column]
    spans = pairwise(accumulate(pool.sizes, initial=0))
    ascending = [np.sort(table.values[start:stop, column]) for start, stop in spans]
    samples = [values[: np.searchsorted(values, np.nan)] for values in ascending]
    show: Show = _date if kind == "date" else format_number
    if change not in _DESCRIBED:
        return ""
    if change == "missingness" or not all(map(len, samples)):
        return _span(pool, "blank in", 1 - np.array(list(map(len, samples))) / pool.sizes, _percent)
    if levels:
        return _of_levels(pool, samples, levels)
    if change == "category shares":
        higher = max(values[-1] for values in samples)
        return _span(pool, f"{show(higher, 6)} in", [np.mean(values == higher) for values in samples], _percent)
    if change == "shape":
        return _of_shape(pool, samples, show)
    if change == "level":
        medians = [_quantile(values, 0.5) for values in samples]
        if min(medians) < max(medians):
            return _span(pool, "median", medians, show)
        return _span(pool, "mean", [values.mean() for values in samples], show)  # ties can hold a median in place
    return _of_spread(pool, samples, " in days" if kind == "date" else "")


def _of_levels(pool: Pool, samples: Sequence[Floats], levels: Sequence[str]) -> str:
    """Tell of the level whose share differs most, and of equals the last."""
    shares = np.array([np.bincount(values.astype(int), minlength=len(levels)) / len(values) for values in samples])
    gaps = np.ptp(shares, axis=0).round(12)
    level = int(np.flatnonzero(gaps == gaps.max())[-1])
    name = "blank" if levels[level] == Table.MISSING_LEVEL else levels[level]
    return _span(pool, f"{name} in", shares[:, level], _percent)


def _of_shape(pool: Pool, samples: Sequence[Floats], show: Show) -> str:
    """Tell of the cut below which the shares differ most."""
    cuts = np.concatenate([values[:: 1 + len(values) // _CUTS_TRIED] for values in samples])
    shares = np.array([np.searchsorted(values, cuts, side="right") / len(values) for values in samples])
    best = int(np.ptp(shares, axis=0).argmax())
    digits = 3 + int(np.log10(1 + abs(cuts[best]) / (np.ptp(cuts) or np.inf)))
    return _span(pool, f"up to {show(cuts[best], digits)} in", shares[:, best], _percent)


def _of_spread(pool: Pool, samples: Sequence[Floats], unit: str) -> str:
    ranges = [_quantile(values, 0.75) - _quantile(values, 0.25) for values in samples]
    if max(ranges) > _CLEARLY_WIDER * min(ranges):
        return _span(pool, f"interquartile range{unit}", ranges, format_number)
    deviations = [values.std(ddof=min(1, len(values) - 1)) for values in samples]
    return _span(pool, f"standard deviation{unit}", deviations, format_number)


def _quantile(ascending: Floats, share: float) -> float:
    place, rest = divmod(share * (len(ascending) - 1), 1)
    below = ascending[int(place)]
    above = ascending[int(place) + 1] if rest else below
    return float(below * (1 - rest) + above * rest)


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
    decimals = 0
    if nearest > 1e-12:
        needed = int(np.ceil(-np.log10(100 * nearest) - 1e-9))
        decimals = max(digits - 3, needed)
    return f"{share:.{decimals}%}"


def _date(days: float, digits: int) -> str:
    return date_label(np.floor(days) if digits == 3 else days)
