"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from importlib.util import find_spec
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, Reading, listing, suggestion
from simframe_tables.names import fold, role_names
from simframe_tables.sources.dialect import Record
from simframe_tables.sources.grid import find_habits
from simframe_tables.sources.layout import find_layout
from simframe_tables.sources.limits import max_bytes
from simframe_tables.sources.opening import File, require
from simframe_tables.sources.raw import raw_column
from simframe_tables.sources.source import Source
from simframe_tables.sources.trimming import Body, to_source

_HEAD_ROWS = 1000
_BYTES_PER_CELL = 64
_CLEARLY_LARGER = 4
Merged = list[tuple[tuple[int, int], tuple[int, int]]]
"""The first and last cell of each merged range, as row and column from 0."""


def read_workbook(file: File, reading: Reading) -> Source:
    import pandas as pd

    label, sheet = file.label, file.part or reading.read.sheet
    slow = find_spec("openpyxl") and not find_spec("python_calamine")
    require("openpyxl" if slow else "python-calamine", label)
    _check_extent(file.content, label)
    options = {"engine": "openpyxl", "engine_kwargs": {"read_only": False}} if slow else {"engine": "calamine"}
    book = pd.ExcelFile(io.BytesIO(file.content), **options)
    names = (
        _visible_sheets(book, slow=bool(slow))
        if sheet is None
        else [name for name in book.sheet_names if fold(name) == fold(sheet)]
    )
    if not names:
        raise InputError(f"{label} has no sheet {sheet!r}. {suggestion(sheet, book.sheet_names)}")
    grids = {
        name: pd.read_excel(book, name, header=None, dtype=object, na_values=[""], keep_default_na=False)
        for name in names
    }
    name, notices = _choose_sheet(grids, label, reading)
    if slow:
        ranges = book.book[name].merged_cells
        merged = [((r.min_row - 1, r.min_col - 1), (r.max_row - 1, r.max_col - 1)) for r in ranges]
    else:
        merged = book.book.get_sheet_by_name(name).merged_cell_ranges or []
    source = _from_cells(grids[name].to_numpy(object, copy=True, na_value=""), merged, label, reading)
    return attrs.evolve(source, notices=notices + source.notices)


def _visible_sheets(book: Any, *, slow: bool) -> list[str]:
    """A hidden sheet is read only if it is named."""
    if slow:
        return [sheet.title for sheet in book.book.worksheets if sheet.sheet_state == "visible"]
    hidden = {sheet.name for sheet in book.book.sheets_metadata if "hidden" in str(sheet.visible).lower()}
    return [name for name in book.sheet_names if name not in hidden]


def _check_extent(content: bytes, label: str) -> None:
    """A reader allocates the whole rectangle that a sheet spans, however empty."""
    if not content.startswith(b"PK"):
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            cells = re.findall(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(member))
            letters = max((column for column, _ in cells), key=lambda column: (len(column), column), default=b"")
            width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
            if cells and width * int(cells[-1][1]) * _BYTES_PER_CELL > max_bytes():
                raise InputError(
                    f"A sheet of {label} reaches to column {letters.decode()} and row {cells[-1][1].decode()}, which "
                    "would not fit in memory. Delete stray cells far from the table, or save it as CSV."
                )


def _choose_sheet(grids: dict[str, Any], label: str, reading: Reading) -> tuple[str, tuple[str, ...]]:
    sizes = {name: int(grid.notna().to_numpy().sum()) for name, grid in grids.items()}
    filled = sorted((name for name in grids if sizes[name]), key=lambda name: -sizes[name])
    if not filled:
        raise InputError(f"{label} has no rows. Export the table again.")
    if len(filled) == 1:
        return filled[0], ()
    wanted = role_names(reading)
    fitting = [name for name in filled if wanted <= {fold(str(cell)) for cell in grids[name].head(50).to_numpy().flat}]
    fitting = fitting or filled
    if len(fitting) > 1 and sizes[fitting[0]] < _CLEARLY_LARGER * sizes[fitting[1]]:
        raise InputError(f"{label} has tables on the sheets {listing(fitting)}. Choose with --sheet or FILE::SHEET.")
    return fitting[0], (f"{label} has several sheets, and {fitting[0]!r} was read. To change that, set --sheet.",)


def _from_cells(cells: Any, merged: Merged, label: str, reading: Reading) -> Source:
    merged = [(first, last) for first, last in merged if first[0] < len(cells) and first[1] < cells.shape[1]]
    for (top, left), (bottom, _) in merged:
        cells[top : bottom + 1, left] = cells[top, left]
    used = np.flatnonzero((cells != "").any(axis=0))
    head = cells[:_HEAD_ROWS, used].tolist()
    layout = find_layout([Record(line, list(map(str, row))) for line, row in enumerate(head, 1)], label, reading)
    for (top, left), (bottom, right) in merged:
        # A title or a note that spans the table stays one cell.
        if top >= layout.start and (cells[top] != "").sum() > 1:
            cells[top : bottom + 1, left : right + 1] = cells[top, left]
    # Only text cells have a spelling; the sheet's real numbers say nothing about it.
    texts = [Record(0, [cell if isinstance(cell, str) else "0" for cell in row]) for row in head[layout.start :]]
    habits = find_habits(texts, None, reading)[0]
    written = cells[layout.start :, used].T
    body = Body(
        label,
        [raw_column([None if cell in habits.missing else cell for cell in column]) for column in written],
        lambda: np.arange(layout.start, len(cells)) + 1,
        lambda position: raw_column([None if cell == "" else cell for cell in written[position]]),
        lambda lines: (cells[lines - 1] == "").all(axis=1),
    )
    return to_source(body, layout, habits, reading.nan_policy)
