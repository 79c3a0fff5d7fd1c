"""JSON: lines of records, and each way in which pandas writes a table."""

import json
import re
from typing import Any

import attrs

from simframe.plugin import InputError, Reading, listing
from simframe_tables.names import fold, role_names
from simframe_tables.sources.objects import from_object, reading_as
from simframe_tables.sources.opening import File
from simframe_tables.sources.raw import Coded, raw_column
from simframe_tables.sources.source import Source, tidy_names

_STARTS_AS_JSON = re.compile(rb'\s*(\[\s*[{\[]|\{\s*"|\[[^\[\]\n]*,[^\[\]\n]*\]\s*\n\s*\[|\[[^\[\]]*\]\s*$)')


def read_json(file: File, reading: Reading) -> Source | None:
    """None if the text is something else."""
    if not _STARTS_AS_JSON.match(file.content):
        return None
    with reading_as("JSON", file.label):
        try:
            return _from_document(json.loads(file.content), file.label, reading)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise _not_json(error.lineno, file, error) from None
        rows, lines = [], []
        for number, line in enumerate(file.content.split(b"\n"), 1):
            if line.strip():
                try:
                    rows.append(json.loads(line))
                except json.JSONDecodeError as error:
                    raise _not_json(number, file, error) from None
                lines.append(number)
        return attrs.evolve(_from_rows(rows, file.label), lines=lambda: lines)


def _not_json(line: int, file: File, error: json.JSONDecodeError) -> InputError:
    return InputError(f"Line {line} of {file.label} is not JSON: {error.msg}. Correct or remove it.")


def _from_document(whole: Any, label: str, reading: Reading) -> Source:
    if isinstance(whole, list):
        return _from_rows(whole, label)
    data, values = whole.get("data"), list(whole.values())
    if isinstance(data, list) and isinstance(whole.get("schema"), dict):
        return _from_schema(whole["schema"], _from_rows(data, label))
    if isinstance(data, list) and {"data"} < whole.keys() <= {"data", "columns", "index", "name"}:
        names = [tuple(name) if isinstance(name, list) else name for name in whole.get("columns", ())]
        return attrs.evolve(_from_rows(data, label), given_names=tidy_names(names) or None, index=whole.get("index"))
    tables = [key for key, value in whole.items() if isinstance(value, list) and value and isinstance(value[0], dict)]
    if len(tables) > 1:
        raise InputError(f"{label} holds several tables: {listing(tables)}. Save each in a file of its own.")
    if tables:
        return _from_rows(whole[tables[0]], label)
    if all(isinstance(value, list) for value in values):
        return from_object(whole, label)
    if all(isinstance(value, dict) for value in values):
        return _from_nested(whole, label, reading)
    if all(map(str.isdecimal, whole)):  # a series
        return attrs.evolve(from_object(values, label), index=list(whole))
    return _from_rows([whole], label)


def _from_rows(rows: list[Any], label: str) -> Source:
    if rows and all(isinstance(row, list) for row in rows) and len(set(map(len, rows))) == 1:
        return Source(label, [raw_column(list(cells)) for cells in zip(*rows, strict=True)], len(rows))
    return from_object([_flat(row) if isinstance(row, dict) else row for row in rows], label)


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in record.items():
        flat |= _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return flat


def _from_schema(schema: dict[str, Any], source: Source) -> Source:
    """Categories keep their order, and an index without a name is no column."""
    columns = dict(zip(source.names, source.data, strict=True))
    for field in schema.get("fields", ()):
        if (levels := field.get("constraints", {}).get("enum")) and (name := str(field["name"])) in columns:
            import pandas as pd

            columns[name] = raw_column(pd.Categorical(columns[name].tolist(), levels, field.get("ordered", False)))
    index: Coded | None = columns.pop("index", None) if schema.get("primaryKey") == ["index"] else None
    return attrs.evolve(source, data=list(columns.values()), given_names=list(columns), index=index and index.tolist())


def _from_nested(whole: dict[str, Any], label: str, reading: Reading) -> Source:
    """A mapping of columns, or of rows. Rows are numbered, or mix types, or lack the roles' names, or are more."""
    inner = list(dict.fromkeys(key for value in whole.values() for key in value))
    other = {key: {outer: value.get(key) for outer, value in whole.items()} for key in inner}

    def fit(rows: dict[str, Any], names: Any) -> tuple[bool, bool, int, int]:
        mixed = sum(len({isinstance(v, str) for v in row.values() if v is not None}) > 1 for row in rows.values())
        has_roles = not role_names(reading).isdisjoint(map(fold, names))
        return has_roles, mixed > len(rows) / 2, all(map(str.isdecimal, rows)), len(rows)

    as_rows, as_columns = fit(whole, inner), fit(other, whole)
    rows = whole if as_rows > as_columns else other
    source = attrs.evolve(_from_rows(list(rows.values()), label), index=list(rows))
    notice = f"{label} does not show which keys are rows, and {len(rows)} rows were read. If not so, set --transpose."
    return attrs.evolve(source, notices=(notice,)) if as_rows[:3] == as_columns[:3] else source
