"""A table's columns in forms that have no unit, no missing values and no order of levels."""

from collections.abc import Iterator
from typing import Final

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Table
from simframe_omnibus.chunks import chunks_of, run_chunks
from simframe_omnibus.ranks import normal_table, ranked, standardised

GRADED_KINDS: Final = ("numeric", "date", "boolean", "ordered")
_NORMAL_DECILE_RANGE = 2.56
"""The standard deviations between a normal variable's first and last decile."""
_FAR = 3.0
"""Beyond this many robust standard deviations, a value is drawn in."""
_N_SLICES = 16
_FEWEST_ROWS_IN_SLICE = 6
_MOST_MAGNIFICATION = 8
_SQUARED_DISTANCE_OF_LEVELS = 3


@attrs.frozen(eq=False)
class Columns:
    """The arrays are q x N, for the q graded columns: those that have an order and vary."""

    linear: Floats
    """Standardised."""
    tamed: Floats
    """With outliers drawn in, and scaled for measuring distances."""
    uniform: Floats
    """Mid-ranks between 0 and 1."""
    normal: Floats
    """Normal scores."""
    ties: Floats
    """How often each value occurs in its column."""
    categories: list[Integers]
    """Level numbers, the commonest level first, for each nominal column and for each column's being missing."""


def encode(table: Table, rows: Integers, rng: np.random.Generator) -> Columns:
    """Put these rows of the table into every form."""
    graded = _varying_graded_columns(table, rows)
    shape = (len(graded), len(rows))
    forms = [np.empty(shape, np.float32) for _ in range(5)]

    def fill(chunk: slice) -> None:
        values = table.values.T[graded[chunk]].take(rows, axis=1)
        for form, made in zip(forms, _graded_forms(values), strict=True):
            form[chunk] = made

    run_chunks(fill, chunks_of(*shape), len(graded) * len(rows) // 8)
    linear, tamed, uniform, normal, ties = forms

    shuffle = rng.permutation(len(rows))
    numbered = (_by_frequency(column, shuffle) for column in _nominal_values(table, rows))
    categories = [codes for codes in numbered if codes.any()]
    return Columns(linear, tamed, uniform, normal, ties, categories)


def _varying_graded_columns(table: Table, rows: Integers) -> Integers:
    graded = table.of_kind(*GRADED_KINDS)
    values = table.values if len(rows) == len(table) else table.values[np.sort(rows)]
    varies = np.fmax.reduce(values, axis=0) > np.fmin.reduce(values, axis=0)
    return graded[varies[graded]]


def _nominal_values(table: Table, rows: Integers) -> Iterator[Floats]:
    """Yield each nominal column, and then where each graded column is missing."""
    for column in table.of_kind("nominal"):
        yield table.values[rows, column]
    if not table.has_missing:
        return
    for column in table.of_kind(*GRADED_KINDS):
        is_missing = np.isnan(table.values[rows, column])
        if is_missing.any():
            yield is_missing


def _graded_forms(values: Floats) -> Iterator[Floats]:
    """Yield the arrays of `Columns` one at a time, to spare memory."""
    n_rows = values.shape[1]
    values = near_one(values)
    is_missing = np.isnan(values)
    if is_missing.any():
        values = np.where(is_missing, np.nanmedian(values, axis=1, keepdims=True), values)
    ranks, ties, order = ranked(values)

    def in_place(place: int) -> Floats:
        return values.take(order[:, [place]])

    median = (in_place(n_rows // 2) + in_place((n_rows - 1) // 2)) / 2
    decile_range = in_place(-1 - n_rows // 10) - in_place(n_rows // 10)
    full_range = in_place(-1) - in_place(0)
    values -= median
    yield standardised(values)

    values /= np.where(decile_range > 0, decile_range / _NORMAL_DECILE_RANGE, full_range)
    uniform = (ranks / (2 * n_rows)).astype(np.float32)
    yield _tamed(values, uniform, order)
    yield uniform
    yield normal_table(n_rows)[ranks]
    ties[is_missing] = 1
    yield ties


def near_one(values: Floats) -> Floats:
    """Scale each variable by a power of 2, which changes no digit, so that its squares stay finite."""
    largest = np.fmax.reduce(np.abs(values), axis=1, keepdims=True, initial=0)
    _, exponents = np.frexp(largest)
    return values * np.ldexp(1.0, -np.maximum(exponents, -1000))


def _tamed(values: Floats, uniform: Floats, order: Integers) -> Floats:
    """Draw in the outliers of robustly standardised values, in place, and scale the result for distances."""
    is_far = np.abs(values) > _FAR
    far = values[is_far]
    values[is_far] = np.sign(far) * (_FAR + np.log1p(np.abs(far) - _FAR))
    # A column that is nearly constant keeps a small spread, so that its few other values do not rule the distances.
    spread_of_ranks = np.sqrt(12 * uniform.var(axis=1, keepdims=True, dtype=float))  # 1 if there are no ties
    values = standardised(values) * np.minimum(1, 1.25 * spread_of_ranks)
    return values * _clumpiness(values, order)


def _clumpiness(values: Floats, order: Integers) -> Floats:
    """Give a gapped column's spread over that of its clumps. Magnified so much, noise columns do not blur them."""
    from scipy.special import ndtri

    n_rows = values.shape[1]
    if n_rows < _FEWEST_ROWS_IN_SLICE * _N_SLICES:
        return np.ones((len(values), 1))
    lower_cuts = np.arange(1, _N_SLICES, 2) * n_rows // (2 * _N_SLICES)
    cuts = np.concatenate([lower_cuts, n_rows - 1 - lower_cuts[::-1]])
    normal_widths = np.diff(ndtri((cuts + 0.5) / n_rows))
    widths = np.diff(values.take(order[:, cuts]).astype(np.float32), axis=1) / normal_widths

    # A gap is a slice that is much wider than most, and than those on either side.
    usual_width = np.median(widths, axis=1, keepdims=True)
    inner_widths = widths[:, 1:-1]
    widths_beside = np.maximum(widths[:, :-2], widths[:, 2:])
    is_gap = (inner_widths > 3 * usual_width) & (inner_widths > 2 * widths_beside)
    n_clumps = 1 + is_gap.sum(axis=1, keepdims=True)
    is_clumped = (n_clumps > 1) & (widths > 0).all(axis=1, keepdims=True)
    magnification = np.clip(n_clumps / np.where(is_clumped, usual_width, 1), 1, _MOST_MAGNIFICATION)
    return np.where(is_clumped, magnification, 1)


def _by_frequency(column: Floats, shuffle: Integers) -> Integers:
    """Number the levels, the commonest first. Equally common ones go as the shuffled rows show them, not by name."""
    _, first, codes, counts = np.unique(column[shuffle], return_index=True, return_inverse=True, return_counts=True)
    commonest_first = np.lexsort((first, -counts))
    numbers = np.empty(len(column), np.int32)
    numbers[shuffle] = np.argsort(commonest_first)[codes]
    return numbers


def indicators(codes: Integers, most: int) -> Integers:
    """Make a 0/1 variable for each level, or one for two levels. Levels seen once share one, as do those too many."""
    n_repeated = np.count_nonzero(np.bincount(codes) > 1)
    merged = np.minimum(codes, n_repeated)
    if merged.max() >= most:
        n_unshared = most // 2
        merged = np.where(merged < n_unshared, merged, n_unshared + merged % (most - n_unshared))
    n_levels = int(merged.max()) + 1
    first = 1 if n_levels <= 2 else 0
    return merged == np.arange(first, n_levels)[:, None]


def level_coordinates(codes: Integers, most: int, rng: np.random.Generator) -> Floats:
    """Make at most `most` centred coordinates in which any two levels are equally far apart, or nearly so."""
    n_levels = int(codes.max()) + 1
    radius = np.sqrt(_SQUARED_DISTANCE_OF_LEVELS / 2)
    if n_levels == 2:
        corners = np.array([[0, np.sqrt(_SQUARED_DISTANCE_OF_LEVELS)]])
    elif n_levels <= most:
        corners = np.eye(n_levels) * radius
    else:
        corners = rng.normal(size=(most, n_levels))
        corners *= radius / np.linalg.norm(corners, axis=0)
    centre = corners @ np.bincount(codes)[:, None] / len(codes)
    return (corners - centre)[:, codes]
