"""Readable text in parts, which a plugin supplies and a format lays out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import attrs

from simframe._catalog.discovery import catalog, known_catalog, lookup
from simframe._core.dispatch import blaming, declared
from simframe._errors import InputError, listing


@attrs.frozen
class Section:
    """A heading, a sentence and a table, each optional. A table without a header lists facts."""

    title: str = ""
    sentence: str = ""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[Any]] = ()
    shown: Literal["always", "briefly", "verbosely"] = "always"
    """A result's text is brief unless `verbose` is asked for. A section may belong to one of the two forms alone."""


def sections_of(kind: str, name: str, subject: Any) -> list[Section] | None:
    """What a "method" or a "task" has to say of its own result. None if it declares no `sections`, or is absent."""
    entry = catalog().get(kind, name)
    if entry is None or "sections" not in entry.spec:
        return None
    with blaming(entry):
        return list(declared(entry, "sections")(subject))


def manifest_of(kind: str, name: str) -> Mapping[str, Any]:
    """The entry of this kind and name in its manifest; empty if it is neither installed nor in an index."""
    entry = catalog().get(kind, name) or known_catalog().get(kind, name)
    return entry.spec if entry else {}


def render_sections(sections: Iterable[Section], format: str = "text") -> str:
    """Lay out sections in a format that declares a `layout`, such as "text", "markdown" or "csv"."""
    entry = lookup("result", format)
    if "layout" not in entry.spec:
        able = [other.id for other in catalog().entries("result") if "layout" in other.spec]
        raise InputError(f"This cannot be written as {entry.id}. Choose from {listing(able)}.")
    return declared(entry, "layout")([section for section in sections if section.shown != "briefly"])
