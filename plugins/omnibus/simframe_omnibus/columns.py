"""A table's columns in forms that have no unit, no missing values and no order of levels."""

from collections.abc import Iterator

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Table
from simframe_omnibus.scores import in_parts, map_parts, normal_table, ranked, standardised

_SLICES = 16
_MOST_STRETCH = 8
_FAR = 3.0
"""Beyond this many robust standard deviations, a value is drawn in."""


@attrs.frozen(eq=False)
class Columns:
    """The arrays are q x N, for the q columns that have an order and vary."""

    linear: Floats
    """Standardised."""
    tamed: Floats
    """With outliers drawn in, and scaled for measuring distances."""
    shares: Floats
    """Mid-ranks between 0 and 1."""
    normal: Floats
    """Normal scores."""
    ties: Floats
    """How often each value occurs in its column."""
    categories: list[Integers]
    """Level numbers, the commonest level first, for each nominal column and for each column's being missing."""


def encode(table: Table, rows: Integers, rng: np.random.Generator) -> Columns:
    values = table.values
    graded = table.of_kind("numeric", "date", "boolean", "ordered")
    labelled = [values[rows, column] for column in table.of_kind("nominal")]
    if table.has_missing:
        labelled += [gaps for column in graded if (gaps := np.isnan(values[rows, column])).any()]
    used = values if len(rows) == len(values) else values[np.sort(rows)]
    graded = graded[(np.fmax.reduce(used, axis=0) > np.fmin.reduce(used, axis=0))[graded]]
    del used
    shape = (len(graded), len(rows))
    forms = [np.empty(shape, np.float32) for _ in range(5)]

    def fill(part: slice) -> None:
        for form, made in zip(forms, _graded_forms(values.T[graded[part]].take(rows, axis=1)), strict=True):
            form[part] = made

    list(map_parts(fill, in_parts(*shape), len(graded) * len(rows) // 8))
    shuffle = rng.permutation(len(rows))
    categories = [codes for column in labelled if (codes := _by_frequency(column, shuffle)).any()]
    linear, tamed, shares, normal, ties = forms
    return Columns(linear, tamed, shares, normal, ties, categories)


def _graded_forms(values: Floats) -> Iterator[Floats]:
    """The fields of `Columns`, one at a time, to spare memory."""
    exponents = np.frexp(np.nanmax(np.abs(values), axis=1, keepdims=True))[1]
    values = values * np.ldexp(1.0, -np.maximum(exponents, -1000))  # squares stay finite
    missing, count = np.isnan(values), values.shape[1]
    if missing.any():
        values = np.where(missing, np.nanmedian(values, axis=1, keepdims=True), values)
    ranks, ties, order = ranked(values)
    places = [0, count // 10, (count - 1) // 2, count // 2, -1 - count // 10, -1]
    least, low, below, above, high, most = values.take(order[:, places]).T[..., None]
    values -= (above + below) / 2
    yield standardised(values)
    values /= np.where(high > low, (high - low) / 2.56, most - least)
    far = np.abs(values) > _FAR
    values[far] = np.sign(values[far]) * (_FAR + np.log1p(np.abs(values[far]) - _FAR))
    shares = (ranks / (2 * count)).astype(np.float32)
    # A column that is nearly constant keeps a small spread, so that its few other values do not rule the distances.
    values = standardised(values) * np.minimum(1, 1.25 * np.sqrt(12 * shares.var(axis=1, keepdims=True, dtype=float)))
    yield values * _clumpiness(values, order)
    yield shares
    yield normal_table(count)[ranks]
    ties[missing] = 1
    yield ties


def _clumpiness(values: Floats, order: Integers) -> Floats:
    """For a column with gaps, its spread over that of its clumps. Stretched by it, noise columns do not blur them."""
    from scipy.special import ndtri

    count = values.shape[1]
    if count < 6 * _SLICES:
        return np.ones((len(values), 1))
    places = np.arange(1, _SLICES, 2) * count // (2 * _SLICES)
    places = np.concatenate([places, count - 1 - places[::-1]])
    widths = np.diff(values.take(order[:, places]).astype(np.float32), axis=1) / np.diff(ndtri((places + 0.5) / count))
    usual, inner = np.median(widths, axis=1, keepdims=True), widths[:, 1:-1]
    gaps = ((inner > 3 * usual) & (inner > 2 * np.maximum(widths[:, :-2], widths[:, 2:]))).sum(axis=1, keepdims=True)
    clumped = (gaps > 0) & (widths > 0).all(axis=1, keepdims=True)
    return np.where(clumped, np.clip((gaps + 1) / np.where(clumped, usual, 1), 1, _MOST_STRETCH), 1)


def _by_frequency(column: Floats, shuffle: Integers) -> Integers:
    """Equally common levels are numbered as they appear in the shuffled rows, whatever their names."""
    _, first, codes, counts = np.unique(column[shuffle], return_index=True, return_inverse=True, return_counts=True)
    numbers = np.empty(len(column), np.int32)
    numbers[shuffle] = np.argsort(np.lexsort((first, -counts)))[codes]
    return numbers


def indicators(codes: Integers, most: int) -> Integers:
    """A 0/1 variable for each level, or one for two levels. Levels seen once share one, as do those beyond `most`."""
    repeated = np.count_nonzero(np.bincount(codes) > 1)
    merged = np.minimum(codes, repeated)
    if merged.max() >= most:
        own = most // 2
        merged = np.where(merged < own, merged, own + merged % (most - own))
    count = int(merged.max()) + 1
    return merged == np.arange(1 if count <= 2 else 0, count)[:, None]


def level_coordinates(codes: Integers, most: int, rng: np.random.Generator) -> Floats:
    """At most `most` centred coordinates in which any two levels are equally far apart, or nearly so."""
    count = int(codes.max()) + 1
    if count == 2:
        places = np.array([[0, np.sqrt(3)]])
    elif count <= most:
        places = np.eye(count) * np.sqrt(1.5)
    else:
        places = rng.normal(size=(most, count))
        places *= np.sqrt(1.5) / np.linalg.norm(places, axis=0)
    return (places - places @ np.bincount(codes)[:, None] / len(codes))[:, codes]
