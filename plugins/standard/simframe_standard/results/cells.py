"""Values and records as the cells of a table."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from simframe.plugin import Section, format_number

MOST_LISTED = 12


def cell(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        return format_number(float(value))
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {cell(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return some(list(map(cell, value)))
    return "" if value is None else str(value)


def records_section(title: str, records: Sequence[Mapping[str, Any]], sentence: str = "") -> Section:
    keys = list(dict.fromkeys(key for record in records for key in record if cell(record[key])))
    rows = [[cell(record.get(key)) for key in keys] for record in records[:MOST_LISTED]]
    if len(records) > MOST_LISTED:
        rows.append([f"and {len(records) - MOST_LISTED} more"] + [""] * (len(keys) - 1))
    return Section(title, sentence, [str(key).replace("pvalue", "p-value").replace("_", " ") for key in keys], rows)


def some(items: Sequence[str]) -> str:
    rest = f" and {len(items) - MOST_LISTED} more" if len(items) > MOST_LISTED else ""
    return ", ".join(items[:MOST_LISTED]) + rest
