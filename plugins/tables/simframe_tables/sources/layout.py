"""Finding the table in a grid of text: its header, and where its rows start."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, filterfalse

import attrs

from simframe.plugin import InputError, Reading, plural
from simframe_tables.names import fold, role_names
from simframe_tables.sources.dialect import Record
from simframe_tables.sources.grid import Grid
from simframe_tables.spellings import is_typed, is_word

_LONGEST_PREAMBLE = 15
_FEWEST_ROWS_OF_A_TABLE = 4
_QIIME_HEADER = re.compile(r"#(Sample|OTU|Feature) ?ID", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*|.*[/%\u00b0^].*|[kcmn\u00b5\u03bcu]?(?:m|g|s|l|L|V|A|W|J|N|Pa|Hz|mol)|sec|min|h|ppm|days?|years?"
)


@attrs.frozen
class TablePlace:
    names: list[str] | None
    top: int
    """The position of the table's first record, be it header or data."""
    start: int
    """The position of the first record of data."""
    notices: tuple[str, ...] = ()
    nominal: frozenset[int] = frozenset()
    """The columns that the file declares to be categories."""
    insdc: frozenset[int] = frozenset()
    """Those in which it declares that the INSDC's terms, such as "not applicable", are missing values."""


def find_layout(records: Sequence[Record], label: str, reading: Reading) -> TablePlace:
    if not any(cell.strip() for record in records for cell in record.cells[:100]):
        raise InputError(f"{label} has no rows. Export the table again.")
    grid = Grid(records)
    if reading.read.header is not None:
        return _past_comments(grid, _as_told(grid, label, reading.read.header))
    layout = _past_comments(grid, _guessed(grid, label, reading))
    return attrs.evolve(layout, notices=(*layout.notices, *_about_lines_above(grid, layout, label)))


def _about_lines_above(grid: Grid, layout: TablePlace, label: str) -> list[str]:
    """Titles and details of the export differ from line to line, and hold one value at most. Data does not."""
    uncommented = filterfalse(grid.is_comment, range(layout.top))
    shapes = {position: tuple(is_typed(cell) for cell in grid.rows[position] if cell) for position in uncommented}
    alike = Counter(shape for p, shape in shapes.items() if len(shape) > 1 and not grid.rows[p][0].endswith(":"))
    above = [
        p
        for p in range(layout.top)
        if grid.looks_like_data(p) or sum(shapes.get(p, ())) > 1 or alike[shapes.get(p, ())] > 3
    ]
    names, line = set(map(fold, layout.names or ())) - {""}, grid.records[layout.top].line
    for position, shape in shapes.items():
        later = {other: own for other, own in shapes.items() if other > position}
        below = sum(other in above or len(own) == len(shape) for other, own in later.items())
        if below and 2 * len(names & set(map(fold, grid.rows[position]))) > max(2, len(shape)):
            raise InputError(
                f"Line {line} of {label} starts a second table, with other columns than the {below} rows above it. "
                "Save each table in a file of its own, or set --header to read the second alone."
            )
    if not above:
        return []
    return [
        f"Skipped above the table in {label}: {plural(len(above), 'line')} that could be data, from line "
        f"{grid.records[above[0]].line}. If the table does not start on line {line}, set --header."
    ]


