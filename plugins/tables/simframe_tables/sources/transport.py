"""SAS transport files: choosing one of their tables, and reading version 5 as SAS's note TS-140 lays it out.

pandas loses the last rows of such a file if their text is blank, and pyreadstat is not always installed.
"""

import re
import struct
from typing import Any

import numpy as np

from simframe.plugin import InputError, listing, suggestion
from simframe_tables.names import fold

_RECORD = 80
_MEMBER = re.compile(rb"HEADER RECORD\*{7}MEMB(ER|V8) +HEADER RECORD")
_OBSERVATIONS = b"HEADER RECORD*******OBS     HEADER RECORD"
_DESCRIPTION = struct.Struct(">hxxhxx8s40x8s20xi")
"""Of a variable: its type, length, name, format and place in a row."""
_NUMERIC = 1


def chosen_member(content: bytes, label: str, name: str | None) -> bytes:
    """Give the file with its only table, or with only the table of this name."""
    starts = [found.start() for found in _MEMBER.finditer(content) if found.start() % _RECORD == 0]
    name_length = 8 if b"LIBRARY" in content[:40] else 32
    members = {}
    for start, end in zip(starts, [*starts[1:], len(content)], strict=True):
        own_name = content[start + 2 * _RECORD + 8 :][:name_length].decode("latin-1").strip()
        members[own_name] = content[: starts[0]] + content[start:end]
    names = [own for own in members if name is None or fold(own) == fold(name)]
    if not names:
        raise InputError(f"{label} has no table {name!r}. {suggestion(name, members)}")
    if len(names) > 1:
        raise InputError(f"{label} holds several tables: {listing(names)}. Name one, as in {label}::{names[0]}.")
    return members[names[0]]


def read_version_5(content: bytes, label: str, encoding: str | None) -> tuple[Any, list[str]]:
    """Give the one table as a data frame, and each column's format."""
    import pandas as pd

    description_length = int(content[3 * _RECORD + 74 : 3 * _RECORD + 78])
    n_variables = int(content[7 * _RECORD + 54 : 7 * _RECORD + 58])
    variables = [_DESCRIPTION.unpack_from(content, 8 * _RECORD + j * description_length) for j in range(n_variables)]
    body = content[content.index(_OBSERVATIONS) + _RECORD :]
    rows = _rows(body, sum(length for _, length, *_ in variables), label)
    columns = {}
    for kind, length, name, _, place in variables:
        cells = rows[:, place : place + length]
        values = _numbers(cells) if kind == _NUMERIC else _texts(cells, encoding)
        columns[name.decode("latin-1").strip()] = values
    return pd.DataFrame(columns), [declared.decode("latin-1") for *_, declared, _ in variables]


def _rows(body: bytes, width: int, label: str) -> Any:
    """The last record is filled up with blanks, so only a row that is all blank within it is none."""
    n_rows = len(body) // width
    if body[n_rows * width :].strip():
        raise InputError(f"{label} ends in the middle of a row, so it is cut short. Export it again.")
    while n_rows and len(body) - (n_rows - 1) * width < _RECORD and body[(n_rows - 1) * width :].isspace():
        n_rows -= 1
    return np.frombuffer(body, np.uint8, n_rows * width).reshape(n_rows, width)


def _numbers(cells: Any) -> Any:
    """Read IBM's floats: a sign, a power of 16 and 56 bits. A missing value is a letter or a dot, and then zeros."""
    padded = np.zeros((len(cells), 8), np.uint8)
    padded[:, : cells.shape[1]] = cells
    first = padded[:, 0].astype(int)
    fraction = padded.view(">u8")[:, 0] & np.uint64(2**56 - 1)
    sizes = np.ldexp(fraction.astype(float), 4 * (first % 128 - 64) - 56)
    is_missing = (fraction == 0) & (first % 128 != 0) & (first != ord("@"))
    return np.where(is_missing, np.nan, np.where(first >= 128, -sizes, sizes))


def _texts(cells: Any, encoding: str | None) -> list[str | None]:
    words = [word.rstrip() for word in np.ascontiguousarray(cells).view(f"S{cells.shape[1]}")[:, 0].tolist()]
    try:
        return [word.decode(encoding or "utf-8") or None for word in words]
    except UnicodeDecodeError:
        if encoding:
            raise
        return [word.decode("cp1252", "replace") or None for word in words]
