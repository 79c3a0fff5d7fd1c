"""The report's main pictures as a matplotlib figure, made without pyplot."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from simframe.plugin import InputError, Result, printable
from simframe_report import wording
from simframe_report.charts import Bars, Curves, Heat, Key, Picture, Ranges, Scatter, Timeline
from simframe_report.drawing import GREY, INK, LIMIT, PALE, Axis
from simframe_report.fonts import settle_text
from simframe_report.many import many
from simframe_report.parts import is_many, parts_of
from simframe_report.single import single

_SECONDS = 5.0
_WIDTH = 9.0
_ACROSS = 3
_MOST_CARDS = 6
_MOST_LABELS = 60
_LETTERS = 110
_SHADES = LinearSegmentedColormap.from_list("simframe", [PALE, INK]).with_extremes(bad="white")


class ShownFigure(Figure):
    """A notebook shows a plain Figure only once pyplot has been set up."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png")
        return content.getvalue()


def draw_figure(results: Sequence[Result]) -> Figure:
    parts = parts_of(results)
    rows = [row for part in parts for row in _rows(part, _SECONDS / len(parts))]
    if not rows:
        raise InputError("A stored result has no rows to draw. Repeat the run, or use render('html').")
    verdict = wording.verdict(results) if len(parts) == 1 else wording.study_verdict(parts)
    title = textwrap.fill(_text(f"{verdict.headline}. {verdict.sentence}"), 95)
    heights = [max(map(_height, row)) + 0.3 * (len(row) == 1) for row in rows]
    figure = ShownFigure((_WIDTH, sum(heights) + 0.25 * len(title.splitlines()) + 0.1), layout="constrained")
    FigureCanvasAgg(figure)
    figure.suptitle(title, x=0.01, ha="left", fontsize=11, fontweight="bold")
    counts = [sum(len(picture.charts) for picture in row) for row in rows]
    if max(counts) == 1:  # in one grid, a window lies above its own cells
        grid = list(figure.subplots(len(rows), squeeze=False, height_ratios=heights))
    else:
        bands = figure.subfigures(len(rows), squeeze=False, height_ratios=heights)[:, 0]
        grid = [band.subplots(1, count, squeeze=False)[0] for band, count in zip(bands, counts, strict=True)]
    for band, row in zip(grid, rows, strict=True):
        charts = [(picture, chart) for picture in row for chart in picture.charts]
        for axes, (picture, chart) in zip(band, charts, strict=True):
            axes.spines[["top", "right"]].set_visible(False)
            axes.tick_params(labelsize=8)
            _DRAW[chart.kind](axes, chart)
            lines = (picture.title, getattr(chart, "title", "") or picture.note * (len(charts) == 1))
            shown = (textwrap.fill(_text(line), _LETTERS // len(charts) - 5) for line in lines if line)
            axes.set_title("\n".join(shown), loc="left", fontsize=10)
            if len(charts) == 1 and not isinstance(chart, Scatter):
                axes.set_xlabel(textwrap.fill(_text(picture.caption), _LETTERS + 15), loc="left", fontsize=8)
    settle_text(figure)
    return figure


def _rows(results: Sequence[Result], seconds: float) -> list[list[Picture]]:
    if is_many(results):
        return [[picture] for picture in many(results).pictures]
    shown = single(results, seconds)
    rows, cards = [[picture] for picture in shown.leading], list[list[Picture]]()
    for card in shown.cards[:_MOST_CARDS]:
        if not cards or sum(len(one.charts) for one in [*cards[-1], card]) > _ACROSS:
            cards.append([])
        cards[-1].append(card)
    return rows + (cards or ([[shown.view]] if shown.view else []))


def _height(picture: Picture) -> float:
    chart = picture.charts[0]
    if isinstance(chart, Heat | Ranges):
        return 1.2 + 0.5 * (isinstance(chart, Heat) and not chart.ticks) + 0.2 * min(len(chart.rows), _MOST_LABELS)
    return 1.2 + 0.2 * len(chart.rows) * len(chart.keys) ** 0.7 if isinstance(chart, Bars) else 2.7


def _text(text: str, most: int = 10_000) -> str:
    """Shorten users' text, and take out its control codes."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def _name(side: Any, names: Sequence[str]) -> None:
    places = range(0, len(names), 1 + len(names) // _MOST_LABELS)
    side.set_ticks(places, [_text(names[place], 24) for place in places])


def _scale(side: Any, axis: Axis) -> None:
    if axis.dates or axis.labels is not None:
        side.set_ticks([tick.value for tick in axis.ticks()], [_text(tick.label, 16) for tick in axis.ticks()])


def _legend(axes: Any, handles: Sequence[Any], keys: Sequence[Key]) -> None:
    # matplotlib hides a label that starts with an underscore.
    axes.legend(handles, [f" {_text(key.name, 24)}" for key in keys], fontsize=8, frameon=False, handletextpad=0.3)


def _curves(axes: Any, chart: Curves) -> None:
    handles = []
    for number, (key, heights) in enumerate(zip(chart.keys, chart.heights, strict=True)):
        if width := chart.bar_width:
            places = chart.grid + (number - (len(chart.keys) - 1) / 2) * width
            handles.append(axes.bar(places, heights, width, color=key.look.colour))
        else:
            axes.fill_between(chart.grid, heights, color=key.look.colour, alpha=0.16, linewidth=0)
            handles += axes.plot(chart.grid, heights, color=key.look.colour, linestyle=("-", "--", ":")[number])
    axes.set(yticks=[], ylim=(0, 1.25 * chart.heights.max() or 1))
    axes.spines["left"].set_visible(False)
    _scale(axes.xaxis, chart.axis)
    _legend(axes, handles, chart.keys)


def _bars(axes: Any, chart: Bars) -> None:
    shares, height = np.array([own for _, own in chart.rows]), 0.8 / len(chart.keys)
    places = np.arange(len(shares)) - 0.4 + height / 2
    handles = [
        axes.barh(places + number * height, shares[:, number], height, color=key.look.colour)
        for number, key in enumerate(chart.keys)
    ]
    axes.set_yticks(range(len(shares)), [textwrap.fill(_text(name, 90), 32) for name, _ in chart.rows])
    axes.invert_yaxis()
    axes.xaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    _legend(axes, handles, chart.keys)


def _ranges(axes: Any, chart: Ranges | Timeline) -> None:
    in_time = isinstance(chart, Timeline)
    lines, values = axes.vlines if in_time else axes.hlines, np.array([row.value for row in chart.rows], float)
    places = np.arange(len(values))
    for part, width in (("line", 1), ("box", 6)):
        if spans := [(place, *span) for place, row in enumerate(chart.rows) if (span := getattr(row, part))]:
            lines(*np.transpose(spans), color=GREY, linewidth=width)
    fills = [INK if row.marked else "white" for row in chart.rows]
    axes.scatter(*((places, values) if in_time else (values, places)), 22, fills, edgecolors=INK, zorder=3)
    if chart.limit is not None:
        (axes.axhline if in_time else axes.axvline)(chart.limit, color=LIMIT, linestyle="--", linewidth=1)
    axes.update_datalim([(0, chart.axis.low) if in_time else (chart.axis.low, 0)])
    if isinstance(chart, Timeline):
        axes.plot(places, values, color=GREY, linewidth=1)
        axes.set_xlim(-0.5, len(values) - 0.5)
        _name_windows(axes, [row.name for row in chart.rows])
        _scale(axes.yaxis, chart.axis)
    else:
        axes.set_ylim(len(values) - 0.5, -0.5)
        _name(axes.yaxis, [row.name for row in chart.rows])
        _scale(axes.xaxis, chart.axis)
    axes.autoscale_view()


def _name_windows(axes: Any, names: Sequence[str]) -> None:
    places = range(0, len(names), -(-len(names) * (3 + max(map(len, names))) // _LETTERS))
    axes.set_xticks(places, [names[place] for place in places])


def _heat(axes: Any, chart: Heat) -> None:
    shades = np.where(np.isnan(chart.values), np.nan, chart.shades)
    axes.imshow(shades, cmap=_SHADES, vmin=0, vmax=1, aspect="auto", interpolation="nearest")
    _name(axes.yaxis, chart.rows)
    if chart.ticks:
        _name_windows(axes, chart.columns)
    else:
        _name(axes.xaxis, chart.columns)
        axes.tick_params("x", rotation=90 * (sum(map(len, chart.columns)) > 12 * axes.get_position().width * _WIDTH))
    if chart.marked is not None:
        rows, columns = np.nonzero(chart.marked)
        axes.scatter(columns, rows, 6, ["white" if dark > 0.5 else INK for dark in shades[rows, columns]])
    # The scale lies under the chart, which then is as wide as one above it.
    scale = axes.figure.colorbar(
        ScalarMappable(cmap=_SHADES),
        ax=axes,
        location="bottom",
        shrink=0.25,
        aspect=18,
        anchor=(1, 1),
        pad=0.02,
        fraction=0.08,
    )
    scale.set_ticks([0, 1], labels=list(map(chart.form.format, chart.ends)), fontsize=8)
    scale.outline.set_visible(False)


def _scatter(axes: Any, chart: Scatter) -> None:
    handles = [
        axes.scatter(
            *chart.points[chart.key_of_point == number].T,
            9,
            key.look.colour,
            key.look.symbol,
            alpha=0.7,
            linewidths=0,
            zorder=2 - (key.look.colour == GREY),
        )
        for number, key in enumerate(chart.keys)
    ]
    for side, axis, name in zip((axes.xaxis, axes.yaxis), chart.axes, chart.names, strict=True):
        side.set_label_text(_text(name, 40), fontsize=9)
        _scale(side, axis)
    axes.update_datalim([[axis.low for axis in chart.axes], [axis.high for axis in chart.axes]])
    axes.autoscale_view()
    if not chart.title:
        _legend(axes, handles, chart.keys)


_DRAW: dict[str, Any] = {"curves": _curves, "bars": _bars, "heat": _heat, "scatter": _scatter}
_DRAW |= {"ranges": _ranges, "timeline": _ranges}
