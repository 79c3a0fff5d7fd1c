"""Recognising columns that only number, name or time the rows, and so would tell any two files apart."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from simframe.plugin import Floats, Index, Integers
from simframe_tables.names import ROW_NAMES, is_named_as_identifier, words_of
from simframe_tables.typing.column import Column

_FEWEST_ROWS = 8
_FEWEST_SHUFFLED = 20
_GLANCE = 64
_ROWS_CORRELATED = 5000
_IN_STEP = 0.8
_SURE_ID_WORDS = {"id", "uuid", "guid", "identifier", "rowid", "rownum"}
_EVEN_SPREAD = 0.38
"""The middle half of evenly spread values takes half of their range, and that of a measurement much less."""
_COUNTED_WORDS = {"rownames", "year", "quarter", "month", "week", "day", "period", "step"}
_CLOCK_NAMES = {"ts", "date", "datetime", "date time", "epoch", "unix time"}
_TIME_NAMES = {"t", "time", "elapsed", "time s", "time ms", "seconds"}
"""A clock, or how long something took."""
_MOST_VARIATION_OF_STEPS = 0.7
_MOST_VARIATION_OF_COUNTS = 0.3


def identifier_kind(column: Column, sources: Sequence[Index], samples: Sequence[Index]) -> str | None:
    """What the column is, if it is not data. A sequence may run through each source or restart in each sample."""
    words = words_of(column.name)
    if column.kind == "nominal":
        return _text_kind(column, words, samples)
    if not _may_be_a_sequence(column, words, sources, samples):
        return None
    for groups in (sources, samples):
        if not (runs := _runs(column, groups)):
            return None
        if kind := _clock_kind(column, words, runs, samples) or _counter_kind(column, words, runs, samples):
            return kind
    return None


def sorted_like_a_clock(column: Column, sources: Sequence[Index], samples: Sequence[Index]) -> bool:
    """Whether a column that is compared might yet be a clock or a counter."""
    words = words_of(column.name)
    return _may_be_a_sequence(column, words, sources, samples) and any(
        _is_long(runs) and (_runs_like_time(column, words, runs) or all(map(_steps_evenly, runs)))
        for runs in (_runs(column, groups) for groups in (sources, samples))
    )


def counts_drawn_rows(column: Column, sources: Sequence[Index], places: Sequence[Integers]) -> bool:
    """Whether the column steps evenly with the `places` that the rows had before some were drawn."""

    def steps_evenly(values: Floats, own: Integers) -> bool:
        steps = np.diff(values) / np.diff(own)
        return len(steps) >= _FEWEST_ROWS and bool(steps[0] and np.ptp(steps) == 0)

    is_whole = column.kind == "numeric" and not column.values[0] % 1
    return is_whole and all(steps_evenly(column.values[rows], own) for rows, own in zip(sources, places, strict=True))


def names_counted_rows(column: Column) -> bool:
    """Whether a column may be an identifier even in a table of counts, where each value has one row in a sample."""
    if column.name == ROW_NAMES or words_of(column.name) == ["rownames"]:
        return True
    return _distinct_share(column.values) == 1


def follows_clock(column: Column, clock: Column) -> bool:
    """Whether a column of dates or Unix times keeps in step with the one that orders the rows."""
    if column.kind != "date" and not (column.kind == "numeric" and column.values[0] > 1e9 and _is_epoch(column)):
        return False
    step = 1 + len(column.values) // _ROWS_CORRELATED
    both = np.stack([column.values[::step], clock.values[::step]])
    both = both[:, np.isfinite(both).all(axis=0)]
    if both.shape[1] < _FEWEST_ROWS or not np.ptp(both, axis=1).all():
        return False
    ranks = [np.searchsorted(np.sort(values), values) for values in both]
    return bool(np.corrcoef(ranks)[0, 1] > _IN_STEP)


def _may_be_a_sequence(column: Column, words: list[str], sources: Sequence[Index], samples: Sequence[Index]) -> bool:
    """Most columns are settled here, without a pass over all rows."""
    if column.kind != "numeric":
        return column.kind == "date"
    if _named_as_clock(words) or _may_be_named_as_time(column.name) or column.name == ROW_NAMES:
        return True
    glance = column.values[:_GLANCE]
    if (np.abs(glance - np.round(np.nan_to_num(glance))) > 0).any():
        return False
    repeats = all(_starts_with_repeats(column, groups[0]) for groups in (sources, samples))
    return not repeats or is_named_as_identifier(column.name) or bool((glance > 1e9).any())


def _runs(column: Column, groups: Sequence[Index]) -> list[Floats]:
    values = column.values
    if column.remainders is not None:
        values = values - np.nanmin(values) + column.remainders
    runs = [run[~np.isnan(run)] for run in (values[group] for group in groups)]
    return [run for run in runs if len(run)] if not np.isinf(values).any() else []


def _is_long(runs: list[Floats]) -> bool:
    """One short sample in ten changes nothing."""
    return bool(runs) and sorted(map(len, runs))[len(runs) // 10] >= _FEWEST_ROWS


def _named_as_clock(words: list[str]) -> bool:
    return "timestamp" in words or " ".join(words) in _CLOCK_NAMES or words[-1:] == ["at"]


def _starts_with_repeats(column: Column, rows: Index) -> bool:
    first = column.values[rows][:_GLANCE] if isinstance(rows, slice) else column.values[rows[:_GLANCE]]
    first = first[~np.isnan(first)]
    return len(np.unique(first)) < len(first)


def _text_kind(column: Column, words: list[str], samples: Sequence[Index]) -> str | None:
    count = int(np.count_nonzero(~np.isnan(column.values)))
    named = is_named_as_identifier(column.name)
    if named and len(column.levels) > count / 2:
        return "identifier"
    if count >= 2 * _FEWEST_ROWS and len(column.levels) >= 0.95 * count:
        return "identifier"
    if count > len(column.levels) * len(samples):
        return None
    runs = [column.values[sample] for sample in samples]
    enough = min(map(len, runs)) >= (2 if named else _FEWEST_SHUFFLED)
    never_repeats = (len(np.unique(run[~np.isnan(run)])) == len(run) for run in runs)
    return "identifier" if enough and all(never_repeats) else None


def _runs_like_time(column: Column, words: list[str], runs: list[Floats]) -> bool:
    timely = column.kind == "date" or _named_as_clock(words) or _may_be_named_as_time(column.name) or _is_epoch(column)
    if not timely or not all(map(_is_monotone, runs)):
        return False
    return bool(np.ptp(np.concatenate(runs)) > 0)


def _is_epoch(column: Column) -> bool:
    low, high = np.nanmin(column.values), np.nanmax(column.values)
    in_range = any(unit < low and high < 3 * unit for unit in (1e9, 1e12, 1e15, 1e18))
    return in_range and not (column.values % 1 > 0).any()


def _clock_kind(column: Column, words: list[str], runs: list[Floats], samples: Sequence[Index]) -> str | None:
    """That the rows are sorted by a column does not make it a clock. Its name, its pace or the samples must agree."""
    if not _is_long(runs):
        return None
    if _runs_like_time(column, words, runs):
        brief = _is_epoch(column) and np.nanmax(column.values) < 1.1 * np.nanmin(column.values)
        stamped = _named_as_clock(words) or (column.kind == "date" and "time" in words) or column.name == ROW_NAMES
        if stamped or brief or all(map(_ticks, runs)) or _follow_one_another(_runs(column, samples)):
            return "running timestamp"
    return "timestamp" if "timestamp" in words and all(_distinct_share(run) > 0.95 for run in runs) else None


def _counter_kind(column: Column, words: list[str], runs: list[Floats], samples: Sequence[Index]) -> str | None:
    if column.kind != "numeric":
        return None
    if any((run != np.round(run)).any() or np.abs(run).max() > 2.0**64 for run in runs):  # huge floats are all whole
        # R numbers a row that was drawn again 3.1.
        return "identifier" if column.name == ROW_NAMES and all(_distinct_share(run) > 0.9 for run in runs) else None
    if column.name == ROW_NAMES:
        return "row number"
    if _is_long(runs) and all(_steps_evenly(run) or _is_dense(run) or len(run) < 2 for run in runs):
        pooled = np.concatenate(runs)
        counts = pooled.min() in (0, 1) or len(pooled) >= _FEWEST_SHUFFLED
        named = is_named_as_identifier(column.name) or not _COUNTED_WORDS.isdisjoint(words)
        has_no_gaps = counts and np.ptp(pooled) < len(pooled)
        if named or has_no_gaps or all(map(_is_dense, runs)) or _follow_one_another(_runs(column, samples)):
            return "row number"
    if is_named_as_identifier(column.name):
        least = 0.5 if "id" in words else 1.0
        are_distinct = all(_distinct_share(run) >= least for run in runs)
        is_sure = not _SURE_ID_WORDS.isdisjoint(words)
        return "identifier" if are_distinct and (is_sure or all(_is_dealt_out(run, words) for run in runs)) else None
    return None


def _is_dealt_out(run: Floats, words: list[str]) -> bool:
    """Whether these distinct numbers look handed out and not measured. NO, alone, may well be nitric oxide."""
    if _is_monotone(run) or np.ptp(run) < 2 * len(run):
        return True
    low, high = np.quantile(run, [0.25, 0.75])
    is_evenly_spread = high - low >= _EVEN_SPREAD * np.ptp(run)
    return len(words) > 1 and (len(run) < _FEWEST_SHUFFLED or is_evenly_spread)


def _may_be_named_as_time(name: str) -> bool:
    return name != "T" and " ".join(words_of(name)) in _TIME_NAMES  # a capital T is a temperature


def _follow_one_another(runs: list[Floats]) -> bool:
    """Whether each sample has its own stretch of values. That holds too of a single file with a column of its own."""
    stretches = sorted(np.quantile(run, [0.02, 0.98]).tolist() for run in runs)
    return all(earlier[1] <= later[0] for earlier, later in pairwise(stretches))


def _ticks(run: Floats) -> bool:
    """The steps between sorted measurements vary at least as much as their mean. A clock's are steadier."""
    moments, counts = np.unique(run, return_counts=True)
    steps = np.diff(moments)
    if len(steps) < 2:
        return True
    has_even_steps = steps.std() < _MOST_VARIATION_OF_STEPS * steps.mean()
    has_even_counts = counts.std() < _MOST_VARIATION_OF_COUNTS * counts.mean()
    return bool(has_even_steps and has_even_counts)


def _is_monotone(run: Floats) -> bool:
    steps = np.diff(run)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _distinct_share(run: Floats) -> float:
    return len(np.unique(run)) / len(run)


def _steps_evenly(run: Floats) -> bool:
    steps = np.diff(run)
    return bool(len(steps) and steps[0] and (steps == steps[0]).all())


def _is_dense(run: Floats) -> bool:
    """So few gaps without a repeat as no measurement has, sorted or not."""
    if len(run) < _FEWEST_SHUFFLED or len(np.unique(run[:_GLANCE])) < len(run[:_GLANCE]):
        return False
    # Independent draws from a range r avoid a repeat with a chance near exp(-n^2 / 2r).
    would_repeat = bool(np.ptp(run) < len(run) ** 2 / 20)
    return would_repeat and (_steps_evenly(run) or _distinct_share(run) == 1)
