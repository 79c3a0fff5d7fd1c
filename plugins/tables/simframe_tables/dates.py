"""Dates, times, periods and durations in the usual spellings, as days since 1970."""

import datetime
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from simframe.plugin import Floats

_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s?[AaPp][Mm])?"
_TIME = rf"(?:(?:T|,?\s+)({_CLOCK}(?:\s?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?))?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DAY = r"\d{1,2}(?:st|nd|rd|th)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})([-/.])(\d{{1,2}})\2(\d{{1,2}}){_TIME}", re.ASCII)
_YEAR_LAST = re.compile(rf"(\d{{1,2}})([-/.])(\d{{1,2}})\2(\d{{4}}|\d\d){_TIME}", re.ASCII)
_NAMED = re.compile(
    rf"(?:[a-z]{{3,9}},?\s)?(?:{_DAY}\.?[-/ ]?{_MONTH}[-/ ,]*|{_MONTH}[-/ ]{_DAY}[-/ ,]+)(\d{{4}}|\d\d){_TIME}",
    re.ASCII | re.IGNORECASE,
)
_TIME_ALONE = re.compile(_CLOCK, re.ASCII)
_PERIOD = re.compile(
    rf"(?P<year>[12]\d{{3}})(?:[-/M](?P<month>0[1-9]|1[0-2])|[- ]?Q(?P<quarter>[1-4])|-?W(?P<week>[0-5]\d))"
    rf"|(?:Q(?P<quarter_first>[1-4])|(?P<name>{_MONTH}))[-/ ](?P<year_last>[12]\d{{3}})"
    r"|(?P<start>\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d",
    re.ASCII | re.IGNORECASE,
)
_COMPACT = re.compile(r"([12]\d{3})(0[1-9]|1[0-2])?(\d\d)?(?:[T ]?(\d\d)(\d\d)(\d\d)?Z?)?", re.ASCII)
_DURATION = re.compile(
    r"(?:(-?\d+) days?,? ?\+?)?(?:(-?)(\d+):(\d\d)(?::(\d\d(?:[.,]\d+)?))?)?"
    r"|(-?)P(?=.*\d)(?:(-?\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?",
    re.ASCII,
)
_ZONE = re.compile(rf"({_CLOCK})\s?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)$", re.ASCII)
_MONTH_NAMES = "janfebmaraprmayjunjulaugsepoctnovdec"
_CENTURY_PIVOT = 69
_SERIAL_OF_1970 = 25_569
_LARGEST_SERIAL = 1e5
_BARE_NUMBER = re.compile(r"-?\d{1,19}(\.\d+)?", re.ASCII)
_FAR_FORMS = ("%d-%b-%Y", "%d%b%Y", "%d %B %Y", "%d %b %Y", "%B %d, %Y", "%b %d, %Y")


def looks_like_date(word: str) -> bool:
    return len(word) < 64 and any(form.fullmatch(word) for form in (_YEAR_FIRST, _YEAR_LAST, _NAMED, _TIME_ALONE))


def is_period(word: str) -> bool:
    return _PERIOD.fullmatch(word) is not None


def is_time_of_day(word: str) -> bool:
    return _TIME_ALONE.fullmatch(word) is not None and int(word.partition(":")[0]) < 24


def without_zone(word: str) -> str:
    return _ZONE.sub(r"\1", word)


def parse_duration(word: str) -> float | None:
    """In days, from the forms of pandas, Python and ISO 8601, or from hours, minutes and seconds."""
    if not word or not (match := _DURATION.fullmatch(word)):
        return None
    if "P" in word:  # ISO 8601
        sign, days, *clock = match.groups()[5:]
    else:
        days, sign, *clock = match.groups()[:5]
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock)
    all_hours = int(days or 0) * 24 + hours
    all_minutes = all_hours * 60 + minutes
    microseconds = round(all_minutes * 60e6 + seconds * 1e6, 3)
    return (-microseconds if sign else microseconds) / 86_400e6


def date_order(words: Sequence[str]) -> str | None:
    """ "dmy" or "mdy" if the words show it, "either" if they leave it open, None if it does not matter."""
    found = [match for word in words if (match := _YEAR_LAST.fullmatch(word))]
    day_first, month_first = (sum(int(match[group]) > 12 for match in found) for group in (1, 3))
    if day_first or month_first:
        return "dmy" if day_first >= month_first else "mdy"
    if all(int(match[1]) == int(match[3]) for match in found):
        return None
    return "dmy" if all(match[2] == "." for match in found) else "either"


