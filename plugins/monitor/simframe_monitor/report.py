"""Watched windows as one page, with no script and nothing to load."""

from collections.abc import Sequence
from typing import Any

import jinja2

from simframe.plugin import printable
from simframe_monitor.charts import Timeline
from simframe_monitor.record import Record
from simframe_monitor.summary import describe, headline
from simframe_monitor.verdicts import Window


def render_page(record: Record, windows: Sequence[Window], warnings: Sequence[str], *, embedded: bool) -> str:
    if all(window.start is not None for window in windows):
        windows = sorted(windows, key=lambda window: window.start or 0)
    timeline = Timeline(record, windows)
    charts, n_undrawn = timeline.charts()
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("simframe_monitor"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html" if embedded else "page.html").render(
        headline=headline(windows),
        windows=windows,
        alarmed=[window for window in reversed(windows) if window.alarm],
        noted=[window for window in reversed(windows) if window.findings and not window.alarm],
        warnings=warnings,
        timeline=timeline,
        charts=charts,
        n_undrawn=n_undrawn,
        baseline=describe(record),
    )


def _shown(value: Any) -> Any:
    """Markup passes, and anything else loses its control codes before it is escaped."""
    return value if hasattr(value, "__html__") else printable(value)
