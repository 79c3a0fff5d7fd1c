"""`simframe baseline` and `simframe watch`."""

from pathlib import Path
from typing import Any

import click

from simframe.plugin import Destination, GroupedCommand, InputError, files_argument, render_sections, task_flags
from simframe_monitor import baselines
from simframe_monitor.summary import DEFAULT_ALARM_RATE

_ALARM = 1
_FILE = click.Path(path_type=Path)


@click.command(cls=GroupedCommand)
@files_argument(required=True)
@click.option("--every", metavar="PERIOD", help="The windows: day, week, month and so on, or a number of rows.")
@click.option("--prediction", metavar="COL", help="A model's predictions. With --target, its loss is watched.")
@click.option("--leave-out", metavar="WINDOW,...", multiple=True, help="Windows that were not ordinary.")
@click.option("--output", "-o", type=_FILE, required=True, help="The file to write, such as baseline.json.")
@task_flags("baseline")
def baseline(
    files: list[str],
    every: str | None,
    prediction: str | None,
    leave_out: tuple[str, ...],
    output: Path,
    keywords: dict[str, Any],
) -> None:
    """Learn what the ordinary windows of a log look like, and store it for simframe watch."""
    destination = Destination(output, "json", files)
    names = [name.strip() for given in leave_out for name in given.split(",")]
    made = baselines.baseline(*files, every=every, prediction=prediction, leave_out=names, **keywords)
    destination.write(made.to_json())
    Destination(None).write(str(made))


@click.command(cls=GroupedCommand)
@click.argument("baseline")
@files_argument(required=True)
@click.option(
    "--alarm-rate",
    type=float,
    default=DEFAULT_ALARM_RATE,
    show_default=True,
    help="The share of ordinary windows that may alarm.",
)
@click.option("--history", type=_FILE, help="A file to which each window is added once. It feeds the report.")
@click.option("--format", help="text, json, csv, markdown or html [from the output's ending, or text].")
@click.option("--output", "-o", type=_FILE, help="The file to write, such as report.html.")
@task_flags("watch")
def watch(
    baseline: str,
    files: list[str],
    alarm_rate: float,
    history: Path | None,
    format: str | None,
    output: Path | None,
    keywords: dict[str, Any],
) -> int:
    """Judge the windows of new files against a baseline. The exit status is 1 if any raises an alarm."""
    destination = Destination(output, format, [baseline, *files])
    if destination.format.casefold() not in ("json", "html"):
        render_sections([], destination.format)  # an unknown format is refused before the history changes
    if output and history and output.resolve() == history.resolve():
        raise InputError("--output and --history name one file. Give each its own.")
    watched = baselines.watch(baseline, *files, alarm_rate=alarm_rate, history=history, **keywords)
    destination.write(watched.render(destination.format))
    if output:  # a scheduled job's log should say why it failed
        Destination(None).write(str(watched))
    return _ALARM if watched.alarm else 0
