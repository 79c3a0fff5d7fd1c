"""What a readable result says, whatever its layout."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import attrs

from simframe.plugin import Explanation, Result, format_number

_LEVEL = 0.05
_TINY = 0.01
_MOST_LISTED = 12
_SIZE_METHOD = "total-variation"


@attrs.frozen
class Section:
    """A heading, a sentence and a table, each optional. A table without a header lists facts."""

    title: str = ""
    sentence: str = ""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


def sections(results: Sequence[Result]) -> Iterator[Section]:
    if len(results) > 1:
        header = ("method", "statistic", "p-value", "adjusted", "null")
        rows = [(_title(r), *map(cell, (r.statistic, r.pvalue, r.adjusted_pvalue)), _null(r)) for r in results]
        yield Section(f"{len(results)} tests", header=header, rows=rows)
    for result in results:
        sized = result.method == _SIZE_METHOD
        figures = _size_figures(result) if sized else _figures(result)
        yield Section(_title(result), _verdict(result), rows=[*figures, *_facts(result)])
        yield from _segments(result) if sized else _detail_tables(result)
    for explanation in dict.fromkeys(result.explanation for result in results if result.explanation):
        yield from explanation_sections(explanation)


def explanation_sections(explanation: Explanation) -> Iterator[Section]:
    columns = [
        {
            "column": row.name,
            "effect": _share(row.effect),
            "low": _share(row.low),
            "high": _share(row.high),
            "pvalue": row.pvalue,
            "change": ": ".join(filter(None, (row.change, row.note))) * (row.pvalue <= explanation.level),
        }
        for row in explanation.columns
    ]
    yield records_section("where", columns, explanation.summary)
    if explanation.pairs:
        pairs = [{"samples": " and ".join(r.name), "effect": r.effect, "pvalue": r.pvalue} for r in explanation.pairs]
        yield records_section("pairs of samples", pairs)
    unexplained = explanation.pvalue <= explanation.level < explanation.columns[0].pvalue
    shown = [
        {"columns": " and ".join(row.name), "effect": round(row.effect, 2), "pvalue": row.pvalue, "": row.note}
        for rank, row in enumerate(explanation.column_pairs)
        if row.pvalue <= explanation.level or (unexplained and rank < 3)
    ]
    if shown:
        yield records_section("pairs of columns whose dependence changed most", shown)


def _share(value: float | None) -> str:
    """An explanation that an earlier version stored has no bounds."""
    return "" if value is None else f"{value:.3f}"


def _title(result: Result) -> str:
    return ", ".join(filter(None, (result.data.get("comparison"), result.method)))


def cell(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        return format_number(float(value))
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {cell(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return _some(list(map(cell, value)))
    return "" if value is None else str(value)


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


def _size_figures(result: Result) -> Iterator[tuple[str, str]]:
    details = result.details
    if "verdict" in details:
        yield "verdict", details["verdict"]
    if result.estimate is not None:
        yield "rows that differ", f"about {result.estimate:.2%}"
        yield "95% bounds", f"at least {details['lower']:.2%}, and visibly at most {details['upper']:.2%}"
    if result.pvalue is not None:
        yield "p-value", cell(result.pvalue) + ", tested against the tolerance" * ("verdict" in details)


def _segments(result: Result) -> Iterator[Section]:
    rows = [
        [segment["rule"], *(f"{share:.1%}" for share in segment["shares"]), format_number(segment["pvalue"], 2)]
        for segment in result.details["segments"]
    ]
    if rows:
        yield Section(
            "segments", "The share of each sample that a rule holds.", ["rule", *result.samples, "p-value"], rows
        )


def _facts(result: Result) -> Iterator[tuple[str, str]]:
    counts = [f"{size} rows" for size in result.sizes]
    if design := result.design:
        noun = "unit" if design["time_block"] is None else "block"
        counts = [f"{rows}, {n} {noun}{'s' * (n > 1)}" for rows, n in zip(counts, design["units"], strict=True)]
    yield "samples", _some([f"{name} ({count})" for name, count in zip(result.samples, counts, strict=True)])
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
        yield f"{kind} columns", _some(names)
    for role in ("target", "units", "time", "covariates"):
        if data.get(role):
            yield role, "the order of the rows" if data[role] is True else cell(data[role])
    if data.get("dropped_columns"):
        yield "columns left out", _some([f"{name} ({why})" for name, why in data["dropped_columns"].items()])
    if count := sum(data.get("dropped_rows", {}).values()):
        yield "rows left out", f"{count}, for missing values"


def _detail_tables(result: Result) -> Iterator[Section]:
    """Details that are a mapping, a mapping of mappings, a list of mappings, or a table of samples by samples."""
    samples = result.samples
    for name, value in result.details.items():
        if getattr(value, "shape", None) == (len(samples),) * 2 and len(samples) <= _MOST_LISTED:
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


def records_section(title: str, records: Sequence[Mapping[str, Any]], sentence: str = "") -> Section:
    keys = list(dict.fromkeys(key for record in records for key in record if cell(record[key])))
    rows = [[cell(record.get(key)) for key in keys] for record in records[:_MOST_LISTED]]
    if len(records) > _MOST_LISTED:
        rows.append([f"and {len(records) - _MOST_LISTED} more"] + [""] * (len(keys) - 1))
    return Section(title, sentence, [str(key).replace("pvalue", "p-value").replace("_", " ") for key in keys], rows)


def _some(items: Sequence[str]) -> str:
    rest = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + rest
