"""Finding what separates and what quotes the fields of a text file."""

import csv
import re
from collections import Counter

import attrs

from simframe.plugin import InputError
from simframe_tables.sources.limits import field_too_long
from simframe_tables.spellings import is_number, is_typed

_CANDIDATES = ("\t", ";", ",", "|")
_NAMED = {"tab": "\t", "\\t": "\t", "space": " "}
_LINES_JUDGED = 120
_CELLS_JUDGED = 30
_BYTES_JUDGED = 2**16
_FIELD_START, _FIELD_END = rb"(?<![^,;|\s])", rb"(?![^,;|\s])"
_SINGLY_QUOTED = re.compile(_FIELD_START + rb"'((?:[^'\\\n]|''|\\.){0,4096})'" + _FIELD_END)
_DOUBLY_QUOTED = re.compile(_FIELD_START + rb'"(?:[^"]|"")*+"' + _FIELD_END)
NO_SEPARATOR = "\x1f"


@attrs.frozen
class Record:
    line: int
    """Where it starts, from 1."""
    cells: list[str]


def with_plain_quotes(text: bytes) -> bytes:
    """Fields in single quotes, and escapes with a backslash, are rewritten with double quotes."""
    head = text[:_BYTES_JUDGED]
    opened = len(re.findall(_FIELD_START + rb"'", head)) if b"'" in head else 0
    closed = list(_SINGLY_QUOTED.finditer(head)) if opened else []
    rest = _SINGLY_QUOTED.sub(b"\0", head).rpartition(b"\n")[0] if closed else b""
    in_sentences = re.search(rb"[,;|\t]", rest) and re.search(rb"\w +\0|\0 +\w", rest)
    if closed and len(closed) >= 0.9 * opened and b'"' not in rest and not in_sentences:
        return _SINGLY_QUOTED.sub(lambda field: _quoted(re.sub(rb"\\(.)|'(')", rb"\1\2", field[1])), text)
    if b"\\" not in text:
        return text
    if b'\\"' in text and (strays := _count_stray_quotes(text)):
        doubled = re.sub(rb'\\(["\\])', lambda escape: b'""' if escape[1] == b'"' else escape[1], text)
        return doubled if _count_stray_quotes(doubled) < strays else text
    for mark in (b",", b";", b"\t") if b'"' not in head else ():
        widths = [(line.count(mark), line.count(b"\\" + mark)) for line in head.split(b"\n")[:-1] if mark in line]
        if len({every - escaped for every, escaped in widths}) == 1 < len({every for every, _ in widths}):
            return _without_escaped(mark, text)
    return text


def _without_escaped(mark: bytes, text: bytes) -> bytes:
    fields = re.compile(rb"(?:[^%b\n\\]|\\.)+" % mark)
    return fields.sub(lambda f: _quoted(f[0].replace(b"\\" + mark, mark)) if mark in f[0] else f[0], text)


def _quoted(field: bytes) -> bytes:
    return b'"' + field.replace(b'"', b'""') + b'"'


def _count_stray_quotes(text: bytes) -> int:
    return _DOUBLY_QUOTED.sub(b"", text).count(b'"')


def pads_quotes(lines: list[str], separator: str) -> bool:
    """Whether spaces stand between separators and opening quotes, so that the parser must skip them."""
    return separator == " " or any(re.search(rf'(^|{re.escape(separator)}) +"', line) for line in lines)


def split(lines: list[str], separator: str) -> list[Record]:
    if separator == " ":
        lines = [re.sub("^# +", "#", line.replace("\t", " ").strip()) + "\n" for line in lines]
    # A quote in a comment above the table opens no field.
    n_comments = next((count for count, line in enumerate(lines) if not line.startswith("#")), 0)
    lines = [line.replace('"', "") for line in lines[:n_comments]] + lines[n_comments:]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=pads_quotes(lines, separator))
    records, line = [], 1
    for cells in reader:
        records.append(Record(line, cells))
        line = reader.line_num + 1
    return records


def find_separator(lines: list[str], label: str, given: str | None) -> str:
    if given is not None:
        if len(given := _NAMED.get(given, given)) != 1 or given in '"\n\r' or not given.isascii():
            raise InputError(f"The separator must be one character, 'tab' or 'space', not {given!r}.")
        return given
    if declared := re.fullmatch(r'"?sep=([^"\w])"?\s*', lines[0], re.ASCII):
        return declared[1]
    lines = [line for line in lines if line.strip()]
    # The later lines are surely data, and the first ones may hold the header.
    judged = [line for line in lines[:_LINES_JUDGED] if not line.startswith("#")] or lines[:_LINES_JUDGED]
    if _is_one_column(judged):
        return NO_SEPARATOR
    fits = {separator: _fit(judged, separator) for separator in _CANDIDATES}
    best = max(fits, key=lambda separator: fits[separator])
    if fits[best] > 0:
        return best
    if _fit(judged, " ") > 1.2:
        return " "
    if fits[best] < 0:
        raise field_too_long(label)
    return NO_SEPARATOR


def _is_one_column(lines: list[str]) -> bool:
    """Values such as 1,5 or 3 May 2024, under a header that their commas or spaces do not split."""
    values = [line.strip() for line in lines[1:]]
    typed = sum(map(is_typed, values))
    if not values or typed < 0.8 * len(values):
        return False
    if any(re.search(r"^-0,|,0\d", value) for value in values):  # no pair of whole numbers is written so
        return is_number(lines[0].strip()) or "," not in lines[0]
    commas = {value.count(",") for value in values}
    n_without_comma = sum("," not in value for value in values)
    is_ragged = len(commas) > 1 and n_without_comma > len(values) / 20
    return "," not in lines[0] or is_ragged


def _fit(lines: list[str], separator: str) -> float:
    """Up to 1 for lines of one width, and up to 0.5 for fields that need no further splitting; 0 for one column."""
    try:
        rows = [record.cells for record in split(lines, separator)]
    except csv.Error:
        return -1
    body = rows[len(rows) // 2 :]
    width = Counter(map(len, body)).most_common(1)[0][0] if body else 0
    if width < 2:
        return 0
    even = [row for row in rows if len(row) == width]
    cells = [cell.strip() for row in even[-8:] for cell in row[:_CELLS_JUDGED]]
    one_name = separator == " " and len(rows[0]) == 1 and not lines[0].startswith('"')
    if one_name and (width == 2 or not any(map(is_number, cells))):
        return 0  # phrases under a header of one word
    whole = sum(is_number(cell) or not any(other in cell for other in _CANDIDATES) for cell in cells)
    return len(even) / len(rows) + whole / len(cells) / 2
