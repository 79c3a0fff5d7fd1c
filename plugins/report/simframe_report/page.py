"""Gathering the parts of the page, and filling in the templates."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import jinja2

from simframe.plugin import Explanation, Result, printable
from simframe_report import wording
from simframe_report.columns import column_charts
from simframe_report.drawing import HEIGHT, WIDTH, look, looks
from simframe_report.findings import find
from simframe_report.null import null_chart
from simframe_report.repeat import recipe
from simframe_report.tables import cell, detail_facts, detail_tables, finding_tables, overview
from simframe_report.view import sample_view

_SECONDS_FOR_A_PAGE = 20.0
_SECONDS_IN_A_NOTEBOOK = 1.0


def render_page(results: Sequence[Result], *, embedded: bool) -> str:
    groups = _by_comparison(results)
    seconds = (_SECONDS_IN_A_NOTEBOOK if embedded else _SECONDS_FOR_A_PAGE) / max(1, len(groups))
    template = _environment().get_template("report.html" if embedded else "page.html")
    return template.render(
        verdict=wording.study_verdict(groups) if len(groups) > 1 else wording.verdict(results),
        overview=overview(results) if len(results) > 1 else None,
        comparisons=[_comparison(group, seconds) for group in groups],
    )


def _by_comparison(results: Sequence[Result]) -> list[list[Result]]:
    """Results on one reading of the data share its charts."""
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(repr((result.data, result.samples, result.sizes, result.seed)), []).append(result)
    return list(groups.values())


def _comparison(results: Sequence[Result], seconds: float) -> dict[str, Any]:
    first, verdict = results[0], wording.verdict(results)
    findings = find(results, seconds)
    explanation, pool = findings.explanation, first.pool
    warnings = [message for result in results for message in result.warnings]
    return {
        "name": wording.comparison_name(first),
        "verdict": verdict,
        "disagrees": explanation is not None and verdict.differs != _finds_a_difference(explanation),
        "samples": list(zip(first.samples, first.sizes, strict=True)),
        "warnings": list(dict.fromkeys([*warnings, *(explanation.warnings if explanation else ())])),
        "findings": findings,
        "columns": column_charts(pool, explanation, first.seed) if pool else [],
        "tables": finding_tables(explanation) if explanation else {},
        "view": sample_view(pool, first.seed) if pool else None,
        "data": wording.data_facts(first.data),
        "tests": list(map(_test, results)),
    }


def _finds_a_difference(explanation: Explanation) -> bool:
    return min(explanation.pvalue, *(row.pvalue for row in explanation.columns)) <= explanation.level


def _test(result: Result) -> dict[str, Any]:
    return {
        "method": result.method,
        "verdict": wording.verdict([result]),
        "figures": wording.key_figures(result),
        "null": null_chart(result),
        "null_caption": wording.null_caption(result),
        "facts": [*detail_facts(result), *wording.option_facts(result)],
        "tables": detail_tables(result),
        "recipe": recipe(result),
        "versions": wording.versions(result),
    }


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("simframe_report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"look": look, "looks": looks, "WIDTH": WIDTH, "HEIGHT": HEIGHT}
    environment.filters["cell"] = cell
    return environment


def _shown(value: Any) -> Any:
    """Escaping leaves control codes, which could reorder the text around a name or hide in a copied command."""
    if isinstance(value, float):
        return round(value, 2)
    return value if hasattr(value, "__html__") else printable(value)
