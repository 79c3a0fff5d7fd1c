"""Identifiers that have stopped identifying. Their values are bound to differ between samples, but not their gaps."""

from collections.abc import Sequence

import numpy as np

from simframe.plugin import Index, Integers, listing
from simframe_tables.dates import date_label
from simframe_tables.pooling.missing import pvalue_of_shares
from simframe_tables.spellings import label_of
from simframe_tables.typing.column import Column

_BLANK, _IDENTIFYING = "(blank)", "(an identifier)"
_FEWEST_REPEATS = 10
_FILLER_SHARE = 0.01
"""A value that fills more of a sample than this identifies nothing."""
_STOPPED_CLOCK_SHARE = 0.5
_MOSTLY_DISTINCT = 0.9
_UNEQUAL_BELOW = 0.001


def broken_identifier(column: Column, samples: Sequence[Index], *, is_clock: bool) -> Column | None:
    """If the samples differ in how often the column is blank or has a filler, the category that says which it is."""
    distinct, codes = np.unique(column.values, return_inverse=True)
    each = [own for own in (codes[sample] for sample in samples) if len(own)]
    if len(each) < 2:
        return None
    sizes = np.array(list(map(len, each)))
    suspects = {len(distinct) - 1} if np.isnan(distinct[-1]) else set()
    suspects |= _fillers(each, is_clock=is_clock)
    levels, values = [_IDENTIFYING], np.zeros(len(codes))
    for code in sorted(suspects):
        counts = np.array([np.count_nonzero(own == code) for own in each])
        if counts.any() and pvalue_of_shares(counts, sizes) * len(suspects) < _UNEQUAL_BELOW:
            values[codes == code] = len(levels)
            levels.append(_name_of(distinct[code], column))
    if len(levels) == 1:
        return None
    notice = (
        f"{column.name!r} identifies or times the rows, but is {listing(levels[1:])} more often in some samples than "
        "in others. That is compared, and its other values are not. To ignore it, list it in exclude= (--exclude)."
    )
    return Column(column.name, "nominal", values, tuple(levels), notices=(notice,))


def _fillers(each: Sequence[Integers], *, is_clock: bool) -> set[int]:
    """The codes that fill much of some sample."""
    tallies = [np.unique(own, return_counts=True) for own in each]
    if is_clock and all(len(codes) < _MOSTLY_DISTINCT * counts.sum() for codes, counts in tallies):
        return set()  # whole batches may well have one date
    share = _STOPPED_CLOCK_SHARE if is_clock else _FILLER_SHARE
    fillers: set[int] = set()
    for codes, counts in tallies:
        fillers.update(codes[counts >= max(_FEWEST_REPEATS, share * counts.sum())].tolist())
    return fillers


def _name_of(value: float, column: Column) -> str:
    if np.isnan(value):
        return _BLANK
    if column.kind == "nominal":
        return column.levels[int(value)]
    return date_label(value) if column.kind == "date" else label_of(value)
