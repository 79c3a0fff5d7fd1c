"""Many comparisons by the default test, without the many permutations that Holm's method would need for each.

Holm's method needs a hundred permutations for each test there is, but only of the pairs that clearly differ. If those
are many, each statistic is instead set against the permuted statistics of all pairs.
"""

from collections.abc import Sequence

import attrs
import numpy as np

from simframe.plugin import DEFAULT_METHOD, Floats, Job, Result
from simframe_each.schedule import USUAL_RESAMPLES, Schedule

BY_LARGEST_STATISTIC = "largest statistic"
_FEW = 10


def may_stop_short(job: Job, n_tests: int) -> bool:
    """Only the default test's statistic has one scale in all pairs, and it does not stop at the least p-value."""
    first, *others = job.requests
    is_unset = first.with_resamples(USUAL_RESAMPLES) is not first
    return first.id == DEFAULT_METHOD and not others and is_unset and n_tests > _FEW


def run_in_two_rounds(schedule: Schedule, job: Job, generous: Job) -> tuple[list[Result], str]:
    """Give the results, and the adjustment that they call for. `generous` draws enough for Holm's method."""
    (request,) = job.requests
    usual = attrs.evolve(job, requests=[request.with_resamples(USUAL_RESAMPLES)])
    found = schedule.compare(usual, schedule.pairs)
    tested = {pair: own[0] for pair, own in found.items() if isinstance(own[0], Result) and not own[0].enumerated}
    stopped = [pair for pair, result in tested.items() if result.n_resamples < USUAL_RESAMPLES]
    n_clear = sum(result.pvalue == 1 / (USUAL_RESAMPLES + 1) for result in tested.values())
    if n_clear <= _FEW:
        found |= schedule.compare(generous, [pair for pair in tested if tested[pair].n_resamples == USUAL_RESAMPLES])
        return schedule.collect(job, found), "holm"
    in_full = attrs.evolve(job, requests=[request.with_resamples(USUAL_RESAMPLES, early_stop=False)])
    found |= schedule.compare(in_full, stopped)
    return schedule.collect(job, found), BY_LARGEST_STATISTIC


def adjusted_by_largest(results: Sequence[Result]) -> Floats:
    """Count how often the pairs that are no clearer reach each statistic by chance, and step down.

    That count bounds the chance that any of them does, however the pairs depend on each other.
    """
    statistics = np.array([result.statistic for result in results])
    order = np.argsort(-statistics, kind="stable")
    descending = statistics[order]
    expected = np.full(len(results), 1 / (USUAL_RESAMPLES + 1))
    for rank, place in enumerate(order):
        permuted = np.sort(np.asarray(results[place].null_distribution))
        n_reaching = len(permuted) - np.searchsorted(permuted, descending[: rank + 1] - 1e-9)
        expected[: rank + 1] += n_reaching / (len(permuted) + 1)
    adjusted = np.minimum(np.maximum.accumulate(expected), 1)[np.argsort(order)]
    return np.maximum(adjusted, [result.pvalue or 0.0 for result in results])
