"""`compare_each`: which of many samples or windows differ?"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from simframe.plugin import DEFAULT_METHOD, InputError, Job, adjust_pvalues, distinct_warnings, warn_all
from simframe_each.comparisons import Comparisons
from simframe_each.rounds import may_stop_short, run_in_two_rounds
from simframe_each.schedule import USUAL_GATE, make_schedule, with_resamples
from simframe_each.summary import conclude

__all__ = ["compare_each", "conclude", "load", "make_schedule", "run_pairs", "with_resamples"]

load = Comparisons.from_dict


def compare_each(
    *samples: Any,
    against: Any = "all",
    every: str | int | None = None,
    method: str = DEFAULT_METHOD,
    methods: Iterable[str | Mapping[str, Any]] | None = None,
    adjust: str = "holm",
    **keywords: Any,
) -> Comparisons:
    """Compare many samples, or the windows of one table, two at a time.

    Unless `n_resamples` is given, enough are drawn for an adjusted p-value to fall below 0.01, and a comparison stops
    early once its p-value is clearly large. A window that is empty or too small is listed in `.skipped`.

    Args:
        samples: As for `compare`.
        against: "all" for every pair, "first", "previous", "rest" for all the others together, or a sample's name.
        every: Cuts the dates in `by` into windows, such as "hour", "day", "week", "month", "quarter", "year", "30d" or
            "6 hours". A number cuts the rows into windows of that many, in the order of `by` if it is given.
        method: A method's id.
        methods: Several methods, as for `compare_many`.
        adjust: How each `adjusted_pvalue` allows for the number of tests, as for `compare_many`.
        keywords: Those of `compare`. Workers and back ends share out the comparisons.
    """
    if methods is not None and method is not DEFAULT_METHOD:
        raise InputError("Give either method or methods.")
    job = Job.of("compare-each", keywords, methods=[method] if methods is None else methods)
    results = run_pairs(samples, job, against=against, every=every, adjust=adjust)
    warn_all(distinct_warnings(results))
    return results


def run_pairs(
    samples: Sequence[Any], job: Job, *, against: Any, every: Any, adjust: str, fail_below: float | None = None
) -> Comparisons:
    """Do the work of `compare_each`. Warnings are in the results, and are not raised."""
    adjust_pvalues([], adjust)
    schedule = make_schedule(samples, job, against, every)
    n_tests = len(schedule.pairs) * len(job.requests)
    generous = with_resamples(job, n_tests, adjust, fail_below)
    with job.running():
        if adjust == "holm" and (fail_below or 1) >= USUAL_GATE and may_stop_short(job, n_tests):
            results, adjust = run_in_two_rounds(schedule, job, generous)
        else:
            results = schedule.run(generous)
    return Comparisons(tuple(conclude([results], adjust)))
