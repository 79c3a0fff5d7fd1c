"""A result in words."""

from collections.abc import Sequence
from datetime import datetime, time
from itertools import groupby
from typing import Any

from simframe.plugin import format_number, listing, plural
from simframe_changes.records import Change, Pattern

_STAIRS = 3
_MOST_FINDINGS = 3
_NAMED_PERIODS = {"a day": 1.0, "a week": 7.0, "a year": 365.25}
_TREATMENTS = {
    "removed": "It was taken out before the search.",
    "differenced": "Its moves from step to step were searched instead of its level.",
    "left out": "It cannot be taken out, so this was left out of the search.",
    "kept": "It could not be taken out, so changes found there may be steps of it.",
}


def moment(value: Any) -> str:
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    return format_number(value, 10) if isinstance(value, float) else str(value)


def when(change: Change) -> str:
    if change.time is None:
        return f"position {change.position}"
    return change.window if change.window and not change.window.startswith("rows") else moment(change.time)


def span(change: Change) -> str:
    """The range for a change's place."""
    earliest, latest = map(moment, change.time_range or change.position_range)
    return earliest if earliest == latest else f"{earliest} to {latest}"


def headline(n_changes: int, n_patterns: int) -> str:
    if n_changes:
        return f"{plural(n_changes, 'change')} found"
    return "No change found, apart from gradual patterns" if n_patterns else "No change found"


def leading_findings(change: Change) -> list[str]:
    texts = [finding.text for finding in change.findings] or [change.description]
    if len(texts) <= _MOST_FINDINGS + 1:
        return texts
    return [*texts[:_MOST_FINDINGS], f"and {len(texts) - _MOST_FINDINGS} more"]


def caveats(changes: Sequence[Change], gradual: Sequence[Change], patterns: Sequence[Pattern], axis: str) -> list[str]:
    """What a reader must know before taking the changes for sudden ones."""
    columns: dict[tuple[str, str], list[str]] = {}
    for pattern in patterns:
        columns.setdefault((_pattern(pattern, axis), pattern.treatment), []).append(pattern.column)
    notes = [
        f"There is {pattern} of {listing(names)}. {_TREATMENTS[treatment]}"
        for (pattern, treatment), names in columns.items()
    ]
    fitted = {pattern.column for pattern in patterns if pattern.treatment == "removed"}
    doubtful = [change for change in changes if change.columns and fitted.issuperset(change.columns)]
    if len(doubtful) >= _STAIRS:
        notes.append(
            f"{len(doubtful)} changes are only in columns that have a trend or season. They may be where the pattern "
            "departs from the curve that was fitted to it."
        )
    for direction, group in groupby(changes, _direction):
        run = list(group)
        if direction and len(run) >= _STAIRS:
            notes.append(
                f"The {len(run)} changes from {when(run[0])} to {when(run[-1])} all move {listing(direction[0])} the "
                "same way. If the picture shows no steps, they are one trend."
            )
    if gradual:
        places = ", ".join(map(when, gradual[:_MOST_FINDINGS])) + (" and more" if gradual[_MOST_FINDINGS:] else "")
        notes.append(f"Around {places}, a steady trend fits as well as a sudden change.")
    return notes


def _direction(change: Change) -> tuple[tuple[str, ...], str, bool] | None:
    for finding in change.findings[:1]:
        if finding.before is not None and finding.after is not None and finding.aspect != "category":
            return finding.columns, finding.aspect, finding.after > finding.before
    return None


def _pattern(pattern: Pattern, axis: str) -> str:
    if pattern.period is not None:
        return f"a season, which repeats after {_period(pattern.period, axis)}, in the {pattern.aspect}"
    if pattern.kind == "random walk":
        return f"a random walk, or wandering too slow to tell from one, in the {pattern.aspect}"
    return f"a trend in the {pattern.aspect}"


def _period(period: float, axis: str) -> str:
    if axis != "date":
        return f"{format_number(period, 3)} {'rows' if axis == 'position' else 'units of time'}"
    for name, days in _NAMED_PERIODS.items():
        if abs(period / days - 1) < 0.02:
            return name
    return f"{format_number(period, 3)} days" if period > 1 else f"{format_number(24 * period, 3)} hours"
