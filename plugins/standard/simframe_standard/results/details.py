"""A result's details as rows and tables."""

from collections.abc import Collection, Iterator, Mapping
from numbers import Real
from typing import Any

import attrs

from simframe.plugin import Result, Section
from simframe_standard.results.cells import MOST_LISTED, cell, records_section

_IN_THE_ANSWER = ("sentence", "alternative")


def detail_sections(result: Result, *, but: Collection[str] = ()) -> Iterator[Section]:
    """Give the statistic and all other details, for a verbose text."""
    names = [name for name in result.details if name not in but]
    rows = [("statistic", cell(result.statistic)), *detail_rows(result, names)]
    for section in (Section("details", rows=rows), *detail_tables(result, names)):
        yield attrs.evolve(section, shown="verbosely")


def detail_rows(result: Result, names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Give those of these details that are single values."""
    for name, value in result.to_dict()["details"].items():
        if name in names and name not in _IN_THE_ANSWER and isinstance(value, str | Real):
            yield _heading(name), cell(value)


def detail_tables(result: Result, names: Collection[str]) -> Iterator[Section]:
    """Give those that are a mapping, a mapping of mappings, a list of mappings, or a table of samples by samples."""
    samples = result.samples
    for name in (name for name in result.details if name in names):
        value = result.details[name]
        if getattr(value, "shape", None) == (len(samples), len(samples)):
            only_repeats_statistic = len(samples) == 2 and name == "pairwise"
            if len(samples) <= MOST_LISTED and not only_repeats_statistic:
                rows = [[sample, *map(cell, row)] for sample, row in zip(samples, value.tolist(), strict=True)]
                yield Section(_heading(name), header=["", *samples], rows=rows)
        elif records := _records(name, value):
            yield records_section(_heading(name), records)


def _records(name: str, value: Any) -> list[dict[str, Any]]:
    records = []
    if isinstance(value, Mapping):
        heading = "adjusted p-value" if name == "components" else "value"
        records = [{"": key, **(row if isinstance(row, Mapping) else {heading: row})} for key, row in value.items()]
    elif isinstance(value, list) and all(isinstance(row, Mapping) for row in value):
        records = [dict(row) for row in value]
    has_arrays = any(getattr(item, "shape", ()) for record in records for item in record.values())
    return [] if has_arrays else records


def _heading(name: str) -> str:
    return name.replace("_", " ")
