"""An outline of the most telling columns over time, which a result keeps for its picture."""

from collections.abc import Sequence
from itertools import pairwise

import attrs
import numpy as np

from simframe.plugin import Floats, Integers
from simframe_changes.records import Change, Pattern
from simframe_changes.series import Column, Series, even_edges, run_means

_MOST_TRACES = 5
_MOST_POINTS = 400
_FEWEST_ROWS_FOR_A_BAND = 8


@attrs.frozen(kw_only=True)
class Trace:
    """One quantity, in runs of steps and between the changes. None stands for no value."""

    title: str
    is_share: bool
    clock: list[float]
    middle: list[float | None]
    low: list[float | None] | None = None
    high: list[float | None] | None = None
    """The quartiles, where a run has enough rows."""
    between: list[float | None]
    """The quantity from each change to the next."""


def traces_of(
    series: Series, steps: Sequence[int], changes: Sequence[Change], patterns: Sequence[Pattern]
) -> list[Trace]:
    """First each change's clearest finding, then its others, then the columns with patterns, then the first columns."""
    ranked = [(rank, finding) for change in changes for rank, finding in enumerate(change.findings)]
    findings = [finding for _, finding in sorted(ranked, key=lambda entry: entry[0])]
    wanted: dict[tuple[tuple[str, ...], str], str | None] = {}
    for finding in findings:
        aspect = finding.aspect if finding.aspect in ("missing", "dependence") else "values"
        wanted.setdefault((finding.columns, aspect), finding.category)
    for name in [pattern.column for pattern in patterns] + ([] if wanted else [one.name for one in series.columns]):
        wanted.setdefault(((name,), "values"), None)
    columns = {column.name: column for column in series.columns}
    runs = even_edges(0, series.n_steps, _MOST_POINTS)
    clock = run_means(series.clock, runs).tolist()
    rows = series.first_rows[runs]
    segments = series.first_rows[[0, *steps, series.n_steps]]
    return [
        _trace([columns[name] for name in names], aspect, category, clock, rows, segments)
        for (names, aspect), category in list(wanted.items())[:_MOST_TRACES]
    ]


def _trace(
    columns: list[Column], aspect: str, category: str | None, clock: list[float], rows: Integers, segments: Integers
) -> Trace:
    column = columns[0]
    if aspect == "values" and column.holds_numbers:
        low, middle, high = _quartiles(column.values, rows)
        between = _plain(_quartiles(column.values, segments)[1])
        trace = Trace(title=column.name, is_share=False, clock=clock, middle=_plain(middle), between=between)
        if np.median(np.diff(rows)) < _FEWEST_ROWS_FOR_A_BAND:
            return trace
        return attrs.evolve(trace, title=f"{column.name}: median and quartiles", low=_plain(low), high=_plain(high))
    if aspect == "dependence":
        title = f"correlation of {column.name} and {columns[1].name}"
        values = np.prod([_standard_ranks(one, segments) for one in columns], axis=0)
    elif aspect == "missing":
        title, values = f"{column.name} is missing", np.isnan(column.values).astype(float)
    else:
        commonest = column.values[np.argmax(column.codes == np.bincount(column.codes)[1:].argmax() + 1)]
        level = column.labels.index(category) if category is not None else int(np.nan_to_num(commonest))
        title, values = f"{column.name} is {column.labels[level]!r}", (column.values == level).astype(float)
    middle, between = (_plain(run_means(values, edges)) for edges in (rows, segments))
    return Trace(title=title, is_share=aspect != "dependence", clock=clock, middle=middle, between=between)


def _quartiles(values: Floats, edges: Integers) -> Floats:
    """3 by runs."""
    quartiles = np.full((3, len(edges) - 1), np.nan)
    for run, (low, high) in enumerate(pairwise(edges)):
        present = np.sort(values[low:high][~np.isnan(values[low:high])])
        if len(present):
            quartiles[:, run] = np.interp([0.25, 0.5, 0.75], np.linspace(0, 1, len(present)), present)
    return quartiles


def _standard_ranks(column: Column, segments: Integers) -> Floats:
    """Within each segment, the ranks with mean 0 and variance 1. For categories, those of being the commonest."""
    parts = []
    for low, high in pairwise(segments):
        codes = column.codes[low:high]
        counts = np.bincount(codes)
        ranks = (
            (codes == counts.argmax()) * 1.0 if column.kind == "nominal" else (np.cumsum(counts) - counts / 2)[codes]
        )
        present = ranks[codes > 0] if codes.any() else ranks
        parts.append(np.where(codes > 0, (ranks - present.mean()) / (present.std() or 1), np.nan))
    return np.concatenate(parts)


def _plain(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]
