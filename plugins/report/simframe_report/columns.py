"""One column's distribution in each sample, overlaid."""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from scipy.ndimage import gaussian_filter1d

from simframe.plugin import Explanation, Floats, Pool
from simframe_report.drawing import Axis, Tick, draw_rows, is_date, moment, points

_MOST_CHARTS = 12
_MOST_UNTESTED = 6
_MOST_COLOURED = 6
_MOST_LEVELS = 8
_MOST_ROWS = 200_000
_MOST_RANKED_VALUES = 1_000_000
_GRID = 120


@attrs.frozen(kw_only=True)
class ColumnChart:
    """Curves for a graded column, or else bars."""

    name: str
    finding: Any
    coloured: Sequence[int]
    """The samples drawn in colour: all, or of many, the two with the widest gap at one value."""
    curves: Sequence[str] = ()
    ticks: Sequence[Tick] = ()
    bars: Sequence[tuple[str, Floats]] = ()
    """Each level's share in each sample."""
    remarks: Sequence[str] = ()


def column_charts(pool: Pool, explanation: Explanation | None, seed: int) -> list[ColumnChart]:
    """The columns that differ; with no explanation, those that look furthest apart."""
    if pool.matrix is not None:
        return []
    pool = pool.target_as_column
    if explanation is None:
        return [_chart(pool, column, None, seed) for column in _furthest_columns(pool, seed)]
    differing = [row for row in explanation.columns if row.pvalue <= explanation.level][:_MOST_CHARTS]
    return [_chart(pool, pool.table.names.index(str(row.name)), row, seed) for row in differing]


def _furthest_columns(pool: Pool, seed: int) -> list[int]:
    kinds = pool.table.kinds
    some = pool.take(draw_rows(pool, max(10 * len(pool.sizes), _MOST_RANKED_VALUES // len(kinds)), seed))
    ends = np.cumsum(some.sizes)[:-1]
    gaps = [
        np.ptp(_profiles(np.split(values, ends), kind), axis=0).max()
        for values, kind in zip(some.table.values.T, kinds, strict=True)
    ]
    return np.argsort(-np.array(gaps), kind="stable")[:_MOST_UNTESTED].tolist()


def _shares(samples: Sequence[Floats]) -> tuple[Floats, Floats]:
    """The distinct values, with NaN as the last, and their shares in each sample."""
    distinct = np.unique(np.concatenate(samples))
    counts = np.array([np.bincount(np.searchsorted(distinct, rows), minlength=len(distinct)) for rows in samples])
    return distinct, counts / counts.sum(axis=1, keepdims=True)


def _profiles(samples: Sequence[Floats], kind: str) -> Floats:
    """Each sample's category shares or distribution function."""
    shares = _shares(samples)[1]
    return shares if kind == "nominal" else shares.cumsum(axis=1)


def _chart(pool: Pool, column: int, finding: Any, seed: int) -> ColumnChart:
    table, rows = pool.table, draw_rows(pool, _MOST_ROWS, seed)
    values, kind = table.values[rows, column], table.kinds[column]
    samples = np.split(values, np.flatnonzero(np.diff(pool.labels[rows])) + 1)
    coloured = list(range(len(samples)))
    if len(samples) > _MOST_COLOURED:
        profiles = _profiles(samples, kind)
        widest = profiles[:, np.ptp(profiles, axis=0).argmax()]
        coloured = sorted(np.argsort(widest)[[0, -1]].tolist())
    remarks = [f"{len(rows):,} rows, drawn at random."] if len(rows) < len(table) else []
    if kind in ("numeric", "date") and pool.record.get("scale_columns"):
        remarks.append("In standard deviations from the pooled mean.")
    chart = ColumnChart(name=table.names[column], finding=finding, coloured=coloured, remarks=remarks)
    if kind in ("numeric", "date") and len(np.unique(values)) > _MOST_LEVELS:
        return _with_curves(chart, samples, pool.sample_names, dates=is_date(pool, column))
    return attrs.evolve(chart, bars=_bars(samples, table.levels[column], dates=is_date(pool, column)))


def _bars(samples: Sequence[Floats], levels: Sequence[str], *, dates: bool) -> list[tuple[str, Floats]]:
    def label(value: float) -> str:
        if np.isnan(value):
            return "(missing)"
        if dates:
            return str(moment(value)).removesuffix("T00:00:00").replace("T", " ")
        return levels[int(value)] if levels else f"{value:.12g}"

    distinct, shares = _shares(samples)
    if len(distinct) <= _MOST_LEVELS:
        return list(zip(map(label, distinct), shares.T, strict=True))
    kept = np.sort(np.argsort(-np.ptp(shares, axis=0), kind="stable")[: _MOST_LEVELS - 1])
    others = (f"({len(distinct) - len(kept):,} others)", np.delete(shares, kept, axis=1).sum(axis=1))
    return [*((label(distinct[level]), shares[:, level]) for level in kept), others]


def _with_curves(chart: ColumnChart, samples: Sequence[Floats], names: Sequence[str], *, dates: bool) -> ColumnChart:
    present = [rows[~np.isnan(rows)] for rows in samples]
    pooled, remarks = np.concatenate(present), list(chart.remarks)
    axis = attrs.evolve(_bulk(pooled, present), start=0.07, end=0.93)
    inside = [rows[(axis.low <= rows) & (rows <= axis.high)] for rows in present]
    if outside := len(pooled) - sum(map(len, inside)):
        remarks.append(f"Off the chart: {outside:,} far-out value{'s' * (outside > 1)}.")
    if len(pooled) < sum(map(len, samples)):
        shares = (f"{np.isnan(samples[sample]).mean():.0%} in {names[sample]}" for sample in chart.coloured)
        remarks.append(f"Missing: {', '.join(shares)}.")
    densities = [_density(axis.place(rows)) / max(1, len(every)) for rows, every in zip(inside, present, strict=True)]
    grid, top = np.linspace(0, 1, _GRID), np.max(densities)
    curves = [" ".join(points(grid, 0.95 * density / top)) for density in densities]
    return attrs.evolve(chart, curves=curves, ticks=axis.ticks(dates=dates), remarks=remarks)


def _bulk(pooled: Floats, samples: Sequence[Floats]) -> Axis:
    """The range of all values but those far from their own sample, which would squeeze the rest into a spike."""
    whole = Axis(pooled.min(), pooled.max())
    low, high = np.array([np.quantile(whole.place(rows), [0.05, 0.95]) for rows in samples if len(rows)]).T
    places = whole.place(pooled)
    kept = pooled[((2 * low - high).min() <= places) & (places <= (2 * high - low).max())]
    return Axis(kept.min(), kept.max()) if len(np.unique(kept)) > 1 else whole


def _density(places: Floats) -> Floats:
    """Counts on the grid, smoothed by Silverman's rule."""
    counts = np.bincount(np.rint(places * (_GRID - 1)).astype(int), minlength=_GRID).astype(float)
    if not len(places):
        return counts
    spread = min(places.std(), np.ptp(np.quantile(places, [0.25, 0.75])) / 1.34)
    return gaussian_filter1d(counts, max(1.5, 0.9 * spread * len(places) ** -0.2 * _GRID), mode="constant")
