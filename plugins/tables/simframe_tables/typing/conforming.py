"""Reading later data by a saved schema. What does not fit is reported, and never raised."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from simframe.plugin import Floats, InputError
from simframe_tables.sources.raw import Coded
from simframe_tables.sources.source import Source
from simframe_tables.spellings import TRUTH, is_missing_among_numbers
from simframe_tables.typing.cells import Cells, Numbers, Words, as_words, read_cells
from simframe_tables.typing.column import Column
from simframe_tables.typing.encoders import Encoders
from simframe_tables.typing.graded import read_leniently
from simframe_tables.typing.labels import with_known_levels
from simframe_tables.typing.schema import ColumnType, Schema

Mismatch = dict[str, Any]
"""A `column`, a `problem`, the `rows` of the input that have it, and some `examples` of what they hold.
If those cannot be read, `cells` has the text of each."""
_MOST_EXAMPLES = 5
_TRUTHS = {**TRUTH, "0": 0.0, "1": 1.0, "0.0": 0.0, "1.0": 1.0}


def conform(
    sources: Sequence[Source], schema: Schema, encoders: Encoders, spoken_for: Sequence[str] | None
) -> tuple[list[Column], list[Mismatch]]:
    """The schema's columns of these sources, and what did not fit.

    A column is "added" if neither the schema nor `spoken_for` has it. With None, no such column is looked for.
    """
    columns: list[Column] = []
    mismatches: list[Mismatch] = []
    for expected in schema.columns:
        found = [_cells_of(source, expected.name) for source in sources]
        if absent := _rows_of(sources, [cells is None for cells in found]):
            mismatches.append(_mismatch(expected.name, "missing", absent))
        parts = [cells or _blank(source, expected.name) for source, cells in zip(sources, found, strict=True)]
        if expected.encoding:
            columns += encoders.encode(parts, expected.name, expected.encoding.type, expected.encoding)
        else:
            columns.append(_conformed(parts, expected, mismatches))
    if spoken_for is not None:
        known = [*(column.name for column in schema.columns), *schema.left_out, *spoken_for]
        mismatches += _added(sources, known)
    return columns, mismatches


def _cells_of(source: Source, name: str) -> Cells | None:
    """None also for a column that is there twice, or holds what no column can."""
    with suppress(InputError):
        if (position := source.find(name)) is not None:
            return read_cells(source, position)
    return None


def _blank(source: Source, name: str) -> Cells:
    empty = Coded(np.full(source.n_rows, -1), [])
    return read_cells(Source(source.label, [empty], source.n_rows, [name]), 0)


def _rows_of(sources: Sequence[Source], chosen: Sequence[bool]) -> list[int]:
    return np.flatnonzero(np.repeat(chosen, [source.n_rows for source in sources])).tolist()


def _added(sources: Sequence[Source], known: Sequence[str]) -> list[Mismatch]:
    extras = []
    for source in sources:
        places = {place for name in known for place in source.find_all(name)}
        extras.append([name for place, name in enumerate(source.names) if place not in places])
    names = dict.fromkeys(name for own in extras for name in own)
    return [_mismatch(name, "added", _rows_of(sources, [name in own for own in extras])) for name in names]


def _conformed(parts: Sequence[Cells], expected: ColumnType, mismatches: list[Mismatch]) -> Column:
    if expected.kind in ("nominal", "ordered"):
        column = with_known_levels(parts, expected.name, expected.levels)
        is_new = column.values >= len(expected.levels)
        if expected.kind == "nominal":
            if is_new.any() and expected.levels:
                new_levels = column.levels[len(expected.levels) :]
                mismatches.append(_mismatch(expected.name, "new levels", np.flatnonzero(is_new).tolist(), new_levels))
            return column
        values, unread = np.where(is_new, np.nan, column.values), is_new  # a new level has no place in the order
    else:
        each = [_truths(part) if expected.kind == "boolean" else read_leniently(part, expected.kind) for part in parts]
        values = np.concatenate([own for own, _ in each])
        unread = np.concatenate([strays for _, strays in each]) | np.isinf(values)
        values[unread] = np.nan
    if unread.any():
        problem = "retyped" if np.isnan(values).all() else "unreadable"
        cells = _spelt(parts, unread)
        rows = np.flatnonzero(unread).tolist()
        mismatches.append(_mismatch(expected.name, problem, rows, list(dict.fromkeys(cells))) | {"cells": cells})
    return Column(expected.name, expected.kind, values, expected.levels)


def _truths(part: Cells) -> tuple[Floats, Any]:
    """The cells as 0 and 1, and which rows hold anything else."""
    if isinstance(part, Numbers):
        return part.values, ~np.isnan(part.values) & ~np.isin(part.values, (0, 1))
    values = part.spread([_TRUTHS.get(word.casefold(), np.nan) for word in part.words])
    is_word = part.spread([not is_missing_among_numbers(word) for word in part.words]) == 1
    return values, is_word & np.isnan(values)


def _spelt(parts: Sequence[Cells], chosen: Any) -> list[str]:
    """The cells of the chosen rows, as they were written."""
    ends = np.cumsum([part.source.n_rows for part in parts])
    spelt: list[str] = []
    for part, rows in zip(parts, np.split(chosen, ends[:-1]), strict=True):
        if rows.any():
            words: Words = as_words(part)
            spelt += [words.words[code] if code >= 0 else "" for code in words.codes[rows].tolist()]
    return spelt


def _mismatch(column: str, problem: str, rows: list[int], examples: Sequence[str] = ()) -> Mismatch:
    return {"column": column, "problem": problem, "rows": rows, "examples": list(examples[:_MOST_EXAMPLES])}
