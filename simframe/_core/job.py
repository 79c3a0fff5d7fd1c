"""One call, from its keywords to its pool and its tests: what `compare` and every task stand on."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

import attrs

from simframe._catalog.discovery import lookup, lookup_method
from simframe._catalog.honouring import check_task, default_method
from simframe._catalog.keywords import keywords_of
from simframe._core.dispatch import task_for
from simframe._core.execute import check_fit, execute
from simframe._core.intake import intake, read_pool
from simframe._core.pool import Pool
from simframe._core.reading import Reading, reading_keywords
from simframe._core.request import Request, make_request, method_entries
from simframe._core.resources import resolve_seed, running
from simframe._core.result import Result
from simframe._core.settings import Resources, Settings
from simframe._core.workspace import Workspace
from simframe._errors import InputError, refuse_unknown


@attrs.frozen(eq=False, kw_only=True)
class Job:
    """The checked keywords of one call."""

    reading: Reading
    seed: int
    explain: bool = False
    requests: Sequence[Request] = ()
    _resources: Resources = attrs.field(factory=Resources)
    _task: str | None = None

    @classmethod
    def of(cls, task: str, keywords: Mapping[str, Any], *, methods: Any = None) -> "Job":
        """Check the keywords that a task shares with `compare`: those that read the data or set resources, and `rng`.

        Any role that the task's manifest does not honour is refused. A task that runs `methods`, given as for
        `compare_many`, takes all of `compare`'s keywords, and the methods answer for the roles.
        """
        if methods is not None:
            return plan_call(methods, keywords)
        refuse_unknown(task, keywords, [*reading_keywords(), *keywords_of(Resources), "rng"])
        settings = Settings.of(keywords)
        job = attrs.evolve(job_of(settings, ()), task=task)
        job.check_roles(settings.reading.roles)
        return job

    def check_roles(self, roles: Collection[str]) -> None:
        """Refuse the roles that the task would ignore, such as those of a pool that was read elsewhere."""
        if self._task is not None:
            check_task(lookup("task", self._task), roles)

    def read(self, samples: Sequence[Any], **how: Any) -> Pool:
        """Read the samples into a pool. specs/tasks.md lists what `how` may say."""
        if "precomputed" not in how:
            how["precomputed"] = self._takes_a_matrix()
        with running(attrs.evolve(self._resources, backend=None, scheduler=None)):
            return read_pool(samples, self.reading, **how)

    def _takes_a_matrix(self) -> bool:
        precomputed = {request.is_precomputed for request in self.requests}
        if len(precomputed) > 1:
            raise InputError("The data cannot be both rows and a distance matrix. Give all methods one distance.")
        if self.explain and True in precomputed:
            raise InputError("A distance matrix has no columns to explain. Give the rows, or leave explain out.")
        return True in precomputed

    def running(self) -> AbstractContextManager[None]:
        """A context in which work uses this call's workers, memory limit, progress bar and back end."""
        return running(self._resources)


def job_of(settings: Settings, requests: Sequence[Request]) -> Job:
    if settings.run.explain:
        check_task(task_for("explain"), settings.reading.roles)
    seed = resolve_seed(settings.run.rng)
    return Job(
        reading=attrs.evolve(settings.reading, seed=seed),
        seed=seed,
        explain=settings.run.explain,
        requests=requests,
        resources=settings.resources,
    )


def plan_call(methods: Any, keywords: Mapping[str, Any]) -> Job:
    """Sort and check the keywords of a call from Python."""
    entries = method_entries(methods, keywords)
    own_options = {name for method, _ in entries for name in method.options}
    settings = Settings.of(keywords, own_options)
    requests = [make_request(method, {**settings.common, **own}, settings.reading.roles) for method, own in entries]
    return job_of(settings, requests)


class Bench:
    """Runs requests on one pool. If `shared`, they share their distances, graphs and permutations."""

    def __init__(self, pool: Pool, seed: int, *, shared: bool = False) -> None:
        self.pool = pool
        self.seed = seed
        self._workspace = Workspace(pool, seed, shared=shared)

    def request(self, method: str | None = None, **keywords: Any) -> Request:
        """A request for a method, with options and keywords such as `n_resamples`; by default, the pool's default."""
        roles = self.pool.roles
        return make_request(lookup_method(method or default_method([*roles, *keywords])), keywords, roles)

    def run(self, request: Request) -> Result:
        """The request's result on this pool. Its warnings are in it, and are not raised."""
        check_fit(request, self.pool)
        return execute(request, self._workspace)

    def check_design(self) -> list[str]:
        """Refuse units that leave nothing to test, and return the warnings about others."""
        return intake().check_design(self.pool)

    def describe_design(self) -> dict[str, Any] | None:
        """What a result's `design` says of this pool."""
        return intake().describe_design(self.pool)
