"""Details and findings as tables of text."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Explanation, Result, format_number

_MOST_ROWS = 2000
_MOST_IN_VIEW = 15
_MOST_ACROSS = 24
_SAID_FIRST = ("effect_size", "sentence", "alternative")


@attrs.frozen
class Table:
    """The first cell of a row names it."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""
    marked: Sequence[int] = ()
    """The rows to stress."""

    @property
    def shown(self) -> Sequence[Sequence[Any]]:
        return self.rows[:_MOST_ROWS]

    @property
    def in_view(self) -> list[int]:
        """Of a long table, the rows to stress or else the first few. The others are folded away."""
        if len(self.rows) <= _MOST_IN_VIEW:
            return list(range(len(self.rows)))
        return list(self.marked[:_MOST_IN_VIEW] or range(5))

    @property
    def folded(self) -> list[int]:
        return sorted(set(range(len(self.shown))) - set(self.in_view))

    @property
    def numeric(self) -> list[bool]:
        return [any(map(_is_number, column)) for column in zip(*self.shown, strict=True)]


def cell(value: Any) -> str:
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and not value.ndim):
        value = value.item()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real):
        return "" if math.isnan(value) else format_number(float(value)).replace("inf", "∞")
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {cell(item)}" for key, item in value.items())
    if _is_list(value):
        if len(value) > _MOST_ACROSS or (len(value) and _is_list(value[0]) and len(value[0]) > _MOST_ACROSS):
            shape = [len(value), len(value[0])] if _is_list(value[0]) else [len(value)]
            return f"{' by '.join(f'{length:,}' for length in shape)} values, too many to show"
        return ", ".join(f"({cell(item)})" if _is_list(item) else cell(item) for item in value)
    return "" if value is None else str(getattr(value, "__qualname__", value))


def brief(value: Any) -> str:
    return format_number(value, 3) if isinstance(value, float) and math.isfinite(value) else cell(value)


def null_name(result: Result) -> str:
    if not result.n_resamples:
        return result.null
    count = f"all {result.n_resamples:,} labellings" if result.enumerated else f"{result.n_resamples:,} resamples"
    strata = f" within {result.data['strata']}" if result.data.get("strata") else ""
    return f"{result.null}{strata}, {count}"


def interval(finding: Any, form: str = "{}") -> str:
    low, high = getattr(finding, "low", None), getattr(finding, "high", None)
    if low is None or high is None:
        return ""
    return form.format(f"{low:.2f} to {high:.2f}" if round(low, 2) else f"up to {high:.2f}")


def comparisons_table(results: Sequence[Result]) -> Table:
    several = len({result.method for result in results}) > 1
    records = [
        {"": " and ".join(result.samples), "rows": " and ".join(f"{size:,}" for size in result.sizes)}
        | ({"method": result.method} if several else {})
        | ({"statistic": result.statistic} if result.estimate is None else {"estimate": result.estimate})
        | {key: result.details[key] for key in ("lower", "upper") if key in result.details}
        | ({} if result.pvalue is None else {"pvalue": result.pvalue, "adjusted": result.adjusted_pvalue})
        | ({"verdict": result.details["verdict"]} if "verdict" in result.details else {})
        for result in results
    ]
    marked = [number for number, result in enumerate(results) if result.data["each"]["differs"]]
    return attrs.evolve(_from_records("", records), marked=marked, caption="Those that differ are in bold.")


def overview(results: Sequence[Result]) -> Table:
    header = ["comparison", "method", "statistic", "p-value", "adjusted", "null"]
    rows = [
        [r.data.get("comparison"), r.method, r.statistic, r.pvalue, r.adjusted_pvalue, null_name(r)] for r in results
    ]
    start = 0 if any(row[0] for row in rows) else 1
    return Table("", header[start:], [row[start:] for row in rows])


