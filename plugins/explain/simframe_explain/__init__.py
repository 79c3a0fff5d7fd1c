"""`explain`: where do the samples differ?"""

from collections.abc import Sequence
from typing import Any

from simframe.plugin import Explanation, InputError, Job, Pool, Result, check_value, warn_all
from simframe_explain.comparable import comparable_weights
from simframe_explain.frames import to_frame
from simframe_explain.search import Search
from simframe_explain.testing import STEP_DOWN, Testing

__all__ = ["comparable_weights", "explain", "explain_pool", "to_frame"]

_RESAMPLES = {"type": "integer", "minimum": 1, "maximum": 10**8, "default": 999}
_LEVEL = {"type": "number", "above": 0, "below": 1, "default": 0.05}
_RESOURCES = {"workers", "progress", "memory_limit", "batch", "backend", "scheduler"}


def explain(
    *samples: Any,
    n_resamples: int = 999,
    level: float = 0.05,
    adjust: str | None = STEP_DOWN,
    rng: Any = None,
    **keywords: Any,
) -> Explanation:
    """Find which columns differ and how, which pairs of samples differ, and where dependence changed.

    Args:
        samples: As for `compare`, or one result of it.
        n_resamples: The number of permutations.
        level: The level at which the summary calls something different, and at which the bounds hold.
        adjust: How the p-values of each list allow for their number. "westfall-young", "holm" and "bonferroni" bound
            the chance of any false finding, "benjamini-hochberg" (or "fdr") bounds the expected share of false ones,
            and "none" does nothing.
        rng: A seed or a NumPy Generator.
        keywords: Those of `compare` that read the data (`by`, `units`, `weights`, `columns`, ...) or set resources.
    """
    job = Job.of("explain", {**keywords, "rng": rng})
    settings = {
        "n_resamples": check_value("n_resamples", n_resamples, _RESAMPLES),
        "level": check_value("level", level, _LEVEL),
        "adjust": adjust or STEP_DOWN,
    }
    Testing(seed=job.seed, **settings)  # so that a slip is refused before the data is read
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
        explanation = explain_pool(pool, seed, known=known, **settings)
    warn_all(message for message in explanation.warnings if not known or message not in known[0].warnings)
    return explanation


def explain_pool(pool: Pool, seed: int, *, known: Sequence[Result] = (), **settings: Any) -> Explanation:
    """Explain a pool. One of the `known` results may save running the same test again."""
    if pool.matrix is not None:
        raise InputError("A distance matrix has no columns to explain. Give the rows, or leave explain out.")
    return Search(pool.target_as_column, Testing(seed=seed, **settings)).explanation(known)
