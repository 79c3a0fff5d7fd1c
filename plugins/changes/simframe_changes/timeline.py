"""Putting the rows in time order, and finding where a cut may fall."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, InputError, Integers, Job, Pool, Table, plural
from simframe_changes.search import FEWEST_STEPS
from simframe_tables import OneWindow, Windows

_EPOCH = datetime(1970, 1, 1)


@attrs.frozen(eq=False, kw_only=True)
class Timeline:
    table: Table
    """In time order."""
    times: Table | None
    """The column of times, in that order."""
    positions: Integers
    """What `Change.position` says of each row."""
    first_rows: Integers
    clock: Floats
    windows: list[str] | None
    """With `every`, the name of each step."""

    @property
    def axis(self) -> str:
        """What the clock counts: "date", "number" or "position"."""
        return _axis(self.times)

    def position(self, step: int) -> int:
        return int(self.positions[self.first_rows[step]])

    def time(self, step: int) -> Any:
        """The time of a step's first row, as the user would write it."""
        if self.times is None:
            return None
        value = float(self.times.values[self.first_rows[step], 0])
        if self.axis == "date":
            return _EPOCH + timedelta(milliseconds=round(value * 86_400_000))
        if levels := self.times.levels[0]:
            return levels[int(value)]
        return int(value) if value.is_integer() else value


def _axis(times: Table | None) -> str:
    return "position" if times is None else {"date": "date", "numeric": "number"}.get(times.kinds[0], "position")


def read_rows(job: Job, samples: Sequence[Any]) -> Pool:
    """All rows as one sample. Unless the caller says otherwise, being missing counts as a value."""

    reading = attrs.evolve(job.reading, nan_policy=job.reading.nan_policy or "keep")
    return attrs.evolve(job, reading=reading).read(samples, windows=OneWindow("the table"), lenient=True)


def timeline_of(pool: Pool, every: Any) -> Timeline:
    table = pool.table if pool.unscaled is None else pool.unscaled  # ranks know no scale, and users know their units
    times = pool.roles.get("time")
    positions: Integers = np.arange(len(table))
    moments = positions.astype(float)
    if times is None:
        positions = pool.positions
    else:
        order_by = times.values[:, 0] if pool.times is None else pool.times
        if np.any(np.diff(order_by) < 0):
            order = np.argsort(order_by, kind="stable")
            table, times, order_by = table.take(order), times.take(order), order_by[order]
        moments = np.asarray(order_by, float)
    is_first = np.diff(moments, prepend=-np.inf) > 0
    clock = positions.astype(float) if _axis(times) == "position" or times is None else times.values[:, 0]
    windows = None
    if every is not None:
        is_first, clock, windows = _windows(Windows(every), is_first, clock, _axis(times))
    starts = np.flatnonzero(is_first)
    _refuse_short(len(starts), len(table), has_windows=every is not None)
    return Timeline(
        table=table,
        times=times,
        positions=positions,
        first_rows=np.append(starts, len(table)),
        clock=clock[starts],
        windows=windows,
    )


def _windows(windows: Windows, is_first: np.ndarray, clock: Floats, axis: str) -> tuple[np.ndarray, Floats, list[str]]:
    """Which rows begin a window, an even clock for the windows, and their names. No moment is split."""
    if not isinstance(windows.every, int) and axis != "date":
        raise InputError(
            f"every={windows.every!r} needs time (--time) to name a column of dates. If dates were not read as such, "
            "declare them: types={COLUMN: 'date'} (--type COLUMN=date). A number of rows needs no dates."
        )
    labels, names = windows(clock, "date" if axis == "date" else "numeric")
    first_of_moment = np.maximum.accumulate(np.where(is_first, np.arange(len(labels)), 0))
    labels = np.maximum.accumulate(labels[first_of_moment])
    is_first = np.diff(labels, prepend=-1) > 0
    if not isinstance(windows.every, int) and is_first.sum() > 1:
        # A window's first row may come at any hour, but the windows themselves are evenly spaced.
        slope, intercept = np.polyfit(labels[is_first], clock[is_first], 1)
        clock = intercept + slope * labels
    return is_first, clock, [names[label] for label in labels[is_first]]


def _refuse_short(n_steps: int, n_rows: int, *, has_windows: bool) -> None:
    if n_steps >= FEWEST_STEPS:
        return
    noun, remedy = "row", "Give a longer series."
    if n_steps < n_rows:
        noun = "window" if has_windows else "distinct time"
        remedy = "Choose a shorter every (--every)" if has_windows else "Give finer times"
        remedy += ", or compare the few that there are with compare_each."
    raise InputError(
        f"The series is too short to search for changes: it has {plural(n_steps, noun)}, and needs {FEWEST_STEPS}. "
        f"{remedy}"
    )