def _guessed(grid: Grid, label: str, reading: Reading) -> TablePlace:
    full = [position for position in range(len(grid.rows)) if grid.is_full(position)]
    first = next((position for position in full if not grid.is_comment(position)), None)
    if first is None:
        raise InputError(f"No table was found in {label}. Set its separator (--separator) and header line (--header).")
    wanted = role_names(reading)
    first = _past_preamble(grid, first, full)
    for upper in range(max(0, first - 1), min(first + 2, len(grid.rows) - 2)):
        if names := _joined_names(grid, upper):
            return _past_units(grid, TablePlace(names, upper, upper + 2), label)
    # A header may start with #, as NumPy and QIIME write it.
    commented = [p for p in full if p < first and len(grid.rows[p]) == grid.width and grid.is_header(p, wanted)]
    commented = [p for p in commented if not grid.rows[p][0].startswith("#q2:")]
    named = [p for p in full if p < first and _QIIME_HEADER.fullmatch(grid.rows[p][0])]
    commented.sort(key=lambda position: bool(wanted & set(map(fold, _names(grid, position)))))
    if named or not grid.is_header(first, wanted):
        if header := named or [p for p in commented if grid.width > 1 or p == first - 1]:
            return TablePlace(_names(grid, header[-1]), header[-1], header[-1] + 1)
        return _without_header(grid, first, label)
    first = first if reading.transpose else _past_titles(grid, first, full, wanted)
    layout = TablePlace(_names(grid, first), first, first + 1)
    return layout if reading.transpose else _past_units(grid, layout, label)


def _past_units(grid: Grid, layout: TablePlace, label: str) -> TablePlace:
    row = layout.start
    if row == len(grid.rows) or grid.is_comment(row) or not grid.has_only_words_over_values(row):
        return layout
    notice = f"Line {grid.records[row].line} of {label} has words where numbers belong, and was skipped as units."
    return attrs.evolve(layout, start=row + 1, notices=(notice,))


def _joined_names(grid: Grid, position: int) -> list[str] | None:
    """The names of a header of two rows, in which each upper name spans lower ones that would repeat without it."""
    if grid.is_comment(position) or not grid.typed or not any(grid.rows[position]):
        return None
    rows = [[cell.strip() for cell in grid.records[row].cells] for row in (position, position + 1)]
    upper, lower = (row + [""] * (max(map(len, rows)) - len(row)) for row in rows)
    if len(upper) < grid.width:
        return None
    lower = ["" if name == above else name for above, name in zip(upper, lower, strict=True)]
    spread = list(accumulate(upper[1:], lambda left, name: name or left, initial=upper[0]))
    names = [f"{above} {name}".strip() if name else own for own, above, name in zip(upper, spread, lower, strict=True)]
    over = [(spread[j], lower[j]) for j in grid.typed if lower[j]]
    tops, bottoms = ({pair[level] for pair in over} for level in (0, 1))
    if not len(tops) < len(over) == len(set(over)) or not all(names[j] for j in grid.typed[1:]):
        return None
    if all(map(is_word, bottoms)):
        lower_is_incomplete = any(upper[j] and not lower[j] for j in grid.used)
        needed = len(bottoms) < len(over) or lower_is_incomplete
        return names if needed and len(set(filter(None, upper))) > 1 else None
    is_axis = "" in (upper[j] for j in grid.typed) or all(re.fullmatch(r"(19|20)\d\d\S*", name) for name in bottoms)
    is_crossed = len(tops) > 1 and len(over) == len(tops) * len(bottoms)
    return names if is_axis and is_crossed and all(map(is_word, tops)) else None


def _past_comments(grid: Grid, layout: TablePlace) -> TablePlace:
    """Comments may follow the header. In one of them, QIIME 2 says which columns are categories."""
    start = layout.start
    declared: dict[str, set[int]] = {"categorical": set(), "insdc:missing": set()}
    while layout.names and start < len(grid.rows) and grid.is_comment(start):
        row = grid.rows[start]
        if row[0].startswith("#q2:"):
            for column, cell in enumerate(grid.records[start].cells):
                declared.get(cell.strip().lower(), set()).add(column)
        elif grid.looks_like_data(start) or (len(row) == grid.width and not grid.has_words_over_values(start)):
            break
        start += 1
    nominal, insdc = map(frozenset, declared.values())
    return attrs.evolve(layout, start=start, nominal=nominal, insdc=insdc)


