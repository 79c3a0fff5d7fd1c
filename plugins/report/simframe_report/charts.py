"""The kinds of chart, in the data's own units. The templates draw them for a page, and plotting.py for a plot."""

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

import attrs

from simframe.plugin import Floats, Integers
from simframe_report.drawing import Axis, Look, Tick


class Key(NamedTuple):
    """One entry of a legend."""

    name: str
    look: Look


@attrs.frozen(kw_only=True)
class Curves:
    """Densities of up to three samples; or, with a `bar_width`, their shares at each count, side by side."""

    kind: ClassVar = "curves"
    keys: Sequence[Key]
    axis: Axis
    grid: Floats
    heights: Floats
    bar_width: float = 0.0


@attrs.frozen(kw_only=True)
class Bars:
    """For each level or rule, its share of each sample."""

    kind: ClassVar = "bars"
    keys: Sequence[Key]
    rows: Sequence[tuple[str, Any]]


class Range(NamedTuple):
    """A value, with a line and a box around it. An empty or skipped one has no value."""

    name: str
    value: float | None
    line: tuple[float, float] | None = None
    box: tuple[float, float] | None = None
    marked: bool = True


@attrs.frozen(kw_only=True)
class Ranges:
    """One range under another."""

    kind: ClassVar = "ranges"
    rows: Sequence[Range]
    axis: Axis
    limit: float | None = None


@attrs.frozen(kw_only=True)
class Timeline:
    """One range after another."""

    kind: ClassVar = "timeline"
    rows: Sequence[Range]
    axis: Axis
    ticks: Sequence[Tick]
    limit: float | None = None


@attrs.frozen(kw_only=True)
class Heat:
    """NaN is a cell with nothing to show. Columns are named by `ticks` where there are some."""

    kind: ClassVar = "heat"
    rows: Sequence[str]
    columns: Sequence[str]
    values: Floats
    shades: Floats
    """From 0 for the palest to 1."""
    ends: tuple[float, float]
    """The values of these two shades."""
    marked: Any = None
    ticks: Sequence[Tick] = ()
    form: str = "{:.2g}"
    title: str = ""


@attrs.frozen(kw_only=True)
class Scatter:
    kind: ClassVar = "scatter"
    keys: Sequence[Key]
    key_of_point: Integers
    points: Floats
    """N x 2, in the order in which they are drawn."""
    axes: tuple[Axis, Axis]
    names: tuple[str, str]
    title: str = ""


Chart = Curves | Bars | Ranges | Timeline | Heat | Scatter


@attrs.frozen(kw_only=True)
class Picture:
    """One chart, or several side by side, with its words."""

    title: str
    charts: Sequence[Chart]
    note: str = ""
    caption: str = ""
