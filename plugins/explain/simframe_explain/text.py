"""An explanation in words and tables. Beside a test, its brief form speaks in the data's own units alone."""

from collections.abc import Iterator
from typing import Any

import attrs

from simframe.plugin import Explanation, Finding, Section, format_number
from simframe_standard import records_section

_LONGEST_EXAMPLE = 80


def sections(explanation: Explanation) -> Iterator[Section]:
    """Give the summary with the columns, and then whatever else was found."""
    level = explanation.level
    differing = [row for row in explanation.columns if row.pvalue <= level]
    brief = [{"column": row.name, "pvalue": row.pvalue, "change": _change(row)} for row in differing]
    yield attrs.evolve(records_section("where", brief, explanation.summary), shown="briefly")
    full = [_column_record(row, level) for row in explanation.columns]
    yield attrs.evolve(records_section("where", full, explanation.summary), shown="verbosely")
    for row in differing:
        yield from _of_encoded_column(row)
    if explanation.pairs:
        pairs = [{"samples": " and ".join(r.name), "effect": r.effect, "pvalue": r.pvalue} for r in explanation.pairs]
        yield records_section("pairs of samples", pairs)
    clear_pairs = [
        {"columns": " and ".join(row.name), "pvalue": row.pvalue, "change": row.note}
        for row in explanation.column_pairs
        if row.pvalue <= level
    ]
    if clear_pairs:
        yield records_section("pairs of columns whose dependence changed", clear_pairs)
    if covariates := [row for row in explanation.balance if row["role"] == "covariate"]:
        rows = [{"covariate": r["name"], **{key: f"{r[key]:z.2f}" for key in ("before", "after")}} for r in covariates]
        yield records_section("balance", rows, "The standardised differences before and after adjusting.")


def _change(row: Finding) -> str:
    return ": ".join(filter(None, (row.change, row.note)))


def _column_record(row: Finding, level: float) -> dict[str, Any]:
    differs = row.pvalue <= level
    has_bound = row.low is not None and row.low >= 0.01  # a bound of 0 says nothing
    return {
        "column": row.name,
        "effect": f"{row.effect:.2f}",
        "at least": f"{int(100 * (row.low or 0)) / 100:.2f}" if has_bound else "",
        "pvalue": row.pvalue,
        "difference": _difference(row),
        "change": _change(row) if differs else "",
    }


def _difference(row: Finding) -> str:
    if row.difference is None or row.difference_low is None or row.difference_high is None:
        return ""
    value, low, high = (format_number(own, 3) for own in (row.difference, row.difference_low, row.difference_high))
    return f"{value} ({low} to {high})"


def _of_encoded_column(row: Finding) -> Iterator[Section]:
    if row.terms:
        terms = [
            {"term": term["term"], **{f"in {name}": f"{share:.1%}" for name, share in term.get("shares", {}).items()}}
            | {"pvalue": term["pvalue"], "change": term.get("change")}
            for term in row.terms
        ]
        yield records_section(f"what changed in {row.name}", terms)
    if row.examples:
        examples = [{key: _shortened(own[key]) for key in ("sample", "value")} for own in row.examples]
        yield records_section(f"typical of the change in {row.name}", examples)


def _shortened(value: Any) -> str:
    text = str(value)
    return text if len(text) <= _LONGEST_EXAMPLE else f"{text[: _LONGEST_EXAMPLE - 1]}\N{HORIZONTAL ELLIPSIS}"
