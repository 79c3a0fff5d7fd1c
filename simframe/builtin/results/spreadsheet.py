"""Results as CSV that a spreadsheet cannot mistake for formulas."""

import csv
import io
import json
from collections.abc import Sequence
from typing import Any

from simframe.plugin import Result, printable

_FIELDS = (
    *("method", "statistic", "pvalue", "adjusted_pvalue", "estimate", "null", "n_resamples", "seed"),
    *("samples", "sizes", "options", "data", "warnings", "plugin", "plugin_version"),
)


def as_csv(results: Sequence[Result]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_FIELDS)
    for result in results:
        stored = result.to_dict() | {"statistic": result.statistic, "estimate": result.estimate}
        writer.writerow(_cell(stored[name]) for name in _FIELDS)
    return text.getvalue().rstrip("\n")


def _cell(value: Any) -> Any:
    if isinstance(value, list | dict):
        # Where semicolons separate cells, one inside a name would start a new cell.
        return printable(json.dumps(value, ensure_ascii=False)).replace(";", "\\u003b")
    if isinstance(value, str):
        return ("'" if value.lstrip().startswith(("=", "+", "-", "@")) else "") + printable(value)
    return value