def finding_tables(explanation: Explanation) -> dict[str, Table]:
    level = explanation.level
    adjusted = f"The p-values are adjusted for the number of tests; bold ones are at most {level}."
    column_pairs = [row for row in explanation.column_pairs if row.pvalue <= level]
    parts = {
        "columns": ("Columns", explanation.columns, "The effect is the widest gap between two samples, from 0 to 1."),
        "dependence": ("Pairs of columns", column_pairs, "The effect is the widest gap between two correlations."),
        "samples": ("Pairs of samples", explanation.pairs, "The default test, on each pair alone."),
    }
    tables = {}
    for key, (title, findings, caption) in parts.items():
        records = [
            {"": row.name if isinstance(row.name, str) else " and ".join(row.name)}
            | {"effect": round(row.effect, 2)}
            | ({"interval": interval(row)} if interval(row) else {})
            | {"pvalue": row.pvalue}
            | ({"change": row.change} if key == "columns" and row.pvalue <= level else {})
            | ({"how": row.note} if row.note and (key == "dependence" or row.pvalue <= level) else {})
            for row in findings
        ]
        if records:
            marked = [rank for rank, row in enumerate(findings) if row.pvalue <= level]
            tables[key] = attrs.evolve(_from_records(title, records), caption=f"{caption} {adjusted}", marked=marked)
    return tables


def detail_facts(result: Result) -> list[tuple[str, str]]:
    """The details that are no table, but for those that open the page."""
    rest = {name: value for name, value in result.details.items() if name not in _SAID_FIRST}
    if _is_list(rest.get("row_scores")):
        rest["row_scores"] = "one for each row, in the result's details"
    facts = [(_label(name), cell(value)) for name, value in rest.items() if not _detail_table(name, value, result)]
    return [("statistic", cell(result.statistic)), *((name, text) for name, text in facts if text)]


def detail_tables(result: Result) -> list[Table]:
    return [table for name, value in result.details.items() if (table := _detail_table(name, value, result))]


def _detail_table(name: str, value: Any, result: Result) -> Table | None:
    title = _label(name)[:1].upper() + _label(name)[1:]
    if isinstance(value, Mapping) and value:
        return _from_mapping(name, title, value)
    if not _is_list(value) or not len(value):
        return None
    if all(isinstance(row, Mapping) for row in value):
        return _from_records(title, value)
    if not all(map(_is_list, value)) or len(widths := set(map(len, value))) > 1:
        return None
    shape = (len(value), widths.pop())
    if shape == (len(result.samples),) * 2:
        caption = "True samples in rows, predicted ones in columns." if name == "confusion_matrix" else ""
        rows = [[sample, *row] for sample, row in zip(result.samples, value, strict=True)]
        return Table(title, ["", *result.samples], rows, caption)
    if max(shape) > _MOST_ACROSS:
        return None
    return Table(title, ["", *map(str, range(1, shape[1] + 1))], [[str(i), *row] for i, row in enumerate(value, 1)])


def _from_mapping(name: str, title: str, mapping: Mapping[Any, Any]) -> Table:
    if all(isinstance(row, Mapping) for row in mapping.values()):
        keys = list(dict.fromkeys(key for row in mapping.values() for key in row))
        rows = [[str(label), *map(row.get, keys)] for label, row in mapping.items()]
        # Rows that all have the same keys may be keyed by users' labels, which must keep their spelling.
        ragged = any(len(row) < len(keys) for row in mapping.values())
        return Table(title, ["", *map(_label if ragged else str, keys)], rows)
    rows = [[str(label), value] for label, value in mapping.items()]
    if "importance" in name and all(map(_is_number, mapping.values())):
        rows.sort(key=lambda row: row[1], reverse=True)
    return Table(title, ["", "adjusted p-value" if name == "components" else "value"], rows)


def _from_records(title: str, records: Sequence[Mapping[Any, Any]]) -> Table:
    keys = list(dict.fromkeys(key for record in records for key in record))
    return Table(title, list(map(_label, keys)), [list(map(record.get, keys)) for record in records])


def _label(key: Any) -> str:
    return str(key).replace("pvalue", "p-value").replace("_", " ")


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
