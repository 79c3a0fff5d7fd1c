"""What the page says in words."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from simframe.plugin import Result, format_number
from simframe_report.parts import is_many
from simframe_report.tables import brief, cell, interval, null_name

LEVEL = 0.05
_MOST_NAMES = 100
_MOST_QUOTED = 8
_ROWS_TO_SHOW_NO_EFFECT = 1000
_NO_PROOF = "That does not show that there is none."
_BY_SIZE = {
    "beyond": "The difference is beyond the tolerance",
    "undecided": "The size of the difference is undecided",
    "within": "The difference is within the tolerance",
}


class Verdict(NamedTuple):
    headline: str
    sentence: str
    differs: bool = False


def verdict(results: Sequence[Result]) -> Verdict:
    """Of one or more tests on the same data. A method's own sentence comes first, and its own verdict decides."""
    if is_many(results):
        return many_verdict(results)
    own = list(dict.fromkeys(text for result in results if isinstance(text := result.details.get("sentence"), str)))
    given = [str(result.details.get("verdict")) for result in results]
    if size := next((word for word in _BY_SIZE if word in given), None):
        return Verdict(_BY_SIZE[size], " ".join(own), differs=size == "beyond")
    tested = _by_pvalue(results)
    return tested._replace(sentence=" ".join([*own, tested.sentence]))


def many_verdict(results: Sequence[Result]) -> Verdict:
    about, given = results[0].data["each"], {str(result.details.get("verdict")) for result in results}
    found = {result.data["each"]["differs"] for result in results}
    if size := next((word for word in _BY_SIZE if word in given), None):
        headline = (
            "Every difference is within the tolerance" if size == "within" else _BY_SIZE[size].replace("The", "A")
        )
        headline = "Some differences are undecided" if size == "undecided" else headline
    elif True in found:
        headline = "The data changes over time" if about["every"] else "Some samples differ"
        headline = headline if False in found or about["every"] else "The samples differ"
    else:
        headline = "No difference was found" if False in found else "No test was made"
    skipped = f" {len(about['skipped'])} could not be compared." * bool(about["skipped"])
    return Verdict(headline, about["summary"] + skipped, differs=True in found)


def finding_note(finding: Any) -> str:
    effect = f"effect {finding.effect:.2f}{interval(finding, ' ({})')}"
    return f"{finding.change} · {effect} · p\N{NBSP}=\N{NBSP}{brief(finding.pvalue)}"


def quoted(names: Sequence[str]) -> str:
    return _names(list(map(repr, names)), _MOST_QUOTED)


def _by_pvalue(results: Sequence[Result]) -> Verdict:
    tested = [(pvalue, result) for result in results if (pvalue := _deciding_pvalue(result)) is not None]
    if not tested:
        return Verdict("No test was made", "There is no p-value, so this does not say whether the samples differ.")
    pvalue, best = min(tested, key=lambda pair: pair[0])
    shown = f"{'adjusted ' * (pvalue != best.pvalue)}p = {format_number(pvalue, 3)}"
    if claim := best.details.get("alternative"):  # a test of something other than a difference
        if pvalue <= LEVEL:
            return Verdict(f"The test finds that {claim}", f"Chance would rarely give this ({shown}).", differs=True)
        return Verdict(f"No evidence that {claim}", f"That does not rule it out ({shown}).")
    if len(tested) > 1:
        count = sum(pvalue <= LEVEL for pvalue, _ in tested)
        sentence = f"{count or 'None'} of {len(tested)} tests found a difference at level {LEVEL} (least {shown})."
    elif pvalue <= LEVEL:
        at_floor = best.n_resamples and (best.pvalue or 0) <= best.least_pvalue * (1 + 1e-9)
        floor = ", the least that these resamples can give" if at_floor else ""
        sentence = f"Samples from one distribution would rarely be this far apart ({shown}{floor})."
    else:
        sentence = f"The evidence of a difference is too weak at level {LEVEL} ({shown})."
    if pvalue <= LEVEL and _is_tiny(best):
        advice = "To ask whether it is too much, give a tolerance, such as tolerance=0.05 (--tolerance 0.05)."
        return Verdict("The samples differ, but only by a tiny amount", f"{sentence} {advice}", differs=True)
    if pvalue <= LEVEL:
        return Verdict("The samples differ", sentence, differs=True)
    return Verdict("No difference was found", f"{sentence} {_NO_PROOF}")


def _is_tiny(result: Result) -> bool:
    """By the default test's own reading. Among few rows, an effect of 0 is only one that could not be measured."""
    enough = min((result.design or {}).get("units", result.sizes)) >= _ROWS_TO_SHOW_NO_EFFECT
    return str(result.details.get("effect")).startswith("tiny") and bool(result.estimate or enough)


