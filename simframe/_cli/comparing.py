"""The commands `compare` and `run`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import click

from simframe._catalog.discovery import known_catalog, lookup, lookup_method
from simframe._catalog.honouring import default_method
from simframe._catalog.keywords import keywords_of
from simframe._core.reading import reading_keywords
from simframe._core.settings import Choices, Resources, Run, Settings
from simframe._errors import InputError, warn_all
from simframe._terminal.destination import Destination
from simframe._terminal.flags import (
    GroupedCommand,
    comma_list,
    files_argument,
    flags_of,
    parse_value,
    split_pair,
    take_keywords,
)
from simframe._terminal.streams import say

GATE_TRIPPED = 1
METHOD_FAILED = 2
_KEYWORDS = {**keywords_of(Run, Choices), **reading_keywords(), **keywords_of(Resources)}
_FORMAT = click.option("--format", metavar="NAME", help="text, json, csv, markdown or html [by --output, else text].")
_OUTPUT = click.option("--output", "-o", type=click.Path(path_type=Path), help="Write to this file.")
_VERBOSE = click.option("--verbose", "-v", is_flag=True, help="Also print every statistic, detail and option.")
_GATE = click.option(
    "--fail-below",
    metavar="ALPHA",
    type=click.FloatRange(0, 1, min_open=True),
    help="Exit with status 1 if the least adjusted p-value is below this.",
)
_STRICT = click.option(
    "--fail-unless-within", is_flag=True, help="With a tolerance, exit with status 1 also if the verdict is undecided."
)


@click.command(cls=GroupedCommand)
@files_argument(required=True)
@click.option("--method", "-m", "methods", metavar="ID", multiple=True, help="A method; repeat for several [omnibus].")
@click.option("--set", "settings", metavar="KEY=VALUE", multiple=True, help="An option; METHOD.KEY for one method.")
@_FORMAT
@_OUTPUT
@_VERBOSE
@click.option(
    "--rows", type=click.Path(path_type=Path), help="Write each input row's label and score to this CSV file."
)
@_GATE
@_STRICT
@click.option(
    "--against", metavar="WHAT", help="Compare two at a time: all, first, previous, rest, or a sample's name."
)
@click.option("--every", metavar="PERIOD", help="Cut --by into windows: month, 30d, '6 hours', or N rows.")
@click.option("--adjust", metavar="NAME", default="holm", help="holm, bonferroni, benjamini-hochberg or none [holm].")
@flags_of(_KEYWORDS)
def compare(
    files: Sequence[str],
    methods: Sequence[str],
    settings: Sequence[str],
    format: str | None,
    output: Path | None,
    verbose: bool,
    rows: Path | None,
    fail_below: float | None,
    fail_unless_within: bool,
    against: str | None,
    every: str | None,
    adjust: str,
    **flags: Any,
) -> int:
    """Test whether samples come from one distribution.

    Give two or more FILES, or one with --by. A file is CSV, Excel, Parquet, JSON or another common format; - is
    standard input. Exit status: 0 done, 1 below --fail-below or beyond --tolerance, 2 bad input.
    """
    from simframe._core.dispatch import load, task_for
    from simframe._core.gate import Gate, require_verdicts
    from simframe._core.job import job_of
    from simframe._core.request import make_requests
    from simframe._core.result import distinct_warnings, render
    from simframe._core.results import Results
    from simframe._engine.pvalues import adjust_pvalues
    from simframe._tasks.compare import run_job

    in_pairs = against is not None or every is not None
    inputs = [*files, *filter(None, [flags["metadata"]])]
    destination = _destination(output, format, inputs)
    adjust_pvalues([], adjust)
    call = Settings.of(take_keywords(flags, _KEYWORDS))
    asked = [*call.common, *call.reading.roles, *(["row_scores"] if rows else [])]
    entries = _method_entries(comma_list(methods) or [default_method(asked)], settings)
    if rows:
        rows_destination = Destination(rows, "rows", inputs)
        _ask_for_row_scores(entries, in_pairs=in_pairs, clash=output is not None and output.resolve() == rows.resolve())
    job = job_of(call, make_requests(entries, call.common, call.reading.roles))
    if "tolerance" in call.common:
        require_verdicts(job.requests)
    gate = Gate(fail_below=fail_below, fail_unless_within=fail_unless_within, adjust=adjust)
    gate.check(job.requests, draws_enough=in_pairs)

    if in_pairs:
        run_pairs = load(task_for("against")).run_pairs
        results = run_pairs(files, job, against=against, every=every, adjust=adjust, fail_below=fail_below)
    else:
        results = Results(tuple(run_job(files, job))).adjusted(adjust)
    warn_all(distinct_warnings(results))
    options = _format_options(destination, verbose=verbose)
    destination.write((results.render if in_pairs else partial(render, results))(destination.format, **options))
    if rows:
        rows_destination.write(render(results, "rows"))
    return GATE_TRIPPED if gate.trips(results) else 0


@click.command()
@click.argument("config")
@_FORMAT
@_OUTPUT
@_VERBOSE
@_GATE
@_STRICT
def run(config: str, format: str | None, output: Path | None, verbose: bool, **gates: Any) -> int:
    """Run the study in a YAML CONFIG, or repeat one from its JSON output.

    Exit status: 0 done, 1 a gate tripped, 2 bad input or a method that failed.
    """
    from simframe._tasks.study import run_config
    from simframe._tasks.study.config import read_config

    checked = read_config(config)
    destination = _destination(output, format, [config, *checked.inputs])
    gate = attrs.evolve(checked.gate, **{name: value for name, value in gates.items() if value})
    study, warnings = run_config(checked, gate)
    warn_all(warnings)
    destination.write(study.render(destination.format, **_format_options(destination, verbose=verbose)))
    for failure in study.failures:
        say(f"error: {failure}")
    if study.results and gate.trips(study):
        return GATE_TRIPPED
    return METHOD_FAILED if study.failures else 0


def _destination(output: Path | None, format: str | None, inputs: Sequence[Any]) -> Destination:
    destination = Destination(output, format, inputs)
    lookup("result", destination.format)  # so that a format which is not installed is refused before the work
    return destination


def _format_options(destination: Destination, *, verbose: bool) -> dict[str, bool]:
    """A format with no brief form has all the details anyway."""
    return {"verbose": True} if verbose and "verbose" in lookup("result", destination.format).options else {}


def _ask_for_row_scores(entries: list[dict[str, Any]], *, in_pairs: bool, clash: bool) -> None:
    if in_pairs or clash:
        raise InputError("--rows needs a file of its own, and one comparison. Leave out --against and --every.")
    takers = [entry for entry in entries if "row_scores" in lookup_method(entry["method"]).options]
    if not takers:
        others = [method.id for method in known_catalog().methods() if "row_scores" in method.options]
        raise InputError(f"--rows needs a method that scores rows. Add one with --method: {', '.join(others)}.")
    for entry in takers:
        entry["row_scores"] = True


def _method_entries(names: Sequence[str], settings: Sequence[str]) -> list[dict[str, Any]]:
    """A setting goes to the methods that have that option; if none has, to all, which then refuse it."""
    methods = list(map(lookup_method, names))
    entries: list[dict[str, Any]] = [{"method": method.id} for method in methods]
    for setting in settings:
        key, value = split_pair("--set", setting)
        owner, _, key = key.rpartition(".")
        key = key.replace("-", "_")
        if owner:
            takers = [method for method in methods if method is lookup_method(owner)]
        else:
            takers = [method for method in methods if key in method.options]
        if owner and not takers:
            raise InputError(f"--set {setting} is for {owner}, which is not run. Add --method {owner}.")
        for method, entry in zip(methods, entries, strict=True):
            if method in (takers or methods):
                entry[key] = parse_value(value)
    return entries
