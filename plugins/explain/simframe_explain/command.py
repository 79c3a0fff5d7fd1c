"""The command `simframe explain`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from simframe.plugin import Destination, GroupedCommand, files_argument, render_sections, task_flags
from simframe_explain import explain


@click.command("explain", cls=GroupedCommand)
@files_argument(required=True)
@click.option("--format", metavar="NAME", help="text, json, csv or markdown [by --output, else text].")
@click.option("--output", "-o", type=click.Path(path_type=Path), help="Write to this file.")
@click.option("--level", type=float, default=0.05, help="The level at which something is called different [0.05].")
@click.option("--n-resamples", type=int, default=999, metavar="B", help="The number of permutations [999].")
@click.option("--adjust", metavar="NAME", help="westfall-young, holm, bonferroni, benjamini-hochberg or none.")
@task_flags("explain")
def command(files: Sequence[str], format: str | None, output: Path | None, keywords: dict[str, Any], **own: Any) -> int:
    """Find which columns differ and how, which pairs of samples differ, and where dependence changed."""
    destination = Destination(output, format, [*files, *filter(None, [keywords.get("metadata")])])
    explanation = explain(*files, **own, **keywords)
    if destination.format == "json":
        destination.write(json.dumps(explanation.to_dict(), indent=2, allow_nan=False))
    else:
        destination.write(render_sections(explanation.sections(), destination.format))
    return 0
