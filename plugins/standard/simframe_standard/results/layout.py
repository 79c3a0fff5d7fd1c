"""Sections as terminal text or Markdown. Users' text stays text in both."""

import re
import textwrap
from collections.abc import Callable, Sequence

from simframe.plugin import Section, printable
from simframe_standard.results.cells import cell

_WIDTH = 100
# Markup, and what turns text into a link by itself. An underscore inside a word is inert.
_MARKUP = re.compile(r"[\\`*{}\[\]()#!|~$@]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.", re.IGNORECASE)


def as_text(sections: Sequence[Section]) -> str:
    blocks = []
    for section in sections:
        lead = printable(": ".join(filter(None, (section.title, section.sentence))))
        table = _table(section, printable, "simple" if section.header else "plain")
        blocks.append("\n".join(filter(None, (textwrap.fill(lead, _WIDTH), textwrap.indent(table, "  ")))))
    return "\n\n".join(blocks)


def as_markdown(sections: Sequence[Section]) -> str:
    blocks = []
    for section in sections:
        title = section.title and f"### {_escaped(section.title)}"
        blocks += [title, _escaped(section.sentence), _table(section, _escaped, "github")]
    return "\n\n".join(filter(None, blocks))


def _table(section: Section, clean: Callable[[str], str], style: str) -> str:
    from tabulate import tabulate

    if not section.rows:
        return ""
    header = [clean(name) for name in section.header] or (["", ""] if style == "github" else [])
    rows = [[clean(cell(value)) for value in row] for row in section.rows]
    if style == "plain":
        rows = [[name, textwrap.fill(value, _WIDTH - 22)] for name, value in rows]
    return tabulate(rows, header, tablefmt=style, disable_numparse=True)


def _escaped(text: str) -> str:
    text = _MARKUP.sub(lambda match: "\\" + match[0], printable(text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
