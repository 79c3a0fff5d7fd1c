"""Cutting rows into windows: periods of the calendar, or runs of a number of rows."""

from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers, listing

PERIODS = ("day", "week", "month", "quarter", "year")
_MOST_WINDOWS = 10_000
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_MONDAY_BEFORE_1970 = -3


def _period_or_count(every: Any) -> str | int:
    word = str(every).strip().casefold()
    if word not in PERIODS and not (word.isdecimal() and int(word) > 1):
        raise InputError(f"every must be {listing(PERIODS)} or a number of rows from 2, not {repr(every)[:80]}.")
    return word if word in PERIODS else int(word)


@attrs.frozen
class Windows:
    every: str | int = attrs.field(converter=_period_or_count)

    def __call__(self, values: Floats, kind: str | None) -> tuple[Integers, list[str]]:
        """From the values of `by`, each row's window (-1 for none) and the names of all windows, empty ones too."""
        present, labels = np.flatnonzero(np.isfinite(values)), np.full(len(values), -1)
        if isinstance(self.every, int) and kind != "nominal":
            labels[present[np.argsort(values[present], kind="stable")]] = np.arange(len(present)) // self.every
            starts = range(0, len(present), self.every)
            names = [f"rows {start + 1}-{min(start + self.every, len(present))}" for start in starts]
        elif isinstance(self.every, str) and kind == "date" and len(present):
            labels[present], names = _periods(np.floor(values[present]).astype(np.int64), self.every)
        else:
            raise InputError(
                f"every={self.every!r} needs by (--by) to name a column of dates"
                f"{' or numbers, or to be left out' * isinstance(self.every, int)}. "
                "If dates were not read as such, declare them: types={COLUMN: 'date'} (--type COLUMN=date)."
            )
        return labels, names


def _periods(days: Integers, period: str) -> tuple[Integers, list[str]]:
    numbers: Integers
    if period in _MONTHS:
        numbers = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) // _MONTHS[period]
    else:
        numbers = days if period == "day" else (days - _MONDAY_BEFORE_1970) // 7
    first, last = int(numbers.min()), int(numbers.max())
    if last - first >= _MOST_WINDOWS:
        raise InputError(
            f"The dates run from {_name(first, period)} to {_name(last, period)}, which is {last - first + 1:,} "
            "windows. Look for a stray date, or choose a longer period."
        )
    return numbers - first, [_name(number, period) for number in range(first, last + 1)]


def _name(number: int, period: str) -> str:
    if period == "quarter":
        return f"{1970 + number // 4}-Q{number % 4 + 1}"
    if period == "week":  # ISO 8601: a week belongs to the year of its Thursday
        thursday = np.datetime64(7 * number, "D")
        year = thursday.astype("datetime64[Y]")
        return f"{year}-W{(thursday - year).astype(int) // 7 + 1:02}"
    return str(np.array(number).astype(f"datetime64[{period[0].upper()}]"))
