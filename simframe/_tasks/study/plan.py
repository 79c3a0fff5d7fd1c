"""One comparison of a study: reading its data, choosing its methods, and running them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from simframe._catalog.honouring import DEFAULT_METHOD
from simframe._core.dispatch import load, task_for
from simframe._core.job import Bench, Job, job_of
from simframe._core.pool import Pool
from simframe._core.reading import take_reading
from simframe._core.request import is_precomputed, make_requests
from simframe._core.result import Result
from simframe._core.settings import Settings
from simframe._errors import InputError, SimframeError
from simframe._tasks.compare import explain_pool
from simframe._tasks.study.config import Config
from simframe._tasks.study.selection import select_methods
from simframe._tasks.study.stored import Failure
from simframe._text import without_password


@attrs.frozen(eq=False)
class Plan:
    """A comparison whose data is read and whose methods are chosen."""

    data: Any
    """The pool; or, for samples that are compared two at a time, the schedule of the task that does so."""
    job: Job
    resolved: dict[str, Any]

    @property
    def in_pairs(self) -> bool:
        return not isinstance(self.data, Pool)

    @property
    def n_tests(self) -> int:
        n_comparisons = len(self.data.pairs) if self.in_pairs else 1
        return len(self.job.requests) * n_comparisons

    def carry_out(self, failures: list[Failure]) -> list[Result]:
        """Run the methods. What fails is added to `failures`."""
        with self.job.running():
            return self._two_at_a_time(failures) if self.in_pairs else self._together(failures)

    def _two_at_a_time(self, failures: list[Failure]) -> list[Result]:
        name = self.resolved["name"]
        try:
            results = self.data.run(self.job, name=name)
        except SimframeError as error:
            methods = ", ".join(request.id for request in self.job.requests)
            failures.append(Failure(name, methods, str(error)))
            return []
        return [_named(result, f"{name}: {result.data['comparison']}") for result in results]

    def _together(self, failures: list[Failure]) -> list[Result]:
        name = self.resolved["name"]
        bench = Bench(self.data, self.job.seed, shared=True)
        results = []
        for position, request in enumerate(self.job.requests):
            try:
                result = bench.run(request)
            except SimframeError as error:
                failures.append(Failure(name, request.id, str(error)))
                continue
            self.resolved["methods"][position] = {"method": result.method, **result.options}
            results.append(_named(result, name))
        if not (self.job.explain and results):
            return results
        try:
            explanation = explain_pool(self.data, self.job.seed, known=results)
        except SimframeError as error:
            failures.append(Failure(name, "explain", str(error)))
            return results
        return [attrs.evolve(result, explanation=explanation) for result in results]


def _named(result: Result, comparison: str) -> Result:
    return attrs.evolve(result, data={**result.data, "comparison": comparison})


def make_plan(
    config: Config, settings: Settings, place: tuple[str, ...], entry: Mapping[str, Any], warnings: list[str]
) -> Plan:
    """Read one comparison's data and choose its methods. `settings` hold what the whole study shares."""
    files = [_address(config, file) for file in entry["files"]]
    shown = list(map(without_password, files))
    if "metadata" in entry:
        entry = {**entry, "metadata": _address(config, entry["metadata"])}
    name = entry.get("name") or " and ".join(Path(file).name for file in shown)
    selects = "select" in config.values and "methods" not in entry
    methods = _named_methods(config, entry)
    with config.at(*place):
        reading = take_reading(dict(entry))
        requests = make_requests(methods, {}, reading.roles) if methods else []
        job = job_of(attrs.evolve(settings, reading=reading), requests)
        if entry.keys() & {"against", "every"}:
            if selects:
                raise InputError("`select` cannot choose for many comparisons at once. Give this one its `methods`.")
            data = load(task_for("against")).make_schedule(files, job, entry.get("against"), entry.get("every"))
        else:
            distances = [choices.get("distance") for choices in (config.choices, *methods)]
            data = job.read(files, precomputed=any(map(is_precomputed, distances)))
        if selects:
            chosen, doubts = select_methods(config, data, reading, methods)
            methods += chosen
            warnings += [f"For {name}, `select` {doubt}" for doubt in doubts]
            job = attrs.evolve(job, requests=make_requests(methods, {}, reading.roles))
    methods = [own | {"method": request.id} for own, request in zip(methods, job.requests, strict=True)]
    resolved = {**entry, "name": name, "files": shown, "methods": methods}
    if "metadata" in entry:
        resolved["metadata"] = without_password(entry["metadata"])
    return Plan(data, job, resolved)


def _address(config: Config, given: str) -> str:
    return given if "://" in given else str(config.locate(given).absolute())


def _named_methods(config: Config, entry: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The methods that the config names for a comparison, each with the options that all share."""
    default = [] if "select" in config.values else [DEFAULT_METHOD]
    named = entry.get("methods", config.values.get("methods", default))
    own_entries = [method if isinstance(method, Mapping) else {"method": method} for method in named]
    return [{**config.choices, **own} for own in own_entries]
