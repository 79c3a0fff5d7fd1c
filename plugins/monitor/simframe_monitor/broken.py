"""Findings about data that is broken, as opposed to unusual."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from simframe_monitor.cutting import UNDATED
from simframe_monitor.log import Column, Log
from simframe_monitor.plan import Plan
from simframe_monitor.verdicts import Finding
from simframe_monitor.wording import counted, some_of

_NOUNS = {"numeric": "numbers", "date": "dates", "boolean": "true or false"}
_RETYPED_ABOVE = 0.9


def broken_findings(log: Log, plan: Plan) -> list[list[Finding]]:
    """List what is broken in each window."""
    found: list[list[Finding]] = [[] for _ in log.names]
    for column in log.columns.values():
        for window, finding in _unreadable(log, column):
            found[window].append(finding)
    if log.names[-1] == UNDATED:
        text = f"{plan.by} is blank, unreadable or far from all other dates in {counted(int(log.sizes[-1]), 'row')}"
        found[-1].insert(0, _about(str(plan.by), "unreadable", text))
    missing = [_about(name, "missing column", f"{name} is missing") for name in log.missing if name != plan.target]
    added = [_about(name, "added column", f"{name} is a new column, which the baseline lacks") for name in log.added]
    return [[*missing, *own, *added] if size else [] for own, size in zip(found, log.sizes, strict=True)]


def _about(column: str, kind: str, text: str, value: float | None = None) -> Finding:
    return Finding(text=text, kind=kind, column=column, columns=[column], value=value)


def _unreadable(log: Log, column: Column) -> Iterator[tuple[int, Finding]]:
    words: dict[int, Counter[str]] = {}
    for row, word in column.unreadable.items():
        words.setdefault(int(log.window_of_row[row]), Counter())[word] += 1
    noun = _NOUNS.get(column.kind, "levels")
    for window, counts in words.items():
        n_bad = counts.total()
        n_good = np.count_nonzero(~np.isnan(column.values[log.spans[window]]))
        examples = some_of([word for word, _ in counts.most_common()])
        share = n_bad / int(log.sizes[window])
        if n_bad > _RETYPED_ABOVE * (n_bad + n_good):
            text = f"{column.name} has changed its type: it held {noun}, and now holds {examples}"
            yield window, _about(column.name, "retyped", text, share)
        else:
            text = f"{column.name} should hold {noun}, but in {counted(n_bad, 'row')} it has {examples}"
            yield window, _about(column.name, "unreadable", text, share)
