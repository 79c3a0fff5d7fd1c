"""The common output formats."""

import json
from collections.abc import Sequence

from simframe.plugin import Result, Section, distinct_warnings, hookimpl
from simframe_standard.results.content import all_sections
from simframe_standard.results.layout import as_markdown, as_text
from simframe_standard.results.spreadsheet import as_csv


@hookimpl
def simframe_result(name: str, results: Sequence[Result]) -> str:
    if name == "json":
        stored = [result.to_dict() for result in results]
        return json.dumps(stored[0] if len(stored) == 1 else stored, indent=2, allow_nan=False)
    if name == "csv":
        return as_csv(results)
    if name == "text":  # on a terminal the warnings have just been shown
        return as_text(list(all_sections(results)))
    warnings = distinct_warnings(results)
    return as_markdown([*all_sections(results), *(Section(sentence=f"Warning: {message}") for message in warnings)])
