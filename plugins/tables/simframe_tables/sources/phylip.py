"""Distances in PHYLIP's layout: the number of rows, and then each row's name and its distances."""

import re
from collections.abc import Iterator

import numpy as np

from simframe.plugin import InputError
from simframe_tables.sources.limits import check_shape
from simframe_tables.sources.opening import File
from simframe_tables.sources.source import Source
from simframe_tables.spellings import is_number

_COUNT_AND_NAME = re.compile(rb"\s*(\d{1,7})[ \t]*\n\s*\S")
_LINES_JUDGED = 4
_STRICT_NAME = 10
"""The first programs give a name so many characters, and no space need follow."""


def read_phylip(file: File) -> Source | None:
    """Read a square matrix or either triangle. None if the text is something else."""
    start = _COUNT_AND_NAME.match(file.content)
    first_lines = [line.split() for line in file.content.split(b"\n", _LINES_JUDGED + 1)[1 : _LINES_JUDGED + 1]]
    if (
        not start
        or int(start[1]) < 3
        or not any(len(line) > 1 and is_number(line[-1].decode()) for line in first_lines)
    ):
        return None
    n_rows = int(start[1])
    lines = [line for line in file.whole().decode().split("\n") if line.strip()][1:]
    if len(lines) >= n_rows:
        check_shape(file.label, n_rows, n_rows)
        for rows, columns in _layouts(n_rows):
            for is_strict in (False, True):
                if found := _parsed(lines, np.bincount(rows, minlength=n_rows).tolist(), is_strict=is_strict):
                    names, values = found
                    matrix = np.zeros((n_rows, n_rows))
                    matrix[columns, rows] = values
                    matrix[rows, columns] = values
                    return Source(file.label, matrix, n_rows, index=names)
    if [len(line) for line in first_lines[:3]] == [1, 2, 3] or len(first_lines[0]) == n_rows + 1:
        raise InputError(
            f"{file.label} starts like a PHYLIP matrix of {n_rows} rows, but its lines do not hold their distances. "
            "It may be cut short; export it again."
        )
    return None


def _layouts(n_rows: int) -> Iterator[tuple[np.ndarray, ...]]:
    """Give the row and column of each value, for a square and for the triangles without and with the diagonal."""
    yield np.tril_indices(n_rows, n_rows)
    for gap in (1, 0):
        yield np.tril_indices(n_rows, -gap)
        yield np.triu_indices(n_rows, gap)


def _parsed(lines: list[str], counts: list[int], *, is_strict: bool) -> tuple[list[str], list[float]] | None:
    """Give the names and all values, if each row has its count of them. A row may go on over several lines."""
    remaining = iter(lines)
    names: list[str] = []
    values: list[float] = []
    try:
        for count in counts:
            line = next(remaining)
            name, *cells = [line[:_STRICT_NAME], *line[_STRICT_NAME:].split()] if is_strict else _split(line)
            while len(cells) < count:
                cells += next(remaining).split()
            if len(cells) > count:
                return None
            names.append(name.strip())
            values += map(float, cells)
    except (StopIteration, ValueError):
        return None
    return (names, values) if next(remaining, None) is None else None


def _split(line: str) -> list[str]:
    return [cell for cell in line.split("\t") if cell.strip()] if "\t" in line else line.split()
