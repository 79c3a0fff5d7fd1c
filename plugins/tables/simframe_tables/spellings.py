"""How people write numbers, truth values and missing values."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from simframe_tables.dates import is_period, looks_like_date, parse_duration

MISSING = frozenset(
    {"", "NA", "N/A", "n/a", "NaN", "nan", "NAN", "-nan", "NULL", "null", "Null", "<NA>", "NaT", "\\N", "?", "."}
    | {"#N/A", "#NA", "#NULL!", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"}
)
"""Missing in any column of a file."""

_MISSING_AMONG_NUMBERS = frozenset(
    {word.casefold() for word in MISSING}
    | {"none", "nil", "missing", "n.a.", "n.a", "(null)", "<null>", "(blank)"}
    | {"-", "--", "---", "..", "\u2013", "\u2014"}
)
TRUTH = dict.fromkeys(("true", "t", "yes", "y"), 1.0) | dict.fromkeys(("false", "f", "no", "n"), 0.0)

_CURRENCY = "[$\u20ac\u00a3\u00a5\u20b9]"
_DECORATED = re.compile(rf"(\()?([+-]?)\s?{_CURRENCY}?\s?(.*?)\s?(?:{_CURRENCY}|(%))?(?(1)\))", re.DOTALL)
_INFINITY = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)


def _number_pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    mark = re.escape(decimal)
    whole = rf"(?:\d+|[1-9]\d{{0,2}}([{grouping} '\u2019])\d{{3}}(?:\1\d{{3}})*|[1-9]\d?(?:,\d\d)+,\d{{3}})"
    return re.compile(rf"[+-]?(?:{whole}(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '\u2019"), ",": str.maketrans(",", ".", ". '\u2019")}


def clean(text: str) -> str:
    """Without padding, and with one spelling of each accented letter."""
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", text).strip("\ufeff\u200b").strip()


def is_missing_among_numbers(word: str) -> bool:
    """Words such as None and - are missing among numbers and dates, but can be a category's name."""
    return word.casefold() in _MISSING_AMONG_NUMBERS


def parse_number(word: str, decimal: str) -> float | None:
    """The value of a number written with this decimal mark, with any grouping, currency or percent sign."""
    pattern = _NUMBER[decimal]
    if pattern.fullmatch(word):
        return _to_float(word, decimal)
    if len(word) > 64:
        return None
    word = unicodedata.normalize("NFKC", word).replace("\u2212", "-")
    if _INFINITY.fullmatch(word):
        return float(word)
    parts = _DECORATED.fullmatch(word)
    if not parts or not pattern.fullmatch(digits := parts[2] + parts[3]):
        return None
    value = _to_float(digits, decimal)
    return None if value is None else value * (-1 if parts[1] else 1) / (100 if parts[4] else 1)


def _to_float(word: str, decimal: str) -> float | None:
    try:
        return float(word.translate(_TO_PYTHON[decimal]))
    except ValueError:  # Indian grouping, read with a decimal comma
        return None


def is_number(word: str) -> bool:
    return parse_number(word, ".") is not None or parse_number(word, ",") is not None


@lru_cache(2**12)
def is_typed(cell: str) -> bool:
    is_time = looks_like_date(cell) or is_period(cell) or parse_duration(cell) is not None
    return is_number(cell) or is_time or cell.casefold() in ("true", "false")


def is_word(cell: str) -> bool:
    return not is_typed(cell) and not is_missing_among_numbers(cell)


def decimal_votes(words: Iterable[str]) -> dict[str, int]:
    """How many words are numbers only with a decimal point, only with a comma, and with either but differently."""
    votes = {".": 0, ",": 0, "either": 0}
    for word in words:
        if "." in word or "," in word:
            point, comma = parse_number(word, "."), parse_number(word, ",")
            if point != comma:
                votes["." if comma is None else "," if point is None else "either"] += 1
    return votes


def label_of(value: Any) -> str:
    """Any value as a category's name, whatever held it: 12.0 and 12 are one, and integers are exact."""
    if isinstance(value, str):
        return clean(value)
    if isinstance(value, float | np.floating):
        is_whole = float(value).is_integer() and abs(float(value)) < 1e18
        return str(int(value)) if is_whole else str(value)
    if isinstance(value, np.datetime64 | np.timedelta64 | datetime.timedelta):
        import pandas as pd

        value = pd.Timestamp(value) if isinstance(value, np.datetime64) else pd.Timedelta(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00")
    return clean(value.decode(errors="replace")) if isinstance(value, bytes) else str(value)
