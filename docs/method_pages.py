"""A MkDocs hook that makes a page for each method from its manifest."""

import html
import json
import re
from collections.abc import Iterator
from typing import Any

from mkdocs.structure.files import File, Files

from simframe._catalog.discovery import known_catalog
from simframe._catalog.manifest import Method
from simframe._catalog.options import describe_values


def on_files(files: Files, config: Any) -> Files:
    methods = sorted(known_catalog().methods(), key=lambda method: (method.spec.get("class", ""), method.id))
    rows = [(f"[{m.id}]({m.id}.md)", m.spec.get("class", ""), ", ".join(m.aliases), m.summary) for m in methods]
    pages = {"index": "# Methods\n\n" + _table(("Method", "Class", "Aliases", "Summary"), rows)}
    pages |= {method.id: "\n\n".join(_page(method)) for method in methods}
    for name, text in pages.items():
        files.append(File.generated(config, f"methods/{name}.md", content=text))
    return files


def _page(method: Method) -> Iterator[str]:
    spec, plugin = method.spec, method.plugin
    yield from (f"# {method.id}", _plain(method.summary))
    install = "part of the kernel" if plugin.distribution == "simframe-kernel" else f"`simframe install {method.id}`"
    facts = {
        "Plugin": f"{plugin.distribution} {plugin.version}: {install}",
        "Aliases": ", ".join(method.aliases),
        "Nulls, the default first": ", ".join(method.nulls),
        "Rejects for": "large values" if spec["tail"] == "upper" else "small values",
        "Estimate": _estimate(spec.get("estimate")),
        "Customary for": ", ".join(use.replace("-", " ") for use in spec.get("uses", ())),
        "Default distance": spec.get("distance"),
        "Default graph": spec.get("graph", {}).get("default"),
        "Reference": spec.get("reference"),
    }
    yield _table(("", ""), [pair for pair in facts.items() if pair[1]])
    yield from map(_plain, spec.get("notes", ()))
    yield from (_plain(f"Caution: the {null} null {text}") for null, text in spec.get("cautions", {}).items())
    if method.options:
        rows = [
            (f"`{name}`", f"`{json.dumps(option.get('default'))}`", describe_values(option), option.get("help", ""))
            for name, option in method.options.items()
        ]
        yield from ("## Options", _table(("Option", "Default", "Takes", "Meaning"), rows))
    yield from ("## Criteria", _table(("Criterion", "Verdict"), [(f"`{n}`", v) for n, v in method.criteria.items()]))


def _estimate(declared: dict[str, str] | None) -> str | None:
    if declared is None:
        return None
    meaning = declared["meaning"].rstrip(".")
    return f"{meaning[0].upper()}{meaning[1:]}. It {declared['direction']} as the samples grow apart."


def _plain(text: object) -> str:
    """Formulas hold characters that Markdown would take for markup; code spans stay as they are."""
    parts = re.split(r"(`[^`]*`|^\[[\w-]+\]\([\w.-]+\)$)", " ".join(str(text).split()))
    parts[::2] = [re.sub(r"[*|\[\]]", r"\\\g<0>", html.escape(part, quote=False)) for part in parts[::2]]
    return "".join(parts)


def _table(header: tuple[str, ...], rows: list[Any]) -> str:
    return "\n".join(f"| {' | '.join(map(_plain, row))} |" for row in (header, ["---"] * len(header), *rows))
