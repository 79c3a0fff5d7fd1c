"""`compare` and `compare_many`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from simframe._catalog.options import check_value, normal_name
from simframe._core.dispatch import split_choice
from simframe._core.execute import check_fit, execute
from simframe._core.request import DEFAULT_METHOD, Request, make_request
from simframe._core.resources import RESOURCES, resolve_seed, running
from simframe._core.result import Result
from simframe._core.workspace import Workspace
from simframe._data.intake import READING, Reading, read_pool
from simframe._engine.pvalues import adjust_pvalues
from simframe._errors import InputError, warn_all
from simframe._explain import NEEDS_COLUMNS, explain_pool

_CALL = (*READING, *RESOURCES, "rng", "batch", "explain")


def compare(
    *samples: Any,
    method: str = DEFAULT_METHOD,
    by: Any = None,
    target: Any = None,
    strata: Any = None,
    columns: Any = None,
    exclude: Any = None,
    types: Mapping[Any, Any] | None = None,
    nan_policy: str = "omit",
    scale_columns: bool = False,
    read: Mapping[str, Any] | None = None,
    distance: Any = None,
    graph: Any = None,
    null: Any = None,
    n_resamples: int | None = None,
    early_stop: bool = False,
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
        strata: A column, or a vector. Rows are permuted only within its groups.
        columns: The only columns to use.
        exclude: Columns to leave out.
        types: Types in place of the inferred ones, by column: "numeric", "date", "boolean", "nominal", "ordered",
            or the list of an ordered column's levels.
        nan_policy: "omit" leaves out rows with missing values, "raise" refuses them, and "keep" treats being
            missing as a value.
        scale_columns: Standardise the numeric columns on the pooled rows.
        read: Settles what a file leaves open: `separator`, `decimal`, `encoding`, `header`, `sheet`, `date_order`,
            `missing` and `not_missing`.
        distance: A name, `{"name": ..., **options}`, a function of two rows, or "precomputed".
        graph: A name, `{"name": ..., "k": ...}`, or a networkx graph.
        null: The null distribution. The default is the first that the method offers.
        n_resamples: The number of permutations or bootstrap draws; 999 for most methods.
        early_stop: Stop resampling once it is clear that the p-value is large.
        explain: Also find where the samples differ, as `result.explanation`.
        rng: A seed or a NumPy Generator. With None, a seed is drawn and recorded.
        workers: The number of cores to use; -1 for all.
        progress: Whether long runs show progress; by default, on a terminal.
        memory_limit: The most working memory, in bytes or as "2GB".
        batch: The most resamples to score at once.
        backend: Where the work runs: "local", or a plugin such as "dask".
        scheduler: The back end's address.
        options: The method's own options; `simframe show METHOD` lists them.
    """
    keywords = {name: value for name, value in locals().items() if name not in ("samples", "method", "options")}
    result = Comparison(samples, [{"method": method}], keywords | options).run_all()[0]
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
    results = with_adjusted(Comparison(samples, methods, keywords).run_all(), adjust)
    warn_all(message for result in results for message in result.warnings)
    return results


class Comparison:
    """One reading of the data and the methods to run on it. Making it checks all that can be checked cheaply."""

    def __init__(self, samples: Sequence[Any], methods: Any, keywords: Mapping[str, Any]) -> None:
        self.requests = make_requests(methods, keywords)
        self._resources = {name: keywords[name] for name in RESOURCES if name in keywords}
        self._batch = check_value("batch", keywords.get("batch"), {"type": "integer", "minimum": 1})
        self._explain = check_value("explain", keywords.get("explain"), {"type": "boolean"})
        seed = resolve_seed(keywords.get("rng"))
        precomputed = {is_precomputed(request.distance) for request in self.requests}
        if len(precomputed) > 1:
            raise InputError("The data cannot be both rows and a distance matrix. Give all methods one distance.")
        if self._explain and True in precomputed:
            raise InputError(NEEDS_COLUMNS)
        reading = Reading(**{name: keywords[name] for name in READING if name in keywords})
        pool = read_pool(samples, reading, precomputed=precomputed.pop())
        self.workspace = Workspace(pool, seed, shared=len(self.requests) > 1)

    def run_all(self) -> list[Result]:
        for request in self.requests:
            check_fit(request.method, self.workspace.pool)
        with running(**self._resources):
            results = [execute(request, self.workspace, batch=self._batch) for request in self.requests]
            if not self._explain:
                return results
            explanation = explain_pool(self.workspace.pool, self.workspace.seed, known=results)
            return [attrs.evolve(result, explanation=explanation) for result in results]


def make_requests(methods: Any, keywords: Mapping[str, Any]) -> list[Request]:
    if isinstance(methods, str | Mapping):
        methods = [methods]
    if not isinstance(methods, Iterable) or not (methods := list(methods)):
        raise InputError("methods must be a list of one or more ids. `simframe find` lists them.")
    common = {name: value for name, value in keywords.items() if name not in _CALL}
    requests = []
    for entry in methods:
        given = dict(entry) if isinstance(entry, Mapping) else {"method": entry}
        if "method" not in given:
            raise InputError(f"The entry {given!r} names no method. Write {{'method': id, option: value}}.")
        if misplaced := given.keys() & set(_CALL):
            raise InputError(f"{min(misplaced)} is shared by all methods. Give it outside the list of methods.")
        name = given.pop("method")
        requests.append(
            make_request(name, common | given, stratified=keywords.get("strata") is not None, keywords=_CALL)
        )
    return requests


def with_adjusted(results: Sequence[Result], adjust: str) -> list[Result]:
    tested = [result for result in results if result.pvalue is not None]
    adjusted = adjust_pvalues([result.pvalue for result in results if result.pvalue is not None], adjust)
    by_result = dict(zip(tested, adjusted.tolist(), strict=True))
    return [attrs.evolve(result, adjusted_pvalue=by_result.get(result)) for result in results]


def is_precomputed(distance: Any) -> bool:
    name = split_choice("distance", distance)[0]
    return isinstance(name, str) and normal_name(name) == "precomputed"