def study_verdict(groups: Sequence[Sequence[Result]]) -> Verdict:
    tested = [group for group in groups if any(result.pvalue is not None for result in group)]
    if not tested:
        return verdict([])
    count = sum(verdict(group).differs for group in tested)
    sentence = f"Each test is judged at level {LEVEL}, by its adjusted p-value."
    if len(tested) < len(groups):
        sentence += f" No test was made in {len(groups) - len(tested)} more."
    if count:
        return Verdict(f"The samples differ in {count} of {len(tested)} comparisons", sentence, differs=True)
    return Verdict("No difference was found in any comparison", f"{_NO_PROOF} {sentence}")


def _deciding_pvalue(result: Result) -> float | None:
    return result.pvalue if result.adjusted_pvalue is None else result.adjusted_pvalue


def part_name(results: Sequence[Result]) -> str:
    data = results[0].data
    if given := data["each"].get("name") if is_many(results) else data.get("comparison"):
        return given
    name = _names(data.get("files", ()), _MOST_QUOTED)
    return f"{name}, by {data['by']}" if name and data.get("by") else name


def sample_sizes(first: Result) -> list[tuple[str, str]]:
    design = first.design or {}
    noun = "unit" if design.get("time_block") is None else "block"
    units = [f" in {count:,} {noun}{'s' * (count != 1)}" for count in design.get("units", ())] or [""] * len(
        first.sizes
    )
    sizes = [f"{size:,} row{'s' * (size != 1)}{own}" for size, own in zip(first.sizes, units, strict=True)]
    return list(zip(first.samples, sizes, strict=True))


def key_figures(result: Result) -> list[tuple[str, str]]:
    effect = result.details.get("effect_size")
    figures = {
        "p-value": result.pvalue,
        "adjusted p-value": None if result.adjusted_pvalue == result.pvalue else result.adjusted_pvalue,
        "effect size": "too small to measure" if effect == 0 else effect,
        "estimate": None if result.estimate == effect else result.estimate,
        "statistic": None if result.statistic == result.estimate or effect is not None else result.statistic,
        "method": result.method,
    }
    return [(name, brief(value)) for name, value in figures.items() if value is not None]


def null_caption(result: Result) -> str:
    if result.null_distribution is not None and len(result.null_distribution):
        side = "Large" if result.tail == "upper" else "Small"
        return (
            f"Grey: the statistic if the samples came from one distribution ({null_name(result)}). "
            f"{side} values speak against that."
        )
    if result.pvalue is None:
        return "No test was made, so there is no null distribution."
    return f"The p-value comes from the null {result.null!r}, which leaves no resampled statistics to draw."


def option_facts(result: Result) -> list[tuple[str, str]]:
    """An option that the details repeat, as it was settled, is listed there."""
    said = ("null", "n_resamples", *(name for name, value in result.details.items() if isinstance(value, str | Real)))
    options = {name: value for name, value in result.options.items() if name not in said}
    chosen = [(name, cell(value).removeprefix("name ")) for name, value in options.items() if value is not None]
    return [("null", null_name(result)), *chosen]


def data_facts(data: Mapping[str, Any]) -> list[tuple[str, str]]:
    by_kind: dict[str, list[str]] = {}
    for name, kind in data.get("columns", {}).items():
        by_kind.setdefault(kind, []).append(name)
    drawn = data.get("rows", {})
    facts = {
        "files": _names(data.get("files", ())),
        "samples by": data.get("by"),
        "target": data.get("target"),
        "strata": data.get("strata"),
        "units": data.get("units"),
        "covariates": _names(data.get("covariates", ())),
        "weights": data.get("weights"),
        "counts": data.get("counts"),
        "rows drawn": _names([f"{own['used']:,} of {own['given']:,} in {name}" for name, own in drawn.items()]),
        "shared rows": f"{data['shared_rows']:,}" if data.get("shared_rows") else None,
        "encoders": _names([f"{name} ({cell(about)})" for name, about in data.get("encoders", {}).items()]),
        "metadata": data.get("metadata"),
        "time": "the order of the rows" if data.get("time") is True else data.get("time"),
        **{f"{kind} columns": _names(names) for kind, names in by_kind.items()},
        "input": None if by_kind else "a matrix of distances",
        "scaling": "numeric columns were standardised" if data.get("scale_columns") else None,
        "columns left out": _names([f"{name} ({why})" for name, why in data.get("dropped_columns", {}).items()]),
        "rows left out": _names([f"{count:,} of {name}" for name, count in data.get("dropped_rows", {}).items()]),
    }
    return [(name, value) for name, value in facts.items() if value]


def versions(result: Result) -> str:
    used = {"simframe-kernel": result.kernel_version, result.plugin: result.plugin_version}
    return " and ".join(f"{name} {version}" for name, version in used.items())


def _names(names: Sequence[str], most: int = _MOST_NAMES) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
