"""CSV, TSV and their kin. The first lines settle the dialect, and pandas parses the rest."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, Integers, Reading, map_by_size, plural
from simframe_tables.names import fold, role_names
from simframe_tables.sources.dialect import NO_SEPARATOR, Record, find_separator, pads_quotes, split, with_plain_quotes
from simframe_tables.sources.grid import find_habits
from simframe_tables.sources.layout import find_layout
from simframe_tables.sources.limits import NoRowsError, check_shape, field_too_long
from simframe_tables.sources.opening import File, count_lines
from simframe_tables.sources.raw import LARGEST_EXACT, Coded, Raw, raw_column
from simframe_tables.sources.source import Source
from simframe_tables.sources.trimming import Body, to_source, too_many_fields
from simframe_tables.spellings import is_number, is_typed, is_word

_OPENING_QUOTE = re.compile(rb'(^|[,;|\s])"')
_HEAD_LINES = 1000
_HEAD_BYTES = 2**18
_FEWEST_HEAD_LINES = 30
_EXACT_FLOATS_UP_TO = 2**24
"""Before pandas 3.1 the fast float parser can be off in the last digit, so it is kept for files above this size."""


def read_delimited(file: File, reading: Reading) -> Source:
    label = file.label
    text, comments = _without_inner_comments(with_plain_quotes(file.content))
    head = _head(text)
    lines = [line.decode() for line in head]
    if not any(map(str.strip, lines)):
        raise NoRowsError(f"{label} has no rows. Export the table again.")
    separator = find_separator(lines, label, reading.read.separator)
    try:
        records = split(lines, separator)
    except csv.Error:
        raise field_too_long(label) from None
    layout = find_layout(records, label, reading)
    data = records[layout.start :]
    if not any(record.cells for record in data):
        raise NoRowsError(f"{label} has a header but no rows. Export it again, or if it has no header, set --header 0.")
    width = max(len(layout.names or ()), *(len(record.cells) for record in data))
    check_shape(label, file.n_lines or count_lines(text), width)
    habits, as_text = find_habits(data, separator, reading)
    as_text |= _labels_like_numbers(layout.names or (), data[0].cells, reading)
    above = head[: data[0].line - 1]
    same = text is file.content and len(text) > _HEAD_BYTES and all(line.count(b'"') % 2 == 0 for line in above)
    options = {
        "sep": r"\s+" if separator == " " else separator,
        "skipinitialspace": pads_quotes(lines, separator),
        "decimal": habits.decimal if habits.decimal and habits.decimal != separator else ".",
        "skip_blank_lines": width > 1,
    }
    parser = _Parser(
        label,
        file.whole if file.n_lines else lambda: text,
        above,
        separator,
        width,
        options,
        file.on_disk if same else None,
    )
    columns = parser.columns(sorted(habits.missing), as_text)
    body = Body(label, columns, cache(lambda: parser.line_numbers(columns)), parser.written, parser.is_bare)
    _refuse_swallowed_rows(body, separator)
    source = to_source(body, layout, habits, reading.nan_policy)
    notices = _about_wide_lines(source, data, parser) + _about_comments(source, comments, separator)
    return attrs.evolve(source, notices=(*source.notices, *notices))


def _labels_like_numbers(names: Sequence[str], row: list[str], reading: Reading) -> set[int]:
    """They must be read as text, to keep their spelling. Words are anyway, and naming a type slows pandas down."""
    labels = role_names(reading, "label", "id")
    cells = enumerate(zip(names, row, strict=False))
    words = {column for column, (name, cell) in cells if fold(name) in labels and is_word(cell.strip())}
    return {j for j, name in enumerate(names) if fold(name) in labels} - words


def _without_inner_comments(text: bytes) -> tuple[bytes, dict[int, bytes]]:
    """Blank the comments between rows, which may hold separators. Those on top may hold the header."""
    start = re.match(rb"(?:#.*\n|\n)*", text).end()  # type: ignore[union-attr]
    if b"#" not in text or not 0 < text.count(b"\n# ", start) <= text.count(b"\n") / 5:
        return text, {}
    lines, n_above = text.split(b"\n"), text.count(b"\n", 0, start)
    comments = {}
    is_in_quotes = False
    for number, line in enumerate(lines[n_above:], n_above + 1):
        if line.startswith(b"# ") and not is_in_quotes:
            comments[number] = line
        elif line.count(b'"') % 2 and (is_in_quotes or _OPENING_QUOTE.search(line)):
            is_in_quotes = not is_in_quotes
    return b"\n".join(b"" if number in comments else line for number, line in enumerate(lines, 1)), comments


def _about_comments(source: Source, comments: dict[int, bytes], separator: str) -> list[str]:
    width, fields = len(source.names), {n: line[2:].decode().split(separator) for n, line in comments.items()}
    wide = {line: [cell.strip() for cell in cells] for line, cells in fields.items() if len(cells) >= width}
    rows = [line for line, cells in wide.items() if len(cells) == width > 1 or any(map(is_typed, cells))]
    about = f"{plural(len(rows), 'line')} that could be data, from line {min(rows, default=0)}"
    return [f"Skipped as comments in {source.label}: {about}. To use such a line, remove its #."] if rows else []


def _about_wide_lines(source: Source, data: list[Record], parser: "_Parser") -> list[str]:
    """A separator too many ends a line harmlessly, unless it has pushed values into a last column with gaps."""
    usual = max(Counter(len(record.cells) for record in data if record.cells).most_common(1)[0][0], len(source.names))
    wide = [r.line for r in data if len(r.cells) > usual and r.cells[len(source.names) - 1].strip()] + parser.wide_lines
    if not wide or (share := source.column(-1).filled().mean()) == 1:
        return []
    if share < 0.5:
        raise too_many_fields(source.label, wide[0])
    return [f"Line {wide[0]} of {source.label} has more fields than the others. Check that its values are not shifted."]


def _head(text: bytes) -> list[bytes]:
    lines: list[bytes] = []
    stream = io.BytesIO(text)
    while len(lines) < _HEAD_LINES and (len(lines) < _FEWEST_HEAD_LINES or stream.tell() < _HEAD_BYTES):
        if not (line := stream.readline()):
            break
        lines.append(line)
    return lines


@attrs.define(slots=False)
class _Parser:
    label: str
    text: Callable[[], bytes]
    above: list[bytes]
    """The lines before the first row."""
    separator: str
    width: int
    options: dict[str, Any]
    path: Any
    """A file with the same rows. pandas parses a path, but not a stream, on several cores."""
    wide_lines: list[int] = attrs.Factory(list)

    def columns(self, missing: list[str], as_text: set[int]) -> list[Raw]:
        frame = self._parse(dtype=dict.fromkeys(as_text, str) or None, na_values=missing)
        if unsure := {j for j, column in frame.items() if j not in as_text and _is_misread(column)}:
            frame = self._parse(dtype=dict.fromkeys(as_text | unsure, str), na_values=missing)
        return map_by_size(raw_column, [column for _, column in frame.items()], len(frame) * min(self.width, 20))

    def written(self, position: int) -> Raw:
        with suppress(InputError):  # pandas picks no column if all rows stop before the header does
            return raw_column(self._parse(dtype=str, usecols=[position], na_values=[""])[position])
        return raw_column(self._parse(dtype=str, na_values=[""])[position])

    def line_numbers(self, columns: list[Raw]) -> Integers:
        """The line on which each row starts. A quoted line break moves all later rows down."""
        blank = " \t".replace(self.separator.strip(" "), "") if self.options["skip_blank_lines"] else None
        numbered = enumerate(self._lines[len(self.above) :], len(self.above) + 1)
        starts = np.array([number for number, line in numbered if blank is None or line.strip(blank.encode())])
        breaks = re.compile("\n" if blank is None else rf"\n(?![{blank}]*\n)")
        spans = np.ones(len(columns[0].filled()), int)
        for column in columns if len(starts) > len(spans) else ():
            if isinstance(column, Coded):
                spans += np.array([*(len(breaks.findall(str(word))) for word in column.distinct), 0])[column.codes]
        return starts[np.minimum(np.cumsum(spans) - spans, len(starts) - 1)]

    def is_bare(self, lines: Integers) -> Any:
        filler, written = b' \t"' + self.separator.encode(), [self._lines[line - 1] for line in lines.tolist()]
        return np.array([not line.strip(filler) and line != b'""' for line in written], bool)

    @cached_property
    def _lines(self) -> list[bytes]:
        return self.text().split(b"\n")

    def _parse(self, **options: Any) -> Any:
        import pandas as pd

        stream = io.BytesIO(b"" if self.path else self.text())
        size = self.path.stat().st_size if self.path else len(stream.getvalue())
        stream.seek(sum(map(len, self.above)))
        if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1) and size <= _EXACT_FLOATS_UP_TO:
            options["float_precision"] = "round_trip"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", pd.errors.DtypeWarning)
                warnings.simplefilter("ignore", pd.errors.ParserWarning)
                return pd.read_csv(
                    self.path.absolute() if self.path else stream,
                    skiprows=len(self.above) if self.path else 0,
                    compression=None,
                    header=None,
                    names=range(self.width),
                    index_col=False,
                    keep_default_na=False,
                    **self.options,
                    **options,
                )
        except (ValueError, OverflowError) as error:
            wide = re.search(r"fields in line (\d+), saw (\d+)", str(error))
            if self.path:  # the stream's errors count lines from the first row
                self.path = None
            elif wide and len(self.wide_lines) < 3 and int(wide[2]) <= 2 * self.width + 8:
                self.width = int(wide[2])  # perhaps only separators at the end of a line
                self.wide_lines.append(int(wide[1]) + len(self.above))
            elif wide:
                line = (self.wide_lines or [int(wide[1]) + len(self.above)])[0]
                cells = self._lines[line - 1].decode().split(self.separator)
                raise too_many_fields(self.label, line, cells) from None
            elif match := re.search(r"inside string starting at row (\d+)", str(error)):
                raise _open_quote(self.label, int(match[1]) + len(self.above) + 1) from None
            else:
                reason = str(error).strip()
                raise InputError(f"{self.label} cannot be read as a table ({reason}). Set --separator.") from None
        return self._parse(**options)


def _is_misread(column: Any) -> bool:
    """pandas infers chunk by chunk, so a column with a late word comes back as a mixture.

    It also makes floats of long integers beside a gap.
    """
    from pandas.api.types import infer_dtype

    if column.dtype == float:
        return bool(LARGEST_EXACT < column.iloc[:_HEAD_LINES].abs().max() < 2**64)
    return column.dtype == object and infer_dtype(column, skipna=True) not in ("string", "empty", "boolean")


def _refuse_swallowed_rows(body: Body, separator: str) -> None:
    """Two stray quotes make one field of all the rows between them."""

    def holds_rows(word: str) -> bool:
        if "\n" not in word or word.count(separator) < (len(body.columns) - 1) * word.count("\n"):
            return False
        return sum(is_number(cell.strip()) for cell in word.replace("\n", separator).split(separator)) > 1

    for column in body.columns if separator not in (" ", NO_SEPARATOR) and len(body.columns) > 2 else ():
        if isinstance(column, Coded) and (rows := column.rows_where(holds_rows)).any():
            raise _open_quote(body.label, int(body.lines()[rows.argmax()]))


def _open_quote(label: str, line: int) -> InputError:
    return InputError(f"A quote near line {line} of {label} is not closed in its field. Remove it, or double it.")
