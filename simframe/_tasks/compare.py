"""`compare` and `compare_many`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from simframe._catalog.honouring import DEFAULT_METHOD
from simframe._catalog.keywords import Default
from simframe._core.dispatch import load, task_for
from simframe._core.execute import check_fit, execute
from simframe._core.explanation import Explanation
from simframe._core.job import Job, plan_call
from simframe._core.pool import Pool
from simframe._core.result import Result
from simframe._core.results import Results
from simframe._core.workspace import Workspace
from simframe._engine.pvalues import adjust_pvalues
from simframe._errors import warn_all

_OMIT = Default("omit")


def compare(
    *samples: Any,
    method: str = DEFAULT_METHOD,
    by: Any = None,
    target: Any = None,
    strata: Any = None,
    units: Any = None,
    time: Any = None,
    time_block: int | None = None,
    covariates: Any = None,
    weights: Any = None,
    counts: Any = None,
    metadata: Any = None,
    transpose: bool | None = None,
    columns: Any = None,
    exclude: Any = None,
    types: Mapping[Any, Any] | None = None,
    encoder: Any = None,
    nan_policy: str = _OMIT,
    scale_columns: bool = False,
    max_rows: int | None = None,
    read: Mapping[str, Any] | None = None,
    distance: Any = None,
    graph: Any = None,
    null: Any = None,
    n_resamples: int | None = None,
    early_stop: bool = False,
    tolerance: float | None = None,
    explain: bool = False,
    rng: Any = None,
    workers: int = -1,
    progress: bool | None = None,
    memory_limit: int | str | None = None,
    batch: int | None = None,
    backend: str | None = None,
    scheduler: Any = None,
    **options: Any,
) -> Result:
    """Test whether the samples come from one distribution.

    Args:
        samples: Two or more arrays, lists, data frames or file paths; or one table, with `by`.
        method: A method's id or alias, in any letter case.
        by: The column, or a vector, that says which sample each row is in.
        target: A class column, or a vector, for methods that compare labelled data.
        strata: A column, several, or a vector. Rows and units are permuted only within its groups.
        units: A column, several, or a vector that names the subject or cluster of each row. The rows that a unit has
            in one sample are permuted together.
        time: A column or a vector that orders the rows of each sample as a series; True if they come in order.
        time_block: The length, in rows, of the blocks into which a series is cut. By default it follows from the
            serial correlation.
        covariates: Columns to adjust for. Rows are then compared with rows of like covariates.
        weights: A column or a vector of sampling or propensity weights. The weighted distributions are compared.
        counts: A column or a vector that says how many identical rows each row stands for.
        metadata: A table or a file that holds the columns for `by` and the other roles. Its rows are matched to
            those of the data by their labels.
        transpose: Take the columns of each input as the observations.
        columns: The only columns to use.
        exclude: Columns to leave out.
        types: Types in place of the inferred ones, by column: "numeric", "date", "boolean", "nominal", "ordered",
            the list of an ordered column's levels, or a type that an encoder takes, such as "text".
        encoder: What turns the columns of such a type into numbers, in place of its default: a name,
            `{"name": ..., **options}`, a function from a list of values to their vectors, or a list of these.
        nan_policy: "omit" leaves out rows with missing values, "raise" refuses them, and "keep" treats being
            missing as a value. If none is given they are omitted, but the default test keeps them where omitting
            would mislead, and the method for a tolerance always does.
        scale_columns: Standardise the numeric columns on the pooled rows.
        max_rows: Keep at most so many rows of each sample, drawn at random with the seed while they are read.
        read: Settles what a file leaves open: `separator`, `decimal`, `encoding`, `header`, `sheet`, `date_order`,
            `missing` and `not_missing`.
        distance: A name, `{"name": ..., **options}`, a function of two rows, or "precomputed".
        graph: A name, `{"name": ..., "k": ...}`, or a networkx graph.
        null: The null distribution. The default is the first that the method offers.
        n_resamples: The number of permutations or bootstrap draws; 999 for most methods.
        early_stop: Stop resampling once it is clear that the p-value is large.
        tolerance: The share of rows that may differ, such as 0.05. The result then has a verdict on the size of the
            difference, and the default method is the one that gives it.
        explain: Also find where the samples differ, as `result.explanation`.
        rng: A seed or a NumPy Generator. With None, a seed is drawn and recorded.
        workers: The number of cores to use; -1 for all.
        progress: Whether long runs show progress; by default, on a terminal.
        memory_limit: The most working memory, in bytes or as "2GB".
        batch: The most resamples to score at once.
        backend: Where the work runs: "local", or a plugin such as "dask".
        scheduler: The back end's address.
        options: The method's own options, which `simframe show METHOD` lists, and any role that a plugin declares.
    """
    given = {name: value for name, value in locals().items() if name not in ("samples", "method", "options")}
    result = run_job(samples, plan_call([{"method": method}], given | options))[0]
    warn_all(result.warnings)
    return result


def compare_many(
    *samples: Any, methods: Iterable[str | Mapping[str, Any]], adjust: str = "holm", **keywords: Any
) -> list[Result]:
    """Run several methods on one reading of the data, sharing distances, graphs and permutations.

    Args:
        samples: As for `compare`.
        methods: Ids, or `{"method": id, **options}`.
        adjust: How each `adjusted_pvalue` allows for the number of tests: "holm", "bonferroni",
            "benjamini-hochberg" or "none".
        keywords: Those of `compare`. They apply to every method, unless its own entry says otherwise.
    """
    adjust_pvalues([], adjust)
    job = plan_call(methods, keywords)
    results = Results(tuple(run_job(samples, job))).adjusted(adjust)
    warn_all(message for result in results for message in result.warnings)
    return results


def run_job(samples: Sequence[Any], job: Job) -> list[Result]:
    """Read the data once, check that every method takes it, and run them."""
    pool = job.read(samples)
    for request in job.requests:
        check_fit(request, pool)
    with job.running():
        workspace = Workspace(pool, job.seed, shared=len(job.requests) > 1)
        results = [execute(request, workspace) for request in job.requests]
        if not job.explain:
            return results
        explanation = explain_pool(pool, job.seed, known=results)
        return [attrs.evolve(result, explanation=explanation) for result in results]


def explain_pool(pool: Pool, seed: int, known: Sequence[Result] = ()) -> Explanation:
    """Ask the task for `explain` where the samples differ. `known` results may save it a test."""
    return load(task_for("explain")).explain_pool(pool, seed, known=known)
