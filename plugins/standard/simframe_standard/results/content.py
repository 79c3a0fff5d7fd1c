"""What a readable result says, whatever its layout."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import attrs

from simframe.plugin import Result, Section, format_number, sections_of
from simframe_standard.results.cells import MOST_LISTED, cell, records_section, some

_LEVEL = 0.05
_TINY = 0.01


def all_sections(results: Sequence[Result]) -> Iterator[Section]:
    """The text of any results. A study may hold whole runs of `compare_each`, which speak for themselves."""
    others = []
    start = 0
    while start < len(results):
        count = results[start].data.get("each", {}).get("count", 0)
        is_whole_run = 0 < count <= len(results) - start
        if is_whole_run:
            yield from sections_of("task", "compare-each", results[start : start + count]) or ()
        if not is_whole_run or count == 1:
            others.append(results[start])
        start += count if is_whole_run else 1
    yield from sections(others)


def sections(results: Sequence[Result]) -> Iterator[Section]:
    if len(results) > 1:
        header = ("method", "statistic", "p-value", "adjusted", "null")
        rows = [(_title(r), *map(cell, (r.statistic, r.pvalue, r.adjusted_pvalue)), _null(r)) for r in results]
        yield Section(f"{len(results)} tests", header=header, rows=rows)
    for result in results:
        headline, *tables = sections_of("method", result.method, result) or _usual_sections(result)
        yield Section(_title(result), headline.sentence, rows=[*headline.rows, *_facts(result)])
        yield from tables
    for explanation in dict.fromkeys(result.explanation for result in results if result.explanation):
        yield from explanation.sections()


def _usual_sections(result: Result) -> list[Section]:
    """For a method that declares no sections of its own."""
    return [Section(sentence=_verdict(result), rows=list(_figures(result))), *_detail_tables(result)]


def _title(result: Result) -> str:
    return ", ".join(filter(None, (result.data.get("comparison"), result.method)))


def _verdict(result: Result) -> str:
    if isinstance(result.details.get("sentence"), str):
        return result.details["sentence"]
    if result.pvalue is None:
        return "No test was made, so there is no p-value."
    adjusted = result.adjusted_pvalue not in (None, result.pvalue)
    pvalue = result.pvalue if result.adjusted_pvalue is None else result.adjusted_pvalue
    shown = f"{'adjusted ' * adjusted}p = {format_number(pvalue, 3)}"
    claim = result.details.get("alternative")
    if pvalue <= _LEVEL:
        least = result.n_resamples and result.pvalue <= result.least_pvalue * (1 + 1e-9)
        shown += ", the least that these resamples can give" * bool(least)
        if _is_tiny(result):
            return (
                f"The difference is tiny, though it is more than chance ({shown}). To ask whether it is too much, "
                "give a tolerance, such as tolerance=0.05 (--tolerance 0.05)."
            )
        return f"The test finds that {claim} ({shown})." if claim else f"The samples differ ({shown})."
    if claim:
        return f"There is no evidence that {claim} ({shown}). That does not rule it out."
    return f"No difference was found ({shown}). That does not show that there is none."


def _is_tiny(result: Result) -> bool:
    """An effect of 0 is one that could not be measured, which shows it to be tiny only among many rows."""
    effect, counts = result.details.get("effect_size"), result.design["units"] if result.design else result.sizes
    return result.method == "omnibus" and effect is not None and effect < _TINY and (effect > 0 or min(counts) >= 1000)


def _null(result: Result) -> str:
    if not result.n_resamples:
        return result.null
    count = f"all {result.n_resamples} labellings" if result.enumerated else f"{result.n_resamples} resamples"
    strata = f" within {result.data['strata']}" if result.data.get("strata") else ""
    return f"{result.null}{strata}, {count}"


def _figures(result: Result) -> Iterator[tuple[str, str]]:
    yield "statistic", cell(result.statistic)
    if result.pvalue is not None:
        yield "p-value", cell(result.pvalue)
    if result.estimate not in (None, result.statistic, result.details.get("effect_size")):
        yield "estimate", cell(result.estimate)
    for name, value in result.to_dict()["details"].items():
        if isinstance(value, str | Real) and name not in ("sentence", "alternative"):
            yield name.replace("_", " "), cell(value)


def _facts(result: Result) -> Iterator[tuple[str, str]]:
    counts = [f"{size} rows" for size in result.sizes]
    if design := result.design:
        noun = "unit" if design["time_block"] is None else "block"
        counts = [f"{rows}, {n} {noun}{'s' * (n > 1)}" for rows, n in zip(counts, design["units"], strict=True)]
    yield "samples", some([f"{name} ({count})" for name, count in zip(result.samples, counts, strict=True)])
    if design:
        yield "design", design["sentence"]
    yield from _data_facts(result.data)
    yield "null", _null(result)
    stored = attrs.evolve(result, details={}).to_dict()["options"]
    options = {name: value for name, value in stored.items() if name not in ("null", "n_resamples")}
    for name in ("distance", "graph"):
        if name in options:
            yield name, cell(options.pop(name)).removeprefix("name ")
    if options := {name: value for name, value in options.items() if value is not None}:
        yield "options", ", ".join(f"{name}={cell(value)}" for name, value in options.items())
    yield "repeat with", f"seed {result.seed}, {result.plugin} {result.plugin_version}"


def _data_facts(data: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    by_kind: dict[str, list[str]] = {}
    for name, kind in data.get("columns", {}).items():
        by_kind.setdefault(kind, []).append(name)
    for kind, names in by_kind.items():
        yield f"{kind} columns", some(names)
    for role in ("target", "units", "time", "covariates"):
        if data.get(role):
            yield role, "the order of the rows" if data[role] is True else cell(data[role])
    if data.get("dropped_columns"):
        yield "columns left out", some([f"{name} ({why})" for name, why in data["dropped_columns"].items()])
    if count := sum(data.get("dropped_rows", {}).values()):
        yield "rows left out", f"{count}, for missing values"


def _detail_tables(result: Result) -> Iterator[Section]:
    """Details that are a mapping, a mapping of mappings, a list of mappings, or a table of samples by samples."""
    samples = result.samples
    for name, value in result.details.items():
        if getattr(value, "shape", None) == (len(samples),) * 2 and len(samples) <= MOST_LISTED:
            rows = [[sample, *map(cell, row)] for sample, row in zip(samples, value.tolist(), strict=True)]
            if len(samples) > 2 or name != "pairwise":  # with two samples it only repeats the statistic
                yield Section(name.replace("_", " "), header=["", *samples], rows=rows)
            continue
        if isinstance(value, Mapping):
            heading = "adjusted p-value" if name == "components" else "value"
            records = [{"": key, **(row if isinstance(row, Mapping) else {heading: row})} for key, row in value.items()]
        elif isinstance(value, list) and all(isinstance(row, Mapping) for row in value):
            records = [dict(row) for row in value]
        else:
            continue
        if records and not any(getattr(item, "shape", ()) for record in records for item in record.values()):
            yield records_section(name.replace("_", " "), records)
