"""Distances that the user computed: square or condensed, labelled or not."""

import math
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Reading, listing
from simframe_tables.names import ROW_NAMES
from simframe_tables.pooling.matching import HEADER, match, own_labels
from simframe_tables.pooling.roles import parts_of
from simframe_tables.sources import read_sources
from simframe_tables.sources.raw import Coded, Stored
from simframe_tables.sources.source import Source
from simframe_tables.typing.inference import read_column

_ROUNDING = 2e-3


def read_matrix_source(samples: Sequence[Any], reading: Reading) -> Source:
    """The matrix as a source, with its row labels as its index."""
    sample = samples[0]
    if hasattr(type(sample), "toarray") or "Sparse[" in str(getattr(sample, "dtypes", "")):
        raise InputError(
            "A sparse matrix leaves distances out, and they would count as 0. Give all distances in a dense matrix, "
            "or give the rows themselves with the neighbours as graph=."
        )
    source = read_sources([sample], ["the table"], reading)[0]
    if len(source.names) == 1 and isinstance(raw := source.column(0), Stored):
        return attrs.evolve(Source(source.label, square := _expanded(raw.values), len(square)), path=source.path)
    # A first column that is one too many holds the labels, whatever the corner calls it.
    taken = {place for key in reading.roles.values() if isinstance(key, str) for place in source.find_all(key)}
    n_spare = len(source.names) - len(taken) - len(reading.exclude or ()) - source.n_rows
    may_be_labels = len(source.names) == source.n_rows + 1 or isinstance(source.column(0), Coded)
    if source.given_names and 0 not in taken and n_spare > 0 and may_be_labels:
        return attrs.evolve(source, given_names=[ROW_NAMES, *source.names[1:]])
    return source


def _expanded(condensed: Floats) -> Floats:
    from scipy.spatial.distance import squareform

    n_rows = (1 + math.isqrt(1 + 8 * len(condensed))) // 2
    if n_rows * (n_rows - 1) != 2 * len(condensed):
        raise InputError(
            f"A precomputed matrix must be square, or a vector of the N (N - 1) / 2 distances as pdist gives it. "
            f"No N gives {len(condensed)}."
        )
    return squareform(condensed.astype(float), checks=False)


def read_matrix(source: Source, reading: Reading, taken: Sequence[str]) -> Floats:
    """The distances, with the columns in the order of the rows."""
    spoken_for = {place for key in [*taken, *(reading.exclude or ()), ROW_NAMES] for place in source.find_all(key)}
    chosen = [place for key in reading.columns for place in source.find_all(key)] if reading.columns else None
    positions = [place for place in chosen or range(len(source.names)) if place not in spoken_for]
    names = [source.names[place] for place in positions]
    if isinstance(source.data, np.ndarray):
        matrix = source.data.astype(float, copy=False)[:, positions if spoken_for or chosen else slice(None)]
    else:
        columns = [read_column(parts_of([source], name), name) for name in names]
        numeric = columns and all(c.kind == "numeric" or np.isnan(c.values).all() for c in columns)
        matrix = np.column_stack([column.values for column in columns]) if numeric else np.empty(0)
    if matrix.shape != (source.n_rows, source.n_rows):
        raise InputError(
            f"A precomputed matrix must be square and numeric, and this one is {source.n_rows} x {len(names)}. "
            "Give the distances between all pooled rows."
        )
    if source.given_names and own_labels(source) and not _is_distances(matrix):
        matrix = _aligned(matrix, source, names)
    if (gaps := np.isnan(matrix)).any():  # one triangle is enough
        matrix = np.where(gaps, np.where(np.eye(len(matrix), dtype=bool), 0, matrix.T), matrix)
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        raise InputError(
            f"The distance between {source.where(row)} and row {column + 1} is {matrix[row, column]}, and distances "
            "must be finite. Leave out the rows for which it is undefined, or choose another distance."
        )
    return matrix


def _aligned(matrix: Floats, source: Source, names: list[str]) -> Floats:
    found = match([source], own_labels(source)[:1], Source(source.label, [], len(names), names), HEADER)
    if found.rows.min() >= 0 and not found.repeated:
        return matrix[:, found.rows]
    if found.rows.max() >= 0 and found.spare:
        raise InputError(
            f"The matrix has the rows {listing(found.absent())} and the columns {listing(found.spare)}, which have no "
            "partner. Give both axes the same labels."
        )
    return matrix


def _is_distances(matrix: Floats) -> bool:
    slack = _ROUNDING * np.fmax.reduce(np.abs(matrix[0]))
    is_hollow = np.abs(matrix.diagonal()).max() <= slack
    return bool(is_hollow and np.abs(matrix - matrix.T).max() <= slack)


def hint_at_distances(sources: Sequence[Source], columns: Sequence[Floats] | Floats) -> list[str]:
    """`columns` holds the values of each column that is compared."""
    start = 0
    for source in sources:
        rows, start = slice(start, start + source.n_rows), start + source.n_rows
        if len(columns) == source.n_rows > 2:
            block = np.array([column[rows] for column in columns])
            if np.isfinite(block).all() and block.min() > -1e-6 * block.max() < 0 and _is_distances(block):
                return [
                    f"{source.label} is square and symmetric with 0 on its diagonal, and its rows were compared as "
                    "data. If it holds distances, set distance='precomputed' (--distance precomputed)."
                ]
    return []
