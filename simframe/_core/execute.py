"""Taking one request through the hooks to its result."""

import math
from typing import Any

import attrs

from simframe._catalog.discovery import catalog, known_catalog
from simframe._catalog.honouring import DEFAULT_METHOD, can_honour, check_method
from simframe._catalog.manifest import Method
from simframe._core.caveats import caveats
from simframe._core.dispatch import blaming, call
from simframe._core.intake import intake
from simframe._core.pool import Pool
from simframe._core.preparation import prepare
from simframe._core.problem import Usage
from simframe._core.request import Request
from simframe._core.result import Result
from simframe._core.workspace import Workspace
from simframe._engine.statistic import Outcome
from simframe._engine.trial import Trial
from simframe._engine.verdict import Verdict, released_verdict
from simframe._errors import ComputationError, InputError, UnsuitableDataError


def pool_for(method: Method, pool: Pool) -> Pool:
    """The pool as this method sees it."""
    pool = pool.keeping(method.spec.get("keeps_incomplete_rows"))
    if part := method.spec.get("encoded_part"):
        pool = _with_one_part(pool, part)
    return pool if method.uses_target else pool.target_as_column


def _with_one_part(pool: Pool, part: str) -> Pool:
    """Of each encoded column that has this part, keep it alone, and pass on its encoder's `caution` about that."""
    holders = [encoded for encoded in pool.encoded.values() if part in encoded.parts]
    if not holders:
        return pool
    others = {name for encoded in holders for name in encoded.columns if name not in encoded.parts[part]}
    cautions = filter(None, (encoded.encoding.about.get("caution") for encoded in holders))
    return attrs.evolve(pool.without_columns(others), warnings=tuple(dict.fromkeys([*pool.warnings, *cautions])))


def check_fit(request: Request, pool: Pool) -> None:
    """Refuse a pool that the request would not take, or whose roles it would ignore."""
    method = request.method
    check_method(method, request.null_name, request.null.entry, pool.roles)
    if obstacle := method.obstacle(pool_for(method, pool).shape):
        raise _refusal(method, pool, obstacle)


def execute(request: Request, workspace: Workspace) -> Result:
    """Prepare the statistic, let the null judge it, and make the result."""
    request.arrive()
    method = request.method
    if workspace.pool.record.get("summarised"):
        request = request.without_test("Saved statistics have no rows to resample")
    pool = _rows_to_test(request, workspace.pool)
    warnings = [*pool.warnings, *intake().check_design(pool)]
    if pool.target is None and workspace.pool.target is not None:
        warnings.append(f"{method.id} has no notion of a target, so {pool.table.names[-1]!r} is one more column to it.")
    try:
        with blaming(method):
            trial, usage = prepare(request, workspace, pool)
            outcome = call(request.null.entry, Outcome, trial=trial, options=request.null.options)
            return _result(request, pool, usage, trial, outcome, workspace.seed, warnings)
    except UnsuitableDataError as error:
        raise _refusal(method, workspace.pool, str(error)) from None


def _rows_to_test(request: Request, pool: Pool) -> Pool:
    method = request.method
    pool = pool_for(method, pool)
    takes_counts = "counts" in method.honours and request.null_name in method.nulls
    if pool.counts is not None and not takes_counts:
        pool = intake().expand_counts(pool)
    shared_rows = method.spec.get("shared_rows", "warn")
    return pool if shared_rows == "expected" else intake().with_shared_rows_told(pool, once=shared_rows == "once")


