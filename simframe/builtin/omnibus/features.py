"""Label-free features: numbers for each row whose mean differs between samples that differ in some way."""

from collections.abc import Iterator

import numpy as np

from simframe.builtin.omnibus.axes import Axes, principal_axes
from simframe.builtin.omnibus.columns import Columns
from simframe.builtin.omnibus.neighbourhoods import Neighbourhoods
from simframe.builtin.omnibus.scores import in_parts, normal_scores, standardised
from simframe.plugin import Floats, Integers

Families = Iterator[tuple[str, Floats]]
WAVES = 8
_MOST_AXES = 64
_MOST_SCREENED = 1500


def of_columns(columns: Columns, levels: list[Integers]) -> Families:
    for part in in_parts(*columns.normal.shape):
        normal, ties = columns.normal[part], columns.ties[part]
        yield "level", normal
        yield "spread", normal**2
        yield "tail", np.maximum(normal - 1.3, 0)
        yield "tail", np.maximum(-normal - 1.3, 0)
        for order in range(1, WAVES + 1):
            yield f"wave {order}", np.cos(np.float32(np.pi * order) * columns.shares[part])
        tied = ties[ties.max(axis=1) > ties.min(axis=1)]
        yield "ties", np.log(tied)
    for codes, marks in zip(columns.categories, levels, strict=True):
        for part in in_parts(*marks.shape):
            yield "category", marks[part]
        if codes.max() > 3:
            yield "ties", np.log(np.bincount(codes))[None, codes]
    if len(columns.normal):
        yield "radius", normal_scores(_squared_lengths(columns.normal))


def of_pairs(columns: Columns, levels: list[Integers], most: int) -> Families:
    """Products of two columns. Of too many pairs, those most correlated in the pooled rows are taken."""
    marks = [marks[:12] for marks in levels]
    variables = np.concatenate([columns.normal, *marks], dtype=np.float32)[:_MOST_SCREENED]
    owners = np.repeat(np.arange(len(columns.normal) + len(marks)), [1] * len(columns.normal) + list(map(len, marks)))
    for part in in_parts(*variables.shape):
        variables[part] = standardised(variables[part].astype(float))
    first, second = np.triu_indices(len(variables), 1)
    apart = owners[first] != owners[second]
    first, second = first[apart], second[apart]
    if len(first) > most:
        whole = np.rint(variables * 64).astype(float)
        chosen = np.argsort(-np.abs(whole @ whole.T)[first, second], kind="stable")[:most]
        first, second = first[chosen], second[chosen]
    n_rows = variables.shape[1]
    for part in in_parts(len(first), n_rows):
        yield "product", np.clip(variables[first[part]] * variables[second[part]], -8, 8)
    if 3 * len(first) <= most // 2:
        bent = np.abs(variables)
        bent -= bent.mean(axis=1, keepdims=True, dtype=float).astype(np.float32)
        graded = len(columns.normal)
        for left, right, kept in (
            (bent, variables, first < graded),
            (variables, bent, second < graded),
            (bent, bent, second < graded),
        ):
            for part in in_parts(np.count_nonzero(kept), n_rows):
                yield "bent product", left[first[kept][part]] * right[second[kept][part]]


def of_axes(axes: Axes) -> Families:
    if len(axes.components) < 2:
        return
    yield "whitened radius", normal_scores(_squared_lengths(axes.components))
    scores = normal_scores(axes.components[: None if axes.reliable else 8])
    yield "main axis", scores[:2]
    yield "main axis spread", scores[:2] ** 2
    if axes.reliable:
        yield "axis", scores
        yield "axis spread", scores**2
        residuals = normal_scores(axes.residuals())
        yield "residual", residuals
        yield "residual spread", residuals**2
        yield "residual radius", normal_scores(_squared_lengths(residuals))


def of_neighbourhoods(near: Neighbourhoods, remoteness: Floats) -> Families:
    outlying = normal_scores(remoteness[None])
    yield "remoteness", outlying
    sparseness = normal_scores(np.stack([near.lengths[:, :count].mean(axis=1) for count in (2, 12)]))
    yield "sparseness", sparseness
    yield "outliers", np.maximum(np.vstack([outlying, sparseness[1:]]) - 1.3, 0)


def of_offsets(near: Neighbourhoods, coordinates: Floats, most: int) -> Families:
    """Where each row lies relative to the rows around it: the shape of clusters and curves, wherever they are."""
    offsets = near.offsets(coordinates)
    axes = principal_axes(offsets)
    if not axes.reliable or not 0 < len(axes.components) <= _MOST_AXES:
        return
    yield "offset radius", normal_scores(_squared_lengths(axes.components))
    scores = normal_scores(axes.residuals())
    yield "offset", scores
    yield "offset spread", scores**2
    first, second = np.triu_indices(len(scores), 1)
    if len(first) <= most:
        for part in in_parts(len(first), scores.shape[1]):
            yield "offset product", scores[first[part]] * scores[second[part]]


def _squared_lengths(variables: Floats) -> Floats:
    return np.einsum("ij,ij->j", variables, variables, dtype=float)[None]
