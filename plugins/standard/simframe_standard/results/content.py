"""What a readable result says, whatever its layout."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from simframe.plugin import Result, Section, manifest_of, plural, sections_of
from simframe_standard.results.answers import answer_of
from simframe_standard.results.cells import cell, some
from simframe_standard.results.details import detail_rows, detail_tables

Fact = tuple[str, str]
_ADJUSTING_ROLES = ("strata", "covariates", "weights", "counts")
_OTHER_ROLES = ("target", "units", "time")


def all_sections(results: Sequence[Result], *, verbose: bool) -> list[Section]:
    """Give the text of any results. A study may hold whole runs of `compare_each`, which speak for themselves."""
    found: list[Section] = []
    others = []
    start = 0
    while start < len(results):
        count = results[start].data.get("each", {}).get("count", 0)
        is_whole_run = 0 < count <= len(results) - start
        if is_whole_run:
            found += sections_of("task", "compare-each", results[start : start + count]) or ()
        if not is_whole_run or count == 1:
            others.append(results[start])
        start += count if is_whole_run else 1
    found += _sections(others, verbose=verbose)
    hidden = "briefly" if verbose else "verbosely"
    return [section for section in found if section.shown != hidden]


def _sections(results: Sequence[Result], *, verbose: bool) -> Iterator[Section]:
    if len(results) > 1:
        header = ("method", "statistic", "p-value", "adjusted", "null")
        rows = [(_title(r), *map(cell, (r.statistic, r.pvalue, r.adjusted_pvalue)), _null(r)) for r in results]
        yield Section(f"{len(results)} tests", header=header, rows=rows)
    for result in results:
        headline, *tables = sections_of("method", result.method, result) or _usual_sections(result, verbose=verbose)
        facts = [*_facts(result), *(_settings(result) if verbose else ()), _repeat(result, verbose=verbose)]
        yield Section(_title(result), headline.sentence, rows=[*headline.rows, *facts])
        yield from tables
    for explanation in dict.fromkeys(result.explanation for result in results if result.explanation):
        yield from explanation.sections()


def _usual_sections(result: Result, *, verbose: bool) -> list[Section]:
    """Speak for a method that declares no sections. Its brief text has the details that its manifest `shows`."""
    names = result.details if verbose else manifest_of("method", result.method).get("shows", ())
    has_estimate = result.estimate not in (None, result.statistic)
    rows = [("estimate", cell(result.estimate))] if has_estimate else []
    if verbose or not has_estimate:
        rows.insert(0, ("statistic", cell(result.statistic)))
    if result.pvalue is not None and (verbose or "sentence" in result.details):
        rows.append(("p-value", cell(result.pvalue)))
    rows += detail_rows(result, names)
    return [Section(sentence=answer_of(result), rows=rows), *detail_tables(result, names)]


def _title(result: Result) -> str:
    return ", ".join(filter(None, (result.data.get("comparison"), result.method)))


def _null(result: Result) -> str:
    if not result.n_resamples:
        return result.null
    count = f"all {result.n_resamples} labellings" if result.enumerated else f"{result.n_resamples} resamples"
    strata = f" within {result.data['strata']}" if result.data.get("strata") else ""
    return f"{result.null}{strata}, {count}"


def _facts(result: Result) -> Iterator[Fact]:
    """Say which rows were compared, and how."""
    data, design = result.data, result.design
    yield "samples", some([f"{name} ({_size(result, sample)})" for sample, name in enumerate(result.samples)])
    if design:
        yield "design", design["sentence"]
    yield from ((role, cell(data[role])) for role in _ADJUSTING_ROLES if data.get(role))
    if data.get("dropped_columns"):
        yield "columns left out", some([f"{name} ({why})" for name, why in data["dropped_columns"].items()])
    if count := sum(data.get("dropped_rows", {}).values()):
        yield "rows left out", f"{count}, for missing values"
    if count := data.get("shared_rows"):
        yield "shared rows", str(count)


def _size(result: Result, sample: int) -> str:
    size = f"{result.sizes[sample]} rows"
    n_given = result.data.get("rows", {}).get(result.samples[sample], {}).get("given", 0)
    if n_given > result.sizes[sample]:
        size += f" of {n_given}"
    if result.design:
        noun = "unit" if result.design["time_block"] is None else "block"
        size += f", {plural(result.design['units'][sample], noun)}"
    return size


def _settings(result: Result) -> Iterator[Fact]:
    yield from _columns(result.data)
    yield "null", _null(result)
    stored = attrs.evolve(result, details={}).to_dict()["options"]
    options = {name: value for name, value in stored.items() if name not in ("null", "n_resamples")}
    for name in ("distance", "graph"):
        if name in options:
            yield name, cell(options.pop(name)).removeprefix("name ")
    if options := {name: value for name, value in options.items() if value is not None}:
        yield "options", ", ".join(f"{name}={cell(value)}" for name, value in options.items())


def _columns(data: Mapping[str, Any]) -> Iterator[Fact]:
    by_kind: dict[str, list[str]] = {}
    for name, kind in data.get("columns", {}).items():
        by_kind.setdefault(kind, []).append(name)
    for kind, names in by_kind.items():
        yield f"{kind} columns", some(names)
    for role in filter(data.get, _OTHER_ROLES):
        yield role, "the order of the rows" if data[role] is True else cell(data[role])


def _repeat(result: Result, *, verbose: bool) -> Fact:
    version = f", {result.plugin} {result.plugin_version}" if verbose else ""
    return "repeat with", f"seed {result.seed}{version}"
