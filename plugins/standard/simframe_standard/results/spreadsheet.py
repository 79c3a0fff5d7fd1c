"""Results as CSV that a spreadsheet cannot mistake for formulas."""

import csv
import io
import json
import re
from collections.abc import Sequence
from typing import Any

from simframe.plugin import Result, Section, printable

_FIELDS = (
    *("method", "statistic", "pvalue", "adjusted_pvalue", "estimate", "null", "n_resamples", "seed"),
    *("samples", "sizes", "options", "data", "warnings", "plugin", "plugin_version"),
)
_START_OF_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[=+\-@])""")
"""At the start of a cell, or of what a spreadsheet with another separator takes for one."""
_BOUNDS = ("lower", "upper")


def as_csv(results: Sequence[Result]) -> str:
    records = [result.to_dict() | {"statistic": result.statistic, "estimate": result.estimate} for result in results]
    fields = _FIELDS + (("explanation",) if any(result.explanation for result in results) else ())
    if any(result.verdict for result in results):
        fields += ("verdict", *_BOUNDS)
        for record, result in zip(records, results, strict=True):
            record |= {name: result.details.get(name) for name in _BOUNDS}
    return csv_table(fields, [list(map(record.get, fields)) for record in records])


def first_table(sections: Sequence[Section]) -> str:
    """The first table with a header among the sections."""
    table = next((section for section in sections if section.header), Section())
    return csv_table(table.header, table.rows)


def csv_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in (header, *rows))
    return text.getvalue().rstrip("\n")


def _cell(value: Any) -> Any:
    if isinstance(value, list | dict):
        # Where semicolons separate cells, one inside a name would start a new cell.
        return printable(json.dumps(value, ensure_ascii=False)).replace(";", "\\u003b")
    if isinstance(value, str):
        return _START_OF_FORMULA.sub("'", printable(value))
    return value