def _result(
    request: Request, pool: Pool, usage: Usage, trial: Trial, outcome: Outcome, seed: int, warnings: list[str]
) -> Result:
    method = request.method
    statistic = trial.statistic
    value = trial.value if outcome.statistic is None else float(outcome.statistic)
    pvalue = None if outcome.pvalue is None else float(outcome.pvalue)
    if math.isnan(value) or (pvalue is not None and not 0 <= pvalue <= 1 + 1e-9):
        raise ComputationError(
            f"{method.id} gave the statistic {value} and the p-value {pvalue} under the null {request.null_name!r}, "
            "so there is no result. Try null='permutation', and report this."
        )
    estimate = statistic.estimate(trial.observed) if statistic.estimate else None
    own_details = statistic.details(trial.observed, outcome) if statistic.details else {}
    details = {**own_details, **outcome.details}
    return Result(
        method=method.id,
        statistic=value + 0.0,  # no negative zero
        pvalue=None if pvalue is None else min(pvalue, 1.0),
        estimate=None if estimate is None else float(estimate) + 0.0,
        verdict=_verdict(request, trial, details),
        details=details,
        tail=trial.tail,
        null=request.null_name,
        scheme=outcome.scheme,
        n_resamples=outcome.n_resamples,
        enumerated=outcome.enumerated,
        least_pvalue=outcome.least_pvalue,
        null_distribution=outcome.null_distribution,
        sizes=pool.totals,
        samples=pool.sample_names,
        options=_resolved_options(request, usage, trial),
        seed=seed,
        data=pool.record,
        design=intake().describe_design(pool),
        warnings=tuple(dict.fromkeys([*warnings, *usage.warnings, *caveats(request, pool, outcome)])),
        plugin=method.plugin.distribution,
        plugin_version=method.plugin.version,
        pool=pool,
        graph=usage.graph,
    )


def _verdict(request: Request, trial: Trial, details: dict[str, Any]) -> Verdict | None:
    """The answer to the tolerance. If a method that was given one has no answer, nothing was shown."""
    if request.tolerance is None:
        return None
    give = trial.statistic.verdict
    verdict = give(trial.observed) if give else released_verdict(details)
    return Verdict(verdict or Verdict.UNDECIDED)


def _resolved_options(request: Request, usage: Usage, trial: Trial) -> dict[str, Any]:
    null = {"name": request.null_name, **request.null.options} if request.null.options else request.null_name
    options = {**request.options, **usage.choices, "null": null}
    if request.resamples:
        options["n_resamples"] = trial.n_resamples
    return options | ({"early_stop": True} if request.choices.early_stop else {})


def _refusal(method: Method, pool: Pool, reason: str) -> InputError:
    """Say why the method declines, and which others would not."""
    message = f"{method.id} {reason.rstrip('.')}."
    if "rows in each sample" in reason and min(pool.sizes) < max(pool.sizes):
        message += f" The smallest sample is {pool.sample_names[pool.sizes.index(min(pool.sizes))]!r}."
    if "tolerance" in method.honours and len(pool.sizes) > 2:
        return InputError(f"{message} Compare two at a time, with compare_each (--against).")
    if installed := _alternatives(method, pool, catalog().methods()):
        return InputError(f"{message} Methods that take this data: {', '.join(installed)}.")
    if others := _alternatives(method, pool, known_catalog().methods()):
        return InputError(f"{message} {others[0]} takes this data; to get it, run: simframe install {others[0]}")
    return InputError(message)


def _alternatives(refuser: Method, pool: Pool, methods: list[Method]) -> list[str]:
    """A few methods that take the pool: first those of the refuser's class, then the default, then the rest."""
    fit = [method for method in methods if method.id != refuser.id and _surely_takes(method, pool)]
    fit.sort(key=lambda method: -sum(claim.met for claim in method.criteria.values()))
    alike = [method.id for method in fit if method.spec.get("class") == refuser.spec.get("class")]
    default = [method.id for method in fit if method.id == DEFAULT_METHOD]
    in_order = [*alike[:2], *default, *(method.id for method in fit)]
    return list(dict.fromkeys(in_order))[:3]


def _surely_takes(method: Method, pool: Pool) -> bool:
    needs_option = any(option.get("required") for option in method.options.values())
    is_slow = pool.units is not None and not method.is_fast_with_units
    refuses_more_than_the_shape_shows = method.spec.get("local") and not pool.shape.summarised
    if needs_option or is_slow or refuses_more_than_the_shape_shows or not can_honour(method, pool.roles):
        return False
    try:
        return not method.obstacle(pool_for(method, pool).shape)
    except InputError:  # no row is complete
        return False
