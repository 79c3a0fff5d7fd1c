"""What the page says in words."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from simframe.plugin import Result, format_number
from simframe_report.tables import cell, null_name

LEVEL = 0.05
_MOST_NAMES = 100
_NO_PROOF = "That does not show that there is none."


class Verdict(NamedTuple):
    headline: str
    sentence: str
    differs: bool = False


def verdict(results: Sequence[Result]) -> Verdict:
    """Of one or more tests on the same data."""
    tested = [(pvalue, result) for result in results if (pvalue := _deciding_pvalue(result)) is not None]
    if not tested:
        return Verdict("No test was made", "There is no p-value, so this does not say whether the samples differ.")
    pvalue, best = min(tested, key=lambda pair: pair[0])
    shown = f"{'adjusted ' * (pvalue != best.pvalue)}p = {format_number(pvalue, 3)}"
    if len(tested) > 1:
        count = sum(pvalue <= LEVEL for pvalue, _ in tested)
        sentence = f"{count or 'None'} of {len(tested)} tests found a difference at level {LEVEL} (least {shown})."
    elif pvalue <= LEVEL:
        at_floor = best.n_resamples and (best.pvalue or 0) <= best.least_pvalue * (1 + 1e-9)
        floor = ", the least that these resamples can give" if at_floor else ""
        sentence = f"Samples from one distribution would rarely be this far apart ({shown}{floor})."
    else:
        sentence = f"The evidence of a difference is too weak at level {LEVEL} ({shown})."
    if pvalue <= LEVEL:
        return Verdict("The samples differ", sentence, differs=True)
    return Verdict("No difference was found", f"{sentence} {_NO_PROOF}")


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


def comparison_name(result: Result) -> str:
    name = result.data.get("comparison") or ", ".join(result.data.get("files", ()))
    by = result.data.get("by")
    return f"{name}, by {by}" if name and by and not result.data.get("comparison") else name


def key_figures(result: Result) -> list[tuple[str, str]]:
    effect = result.details.get("effect_size")
    figures = {
        "p-value": result.pvalue,
        "adjusted p-value": None if result.adjusted_pvalue == result.pvalue else result.adjusted_pvalue,
        "effect size": effect,
        "estimate": None if result.estimate in (result.statistic, effect) else result.estimate,
        "statistic": result.statistic,
        "method": result.method,
    }
    return [(name, cell(value)) for name, value in figures.items() if value is not None]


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
    options = {name: value for name, value in result.options.items() if name not in ("null", "n_resamples")}
    chosen = [(name, cell(value).removeprefix("name ")) for name, value in options.items() if value is not None]
    return [("null", null_name(result)), *chosen]


def data_facts(data: Mapping[str, Any]) -> list[tuple[str, str]]:
    by_kind: dict[str, list[str]] = {}
    for name, kind in data.get("columns", {}).items():
        by_kind.setdefault(kind, []).append(name)
    facts = {
        "files": _names(data.get("files", ())),
        "samples by": data.get("by"),
        "target": data.get("target"),
        "strata": data.get("strata"),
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


def _names(names: Sequence[str]) -> str:
    rest = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + rest
