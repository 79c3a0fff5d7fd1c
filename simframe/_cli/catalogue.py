"""The commands `find`, `show` and `plugins`. Without data they import neither NumPy nor any plugin."""

import json
import shutil
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import click

from simframe._catalog.criteria import CRITERIA
from simframe._catalog.discovery import catalog, known_catalog, lookup_method
from simframe._catalog.manifest import KINDS, Entry, Method
from simframe._catalog.options import describe_values
from simframe._core.reading import reading_keywords
from simframe._errors import warn_all
from simframe._tasks.find import USES, search
from simframe._terminal.flags import GroupedCommand, comma_list, files_argument, flags_of, take_keywords
from simframe._terminal.streams import emit, table
from simframe._text import printable
from simframe_registry.power import DIFFERENCES

_WIDTH = 100
_TOP = 10


@click.command(cls=GroupedCommand, epilog=f"Criteria: {', '.join(CRITERIA)}.")
@files_argument(required=False)
@click.option("--require", "required", metavar="CRITERION", multiple=True, help="Keep only methods that meet it.")
@click.option("--difference", metavar="KIND", help=f"Rank by power against {', '.join(DIFFERENCES)}.")
@click.option("--use", metavar="FIELD", help=f"Put first what is customary for {', '.join(USES)}.")
@click.option("--distance", metavar="NAME", help="Keep methods that take it; precomputed for a matrix of distances.")
@click.option("--goal", type=click.Choice(["test", "distance"]), help="A p-value, or a distance to report.")
@click.option("--max-seconds", metavar="S", type=float, help="Leave out what would take longer on this data.")
@click.option("--memory-limit", metavar="SIZE", help="Leave out what would need more memory.")
@click.option("--top", metavar="N", type=click.IntRange(1), help="How many methods the text lists [10].")
@click.option("--all", "everything", is_flag=True, help="List every matching method.")
@click.option("--excluded", is_flag=True, help="Also list the excluded methods, with the reasons.")
@click.option("--format", type=click.Choice(["text", "json", "csv", "markdown"]), default="text")
@flags_of(reading_keywords())
def find(
    files: Sequence[str],
    required: Sequence[str],
    top: int | None,
    everything: bool,
    excluded: bool,
    format: str,
    **flags: Any,
) -> None:
    """Rank the methods that meet criteria, or that suit the data in FILES."""
    criteria = {name.lower().replace("-", "_"): True for name in comma_list(required)}
    reading = take_keywords(flags, reading_keywords())
    matches, warnings = search(files, reading, criteria, flags)
    warn_all(warnings)
    if format == "text":
        columns = min(_WIDTH, shutil.get_terminal_size().columns)
        emit(matches.describe(all_excluded=excluded, top=None if everything else top or _TOP, columns=columns))
    elif format == "json":
        emit(json.dumps(matches.to_dict(), indent=2))
    else:
        from simframe._core.sections import Section, render_sections

        listed = [(True, match) for match in matches] + [(False, match) for match in matches.excluded if excluded]
        rows = [
            (match.method, fits, match.installed, match.power, match.seconds, match.reason) for fits, match in listed
        ]
        header = ("method", "matches", "installed", "power", "seconds", "reason")
        emit(render_sections([Section(header=header, rows=rows)], format))


@click.command()
@click.argument("name", metavar="METHOD")
def show(name: str) -> None:
    """Describe a method: its options, nulls and criteria. Distances, graphs and formats too."""
    known = known_catalog()
    entry = next(filter(None, (known.get(kind, name) for kind in KINDS)), None) or lookup_method(name)
    emit("\n\n".join(_description(entry)))


@click.command()
def plugins() -> None:
    """List the installed plugins, and any that cannot be used."""
    found = catalog()
    rows = [
        (plugin.name, plugin.distribution, plugin.version, ", ".join(entry.id for entry in plugin.entries()) or "-")
        for plugin in found.plugins
    ]
    emit(table(rows, ("plugin", "distribution", "version", "offers"), (None, None, None, 50)))
    for distribution, problem in found.problems:
        emit(printable(f"problem in {distribution}: {problem}"))


def _description(entry: Entry) -> Iterator[str]:
    plugin, spec = entry.plugin, entry.spec
    yield _paragraph(f"{entry.id}: {entry.summary}")
    state = "" if plugin.installed else f", not installed: simframe install {entry.id}"
    facts = {"plugin": f"{plugin.distribution} {plugin.version}{state}", "aliases": ", ".join(entry.aliases)}
    if isinstance(entry, Method):
        facts |= {
            "reference": spec.get("reference", ""),
            "nulls": ", ".join(entry.nulls) + " (the first is the default)",
            "rejects for": "large values" if spec["tail"] == "upper" else "small values",
            "estimate": "{meaning}; it {direction} as the samples grow apart".format(**spec["estimate"])
            if "estimate" in spec
            else "",
            "customary for": ", ".join(spec.get("uses", ())),
            "distance": spec.get("distance", ""),
            "graph": spec.get("graph", {}).get("default", ""),
            "caution": " ".join(f"The {null} null {text}" for null, text in spec.get("cautions", {}).items()),
        }
    yield table([pair for pair in facts.items() if pair[1]], widths=(None, _WIDTH - 16))
    yield from map(_paragraph, spec.get("notes", ()))
    if entry.options:
        rows = [
            (name, json.dumps(option.get("default")), f"{option.get('help', '')} Takes {describe_values(option)}.")
            for name, option in entry.options.items()
        ]
        yield table(rows, ("option", "default", "meaning"), (None, None, 64))
    if isinstance(entry, Method):
        yield table(list(entry.criteria.items()), ("criterion", "verdict"), (None, 76))


def _paragraph(text: str) -> str:
    return textwrap.fill(printable(text.strip()), _WIDTH)
