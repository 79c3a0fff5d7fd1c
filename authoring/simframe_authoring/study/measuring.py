"""Measuring a plugin's methods, and keeping the figures in a file."""

import hashlib
import json
import warnings
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from joblib import Parallel, delayed
from tqdm import tqdm

from simframe._catalog.discovery import catalog, lookup_method, package_folder
from simframe._catalog.index import MEASUREMENTS_FILE
from simframe._catalog.manifest import Method
from simframe._core.output import write_output
from simframe._engine.runner import worker_count
from simframe._errors import InputError
from simframe._terminal.destination import Destination
from simframe._version import __version__
from simframe_authoring.locating import available
from simframe_authoring.study.cost import LADDERS, measure_ladder
from simframe_authoring.study.rates import LEVEL, SEED, cases_for, misses_level, rejection_rate, settings_for
from simframe_authoring.study.scenarios import SCENARIOS

_USUAL_LONGEST_CALL = 0.25
_LONGEST_CALL = {"omnibus": 1.5}
"""In seconds. The default test's ladder must climb past the size at which it changes path."""


def measure_plugin(
    name: str, *, quick: bool, workers: int | None, work: Path | None, output: Path | None
) -> Iterator[str]:
    """Measure each method of the plugin, add its record to the file, and say in a line what was found."""
    with available(name) as plugin:
        methods = [lookup_method(entry.id) for entry in plugin.entries() if entry.kind == "method"]
        folder = package_folder(plugin.package)
        if not methods or folder is None:
            raise InputError(f"The plugin {plugin.name!r} has no method, so there is nothing to measure.")
        output = output or folder / MEASUREMENTS_FILE
        destination = Destination(output, "json")
        records = _stored_records(output)
        for method in methods:
            records[method.id] = _measure(name, method, quick, workers or worker_count(), work)
            destination.write(_document(records))
            yield _summary(method.id, records[method.id])
        yield f"Wrote {output}."


def _stored_records(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_text(encoding="utf-8-sig"))["methods"]) if path.exists() else {}
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{str(path)!r} holds something other than measurements. Move it away.") from None


def _measure(plugin: str, method: Method, quick: bool, workers: int, work: Path | None) -> dict[str, Any]:
    settings = settings_for(method, quick=quick)
    cases = list(cases_for(method, quick=quick))
    budget = 0.0 if quick else _LONGEST_CALL.get(method.id, _USUAL_LONGEST_CALL)
    steps: list[partial[Any]] = [
        partial(rejection_rate, scenario=scenario, null=null, settings=settings) for scenario, null in cases
    ]
    steps += [partial(measure_ladder, name=ladder, budget=budget) for ladder in LADDERS]
    jobs = (delayed(_take_step)(plugin, method.id, step, work) for step in steps)
    answers = list(tqdm(Parallel(workers, return_as="generator")(jobs), method.id, len(steps), disable=None))

    level: dict[str, dict[str, float]] = {}
    power: dict[str, float] = {}
    for (scenario, null), rate in zip(cases, answers, strict=False):
        if rate is not None:
            rates = level.setdefault(null, {}) if scenario.difference == "none" else power
            rates[scenario.name] = rate
    missed = [null for null, rates in level.items() if misses_level(max(rates.values()), settings["level_replicates"])]
    ladders = zip(LADDERS, answers[len(cases) :], strict=True)
    return {
        "plugin": method.plugin.distribution,
        "version": method.plugin.version,
        "settings": settings,
        "level": level,
        "misses_level": missed,
        "power": power,
        "cost": {name: ladder for name, ladder in ladders if ladder},
    }


def _take_step(plugin: str, method_id: str, step: "partial[Any]", work: Path | None) -> Any:
    """Measure one rate or ladder, perhaps in another process, which must find the plugin for itself."""
    with nullcontext() if catalog().get("method", method_id) else available(plugin):
        method = lookup_method(method_id)
        key = hashlib.sha256(repr([method.plugin.version, SEED, step.keywords]).encode()).hexdigest()[:16]
        with warnings.catch_warnings(action="ignore"):
            return _remembered(work / f"{method_id}.{key}.json", partial(step, method)) if work else step(method)


def _remembered(path: Path, compute: Callable[[], Any]) -> Any:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_output(path, json.dumps(compute()))
    return json.loads(path.read_text(encoding="utf-8"))


def _summary(method_id: str, record: dict[str, Any]) -> str:
    found = []
    if powers := record["power"]:
        found.append(f"mean power {fmean(powers.values()):.2f} over {len(powers)} scenarios")
    for null, rates in record["level"].items():
        verdict = ", which is too many" if null in record["misses_level"] else ""
        found.append(f"the {null} null rejects {fmean(rates.values()):.1%} of true nulls at level {LEVEL}{verdict}")
    return f"{method_id}: {'; '.join(found) or 'it makes no test, so only its cost was measured'}."


def _document(records: dict[str, Any]) -> str:
    head = {"format_version": 1, "kernel_version": __version__, "seed": SEED, "level": LEVEL}
    scenarios = {one.name: {"difference": one.difference, "traits": one.traits} for one in SCENARIOS}
    tables = {"scenarios": scenarios, "methods": dict(sorted(records.items()))}
    parts = [json.dumps(head)[1:-1], *(f'"{name}": {_line_for_each(table)}' for name, table in tables.items())]
    return "{" + ",\n".join(parts) + "}"


def _line_for_each(table: dict[str, Any]) -> str:
    return "{\n" + ",\n".join(f'"{name}": {json.dumps(record)}' for name, record in table.items()) + "\n}"
