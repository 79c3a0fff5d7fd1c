"""Choosing the gauges for a log, and taking their counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simframe.plugin import Floats, Integers, thread_map
from simframe_monitor.gauges.base import Gauge
from simframe_monitor.gauges.categories import Categories, learn_categories
from simframe_monitor.gauges.loss import learn_loss
from simframe_monitor.gauges.numbers import Numbers, learn_numbers
from simframe_monitor.gauges.pairs import Pair, learn_pairs
from simframe_monitor.gauges.presence import Blanks, Rows
from simframe_monitor.log import Column, Log
from simframe_monitor.plan import Plan

_ROWS_TO_LEARN_FROM = 30_000
_MOST_WINDOWS = 0.9
_FEWEST_STEPS_OF_A_CLOCK = 4


class Learnt(NamedTuple):
    gauges: list[Gauge]
    counts: list[Floats]
    calendar_columns: list[str]
    """The columns that only tell one window from another, and are watched for blanks alone."""


def learn(log: Log, plan: Plan, rng: np.random.Generator) -> Learnt:
    """Fix the gauges from the baseline's rows, and count its windows with them."""
    sample = np.sort(rng.choice(log.n_rows, min(log.n_rows, _ROWS_TO_LEARN_FROM), replace=False))
    filled = [column for column in log.columns.values() if not np.isnan(column.values).all()]
    found = list(thread_map(lambda column: _gauge_of_values(log, column, sample), filled))
    calendar_columns = [column.name for column, gauge in zip(filled, found, strict=True) if gauge is None]
    of_values = [gauge for gauge in found if gauge is not None]
    if log.times and _has_times_of_day(log, log.times):
        of_values.append(learn_numbers(log, log.times.name, "time", sample))

    gauges: list[Gauge] = [Rows(float(np.median(Rows(1).count(log)[log.sizes > 0])))] if plan.sizes_vary else []
    gauges += [Blanks(name) for name in log.columns if name != plan.target]
    gauges += of_values
    counts = list(thread_map(lambda gauge: _count_own(gauge, log), gauges))

    n_bins = {gauge.column: gauge.n_bins for gauge in of_values if gauge.column != plan.target}
    joint: list[Gauge] = [*learn_pairs(log, n_bins, sample)]
    if plan.prediction and plan.target:
        joint.append(learn_loss(log, plan.prediction, plan.target))
    counts += thread_map(lambda gauge: gauge.count(log), joint)
    return Learnt(gauges + joint, counts, calendar_columns)


def count_all(gauges: Sequence[Gauge], log: Log) -> list[Floats]:
    """Take every gauge's counts. One whose column is missing counts nothing."""
    present = {*log.columns, log.times.name} if log.times else set(log.columns)

    def count(gauge: Gauge) -> Floats:
        return gauge.count(log) if present.issuperset(gauge.columns) else np.zeros((len(log.sizes), gauge.width))

    # Pairs use the bins that their columns' gauges leave behind.
    singles = iter(list(thread_map(count, [gauge for gauge in gauges if not isinstance(gauge, Pair)])))
    return [count(gauge) if isinstance(gauge, Pair) else next(singles) for gauge in gauges]


def _count_own(gauge: Gauge, log: Log) -> Floats:
    return gauge.count_own(log) if isinstance(gauge, Categories) else gauge.count(log)


def _gauge_of_values(log: Log, column: Column, sample: Integers) -> Numbers | Categories | None:
    """The gauge of a column's values, or None if they follow from the window."""
    lows = log.reduce(np.fmin, column.values, np.nan)
    highs = log.reduce(np.fmax, column.values, np.nan)
    has_values = ~np.isnan(lows) & (log.sizes > 1)
    lows, highs = lows[has_values], highs[has_values]
    is_one_to_a_window = len(set(lows)) > 1 and np.mean(lows == highs) >= _MOST_WINDOWS
    if column.is_categorical:
        return None if is_one_to_a_window else learn_categories(log, column.name)
    if column.kind == "date":
        if np.all((lows >= 0) & (highs < 1)):
            return learn_numbers(log, column.name, "time", sample)
        if log.times and _advances(highs):
            return learn_numbers(log, column.name, "lag", sample)
    if is_one_to_a_window or _advances(highs) or _is_part_of_date(log, column, sample):
        return None
    return learn_numbers(log, column.name, "date" if column.kind == "date" else "number", sample)


def _advances(highs: Floats) -> bool:
    """Whether a column is a counter or a clock, which every later window will take further."""
    if len(highs) <= _FEWEST_STEPS_OF_A_CLOCK:
        return False
    stride = max(1, len(highs) // 10)
    return bool(np.mean(highs[stride:] > highs[:-stride]) > _MOST_WINDOWS)


def _is_part_of_date(log: Log, column: Column, sample: Integers) -> bool:
    """Whether a column is the year or the month of its rows, even if the baseline saw only one."""
    if log.times is None:
        return False
    rows = sample[:: 1 + len(sample) // 200]
    months = np.floor(log.times.values[rows]).astype("datetime64[D]").astype("datetime64[M]").astype(int)
    parts = (1970 + months // 12, 1 + months % 12)
    return any(np.mean(column.values[rows] == part) > _MOST_WINDOWS for part in parts)


def _has_times_of_day(log: Log, times: Column) -> bool:
    """Whether the rows of a window spread over the hours of whole days."""
    if log.starts is None or len(log.starts) < 2 or np.diff(log.starts).min() < 1:
        return False
    return bool(np.any(times.values % 1))
