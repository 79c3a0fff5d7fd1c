"""The common output formats."""

import json
from collections.abc import Sequence

from simframe.builtin.results.content import sections
from simframe.builtin.results.layout import as_markdown, as_text
from simframe.builtin.results.spreadsheet import as_csv
from simframe.plugin import Result, hookimpl


@hookimpl
def simframe_result(name: str, results: Sequence[Result]) -> str:
    if name == "json":
        stored = [result.to_dict() for result in results]
        return json.dumps(stored[0] if len(stored) == 1 else stored, indent=2, allow_nan=False)
    if name == "csv":
        return as_csv(results)
    return (as_text if name == "text" else as_markdown)(list(sections(results)))
