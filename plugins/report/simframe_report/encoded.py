"""What changed in a column of text or pictures: its words, its properties, and rows that show it."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from simframe.plugin import Explanation, Finding
from simframe_report.charts import Bars, Picture
from simframe_report.columns import MOST_OVERLAID, keys_of
from simframe_report.tables import Table
from simframe_report.wording import finding_note

_MOST_TERMS = 8
_MOST_LETTERS = 400
_THUMBNAIL = re.compile(r"data:image/(jpeg|png);base64,[A-Za-z0-9+/=]+")
"""A stored result may hold anything, and the page must load nothing."""


class Example(NamedTuple):
    text: str
    thumbnail: str | None


class Change(NamedTuple):
    column: str
    terms: Table | None
    examples: Mapping[str, Sequence[Example]]
    """By sample."""


def changes_in(explanation: Explanation) -> list[Change]:
    return [Change(str(row.name), _term_table(row), _examples(row)) for row in explanation.columns if row.examples]


def term_picture(finding: Finding) -> Picture | None:
    """Draw the shares of rows that hold each of the words that changed most."""
    words = [term for term in finding.terms if "shares" in term][:_MOST_TERMS]
    if not words or len(words[0]["shares"]) > MOST_OVERLAID:
        return None
    rows = [(term["term"], list(term["shares"].values())) for term in words]
    return Picture(
        title=str(finding.name),
        note=finding_note(finding),
        charts=[Bars(keys=keys_of(list(words[0]["shares"])), rows=rows)],
        caption="The share of rows that hold each word or phrase.",
    )


def _term_table(finding: Finding) -> Table | None:
    rows = [[term["term"], _how(term), term["pvalue"]] for term in finding.terms]
    return Table("", ["what", "change", "adjusted p-value"], rows) if rows else None


def _how(term: Mapping[str, Any]) -> str:
    return term.get("change") or ", ".join(f"{share:.1%} in {name}" for name, share in term.get("shares", {}).items())


def _examples(finding: Finding) -> dict[str, list[Example]]:
    by_sample: dict[str, list[Example]] = {}
    for example in finding.examples:
        text, thumbnail = str(example["value"]), str(example.get("thumbnail"))
        short = text if len(text) <= _MOST_LETTERS else f"{text[:_MOST_LETTERS]}…"
        shown = Example(short, thumbnail if _THUMBNAIL.fullmatch(thumbnail) else None)
        by_sample.setdefault(example["sample"], []).append(shown)
    return by_sample
