"""Results as one self-contained HTML page."""

from collections.abc import Mapping, Sequence
from typing import Any

from simframe.plugin import Result, hookimpl
from simframe_report.page import render_page


@hookimpl
def simframe_result(results: Sequence[Result], options: Mapping[str, Any]) -> str:
    return render_page(results, embedded=options["embedded"])
