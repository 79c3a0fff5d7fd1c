"""Removing what is in a file's table but is not data: empty rows and columns, repeated headers, comments, footers."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import attrs
import numpy as np

from simframe.plugin import InputError, Integers, map_by_size, plural
from simframe_tables.sources.intruders import find_footer, find_second_header, find_subtotals, is_header, second_table
from simframe_tables.sources.layout import TablePlace
from simframe_tables.sources.raw import Coded, Raw
from simframe_tables.sources.source import Habits, Source, tidy_names

_INSDC_TERMS = ("not applicable", "missing", "not collected", "not provided", "restricted access")
_MOST_SPACERS = 5


@attrs.frozen(eq=False)
class Body:
    """All that a file holds below its header."""

    label: str
    columns: list[Raw]
    lines: Callable[[], Integers]
    written: Callable[[int], Raw]
    is_bare: Callable[[Integers], Any]
    """Which of these lines, that hold no value, do not spell one as missing either."""


def to_source(body: Body, layout: TablePlace, habits: Habits, nan_policy: str | None) -> Source:
    """Keep the rows and columns that are data, and say what was skipped."""
    columns, label = body.columns, body.label
    names = None if layout.names is None else layout.names + [""] * (len(columns) - len(layout.names))
    filled = _find_filled(columns)
    kept_rows: Any = filled.any(axis=0)
    empty = np.flatnonzero(~kept_rows)
    used = np.flatnonzero(filled.any(axis=1)).tolist()
    notices = [*layout.notices, *(_drop_intruders(body, names, used, filled, kept_rows) if used else ())]
    if len(empty):
        has_gaps = len(used) == 1 or not filled[used][:, kept_rows].all()
        notices += _keep_missing_rows(body, empty, kept_rows, nan_policy, has_gaps=has_gaps)
    rows = slice(None) if kept_rows.all() else np.flatnonzero(kept_rows)
    named = {column for column, name in enumerate(names or ()) if name.strip()}
    kept = [column for column in range(len(columns)) if column in named or (filled[column] & kept_rows).any()]
    if layout.names is not None and (beyond := [j for j in kept if j >= len(layout.names)]):
        row = int((filled[beyond].any(axis=0) & kept_rows).argmax())
        cells = [raw[row : row + 1].tolist()[0] for raw in columns]
        raise too_many_fields(label, int(body.lines()[row]), cells if filled[beyond].sum() > len(beyond) else ())

    @cache
    def written(position: int) -> Raw:
        raw = body.written(kept[position])[rows]
        return _without_insdc_terms(raw) if kept[position] in layout.insdc else raw

    data = [columns[j] if isinstance(rows, slice) else columns[j][rows] for j in kept]
    for position, j in enumerate(kept):
        if j in layout.nominal | layout.insdc and isinstance(raw := written(position), Coded):
            data[position] = attrs.evolve(raw, kind="nominal") if j in layout.nominal else raw
    tidy = None if names is None else tidy_names([names[j] for j in kept])
    n_rows = int(np.count_nonzero(kept_rows))
    return Source(
        label, data, n_rows, tidy, habits, notices=tuple(notices), lines=lambda: body.lines()[rows], written=written
    )


def _drop_intruders(body: Body, names: list[str] | None, used: list[int], filled: Any, kept_rows: Any) -> list[str]:
    """Clear `kept_rows` of repeated headers, comments and totals. A second table is refused."""
    columns = [body.columns[j] for j in used]
    is_empty = ~kept_rows
    if isinstance(first := columns[0], Coded):
        kept_rows[_repeated_headers(body, names, used)] = False
        if len(used) > 1:
            marked = np.flatnonzero(first.rows_where(lambda word: word.startswith(("#", "```"))))
            kept_rows[marked[filled[:, marked].sum(axis=0) == 1]] = False

    def follows_gap(row: int) -> bool:
        if is_empty[row - 1]:
            return True
        previous_line, line = body.lines()[row - 1 : row + 1]
        return bool(line > previous_line + 1)

    if names and (row := find_second_header(columns, [names[j] for j in used], kept_rows, follows_gap)) is not None:
        raise second_table(body.label, int(body.lines()[row]))
    notices = []
    subtotals = find_subtotals(columns, kept_rows)
    kept_rows[subtotals] = False
    if footer := find_footer(columns, filled if len(used) == len(filled) else filled[used], kept_rows):
        kept_rows[footer] = False
    end = np.flatnonzero(kept_rows).max(initial=0)
    if inner := [row for row in subtotals if row < end]:
        notices.append(f"Skipped in {body.label}: {plural(len(inner), 'total')}, from line {body.lines()[inner[0]]}.")
    if final := [row for row in (*subtotals, *footer) if row > end]:
        notices.append(
            f"The end of {body.label}, from line {body.lines()[min(final)]}, was skipped as a total or a note."
        )
    return notices


def _without_insdc_terms(raw: Raw) -> Raw:
    if not isinstance(raw, Coded):
        return raw
    is_missing = raw.rows_where(lambda word: word.strip().casefold().partition(":")[0] in _INSDC_TERMS)
    return attrs.evolve(raw, codes=np.where(is_missing, -1, raw.codes))[:]


def too_many_fields(label: str, line: int, cells: Sequence[Any] = ()) -> InputError:
    """`cells` are those of the line, if more such lines follow."""
    if is_header(cells):
        return second_table(label, line)
    return InputError(
        f"Line {line} of {label} has more fields than the header or the other lines. Put quotes around a value that "
        "holds the separator, name every column, or set the right separator with --separator."
    )


def _find_filled(columns: list[Raw]) -> Any:
    """Which cells hold a value, column by column."""
    filled = np.empty((len(columns), len(columns[0].filled())), bool)

    def fill(position: int) -> None:
        raw = columns[position]
        filled[position] = raw.filled() & ~raw.rows_where(str.isspace) if isinstance(raw, Coded) else raw.filled()

    map_by_size(fill, range(len(columns)), filled[:20].size)
    return filled


def _keep_missing_rows(body: Body, empty: Integers, kept_rows: Any, policy: str | None, *, has_gaps: bool) -> list[str]:
    """A few bare lines inside a table are spacers, and so is one after each row. Many are rows of missing values."""
    is_bare = body.is_bare(body.lines()[empty])
    kept_rows[empty[~is_bare]] = True
    rows = np.flatnonzero(kept_rows)
    bare = empty[is_bare & (empty < rows.max(initial=0)) & (empty > rows.min(initial=len(kept_rows)))]
    if not len(bare) or (len(rows) > 2 and len(set(np.diff(rows).tolist())) == 1):
        return []
    many = len(bare) > max(_MOST_SPACERS, len(rows) / 20)
    if (many and policy != "omit") or (has_gaps and policy == "keep"):
        kept_rows[bare] = True
    elif many or has_gaps:
        return [
            f"Skipped in {body.label}: {plural(len(bare), 'empty row')}, from line "
            f"{body.lines()[bare[0]]}. To take such rows as missing values, write NA in them."
        ]
    return []


def _repeated_headers(body: Body, names: list[str] | None, used: list[int]) -> Integers:
    """Files that were joined end to end keep their headers."""
    columns = [column for j in used if isinstance(column := body.columns[j], Coded)]
    if names is None or len(columns) < max(2, len(used)):
        return np.array([], int)
    known, own = {name.strip() for name in names}, [names[j].strip() for j in used]
    rows = np.flatnonzero(columns[-1].rows_where(lambda word: word.strip() in known))
    cells = [[str(cell or "").strip() for cell in row] for row in np.transpose([c[rows].objects() for c in columns])]
    for row, words in zip(rows, cells, strict=True):
        if words != own and sorted(words) == sorted(own):
            raise InputError(
                f"Line {body.lines()[row]} of {body.label} starts a second table, with its columns in another order. "
                "Save each table in a file of its own."
            )
    return rows[np.array([words == own for words in cells], bool)]
