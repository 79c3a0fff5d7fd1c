"""Taking one request through the hooks to its result."""

import math
from typing import Any

from simframe._catalog.discovery import catalog, known_catalog
from simframe._catalog.manifest import Method
from simframe._core.caveats import caveats
from simframe._core.design import check_design, describe_design
from simframe._core.dispatch import blaming, call
from simframe._core.preparation import prepare
from simframe._core.problem import Usage
from simframe._core.request import Request
from simframe._core.result import Result
from simframe._core.workspace import Workspace
from simframe._engine.statistic import Outcome
from simframe._engine.trial import Trial
from simframe._errors import ComputationError, InputError, UnsuitableDataError
from simframe._tables.table import Pool


def pool_for(method: Method, pool: Pool) -> Pool:
    pool = pool.keeping(method.spec.get("keeps_incomplete_rows"))
    return pool if method.uses_target else pool.target_as_column


def check_fit(method: Method, pool: Pool) -> None:
    if obstacle := method.obstacle(pool_for(method, pool).shape):
        raise _refusal(method, pool, obstacle)


def execute(request: Request, workspace: Workspace) -> Result:
    method = request.method
    pool = pool_for(method, workspace.pool)
    warnings = [*pool.warnings, *check_design(pool)]
    if pool.target is None and workspace.pool.target is not None:
        warnings.append(f"{method.id} has no notion of a target, so {pool.table.names[-1]!r} is one more column to it.")
    try:
        with blaming(method):
            trial, usage = prepare(request, workspace, pool)
            outcome = call(request.null.entry, Outcome, trial=trial, options=request.null.options)
            return _result(request, pool, usage, trial, outcome, workspace.seed, warnings)
    except UnsuitableDataError as error:
        raise _refusal(method, workspace.pool, str(error)) from None


def _result(
    request: Request, pool: Pool, usage: Usage, trial: Trial, outcome: Outcome, seed: int, warnings: list[str]
) -> Result:
    method, statistic = request.method, trial.statistic
    value = trial.value if outcome.statistic is None else float(outcome.statistic)
    pvalue = None if outcome.pvalue is None else float(outcome.pvalue)
    if math.isnan(value) or (pvalue is not None and not 0 <= pvalue <= 1 + 1e-9):
        raise ComputationError(
            f"{method.id} gave the statistic {value} and the p-value {pvalue} under the null {request.null_name!r}, "
            "so there is no result. Try null='permutation', and report this."
        )
    estimate = statistic.estimate(trial.observed) if statistic.estimate else None
    details = {**(statistic.details(trial.observed, outcome) if statistic.details else {}), **outcome.details}
    return Result(
        method=method.id,
        statistic=value + 0.0,  # no negative zero
        pvalue=None if pvalue is None else min(pvalue, 1.0),
        estimate=None if estimate is None else float(estimate) + 0.0,
        details=details,
        tail=trial.tail,
        null=request.null_name,
        n_resamples=outcome.n_resamples,
        enumerated=outcome.enumerated,
        least_pvalue=outcome.least_pvalue,
        null_distribution=outcome.null_distribution,
        sizes=pool.sizes,
        samples=pool.sample_names,
        options=_resolved_options(request, usage, trial),
        seed=seed,
        data=pool.record,
        design=describe_design(pool),
        warnings=tuple(dict.fromkeys([*warnings, *usage.warnings, *caveats(request, pool, outcome)])),
        plugin=method.plugin.distribution,
        plugin_version=method.plugin.version,
        pool=pool,
        graph=usage.graph,
    )


def _resolved_options(request: Request, usage: Usage, trial: Trial) -> dict[str, Any]:
    null = {"name": request.null_name, **request.null.options} if request.null.options else request.null_name
    options = {**request.options, **usage.choices, "null": null}
    if "n_resamples" in request.null.entry.spec.get("honours", ()):
        options["n_resamples"] = trial.n_resamples
    return options | ({"early_stop": True} if request.choices.early_stop else {})


def _refusal(method: Method, pool: Pool, reason: str) -> InputError:
    """Say why the method declines, and which others would not."""

    def takes(other: Method) -> bool:
        try:
            return other.id != method.id and not other.obstacle(pool_for(other, pool).shape)
        except InputError:  # no row is complete
            return False

    def takers(methods: list[Method]) -> list[str]:
        fit = [other for other in methods if takes(other) and (pool.units is None or other.is_fast_with_units)]
        fit = [other for other in fit if not any(option.get("required") for option in other.options.values())]
        fit = [other for other in fit if not other.spec.get("local")]  # these refuse more than the shape shows
        fit.sort(key=lambda other: -sum(verdict.met for verdict in other.criteria.values()))
        default = [other.id for other in fit if other.plugin.distribution == "simframe-kernel"]
        alike = [other.id for other in fit if other.spec.get("class") == method.spec.get("class")]
        return list(dict.fromkeys(alike[:2] + default + [other.id for other in fit]))[:3]

    message = f"{method.id} {reason.rstrip('.')}."
    if "rows in each sample" in reason and min(pool.sizes) < max(pool.sizes):
        message += f" The smallest sample is {pool.sample_names[pool.sizes.index(min(pool.sizes))]!r}."
    if "tolerance" in method.honours and len(pool.sizes) > 2:
        return InputError(f"{message} Compare two at a time, with compare_each (--against).")
    if installed := takers(catalog().methods()):
        return InputError(f"{message} Methods that take this data: {', '.join(installed)}.")
    if others := takers(known_catalog().methods()):
        return InputError(f"{message} {others[0]} takes this data; to get it, run: simframe install {others[0]}")
    return InputError(message)
