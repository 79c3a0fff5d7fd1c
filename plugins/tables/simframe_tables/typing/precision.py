"""Making values equal that differ only by how they were stored or by floating-point rounding."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers

_ROWS_JUDGED = 2048
_ROWS_GLANCED = 32
_ROWS_IF_WIDE = 512
_MOST_CELLS_SORTED = 2**18
_CELLS_AT_ONCE = 2**14  # stays in the processor's cache
_SINGLE = 2.0**-23
_SINGLE_DIGITS = 6
_ARITHMETIC = 2.0**-40
"""Relative: room for a chain of operations in double precision, or for text of 13 digits."""
_TEXT = 2.0**-47
"""Relative: what is lost in text of 15 digits."""
_NEARLY_ZERO = 1e-13
_WIDEST_GAP = 2.0**-10
"""No more than a guard: large numbers that are further apart, such as times, are never merged."""


def at_coarsest(values: Floats, widths: Sequence[Any]) -> Floats:
    """Round to the narrowest of the samples' float types. What that type cannot hold stays as it is."""
    narrow = [width for width in widths if width.kind == "f" and width.itemsize < 8]
    if not narrow:
        return values
    with np.errstate(all="ignore"):
        rounded = values.astype(min(narrow, key=lambda width: width.itemsize))
        values = np.where(np.isfinite(rounded), rounded, values)
        _restore_decimals(values.reshape(len(values), -1))
    return values


def join_at_coarsest(arrays: Sequence[Any]) -> Floats:
    """Stack the samples' arrays in double precision, rounded to the narrowest of their types."""
    values = np.concatenate(arrays, dtype=float)
    widths = [array.dtype for array in arrays]
    if set(widths) != {np.dtype(np.float32)}:
        return at_coarsest(values, widths)
    with np.errstate(all="ignore"):  # all are rounded already, which spares two copies of a table of embeddings
        _restore_decimals(values.reshape(len(values), -1))
    return values


def _restore_decimals(values: Floats) -> None:
    """In place. A column of short decimals in single precision becomes those decimals: 5.1 is 5.1 at any width."""
    largest = np.fmax(np.fmax.reduce(values), -np.fmin.reduce(values))
    scales = 10 ** np.clip(_SINGLE_DIGITS - np.ceil(np.log10(largest)), 0, 22)

    def are_decimals(some: Floats, scale: Any) -> Any:
        return (((np.rint(some * scale) / scale).astype(np.float32) == some) | np.isnan(some)).all(axis=0)

    for column in np.flatnonzero(are_decimals(values[:_ROWS_GLANCED], scales)):
        if are_decimals(own := values[:, column], scale := scales[column]):
            own[:] = np.rint(own * scale) / scale


def remove_rounding(values: Floats, sizes: Sequence[int], is_numeric: Any = True) -> None:
    """In place, on the pooled rows. A glance at some rows finds the few columns that need a pass over all."""
    glance = values[:: len(values) // _ROWS_JUDGED + 1]
    if not glance.size:
        return
    few = glance[:: len(glance) // _ROWS_IF_WIDE + 1] if glance.size > _MOST_CELLS_SORTED else glance
    run = max(1, _CELLS_AT_ONCE // len(few))
    with np.errstate(over="ignore", invalid="ignore"):
        suspects = [_suspects(few[:, start : start + run]) for start in range(0, few.shape[1], run)]
        partly_single, may_have_twins = np.hstack(suspects) & is_numeric
        for column in np.flatnonzero(partly_single):
            if _hides_single(glance[_is_single(glance[:, column]), column]):
                parts = np.split(values[:, column], np.cumsum(sizes)[:-1])
                fits = [part[_is_single(part) | np.isnan(part)] for part in parts]
                found = {(len(own) == len(part), _hides_single(own)) for own, part in zip(fits, parts, strict=True)}
                if {(True, True), (False, False)} <= found:  # a sample in single precision, and one in double
                    values[:, column] = at_coarsest(values[:, column], [np.dtype(np.float32)])
        for column in np.flatnonzero(may_have_twins):
            if _twins(*np.unique(glance[:, column], return_counts=True)).any():
                values[:, column] = _merged(values[:, column])


def _suspects(values: Floats) -> Any:
    """2 x p: whether some but not all of a column's values fit single precision, and whether it may have twins."""
    ascending = values.T.copy()
    ascending.sort()
    gaps, sizes, is_single = ascending[:, 1:] - ascending[:, :-1], np.abs(ascending[:, 1:]), _is_single(ascending)
    close = (gaps > 0) & (gaps <= _SINGLE * sizes + _NEARLY_ZERO)
    # One close pair is chance, unless it is very close.
    may_have_twins = (close.sum(axis=1) > 1) | (close & (gaps <= _ARITHMETIC * sizes + _NEARLY_ZERO)).any(axis=1)
    return np.array([is_single.any(axis=1) & ~is_single.all(axis=1), may_have_twins])


def _is_single(values: Floats) -> Any:
    return np.abs(values.astype(np.float32) - values) <= _TEXT * np.abs(values)


def _hides_single(values: Floats) -> bool:
    """Of values that fit single precision: whether some need all of it, as 5.1 does and 5.5 does not."""
    single = values.astype(np.float32)
    return bool(((single.view(np.uint32) & 0xFF > 0) & (single * 64 % 1 > 0)).any())


def _twins(distinct: Floats, counts: Integers) -> Any:
    """Which neighbours among sorted values are one value. They are far closer than the column's other values."""
    gaps, sizes = np.diff(distinct), np.abs(distinct[1:])
    near_zero = np.abs(distinct) < _NEARLY_ZERO
    others = np.abs(distinct[~near_zero & ~np.isnan(distinct)])
    if 1 < near_zero.sum() <= len(others) + 1 and others.min() > 1e9 * np.abs(distinct[near_zero]).max():
        at_zero = near_zero[1:] & near_zero[:-1] & (0 in distinct)  # as 0.1 + 0.2 - 0.3 is 0
    else:
        at_zero = np.zeros(len(gaps), bool)
    close = (gaps <= _SINGLE * sizes) & (gaps < _WIDEST_GAP)
    wide = gaps[~close & ~at_zero & ~np.isnan(gaps)]
    if not len(wide):  # constant but for rounding, or else far from zero
        return close & (np.nansum(gaps) <= _TEXT * sizes)
    close &= gaps <= 1e-2 * np.median(wide)
    in_chains = (close[2:] & close[1:-1] & close[:-2]).any()
    are_many = close.sum() >= max(2, len(distinct) / 10)
    rows_of_pairs = (counts[1:] + counts[:-1])[close]
    is_the_rule = are_many and not in_chains and rows_of_pairs.mean() > 2
    return at_zero | (close if is_the_rule else close & (gaps <= _ARITHMETIC * sizes))


def _merged(values: Floats) -> Floats:
    """Each group of twins becomes the one with the shortest spelling."""
    distinct, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    edges = np.flatnonzero(np.diff(_twins(distinct, counts), prepend=False, append=False))
    for first, last in zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True):
        group = distinct[first : last + 1]
        group[:] = min(group.tolist(), key=lambda value: len(repr(value)))
    return distinct[codes]
