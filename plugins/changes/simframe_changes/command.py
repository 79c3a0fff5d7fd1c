"""`simframe changes`."""

from pathlib import Path
from typing import Any

import click

from simframe.plugin import Destination, GroupedCommand, files_argument, task_flags, warn_all
from simframe_changes.task import find_changes


@click.command("changes", cls=GroupedCommand)
@files_argument(required=True)
@click.option("--every", metavar="PERIOD", help="Cut only between windows: day, week, ..., or a number of rows.")
@click.option("--alpha", type=float, default=0.05, help="The chance of finding a change where there is none [0.05].")
@click.option("--n-resamples", type=int, metavar="B", help="The most shuffles for one p-value [999].")
@click.option(
    "--format",
    type=click.Choice(["text", "markdown", "csv", "json", "html"]),
    help="The format of the result [from the output's ending, or text].",
)
@click.option("--output", type=click.Path(path_type=Path), metavar="FILE", help="Write the result to this file.")
@task_flags("changes")
def command(
    files: list[str], format: str | None, output: Path | None, keywords: dict[str, Any], **options: Any
) -> None:
    """Find when a table changed.

    The rows count in the order of --time, or else as they come. Several files are one series.
    """
    inputs = [*files, keywords["metadata"]] if "metadata" in keywords else files
    destination = Destination(output, format, inputs)
    result = find_changes(files, keywords, **options)
    warn_all(result.warnings)
    destination.write(result.render(destination.format))