def parse_dates(words: Sequence[str], order: str | None) -> Floats:
    """NaN for what is not a date. Times with a zone are moved to UTC, and a period is its first day."""
    import pandas as pd

    def parse(texts: Any, form: str) -> Floats:
        return to_days(pd.to_datetime(texts, format=form, utc=True, errors="coerce").dt.tz_convert(None).to_numpy())

    spelt = pd.Series([_unambiguous(word, order) for word in words], dtype=object)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        days = parse(spelt, "ISO8601")
        if (rest := np.isnan(days) & spelt.notna().to_numpy()).any():
            days[rest] = parse(spelt[rest], "mixed")
    for place in np.flatnonzero(rest & np.isnan(days)):
        days[place] = _far_day(spelt[place])
    # The lenient parser would swap the day with a month above 12.
    days[[bool(word and (match := _YEAR_FIRST.fullmatch(word)) and int(match[3]) > 12) for word in spelt]] = np.nan
    return days


def _far_day(word: str) -> float:
    """Before its version 3, pandas parses only the years from 1678 to 2261."""
    for form in (None, *_FAR_FORMS):
        with suppress(ValueError, OverflowError):
            moment = datetime.datetime.strptime(word, form) if form else datetime.datetime.fromisoformat(word)
            utc = np.datetime64(moment.replace(tzinfo=None), "us") - np.timedelta64(moment.utcoffset() or 0, "us")
            return float(to_days(np.array(utc)))
    return np.nan


def _full_year(digits: str) -> int:
    """Two digits stand for a year from 1969 to 2068, whatever today's date."""
    year = int(digits)
    if len(digits) > 2:
        return year
    return year + (1900 if year >= _CENTURY_PIVOT else 2000)


def _unambiguous(word: str, order: str | None) -> str | None:
    if match := _YEAR_FIRST.fullmatch(word):
        year, month, day = int(match[1]), int(match[3]), int(match[4])
    elif match := _YEAR_LAST.fullmatch(word):
        first, second = int(match[1]), int(match[3])
        day, month = (second, first) if order == "mdy" else (first, second)
        year = _full_year(match[4])
    elif _TIME_ALONE.fullmatch(word):
        return f"1970-01-01 {word}"
    elif match := _PERIOD.fullmatch(word):
        return _first_day(match)
    elif len(word) < 64 and (match := _NAMED.fullmatch(word)):
        return f"{word[: match.start(1)]}{_full_year(match[1])}{word[match.end(1) :]}"
    else:
        return None
    return f"{year:04}-{month:02}-{day:02}" + (f" {match[5]}" if match[5] else "")


def _first_day(period: re.Match[str]) -> str | None:
    if period["start"]:
        return period["start"]
    year, quarter = int(period["year"] or period["year_last"]), period["quarter"] or period["quarter_first"]
    if period["week"]:
        fourth = datetime.date(year, 1, 4)  # always in the first week
        return str(fourth + datetime.timedelta(7 * (int(period["week"]) - 1) - fourth.weekday()))
    if period["name"]:
        return f"{year}-{_MONTH_NAMES.index(period['name'][:3].lower()) // 3 + 1:02}-01"
    return f"{year}-{3 * int(quarter) - 2 if quarter else int(period['month']):02}-01"


def spelt_out(words: Sequence[str]) -> list[str]:
    """Spell a column's dates that are bare numbers: 2024, 202401, 20240131, serial days or Unix times.

    All numbers of one column are of one form, and have one unit.
    """
    compact = {word: _compact(word) for word in words}
    numbers = {word: float(word) for word in words if _BARE_NUMBER.fullmatch(word)}
    largest = max(map(abs, numbers.values()), default=0)
    spelt = {word: text for word, text in compact.items() if text}
    if 10 * len(numbers.keys() - spelt.keys()) > len(numbers):
        if largest > 1e8:
            per_second = next(unit for unit in (1, 1e3, 1e6, 1e9) if largest <= 1e10 * unit)
            spelt |= {word: str(np.datetime64(round(own * (1e6 / per_second)), "us")) for word, own in numbers.items()}
        elif largest >= _LARGEST_SERIAL / 10:
            serials = {word: own for word, own in numbers.items() if 0 < own < _LARGEST_SERIAL}
            spelt |= {word: date_label(own - _SERIAL_OF_1970) for word, own in serials.items()}
    return [spelt.get(word, word) for word in words]


def _compact(word: str) -> str | None:
    match = _COMPACT.fullmatch(word)
    if not match or not (len(word) in (4, 6, 8, 12, 14) or "T" in word):
        return None
    year, month, day, *clock = match.groups()
    if (day and not month) or int(day or 1) > 31 or int(clock[0] or 0) > 23:
        return None
    return f"{year}-{month or '01'}-{day or '01'} " + ":".join(part or "00" for part in clock)


def to_days(times: Any) -> Floats:
    """From a NumPy array of instants or durations. Only a duration keeps its nanoseconds."""
    microseconds = times.astype(f"{times.dtype.kind}8[us]").astype(np.int64)
    if times.dtype == np.dtype("timedelta64[ns]"):
        microseconds = times.astype(np.int64) // 1000 + times.astype(np.int64) % 1000 / 1000
    return np.where(np.isnat(times), np.nan, microseconds / 86_400e6)


def date_label(days: float) -> str:
    return str(np.datetime64(round(days * 86_400), "s")).removesuffix("T00:00:00")
