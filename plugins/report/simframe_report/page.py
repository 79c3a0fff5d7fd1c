"""Gathering the parts of the page, and filling in the templates."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

import jinja2

from simframe.plugin import Result, distinct_warnings, printable
from simframe_report import drawing, wording
from simframe_report.balance import summary_table
from simframe_report.encoded import changes_in
from simframe_report.many import many
from simframe_report.null import null_chart
from simframe_report.parts import is_many, parts_of
from simframe_report.repeat import recipe
from simframe_report.single import Single, single
from simframe_report.tables import cell, comparisons_table, detail_facts, detail_tables, finding_tables, overview

SECONDS_FOR_A_PAGE = 20.0
_SECONDS_IN_A_NOTEBOOK = 1.0


def render_page(results: Sequence[Result], *, embedded: bool) -> str:
    parts = parts_of(results)
    seconds = (_SECONDS_IN_A_NOTEBOOK if embedded else SECONDS_FOR_A_PAGE) / max(1, len(parts))
    plain = [result for part in parts if not is_many(part) for result in part]
    template = _environment().get_template("report.html" if embedded else "page.html")
    return template.render(
        verdict=wording.verdict(results) if len(parts) == 1 else wording.study_verdict(parts),
        overview=overview(plain) if len(plain) > 1 else None,
        parts=[(_many_part if is_many(part) else _single_part)(part, seconds) for part in parts],
    )


def _single_part(results: Sequence[Result], seconds: float) -> dict[str, Any]:
    shown = single(results, seconds)
    explanation = shown.findings.explanation
    return _common(results, explanation.warnings if explanation else ()) | {
        "kind": "single",
        "shown": shown,
        "samples": wording.sample_sizes(results[0]),
        "disagrees": _disagrees(shown),
        "tables": finding_tables(explanation) if explanation else {},
        "summary": summary_table(explanation) if explanation else None,
        "encoded": changes_in(explanation) if explanation else [],
        "tests": list(map(_test, results)),
    }


def _many_part(results: Sequence[Result], seconds: float) -> dict[str, Any]:
    shown = many(results)
    has_more = shown.largest and (shown.largest[0].explanation or shown.largest[0].pool)
    skipped = groupby(shown.about["skipped"], lambda one: one["reason"])
    first = results[0]
    facts = [("methods", ", ".join(dict.fromkeys(result.method for result in results))), ("null", first.null)]
    facts += [("most resamples", f"{count:,}")] if (count := first.options.get("n_resamples")) else []
    facts += [(key, shown.about[key]) for key in ("against", "every", "adjust") if shown.about[key]]
    facts += [("design of the first", first.design["sentence"])] if first.design else []
    return _common(results, ()) | {
        "kind": "many",
        "shown": shown,
        "closer": single(shown.largest, seconds) if has_more else None,
        "table": comparisons_table(results),
        "skipped": [(wording.quoted([one["name"] for one in group]), reason) for reason, group in skipped],
        "facts": facts,
    }


def _common(results: Sequence[Result], more_warnings: Sequence[str]) -> dict[str, Any]:
    return {
        "name": wording.part_name(results),
        "warnings": list(dict.fromkeys([*distinct_warnings(results), *more_warnings])),
        "data": wording.data_facts({**results[0].data, **_rows_left_out(results)}),
        "recipes": [
            (result.method, recipe([one for one in results if one.method == result.method]), wording.versions(result))
            for result in {result.method: result for result in results}.values()
        ]
        if is_many(results)
        else [(result.method, recipe([result]), wording.versions(result)) for result in results],
    }


def _rows_left_out(results: Sequence[Result]) -> dict[str, Any]:
    return {"dropped_rows": dict(pair for one in results for pair in one.data.get("dropped_rows", {}).items())}


def _disagrees(shown: Single) -> bool:
    return shown.findings.explanation is not None and shown.verdict.differs != shown.findings.differs


def _test(result: Result) -> dict[str, Any]:
    return {
        "method": result.method,
        "verdict": wording.verdict([result]),
        "figures": wording.key_figures(result),
        "null": null_chart(result),
        "null_caption": wording.null_caption(result),
        "facts": [*detail_facts(result), *wording.option_facts(result)],
        "tables": detail_tables(result),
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
    environment.globals |= {name: getattr(drawing, name) for name in ("look", "points", "shade", "WIDTH", "HEIGHT")}
    environment.globals["zip"] = zip
    environment.filters["cell"] = cell
    return environment


def _shown(value: Any) -> Any:
    """Escaping leaves control codes, which could reorder the text around a name or hide in a copied command."""
    if isinstance(value, float):
        return round(value, 2)
    return value if hasattr(value, "__html__") else printable(value)
