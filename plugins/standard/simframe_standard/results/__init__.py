"""The common output formats."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from simframe.plugin import Result, Section, distinct_warnings, hookimpl
from simframe_standard.results.content import all_sections
from simframe_standard.results.layout import as_markdown, as_text
from simframe_standard.results.spreadsheet import as_csv


@hookimpl
def simframe_result(name: str, results: Sequence[Result], options: Mapping[str, Any]) -> str:
    if name == "json":
        stored = [result.to_dict() for result in results]
        return json.dumps(stored[0] if len(stored) == 1 else stored, indent=2, allow_nan=False)
    if name == "csv":
        return as_csv(results)
    sections = all_sections(results, verbose=options["verbose"])
    if name == "text":  # on a terminal the warnings have just been shown
        return as_text(sections)
    warnings = distinct_warnings(results)
    return as_markdown([*sections, *(Section(sentence=f"Warning: {message}") for message in warnings)])
