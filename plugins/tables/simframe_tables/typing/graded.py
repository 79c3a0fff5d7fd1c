"""Telling numbers, dates and durations from categories, and a stray word from a column of text."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, listing
from simframe_tables.dates import is_period, is_time_of_day, looks_like_date, parse_duration
from simframe_tables.names import is_named_as_identifier
from simframe_tables.spellings import is_missing_among_numbers, is_number
from simframe_tables.typing.cells import Cells, Numbers, Words, as_words
from simframe_tables.typing.column import Column
from simframe_tables.typing.measures import read_dates, read_durations, read_numbers, typical_size

_ROWS_JUDGED = 1000
_STRAY_SHARE = 0.04
_MOST_CODES = 12
_MOST_NOTES = 2
"""Different words, such as <LOD, that may fill most rows of a measurement."""
_UNITS_IN_A_DAY = {"days": 1, "seconds": 864e2, "milliseconds": 864e5, "microseconds": 864e8, "nanoseconds": 864e11}
_NOUNS = {"numeric": "number", "date": "date", "duration": "duration"}
_TESTS: dict[str, Callable[[str], bool]] = {
    "duration": lambda word: parse_duration(word) is not None,
    "date": lambda word: looks_like_date(word) or is_period(word),
    "numeric": is_number,
}


@attrs.frozen(eq=False)
class _Attempt:
    cells: Cells
    values: Floats
    strays: list[int]
    """The rows that are neither missing nor readable."""


def read_graded(parts: Sequence[Cells], name: str, declared: str | None = None) -> Column | None:
    """The column as numbers or dates; None if it is plainly something else."""
    glances = [_glance(part) for part in parts]
    for kind in _TESTS:
        is_sure = kind == declared or any(isinstance(part, Words) and part.kind == kind for part in parts)
        allowed = declared is None or (declared == "date") == (kind == "date")
        if allowed and (is_sure or _shows(parts, glances, kind)) and (column := _read(parts, name, kind, is_sure)):
            return column
    return None


def read_leniently(part: Cells, kind: str) -> tuple[Floats, Any]:
    """The cells as a "numeric" or "date" column that is known to be one, and which rows cannot be read so."""
    attempts = []
    for form in ("date",) if kind == "date" else ("numeric", "duration"):
        with suppress(InputError):  # such as a decimal mark that could be either
            attempts.append(_attempt(part, part.source.names[part.position], form, None, is_sure=True))
        if attempts and not attempts[-1].strays:
            break
    if not attempts:
        return np.full(part.source.n_rows, np.nan), as_words(part).codes >= 0
    best = min(attempts, key=lambda attempt: len(attempt.strays))
    unread = np.zeros(len(best.values), bool)
    unread[best.strays] = True
    return best.values, unread


def _glance(part: Cells) -> dict[str, int]:
    """How often each word comes in rows spread evenly over the source."""
    if isinstance(part, Numbers):
        return {}
    codes = part.codes[:: len(part.codes) // _ROWS_JUDGED + 1 | 1]
    codes, counts = np.unique(codes if (codes >= 0).any() else part.codes, return_counts=True)
    counted = {part.words[code]: int(count) for code, count in zip(codes, counts, strict=True) if code >= 0}
    return {word: count for word, count in counted.items() if not is_missing_among_numbers(word)}


def _shows(parts: Sequence[Cells], glances: list[dict[str, int]], kind: str) -> bool:
    for part in parts:
        if isinstance(part, Numbers) and _holds(part, kind) and not np.isnan(part.values).all():
            return True
    verdicts = [{word: _TESTS[kind](word) for word in glance} for glance in glances]
    read = {word for verdict in verdicts for word, passes in verdict.items() if passes}
    others = {word for verdict in verdicts for word in verdict} - read
    if not read or (kind == "duration" and all(map(is_time_of_day, read)) and not _pass_midnight(parts)):
        return False
    if others and kind != "numeric" and not any(map(looks_like_date, read)):
        return False  # 2011-12 is a season beside 2012-13, and P1D a code beside P1E
    mostly = sum(count * (1 if word in read else -1) for glance in glances for word, count in glance.items()) >= 0
    return mostly or len(others) <= _MOST_NOTES or any(verdict and all(verdict.values()) for verdict in verdicts)


def _pass_midnight(parts: Sequence[Cells]) -> bool:
    words = (word for part in parts if isinstance(part, Words) for word in part.words)
    return any(not is_time_of_day(word) and parse_duration(word) is not None for word in words)


def _holds(part: Cells, kind: str) -> bool:
    return part.kind == kind or (kind == "numeric" and part.kind == "boolean")


def _read(parts: Sequence[Cells], name: str, kind: str, is_sure: bool) -> Column | None:
    sizes = [typical_size(part) for part in parts] if len(parts) > 1 and kind == "numeric" else []
    usual = next((size for size in sizes if size), None)
    attempts = [_attempt(part, name, kind, usual, is_sure) for part in parts]
    notices = []
    for position, part in enumerate(parts):
        if kind != "numeric" and part.kind == "numeric" and not np.isnan(part.values).all() and not is_sure:  # type: ignore[union-attr]
            unit = "dates"
            if kind == "duration":
                unit, attempts[position] = _in_likely_unit(attempts, position)
            notices.append(f"The numbers in the column {name!r} of {part.source.label} were read as {unit}.")
    values = np.concatenate([attempt.values for attempt in attempts])
    faulty = next((attempt for attempt in attempts if attempt.strays), None)
    if faulty is None:
        return Column(name, "date" if kind == "date" else "numeric", values, notices=tuple(notices))
    if not is_sure and (_are_categories(attempts, values) or _are_references(name, kind, values)):
        return None
    _refuse_retyped(attempts, name, kind)
    words, row, noun = as_words(faulty.cells), faulty.strays[0], _NOUNS[kind]
    word, more = words.words[words.codes[row]][:60], sum(len(attempt.strays) for attempt in attempts) - 1
    raise InputError(
        f"The column {name!r} holds {noun}s, but {words.source.where(row)} has {word!r}"
        f"{f', and {more} more rows have no {noun}' if more else ''}. Correct it, call it missing with "
        f"read={{'missing': [...]}} (--missing WORD), or declare the column nominal with types= (--type NAME=nominal)."
    )


def _refuse_retyped(attempts: Sequence[_Attempt], name: str, kind: str) -> None:
    """Words that fill one sample, where another has none, are no strays."""
    clean = [attempt for attempt in attempts if not attempt.strays and not np.isnan(attempt.values).all()]
    other = [attempt for attempt in attempts if attempt.strays and np.isnan(attempt.values).all()]
    if clean and other:
        raise InputError(
            f"The column {name!r} was retyped: it holds {_NOUNS[kind]}s in {clean[0].cells.source.label}, and "
            f"{listing(as_words(other[0].cells).used(), 3)} in {other[0].cells.source.label}. Write it alike in both, "
            "exclude it, or declare it nominal with types= (--type NAME=nominal)."
        )


def _are_references(name: str, kind: str, values: Floats) -> bool:
    """Receipt numbers, among which some rows hold a code of letters."""
    read = values[~np.isnan(values)]
    if kind != "numeric" or (read % 1).any() or read.min() < 0 or len(np.unique(read)) < 0.9 * len(read):
        return False
    have_one_length = read.min() >= 10_000 and np.ptp(np.floor(np.log10(read))) == 0
    return bool(have_one_length or (is_named_as_identifier(name) and name.casefold() != "no"))


def _attempt(part: Cells, name: str, kind: str, usual: float | None, is_sure: bool) -> _Attempt:
    if isinstance(part, Numbers) and (_holds(part, kind) or np.isnan(part.values).all()):
        return _Attempt(part, part.values, [])
    words = as_words(part)
    if kind == "date":
        per_word = read_dates(words, name, declared=is_sure)
    else:
        per_word = read_durations(words) if kind == "duration" else read_numbers(words, name, usual)
    unread, kept = np.flatnonzero(np.isnan(per_word)).tolist(), words.source.habits.told.not_missing
    stray = [code for code in unread if words.words[code] in kept or not is_missing_among_numbers(words.words[code])]
    return _Attempt(part, words.spread(per_word), np.flatnonzero(np.isin(words.codes, stray)).tolist())


def _in_likely_unit(attempts: list[_Attempt], position: int) -> tuple[str, _Attempt]:
    """Spreadsheets store a duration in days, and JSON in milliseconds. The other samples show which it is."""
    part: Any = attempts[position].cells
    known = np.abs(np.concatenate([attempt.values for attempt in attempts]))
    if (known > 0).any():
        for unit, count in _UNITS_IN_A_DAY.items():
            if 0.05 < (typical_size(part) or 0) / count / np.median(known[known > 0]) < 20:
                return unit, _Attempt(part, part.values / count, [])
    return "durations", attempts[position]


def _are_categories(attempts: Sequence[_Attempt], values: Floats) -> bool:
    """Codes such as 1, 2, 3+ and tickets such as 113803, PC 17599 are categories; measurements with notes are not."""
    read = values[~np.isnan(values)]
    faulty = [attempt for attempt in attempts if attempt.strays]
    n_strays = sum(len(attempt.strays) for attempt in faulty)
    if not len(read) or all(_are_padded_codes(as_words(attempt.cells)) for attempt in faulty):
        return True
    if n_strays <= max(1 if len(read) < 20 else 2, _STRAY_SHARE * len(read)):
        return len(read) <= n_strays
    if len(faulty) < len(attempts) and any(np.isnan(attempt.values).all() for attempt in faulty):
        return False  # numbers in one sample and words in another would differ for certain
    n_words = max(len(set(as_words(attempt.cells).codes[attempt.strays].tolist())) for attempt in faulty)
    if (read != np.round(read)).any():
        return n_strays > len(read) and (len(np.unique(read)) <= _MOST_CODES or n_words > _MOST_NOTES)
    return n_strays > len(read) or len(np.unique(read)) <= _MOST_CODES or n_words > _MOST_CODES


def _are_padded_codes(words: Words) -> bool:
    """Such as 01, 02 and 2A: no measurement starts with a 0."""
    is_code = all(re.fullmatch(r"\d+[A-Za-z]?", word) for word in words.words)
    return is_code and any(re.match(r"0\d", word) for word in words.words)
