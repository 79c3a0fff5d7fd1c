"""`explain`: where do the samples differ?"""

from collections.abc import Sequence
from typing import Any

from simframe.plugin import (
    DEFAULT_METHOD,
    Bench,
    Explanation,
    Finding,
    InputError,
    Job,
    Pool,
    Result,
    check_value,
    listing,
    warn_all,
)
from simframe_explain.column_pairs import explain_column_pairs
from simframe_explain.columns import explain_columns
from simframe_explain.sample_pairs import default_test, explain_sample_pairs

_MOST_RESAMPLES = 10**8
_RESOURCES = {"workers", "progress", "memory_limit", "batch", "backend", "scheduler"}


def explain(
    *samples: Any, n_resamples: int = 999, level: float = 0.05, rng: Any = None, **keywords: Any
) -> Explanation:
    """Find which columns differ and how, which pairs of samples differ, and where dependence changed.

    Args:
        samples: As for `compare`, or one result of it.
        n_resamples: The number of permutations.
        level: The family-wise level at which the summary calls something different, and at which the columns'
            bounds hold.
        rng: A seed or a NumPy Generator.
        keywords: Those of `compare` that read the data (`by`, `units`, `columns`, ...) or set resources.
    """
    job = Job.of("explain", {**keywords, "rng": rng})
    bounds = {"type": "integer", "minimum": 1, "maximum": _MOST_RESAMPLES}
    n_resamples = check_value("n_resamples", n_resamples, bounds) or 999
    level = check_value("level", level, {"type": "number", "above": 0, "below": 1, "default": 0.05})
    known = [sample for sample in samples if isinstance(sample, Result)]
    if known:
        pool = known[0].pool
        if pool is None or len(samples) > 1 or keywords.keys() - _RESOURCES:
            raise InputError("Give explain either data, or one fresh result of compare and no keywords for reading.")
        job.check_roles(pool.roles)
        seed = known[0].seed if rng is None else job.seed
    else:
        pool = job.read(samples)
        seed = job.seed
    with job.running():
        explanation = explain_pool(pool, seed, known=known, n_resamples=n_resamples, level=level)
    warn_all(message for message in explanation.warnings if not known or message not in known[0].warnings)
    return explanation


def explain_pool(
    pool: Pool, seed: int, *, known: Sequence[Result] = (), n_resamples: int = 999, level: float = 0.05
) -> Explanation:
    """`known` results save running the default test again."""
    if pool.matrix is not None:
        raise InputError("A distance matrix has no columns to explain. Give the rows, or leave explain out.")
    pool, warnings = pool.target_as_column, [*pool.warnings, *Bench(pool, seed).check_design()]
    tested = (result.pvalue for result in known if result.method == DEFAULT_METHOD and result.pvalue is not None)
    overall = next(tested, None) or default_test(pool, seed, n_resamples=n_resamples).pvalue
    assert overall is not None
    columns = explain_columns(pool, seed, n_resamples, level)
    differing = [row.name for row in columns if row.pvalue <= level]
    named = set(differing)
    alike = [position for position, name in enumerate(pool.table.names) if name not in named]
    column_pairs = explain_column_pairs(pool, alike, seed, n_resamples, warnings)
    return Explanation(
        summary=_summary(overall <= level, differing, len(columns), column_pairs, level),
        pvalue=overall,
        columns=columns,
        pairs=explain_sample_pairs(pool, seed, n_resamples, warnings),
        column_pairs=column_pairs,
        level=level,
        n_resamples=n_resamples,
        seed=seed,
        warnings=warnings,
    )


def _summary(differ: bool, differing: list[Any], n_columns: int, pairs: Sequence[Finding], level: float) -> str:
    clear = [row for row in pairs if row.pvalue <= level]
    named = "; ".join(" and ".join(map(repr, row.name)) for row in (clear or pairs)[:3])
    if differing:
        start = f"{len(differing)} of {n_columns} columns differ{'s' * (len(differing) == 1)}: {listing(differing)}."
        return start + f" Dependence also changed, between {named}." * bool(clear)
    if not differ:
        return "No difference was found, in any column or in all together."
    start = "The samples differ, but no single column does."
    if not pairs:
        return start
    if clear:
        return f"{start} Dependence changed most between {named}."
    return f"{start} No pair of columns stands out either; dependence changed most between {named}."
