"""The null distribution, with the observed statistic."""

import math

import attrs
import numpy as np

from simframe.plugin import Floats, Result
from simframe_report.drawing import Axis, Tick

_BINS = 40
_FAR = 1.5
"""This many of its own ranges away, the observed value would squeeze the null distribution, so the axis is cut."""


@attrs.frozen
class NullChart:
    """Places and sizes are shares of the chart's sides."""

    bars: list[tuple[float, float, float]]
    """Left edge, width and height."""
    ticks: list[Tick]
    statistic: float
    observed: float
    cut: float | None
    n_infinite: int


def null_chart(result: Result) -> NullChart | None:
    if result.null_distribution is None or not len(result.null_distribution):
        return None
    values, statistic = result.null_distribution[np.isfinite(result.null_distribution)], result.statistic
    n_infinite = len(result.null_distribution) - len(values)
    if not len(values):
        return NullChart([], [], statistic, 0.5, None, n_infinite)
    own = Axis(values.min(), values.max())
    beyond = max(statistic / 2 - own.high / 2, own.low / 2 - statistic / 2)
    if math.isinf(statistic) or beyond > _FAR * own.half_span > 0:
        start, end, cut, observed = (0.04, 0.76, 0.84, 0.94) if statistic > own.high else (0.24, 0.96, 0.16, 0.06)
        axis = Axis(own.low, own.high, start, end)
        return NullChart(_bars(axis.place(values)), axis.ticks(), statistic, observed, cut, n_infinite)
    axis = Axis(min(own.low, statistic), max(own.high, statistic), 0.04, 0.96)
    return NullChart(_bars(axis.place(values)), axis.ticks(), statistic, axis.place(statistic), None, n_infinite)


def _bars(places: Floats) -> list[tuple[float, float, float]]:
    centres, counts = np.unique(places.round(6), return_counts=True)
    gap = np.diff(centres).min(initial=1)
    if gap > 0.005:  # few values, as of a count: bins would hold now one of them and now two
        width = min(gap, 0.06)
    else:
        counts, edges = np.histogram(places, min(_BINS, 5 + math.isqrt(len(places))))
        centres, width = (edges[:-1] + edges[1:]) / 2, edges[1] - edges[0]
    heights = np.maximum(0.88 * counts / counts.max(), 0.008)
    return [(x - width / 2, width, height) for x, height, count in zip(centres, heights, counts, strict=True) if count]