def _past_titles(grid: Grid, first: int, full: list[int], wanted: frozenset[str]) -> int:
    """Of several rows with words above the values, the names are the last that is not a row of units."""
    if len(grid.used) == 1:
        titled = first + 1 in full and grid.has_words_over_values(first + 1)
        above, below = (grid.aligned(min(row, len(grid.rows) - 1))[grid.used[0]] for row in (first, first + 1))
        return first + 1 if titled and " " in above and " " not in below else first
    header = first
    for position in range(first, min(first + _LONGEST_PREAMBLE, len(grid.rows))):
        row = grid.aligned(position)
        if wanted and wanted <= set(map(fold, row)):
            return position
        if position > first and not any(is_word(row[j]) for j in grid.typed):
            break
        names = [row[j] for j in grid.used]
        units = sum(bool(_UNIT.fullmatch(row[j])) for j in grid.typed) > len(grid.typed) / 2
        is_named = len(set(names)) == len(names) and all(names[1:]) and not units
        if (
            position in full
            and is_named
            and grid.has_only_words_over_values(position)
            and not grid.is_comment(position)
        ):
            header = position
    return header


def _past_preamble(grid: Grid, first: int, full: list[int]) -> int:
    """Details of the export can be as wide as a narrow table. A header after them, set off or not, wins."""
    for position in full:
        if not first < position <= first + _LONGEST_PREAMBLE:
            continue
        row, above = grid.aligned(position), grid.rows[first:position]
        follows_gap = not any(above[-1])
        set_off = follows_gap or all(cells[0].endswith(":") for cells in above if any(cells))
        is_full = all(row[j] for j in grid.used)
        narrower = is_full and all(sum(map(bool, cells)) < len(grid.used) for cells in above)
        if grid.has_words_over_values(position):
            found = (set_off or narrower) and all(is_word(row[j]) for j in grid.typed) and row != grid.aligned(first)
        else:
            found = not grid.typed and narrower and not grid.has_row_names() and grid.is_header(position, frozenset())
        if found:
            return first if _is_a_table(grid, first, position) else position
    return first


def _is_a_table(grid: Grid, start: int, stop: int) -> bool:
    """Whether these rows are a header and some rows of values, which the details of an export are not."""
    rows = [grid.aligned(position) for position in range(start + 1, stop) if any(grid.rows[position])]
    has_values = bool(grid.typed) and all(is_typed(row[column]) for row in rows for column in grid.typed)
    return has_values and len(rows) >= _FEWEST_ROWS_OF_A_TABLE and grid.has_words_over_values(start)


def _without_header(grid: Grid, first: int, label: str) -> TablePlace:
    while first and len(grid.rows[first - 1]) == grid.width > 2 and not grid.is_comment(first - 1):
        row = grid.rows[first - 1]
        if not any(is_typed(row[j]) for j in grid.typed):
            break
        first -= 1  # a row of data with many gaps
    notice = f"{label} seems to have no header, so line {grid.records[first].line} is data. If not, set --header."
    return TablePlace(None, first, first, (notice,))


def _as_told(grid: Grid, label: str, line: int) -> TablePlace:
    if line == 0:
        return TablePlace(None, 0, next(filterfalse(grid.is_comment, range(len(grid.rows))), 0))
    for position, record in enumerate(grid.records):
        if record.line == line:
            return TablePlace(_names(grid, position), position, position + 1)
    raise InputError(f"{label} has no header on line {line}. Count lines from 1, or give 0 for no header.")


def _names(grid: Grid, position: int) -> list[str]:
    names = list(grid.records[position].cells)
    if names and grid.is_comment(position):
        names[0] = names[0].lstrip("# ") or names[0]
    rows = [record.cells for record in grid.records[position + 1 :] if len(record.cells) > 1]
    one_short = rows and Counter(map(len, rows)).most_common(1)[0][0] == len(names) + 1
    last_is_used = any(len(row) > len(names) and row[len(names)].strip() for row in rows)
    is_r = one_short and last_is_used and grid.has_row_names() and sum(len(row) == len(names) for row in rows[:3]) == 0
    return ["", *names] if is_r else names
