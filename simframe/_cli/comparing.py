"""The commands `compare` and `run`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from simframe._catalog.discovery import lookup, lookup_method
from simframe._cli.flags import as_keywords, comma_list, parse_value, reading_flags, split_pair
from simframe._cli.terminal import emit, say
from simframe._errors import InputError, warn_all

GATE_TRIPPED = 1
_FORMAT = click.option("--format", metavar="NAME", help="text, json, csv, markdown or html [by --output, else text].")
_OUTPUT = click.option("--output", "-o", type=click.Path(path_type=Path), help="Write to this file.")
_GATE = click.option(
    "--fail-below",
    metavar="ALPHA",
    type=click.FloatRange(0, 1, min_open=True),
    help="Exit with status 1 if the least adjusted p-value is below this.",
)


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option("--method", "-m", "methods", metavar="ID", multiple=True, help="A method; repeat for several [omnibus].")
@click.option("--set", "settings", metavar="KEY=VALUE", multiple=True, help="An option; METHOD.KEY for one method.")
@click.option("--explain", is_flag=True, default=None, help="Also say where the samples differ.")
@_FORMAT
@_OUTPUT
@_GATE
@click.option("--seed", "--rng", "rng", metavar="N", type=int, help="Makes the run repeatable.")
@click.option("--n-resamples", metavar="B", type=int, help="The number of permutations [999].")
@click.option("--early-stop", is_flag=True, default=None, help="Stop resampling once the p-value is clearly large.")
@click.option("--adjust", metavar="NAME", default="holm", help="holm, bonferroni, benjamini-hochberg or none [holm].")
@click.option("--distance", metavar="NAME", help="A name, or '{name: minkowski, p: 3}'.")
@click.option("--graph", metavar="NAME", help="A name, or '{name: mst, k: 5}'.")
@click.option("--null", metavar="NAME", help="permutation, asymptotic, none, ...")
@reading_flags
@click.option("--workers", metavar="N", type=int, help="The number of cores [all].")
@click.option("--progress/--no-progress", default=None, help="Show progress [on a terminal].")
@click.option("--memory-limit", metavar="SIZE", help="The most working memory, such as 2GB.")
@click.option("--batch", metavar="N", type=int, help="The most resamples to score at once.")
@click.option("--backend", metavar="NAME", help="local or dask.")
@click.option("--scheduler", metavar="ADDRESS", help="The back end's address.")
def compare(
    files: Sequence[str],
    methods: Sequence[str],
    settings: Sequence[str],
    format: str | None,
    output: Path | None,
    fail_below: float | None,
    adjust: str,
    **flags: Any,
) -> int:
    """Test whether samples come from one distribution.

    Give two or more FILES, or one with --by. A file is CSV, Excel, Parquet, Feather, JSON Lines or .npy; - is
    standard input. Exit status: 0 done, 1 below --fail-below, 2 bad input.
    """
    from simframe._compare import compare_many
    from simframe._core.gate import trips
    from simframe._core.request import DEFAULT_METHOD
    from simframe._core.result import render

    format = _checked_format(format, output, files)
    entries = _method_entries(comma_list(methods) or [DEFAULT_METHOD], settings)
    results = compare_many(*files, methods=entries, adjust=adjust, **as_keywords(flags))
    tripped = fail_below is not None and trips(results, fail_below, adjust)
    _deliver(render(results, format), output)
    return GATE_TRIPPED if tripped else 0


@click.command()
@click.argument("config")
@_FORMAT
@_OUTPUT
@_GATE
def run(config: str, format: str | None, output: Path | None, fail_below: float | None) -> int:
    """Run the study in a YAML CONFIG, or repeat one from its JSON output.

    Exit status: 0 done, 1 below the gate, 2 bad input or a method that failed.
    """
    from simframe._core.gate import trips
    from simframe._study import run_config
    from simframe._study.config import read_config

    checked = read_config(config)
    format = _checked_format(format, output, [config, *checked.inputs])
    study, warnings = run_config(checked)
    warn_all(warnings)
    _deliver(study.render(format), output)
    for failure in study.failures:
        say(f"error: {failure}")
    alpha = fail_below or study.config.get("fail_below")
    if alpha and study.results and trips(study, alpha, study.config["adjust"]):
        return GATE_TRIPPED
    return 2 if study.failures else 0


def _checked_format(format: str | None, output: Path | None, inputs: Sequence[Any]) -> str:
    from simframe._core.output import check_output, format_for

    if output:
        check_output(output, inputs)
    return lookup("result", format or format_for(output)).id


def _deliver(document: str, output: Path | None) -> None:
    from simframe._core.output import write_output

    if output:
        write_output(output, document)
    else:
        emit(document)


def _method_entries(names: Sequence[str], settings: Sequence[str]) -> list[dict[str, Any]]:
    """A setting goes to the methods that have that option; if none has, to all, which then refuse it."""
    methods = list(map(lookup_method, names))
    entries: list[dict[str, Any]] = [{"method": method.id} for method in methods]
    for setting in settings:
        key, value = split_pair("--set", setting)
        owner, _, key = key.rpartition(".")
        key = key.replace("-", "_")
        takers = [method for method in methods if (method is lookup_method(owner) if owner else key in method.options)]
        if owner and not takers:
            raise InputError(f"--set {setting} is for {owner}, which is not run. Add --method {owner}.")
        for method, entry in zip(methods, entries, strict=True):
            if method in (takers or methods):
                entry[key] = parse_value(value)
    return entries
