"""Giving all sources one plain column for each name: transposing, spreading vectors, numbering repeated names."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, listing
from simframe_tables.names import ROW_NAMES
from simframe_tables.sources.limits import check_shape
from simframe_tables.sources.objects import evaluated
from simframe_tables.sources.raw import Coded, Raw, Stored, raw_column
from simframe_tables.sources.source import Source, tidy_names
from simframe_tables.spellings import is_missing_among_numbers, is_number, label_of

TRANSPOSE_HINT = "If the columns are the observations, set transpose=True (--transpose)."
_VECTOR_TEXT = re.compile(r"\[[-+.,\deE\s]*\d[-+.,\deE\s]*\]")


def with_vectors_spread(source: Source) -> Source:
    """A column of equally long vectors becomes a column for each entry."""
    if isinstance(source.data, np.ndarray):
        return source
    matrices = [_stacked(raw, source) for raw in source.data]
    if all(matrix is None for matrix in matrices):
        return source
    columns: list[Raw] = []
    names, origins, families = [], [], {}
    for position, (name, matrix) in enumerate(zip(source.names, matrices, strict=True)):
        if matrix is not None:
            families[name] = [f"{name}[{entry}]" for entry in range(matrix.shape[1])]
        names += [name] if matrix is None else families[name]
        columns += [source.data[position]] if matrix is None else map(Stored, matrix.T)
        origins += [position] if matrix is None else [-1] * matrix.shape[1]
    if source.given_names is None:
        return attrs.evolve(source, data=columns, written=None)
    before = source.written
    written = before and (lambda position: columns[position] if origins[position] < 0 else before(origins[position]))
    return attrs.evolve(source, data=columns, given_names=names, families=families, written=written)


def _stacked(raw: Raw, source: Source) -> Any:
    if isinstance(raw, Stored) or not raw.distinct or raw.kind:
        return None
    cells = raw.distinct
    if hasattr(cells[0], "detach"):
        cells = list(map(evaluated, cells))
    if all(isinstance(cell, str) and _VECTOR_TEXT.fullmatch(cell) for cell in cells):
        cells = [cell[1:-1].replace(",", " ").split() for cell in cells]
        if len(cells[0]) < 3 and len(cells) < source.n_rows / 2:
            return None  # the names of a few intervals, such as [18, 30]
    elif not (hasattr(cells[0], "__array__") and np.ndim(cells[0])) and not isinstance(cells[0], list | tuple):
        return None
    elif isinstance(cells[0], tuple) and not any(isinstance(entry, float) for entry in cells[0]):
        return None  # a label of several parts
    try:
        matrix = np.array([cell.tolist() if getattr(cell, "dtype", None) == "O" else cell for cell in cells])
        matrix = matrix.reshape(len(cells), -1).astype(matrix.dtype if matrix.dtype.kind == "f" else float)
    except (ValueError, TypeError):
        return None
    check_shape(source.label, source.n_rows, matrix.shape[1])
    return np.vstack([matrix, np.full_like(matrix[:1], np.nan)])[raw.codes] if matrix.size else None


def with_repeats_numbered(source: Source) -> Source:
    counts = Counter(source.given_names or ())
    if len(counts) == len(source.given_names or ()):
        return source
    names, repeats = [], dict[str, list[str]]()
    for name in source.names:
        if counts[name] > 1:
            family = repeats.setdefault(name, [])
            family.append(name := f"{name} ({len(family) + 1})")
        names.append(name)
    notice = f"Repeated column names were numbered, and are matched in their order: {listing(repeats)}."
    families = {**source.families, **repeats}
    return attrs.evolve(source, given_names=names, families=families, notices=(*source.notices, notice))


def transposed(sources: Sequence[Source]) -> list[Source]:
    """The first column names the new columns if it is text, or if it is the only name that the sources share."""
    shared = set.intersection(*(set(source.given_names or ()) for source in sources))
    return [_transposed(source, len(sources) > 1 and shared == set(source.names[:1])) for source in sources]


def _transposed(source: Source, first_is_key: bool) -> Source:
    positions, names, notices = list(range(len(source.names))), source.index, source.notices
    if source.given_names and len(positions) > 1 and (first_is_key or _holds_names(source)):
        first = positions.pop(0)
        names = (source.written or source.column)(first).tolist()
    worded = [position for position in positions if _is_text(source.column(position))]
    if 0 < len(worded) < len(positions):
        notices += (f"Left out of {source.label} as descriptions: {listing(source.names[j] for j in worded)}.",)
        positions = sorted(set(positions) - set(worded))
    columns = [source.column(position) for position in positions]
    if all(isinstance(raw, Stored) and raw.values.dtype.kind in "iuf" for raw in columns):
        data: Any = np.array([raw.values for raw in columns if isinstance(raw, Stored)])
    else:
        data = [raw_column(list(row)) for row in zip(*(raw.tolist() for raw in columns), strict=True)]
    tidy = None if names is None else tidy_names(["" if name is None else label_of(name) for name in names])
    labels = source.given_names and [source.names[position] for position in positions]
    return Source(source.label, data, len(positions), tidy, source.habits, source.path, notices, labels)


def _holds_names(source: Source) -> bool:
    first = source.column(0)
    if isinstance(first, Coded):
        return _is_text(first) and len(first.distinct) > source.n_rows / 2
    rises = source.path is not None and source.n_rows > 7 and bool((first.values[1:] > first.values[:-1]).all())
    return source.names[0] == ROW_NAMES or bool(re.search(r"(?i:\bid|_id)$|[a-z]I[Dd]$", source.names[0])) or rises


def _is_text(raw: Raw) -> bool:
    cells = raw.distinct[:200] if isinstance(raw, Coded) else []
    words = sum(isinstance(c, str) and not is_number(c.strip()) and not is_missing_among_numbers(c) for c in cells)
    return 2 * words > len(cells)


def named_by_position(sources: list[Source]) -> list[Source]:
    """Sources without names take those of the first that has some."""
    if len(shapes := {source.row_shape for source in sources} - {()}) > 1:
        raise InputError(f"The samples' observations differ in shape: {listing(shapes)}. Give all one size and layout.")
    model = next((source for source in sources if source.given_names is not None), sources[0])
    named = []
    for source in sources:
        names = model.given_names
        if source.given_names is None:
            if names and names[0] == ROW_NAMES and len(source.names) == len(names) - 1:
                names = names[1:]
            if len(source.names) != len(names or model.names):
                n_dimensions = len(source.row_shape) + 1
                flat = f", once its {n_dimensions} dimensions are flattened" if source.row_shape else ""
                hint = f" {TRANSPOSE_HINT}" if source.n_rows == model.n_rows else ""
                raise InputError(
                    f"{model.label} has {len(model.names)} columns and {source.label} has {len(source.names)}{flat}. "
                    f"Give all samples the same columns, with one row for each observation.{hint}"
                )
            source = attrs.evolve(source, given_names=names, families=model.families) if names else source
        named.append(source)
    return named
