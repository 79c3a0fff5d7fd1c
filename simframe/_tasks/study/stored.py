"""A study's results, and loading stored results."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from simframe._catalog.discovery import known_catalog, lookup
from simframe._core.dispatch import declared
from simframe._core.intake import intake
from simframe._core.plain import to_plain
from simframe._core.result import Result, render
from simframe._core.results import Results
from simframe._errors import InputError

FORMAT_VERSION = 1


@attrs.frozen
class Failure:
    comparison: str
    method: str
    error: str

    def __str__(self) -> str:
        return f"{self.method} failed on {self.comparison}: {self.error}"


@attrs.frozen(eq=False)
class Study(Results):
    """The results of a config, in its order."""

    failures: tuple[Failure, ...]
    config: Mapping[str, Any] = attrs.field(repr=False)
    """With the seed, the methods, their options and the versions filled in: running it repeats the study."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "format_version": FORMAT_VERSION,
            "config": to_plain(self.config),
            "failures": list(map(attrs.asdict, self.failures)),
            "results": [result.to_dict() for result in self.results],
        }

    def render(self, format: str = "text", **options: Any) -> str:
        """The study as a document. JSON also holds the config; elsewhere failures are the first result's warnings."""
        if lookup("result", format).id == "json":
            return super().render(format, **options)
        failures = tuple(map(str, self.failures))
        if not self.results:
            return "No method gave a result."
        first = attrs.evolve(self.results[0], warnings=failures + self.results[0].warnings)
        return render([first, *self.results[1:]], format, **options)


def load(path: str | Path) -> Any:
    """Load stored JSON: one result, a list of them, a study, or what a task such as `compare_each` gave."""
    label, text = intake().read_text(path)
    try:
        stored = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{label} is not JSON ({error}). Give a file written with --format json.") from None
    if isinstance(stored, list):
        return list(map(Result.from_dict, stored))
    if not isinstance(stored, dict):
        return Result.from_dict(stored)
    for task in known_catalog().entries("task"):
        if task.spec.get("stored_key") in stored:
            return declared(lookup("task", task.id), "load")(stored)
    return _study(stored, label) if "results" in stored else Result.from_dict(stored)


def _study(stored: Mapping[str, Any], label: str) -> Study:
    if stored.get("format_version") != FORMAT_VERSION:
        raise InputError(f"{label} has format version {stored.get('format_version')!r}. Upgrade simframe to read it.")
    try:
        failures = tuple(Failure(**failure) for failure in stored["failures"])
        return Study(tuple(map(Result.from_dict, stored["results"])), failures, stored["config"])
    except (KeyError, TypeError) as error:
        raise InputError(f"{label} is not a stored study ({error}). Give a file written by simframe run.") from None
