"""Two columns against each other, in the two samples where they go together least and most."""

from typing import Any

import attrs
import numpy as np
from scipy.stats import rankdata

from simframe.plugin import Floats, Integers, Pool
from simframe_report.charts import Chart, Heat, Key, Picture, Scatter
from simframe_report.columns import bulk
from simframe_report.drawing import MOST_COLOURS, Axis, draw_rows, look
from simframe_report.wording import finding_note

_MOST_ROWS = 50_000
_MOST_POINTS = 500
_MOST_LEVELS = 6
_MOST_JITTERED = 12


def dependence_picture(pool: Pool, finding: Any, seed: int) -> Picture | None:
    columns, rng = np.array([*map(pool.table.names.index, finding.name)]), np.random.default_rng(seed)
    rows = draw_rows(pool, _MOST_ROWS, seed)
    rows = rows[~np.isnan(pool.table.values[np.ix_(rows, columns)]).any(axis=1)]
    labels, values = pool.labels[rows], pool.table.values[np.ix_(rows, columns)]
    samples = np.unique(labels)
    if len(samples) < 2:
        return None
    correlations = [_rank_correlation(values[labels == sample]) for sample in samples]
    extremes = np.sort(samples[np.argsort(correlations)[[0, -1]]]).tolist()
    caption = f"{finding.note.rstrip('.')}." if finding.note else ""
    picture = Picture(title=" and ".join(finding.name), note=finding_note(finding), charts=[], caption=caption)
    if all(_has_categories(pool, column, own) for column, own in zip(columns, values.T, strict=True)):
        shares = f"Each cell is a share of its sample, with {finding.name[1]} down and {finding.name[0]} across."
        tables = _cross_tables(pool, columns, values, labels, extremes)
        return attrs.evolve(picture, charts=tables, caption=f"{caption} {shares}".strip())
    (x, across), (y, up) = (_side(pool, column, own, rng) for column, own in zip(columns, values.T, strict=True))
    inside = (across.low <= x) & (x <= across.high) & (up.low <= y) & (y <= up.high)
    charts = []
    for rank, sample in enumerate(extremes):
        shown = rng.permutation(np.flatnonzero(inside & (labels == sample)))[:_MOST_POINTS]
        name = pool.sample_names[sample]
        charts.append(
            Scatter(
                title=name,
                keys=[Key(name, look(sample if len(pool.sizes) <= MOST_COLOURS else rank))],
                key_of_point=np.zeros(len(shown), int),
                points=np.column_stack([x, y])[shown],
                axes=(across, up),
                names=finding.name,
            )
        )
    return attrs.evolve(picture, charts=charts)


def _has_categories(pool: Pool, column: int, values: Floats) -> bool:
    return bool(pool.table.levels[column]) or len(np.unique(values)) <= 2


def _cross_tables(pool: Pool, columns: Integers, values: Floats, labels: Integers, samples: list[int]) -> list[Chart]:
    """For each of the samples, the share of its rows in each pair of categories."""
    across, across_names = _categories(pool, columns[0], values[:, 0])
    down, down_names = _categories(pool, columns[1], values[:, 1])
    counts = np.zeros((len(pool.sizes), len(down_names), len(across_names)))
    np.add.at(counts, (labels, down, across), 1)
    shares = counts[samples] / counts[samples].sum(axis=(1, 2), keepdims=True)
    return [
        Heat(
            title=pool.sample_names[sample],
            rows=down_names,
            columns=across_names,
            values=own,
            shades=own / shares.max(),
            ends=(0, shares.max()),
            form="{:.0%}",
        )
        for sample, own in zip(samples, shares, strict=True)
    ]


def _rank_correlation(rows: Floats) -> float:
    first, second = (rankdata(rows, axis=0) - (len(rows) + 1) / 2).T
    return float(first @ second / (np.linalg.norm(first) * np.linalg.norm(second) or 1))


def _side(pool: Pool, column: int, values: Floats, rng: np.random.Generator) -> tuple[Floats, Axis]:
    """Where a column has few values, the marks are spread around each, since they would hide one another."""
    dates = pool.table.kinds[column] == "date"
    if not pool.table.levels[column] and (len(np.unique(values)) > _MOST_JITTERED or dates):
        return values, attrs.evolve(bulk(values, [values]), start=0.04, end=0.96, dates=dates)
    places, names = _categories(pool, column, values)
    labels = {float(place): name for place, name in enumerate(names)}
    return places + rng.uniform(-0.3, 0.3, len(places)), Axis(-0.5, len(names) - 0.5, labels=labels)


def _categories(pool: Pool, column: int, values: Floats) -> tuple[Integers, list[str]]:
    """Give each value's place among the column's categories, and their names. Rare levels share the last place."""
    distinct, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    levels = pool.table.levels[column]
    common = np.sort(np.argsort(-counts, kind="stable")[: _MOST_LEVELS if levels else None])
    places = np.full(len(distinct), len(common))
    places[common] = range(len(common))
    names = [levels[int(value)] if levels else f"{value:.4g}" for value in distinct[common]]
    if len(common) < len(distinct):
        names.append("(others)")
    return places[codes], names
