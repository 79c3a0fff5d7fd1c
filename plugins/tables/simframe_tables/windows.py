"""Cutting rows into windows: periods of the calendar or the clock, or runs of a number of rows."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, ClassVar

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers
from simframe_tables.sources.objects import from_object
from simframe_tables.typing.cells import read_cells
from simframe_tables.typing.inference import read_column

_MOST_WINDOWS = 10_000
_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 7 * 86_400}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_SPELLINGS = {
    "second": "s sec secs seconds",
    "minute": "min mins minutes",
    "hour": "h hr hrs hours hourly",
    "day": "d days daily",
    "week": "w wk weeks weekly",
    "month": "mo months monthly",
    "quarter": "q quarters quarterly",
    "year": "y yr years yearly",
}
_UNIT_OF_WORD = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
_WIDTH = re.compile(r"(\d{1,9}(?:\.\d{1,9})?)?\s*([a-z]+)", re.ASCII)
_DAY = _SECONDS["day"]
_MONDAY_BEFORE_1970 = -3 * _DAY


def _width_or_count(every: Any) -> str | int:
    """Spell a width in one way, such as "day" or "6 hours", and leave a number of rows as it is."""
    if isinstance(every, np.timedelta64) and np.datetime_data(every.dtype)[0] not in ("M", "Y", "generic"):
        every = every.astype("timedelta64[us]").item()
    if isinstance(every, datetime.timedelta):
        return _of_seconds(every.total_seconds(), every)
    word = str(every).strip().casefold()
    if word.isdecimal() and int(word) > 1:
        return int(word)
    match = _WIDTH.fullmatch(word)
    if not match or match[2] not in _UNIT_OF_WORD:
        raise _unknown_width(every)
    count, unit = float(match[1] or 1), _UNIT_OF_WORD[match[2]]
    if count.is_integer() and count > 0:
        return _spelt(int(count), unit)
    return _of_seconds(count * _SECONDS.get(unit, 0), every)


def _of_seconds(seconds: float, given: Any) -> str:
    if seconds < 1 or not seconds.is_integer():
        raise _unknown_width(given)
    unit = next(unit for unit in ("day", "hour", "minute", "second") if seconds % _SECONDS[unit] == 0)
    return _spelt(int(seconds) // _SECONDS[unit], unit)


def _spelt(count: int, unit: str) -> str:
    return unit if count == 1 else f"{count} {unit}s"


def _unknown_width(every: Any) -> InputError:
    return InputError(
        "every must be a period such as 'hour', 'day', 'week', 'month', 'quarter' or 'year', a width such as '30d', "
        f"'15min' or '6 hours', or a number of rows from 2, not {repr(every)[:80]}."
    )


@attrs.define
class Windows:
    """A way to cut rows. Widths that fit the day or the year start with it, and others with the first row's day."""

    every: str | int = attrs.field(converter=_width_or_count)
    origin: float | None = None
    """In days since 1970: a moment at which a window starts, in place of the first row's day."""

    @property
    def follow_wall_clock(self) -> bool:
        """Whether zoned times count as the clock there showed them. Short windows and runs of rows follow true time."""
        return isinstance(self.every, str) and (self._unit in _MONTHS or self._seconds > _SECONDS["hour"])

    def __call__(self, values: Floats, kind: str | None) -> tuple[Integers, list[str]]:
        """From the values of `by`, give each row's window (-1 for none) and the names of all, empty ones too."""
        present = np.flatnonzero(np.isfinite(values))
        labels = np.full(len(values), -1)
        if isinstance(self.every, int) and kind != "nominal":
            labels[present[np.argsort(values[present], kind="stable")]] = np.arange(len(present)) // self.every
            starts = range(0, len(present), self.every)
            return labels, [f"rows {start + 1}-{min(start + self.every, len(present))}" for start in starts]
        if isinstance(self.every, int) or kind != "date" or not len(present):
            others = " or numbers, or to be left out" if isinstance(self.every, int) else ""
            raise InputError(
                f"every={self.every!r} needs by (--by) to name a column of dates{others}. "
                "If dates were not read as such, declare them: types={COLUMN: 'date'} (--type COLUMN=date)."
            )
        labels[present], starts_of_windows = self.periods(values[present])
        return labels, list(map(self.name, starts_of_windows.tolist()))

    @property
    def are_periods(self) -> bool:
        return isinstance(self.every, str)

    @property
    def can_stream(self) -> bool:
        """Whether a row's window can be told without the other rows."""
        return self.are_periods

    def numbers(self, days: Floats) -> Floats:
        """Number the windows of a stream's batch, with NaN for none. The stream's first time fixes the origin."""
        numbers = np.full(len(days), np.nan)
        if (present := np.isfinite(days)).any():
            ticks = self._ticks(days[present])
            origin = self._first_tick(int(ticks[0]), self._width)
            self.origin = float(self._days(origin))
            numbers[present] = (ticks - origin) // self._width
        return numbers

    def periods(self, days: Floats) -> tuple[Integers, Floats]:
        """Give each time's window, from 0, and the start of every window. Times are in days since 1970."""
        ticks = self._ticks(days)
        width = self._width
        origin = self._first_tick(int(ticks.min()), width)
        numbers = (ticks - origin) // width
        first, last = int(numbers.min()), int(numbers.max())
        if last - first >= _MOST_WINDOWS:
            start, end = (self.name(self._days(origin + number * width)) for number in (first, last))
            raise InputError(
                f"The dates run from {start} to {end}, which is {last - first + 1:,} windows. "
                "Look for a stray date, or choose a longer period."
            )
        return numbers - first, self._days(origin + np.arange(first, last + 1) * width)

    def name(self, start: float) -> str:
        """Name the window that starts at this time."""
        moment = np.datetime64(round(start * _DAY), "s")
        if self.every == "quarter":
            month = int(moment.astype("datetime64[M]").astype(int))
            return f"{1970 + month // 12}-Q{month % 12 // 3 + 1}"
        if self.every == "week":  # ISO 8601: a week belongs to the year of its Thursday
            thursday = moment.astype("datetime64[D]") + 3
            year = thursday.astype("datetime64[Y]")
            return f"{year}-W{(thursday - year).astype(int) // 7 + 1:02}"
        shown = {"year": "Y", "quarter": "M", "month": "M", "week": "D", "day": "D", "second": "s"}.get(self._unit, "m")
        return str(moment.astype(f"datetime64[{shown}]")).replace("T", " ")

    @property
    def _unit(self) -> str:
        return _UNIT_OF_WORD[str(self.every).split()[-1]]

    @property
    def _count(self) -> int:
        return int(str(self.every).split()[0]) if " " in str(self.every) else 1

    @property
    def _seconds(self) -> int:
        return self._count * _SECONDS[self._unit]

    @property
    def _width(self) -> int:
        """In ticks."""
        return self._count * _MONTHS[self._unit] if self._unit in _MONTHS else self._seconds

    def _ticks(self, days: Any) -> Any:
        """Count whole months or whole seconds since 1970."""
        seconds = np.floor(np.round(np.asarray(days) * _DAY, 4)).astype(np.int64)
        if self._unit in _MONTHS:
            return seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
        return seconds

    def _days(self, ticks: Any) -> Any:
        if self._unit in _MONTHS:
            return np.asarray(ticks).astype("datetime64[M]").astype("datetime64[D]").astype(float)
        return ticks / _DAY

    def _first_tick(self, earliest: int, width: int) -> int:
        """Find a tick at which a window starts."""
        if self.origin is not None:
            return int(self._ticks(self.origin))
        if self._unit in _MONTHS:
            return earliest - earliest % (12 if 12 % width == 0 else _MONTHS[self._unit])
        if self._unit == "week":
            return earliest - (earliest - _MONDAY_BEFORE_1970) % _SECONDS["week"]
        return earliest - earliest % _DAY


@attrs.frozen
class OneWindow:
    """Makes all rows one sample of this name."""

    name: str
    can_stream: ClassVar = True

    def __call__(self, values: Floats, kind: str | None) -> tuple[Integers, list[str]]:
        return np.zeros(len(values), np.intp), [self.name]


def in_time_order(names: Sequence[str]) -> tuple[list[str], str] | None:
    """If the names are all dates or all numbers, give them in ascending order, and "date" or "numeric"."""
    with suppress(InputError):
        column = read_column([read_cells(from_object(np.array(names, object), "the samples"), 0)], "the samples")
        if column.kind in ("date", "numeric") and not np.isnan(column.values).any():
            return [names[place] for place in np.argsort(column.values, kind="stable")], column.kind
    return None
