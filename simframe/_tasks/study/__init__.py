"""`run`: a study from a config."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from simframe._catalog.discovery import catalog
from simframe._catalog.manifest import KERNEL
from simframe._core.dispatch import load, task_for
from simframe._core.gate import Gate
from simframe._core.output import misleading_name, write_output
from simframe._core.resources import resolve_seed
from simframe._core.result import Result, distinct_warnings
from simframe._core.results import Results
from simframe._core.settings import Resources, Run, Settings
from simframe._errors import warn_all
from simframe._tasks.study.config import Config, read_config
from simframe._tasks.study.plan import Plan, make_plan
from simframe._tasks.study.stored import Failure, Study
from simframe._version import __version__


def run(config: str | Path | Mapping[str, Any]) -> Study:
    """Run a study and write its outputs.

    A mistake in the config or the data raises before any method runs. A method that fails is listed in `failures`,
    and the other results are kept. The gates are for the command, and are not looked at here.

    Args:
        config: The path of a YAML config or of an earlier study's JSON output, or a config as a mapping.
    """
    study, warnings = run_config(read_config(config), Gate())
    warn_all([*warnings, *map(str, study.failures)])
    return study


def run_config(config: Config, gate: Gate) -> tuple[Study, list[str]]:
    """Run a checked config, and return the study and the warnings to show."""
    values = config.values
    warnings = _changed_versions(values)
    for output in values.get("outputs", ()):
        warnings += misleading_name(Path(output["path"]), output.get("format"))
    run = Run(rng=resolve_seed(values.get("seed")), explain=values.get("explain", False))
    settings = Settings(resources=Resources(**config.resources), run=run)
    plans = [make_plan(config, settings, place, entry, warnings) for place, entry in config.comparisons]
    with config.at("fail_below" if gate.fail_below else "fail_unless_within"):
        requests = [request for plan in plans for request in plan.job.requests]
        gate.check(requests, draws_enough=any(plan.in_pairs for plan in plans))

    failures: list[Failure] = []
    adjust = values.get("adjust", "holm")
    results = _carry_out(plans, adjust, gate, failures)
    versions = {KERNEL: __version__} | {result.plugin: result.plugin_version for result in results}
    kept = ("format_version", "explain", "fail_below", "fail_unless_within")
    resolved = {name: values[name] for name in kept if name in values}
    resolved |= {"comparisons": [plan.resolved for plan in plans], "options": config.resources}
    resolved |= {"seed": run.rng, "adjust": adjust, "versions": versions}
    study = Study(tuple(results), tuple(failures), resolved)
    for path, format in config.outputs:
        write_output(path, study.render(format))
    return study, [*warnings, *distinct_warnings(results)]


def _carry_out(plans: list[Plan], adjust: str, gate: Gate, failures: list[Failure]) -> list[Result]:
    """The results of all plans, adjusted together."""
    if not any(plan.in_pairs for plan in plans):
        results = [result for plan in plans for result in plan.carry_out(failures)]
        return Results(tuple(results)).adjusted(adjust)
    pairs = load(task_for("against"))
    n_tests = sum(plan.n_tests for plan in plans)  # the other comparisons need as many resamples
    plans = [attrs.evolve(plan, job=pairs.with_resamples(plan.job, n_tests, adjust, gate.fail_below)) for plan in plans]
    return pairs.conclude([plan.carry_out(failures) for plan in plans], adjust)


def _changed_versions(values: Mapping[str, Any]) -> list[str]:
    installed = {plugin.distribution: plugin.version for plugin in catalog().plugins}
    return [
        f"The study was run with {name} {version}, and this is {installed[name]}, so results may differ."
        for name, version in values.get("versions", {}).items()
        if installed.get(name, version) != version
    ]
