"""The columns that changed, over time, as a matplotlib figure made without pyplot."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from simframe.plugin import printable
from simframe_changes import wording
from simframe_changes.traces import Trace
from simframe_report.fonts import settle_text
from simframe_report.plotting import ShownFigure

if TYPE_CHECKING:
    from simframe_changes.result import Changes

_INK, _PALE, _GREY, _RED = "#173f6b", "#c9d7e6", "#7a8694", "#b3261e"
_MOST_LABELS = 6
_MOST_LETTERS = 90


def draw(result: "Changes", *, titled: bool = True) -> Figure:
    count = max(1, len(result.traces))
    figure = ShownFigure((9, 1.3 + 1.5 * count), layout="constrained")
    FigureCanvasAgg(figure)
    if titled:
        figure.suptitle(result.headline, x=0.01, ha="left", fontsize=11, fontweight="bold")
    panels = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    by_time = result.axis != "position"
    places = [_on_axis(result, [change.time if by_time else change.position])[0] for change in result]
    for panel, trace in zip(panels, result.traces, strict=False):
        _draw_trace(panel, trace, places)
        for change, place in zip(result, places, strict=True):
            ends = _on_axis(result, change.time_range if by_time else change.position_range)
            panel.axvspan(*ends, color=_RED, alpha=0.12, linewidth=0)
            panel.axvline(place, color=_RED, linewidth=1)
    if 0 < len(result) <= _MOST_LABELS:
        top = panels[0].secondary_xaxis("top")
        top.set_ticks(
            places, [_text(wording.when(change)) for change in result], color=_RED, fontsize=8, rotation=20, ha="left"
        )
        top.spines["top"].set_visible(False)
    if result.axis == "date":
        locator = dates.AutoDateLocator()
        panels[-1].xaxis.set_major_locator(locator)
        panels[-1].xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    panels[-1].set_xlabel(_text(result.time_column if by_time else "position"), fontsize=9)
    settle_text(figure)
    return figure


def _on_axis(result: "Changes", values: Any) -> list[float]:
    return [float(dates.date2num(value)) if result.axis == "date" else value for value in values]


def _draw_trace(panel: Any, trace: Trace, places: list[float]) -> None:
    if trace.low and trace.high:
        panel.fill_between(
            trace.clock, np.array(trace.low, float), np.array(trace.high, float), color=_PALE, linewidth=0
        )
    panel.plot(trace.clock, np.array(trace.middle, float), color=_GREY, linewidth=0.8)
    ends = [trace.clock[0], *places, trace.clock[-1]]
    panel.hlines(np.array(trace.between, float), ends[:-1], ends[1:], color=_INK, linewidth=2)
    panel.set_title(_text(trace.title), loc="left", fontsize=10)
    if trace.is_share:
        panel.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    panel.spines[["top", "right"]].set_visible(False)
    panel.tick_params(labelsize=8)
    panel.margins(x=0.01)


def _text(text: object) -> str:
    """Users' text is never mathematics."""
    return printable(text)[:_MOST_LETTERS]
