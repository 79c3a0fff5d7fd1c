"""Rows in a table's body that are no observations: totals, notes at the end, and the header of a second table."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from simframe.plugin import InputError, Integers
from simframe_tables.sources.raw import Coded, Raw, Stored
from simframe_tables.spellings import is_missing_among_numbers, is_number, is_typed, is_word

_TOTAL = re.compile(r"(grand |sub[- ]?)?(totals?|sum|average|mean):?", re.IGNORECASE)
_PHRASE_OF_A_TOTAL = re.compile(r"(grand |sub[- ]?)?totals?\b.{0,40}|.{1,40} (sub[- ]?)?total:?", re.IGNORECASE)
_LONGEST_FOOTER = 10
_MOST_LABELS = 2000
_FEWEST_ADDED = 8
_MOST_HEADERS_TRIED = 20
_ROWS_JUDGED = 30


def second_table(label: str, line: int) -> InputError:
    return InputError(
        f"Line {line} of {label} starts a second table, with a header of its own. Save each table in a file of its own."
    )


def is_header(cells: Sequence[Any]) -> bool:
    """Whether these cells, with None for an empty one, could be the names of several columns."""
    names = [cell.strip() if isinstance(cell, str) else cell for cell in cells if cell not in (None, "")]
    are_distinct = len(set(names)) == len(names) > 1
    return are_distinct and all(isinstance(name, str) and is_word(name) for name in names)


def find_second_header(columns: Sequence[Raw], names: Sequence[str], kept: Any, follows_gap: Any) -> int | None:
    """Find a row of words that are each new to their column, which otherwise holds values or a few repeated words.

    `follows_gap` says, of some rows, whether an empty line comes before each.
    """
    coded = [(raw, name.strip()) for raw, name in zip(columns, names, strict=True) if isinstance(raw, Coded)]
    if len(coded) < 2:
        return None
    is_candidate = kept.copy()
    for raw in columns:
        if isinstance(raw, Stored) and not (is_candidate := is_candidate & ~raw.filled()).any():
            return None
    n_new = np.zeros(len(kept), int)
    for raw, name in coded:
        counts = np.bincount(raw.codes + 1, minlength=len(raw.distinct) + 1)
        is_new = (counts[raw.codes + 1] == 1) & raw.filled()
        is_candidate &= (
            is_new | ~raw.filled() | (raw.codes == (raw.distinct.index(name) if name in raw.distinct else -1))
        )
        n_new += is_new
    rows = np.flatnonzero(is_candidate & (n_new > 1))
    rows = rows[(rows > 2) & (rows < len(kept) - 1)]
    for row in sorted({*rows[:_MOST_HEADERS_TRIED].tolist(), *_rows_of_words(columns, rows)}):
        cells = [raw.distinct[raw.codes[row]] if raw.codes[row] >= 0 else None for raw, _ in coded]
        if not is_header(cells):
            continue
        above = [raw[max(0, row - _ROWS_JUDGED) : row] for (raw, _), cell in zip(coded, cells, strict=True) if cell]
        n_typed = sum(bool(raw.distinct) and all(is_typed(str(word).strip()) for word in raw.distinct) for raw in above)
        n_repeating = sum(0 < 2 * len(raw.distinct) <= raw.filled().sum() for raw in above)
        if n_typed > 1 or (n_typed + n_repeating > 1 and follows_gap(row)):
            return row
    return None


def _rows_of_words(columns: Sequence[Raw], rows: Integers) -> list[int]:
    """Among many rows of values that were read as text, find the first whose last cell is a word."""
    last = next(raw for raw in reversed(columns) if isinstance(raw, Coded))
    if len(rows) <= _MOST_HEADERS_TRIED or not is_number(str(last.distinct[0]).strip()):
        return []
    return rows[last.rows_where(lambda word: word[:1].isalpha())[rows]][:_MOST_HEADERS_TRIED].tolist()


def find_footer(columns: Sequence[Raw], filled: Any, kept: Any) -> list[int]:
    """List, from the last, the final rows that hold one new phrase and nothing else, or are totals."""
    footer = []
    rows = np.flatnonzero(kept)
    for count, row in enumerate(rows[: -_LONGEST_FOOTER - 1 : -1].tolist(), 1):
        above = rows[:-count]
        words = [(place, word) for place, raw in enumerate(columns) if (word := _lone_word(raw, row))]
        n_filled = int(filled[:, row].sum())
        starts_with_phrase = any(place == 0 and " " in word for place, word in words)
        is_note = starts_with_phrase and n_filled == 1 < len(columns)
        is_named = any(_TOTAL.fullmatch(word) and (place == 0 or not filled[0, row]) for place, word in words)
        has_phrase = any(_PHRASE_OF_A_TOTAL.fullmatch(word) for _, word in words)
        n_sums = _count_sums(columns, row, above) if has_phrase or len(above) >= _FEWEST_ADDED else 0
        lacks_cells = n_filled < filled[:, above[-_ROWS_JUDGED:]].sum(axis=0).max(initial=0) or not filled[0, row]
        if not (is_note or is_named or (has_phrase and (n_sums or lacks_cells)) or n_sums > (not lacks_cells)):
            break
        footer.append(row)
    return footer


def find_subtotals(columns: Sequence[Raw], kept: Any) -> list[int]:
    """List the rows that are called totals, and do add up the rows since the last such one, or all others."""
    is_called = np.zeros(len(kept), bool)
    for raw in columns:
        if isinstance(raw, Coded) and len(raw.distinct) <= _MOST_LABELS:
            is_called |= raw.rows_where(
                lambda word: "otal" in word.lower() and _PHRASE_OF_A_TOTAL.fullmatch(word.strip())
            )
    called = np.flatnonzero(is_called & kept)
    if not 0 < len(called) <= _MOST_LABELS:
        return []
    others = np.flatnonzero(kept & ~is_called)
    *before, last = np.split(others, np.searchsorted(others, called))
    after = [*before[1:], last]
    return [
        row
        for row, *groups in zip(called.tolist(), before, after, strict=True)
        if any(_count_sums(columns, row, rows) for rows in (*groups, others))
    ]


def _lone_word(raw: Raw, row: int) -> str | None:
    """The row's word in this column, if no other row has it."""
    if not isinstance(raw, Coded) or raw.codes[row] < 0 or not isinstance(word := raw.distinct[raw.codes[row]], str):
        return None
    word = word.strip()
    is_lone = not is_number(word) and not is_missing_among_numbers(word) and (raw.codes == raw.codes[row]).sum() == 1
    return word if is_lone else None


def _count_sums(columns: Sequence[Raw], row: int, added: Integers) -> int:
    """Count the numeric columns in which this row holds the sum of several others."""
    count = 0
    for values in (raw.values for raw in columns if isinstance(raw, Stored) and raw.values.dtype.kind in "iuf"):
        latest = np.nan_to_num(values[added[-_ROWS_JUDGED:]].astype(float))
        if len(latest) < 2 or not np.isfinite(values[row]):
            continue
        could_be_sum = abs(values[row]) > np.abs(latest).max()
        if could_be_sum:
            with np.errstate(all="ignore"):
                count += bool(np.isclose(np.nansum(values[added], dtype=float), values[row], rtol=1e-6, atol=0))
    return count
