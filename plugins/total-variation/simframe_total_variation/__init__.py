"""The total variation distance: the share of one sample's rows that would have to change to match the other."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit

from simframe.plugin import Floats, Outcome, Problem, Statistic, Verdict, hookimpl, thread_map
from simframe_total_variation.bins import make_bins
from simframe_total_variation.closer import Sighting, look_closer
from simframe_total_variation.columns import columns_upper
from simframe_total_variation.gaps import LEVEL, measure_gap
from simframe_total_variation.rows import Rows
from simframe_total_variation.segments import describe_segments, find_segments
from simframe_total_variation.unseen import columns_left_out, default_test_sees_more, unread_text
from simframe_total_variation.verdict import Context, Size, describe, shortage
from simframe_total_variation.witness import cross_fit


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    rows, tolerance = Rows(problem.labels, problem.units), options["tolerance"]
    unit = "block" if problem.record.get("time") and not problem.record.get("units") else "unit"
    if reason := shortage(rows, problem.sample_names, unit):
        details: dict[str, Any] = {"sentence": reason} | ({} if tolerance is None else {"verdict": "undecided"})
        details = {**details, "lower": 0.0, "upper": 1.0, "segments": []}
        return _statistic(None, None, details | _row_scores(problem, options, np.full(len(rows), np.nan)))
    binning, fitting, searching, looking, testing = problem.rng.spawn(5)
    table = problem.unscaled_table  # no unit matters to the distance, and rules are in the user's own
    bins = make_bins(table, binning)
    jobs: list[Callable[[], Any]] = [
        partial(cross_fit, table, bins, rows, fitting),
        partial(find_segments, table, bins, rows, searching),
        partial(look_closer, table, bins, rows, looking),
        partial(columns_upper, table, rows),
    ]
    witness, found, sightings, in_columns = thread_map(lambda job: job(), jobs, "measuring")
    learnt = Sighting(None, measure_gap(witness.held, rows, witness.folds), witness.log_odds)
    best = _best(learnt, sightings)
    upper = max(in_columns, *(sighting.gap.upper() for sighting in (learnt, *sightings)))
    size = Size(max(best.gap.value, 0.0), max(best.gap.lower(), 0.0), min(1.0, upper))
    doubt = unread_text(table, rows, tolerance)
    if tolerance is not None and size.upper <= tolerance < 1 and default_test_sees_more(problem, size, testing):
        size = replace(size, upper=1.0)
        doubt = "the default test finds a difference whose size cannot be measured with these rows"

    segments, left_out = describe_segments(found, problem), columns_left_out(problem)
    context = Context(segments=segments, subject=best.subject, doubt=doubt, left_out=left_out, unit=unit)
    details = describe(size, tolerance, rows, context)
    details |= {"lower": size.lower, "upper": size.upper, "segments": segments}
    details |= _row_scores(problem, options, expit(best.log_odds))
    return _statistic(size.estimate, best.gap.pvalue(tolerance or 0.0), details)


def _best(learnt: Sighting, sightings: Sequence[Sighting]) -> Sighting:
    """The witness, unless a closer look clearly sees more. Taking the largest gap would bias the lower bound."""
    clear = [sighting for sighting in sightings if sighting.gap.lower(LEVEL / len(sightings)) > learnt.gap.upper()]
    return max(clear, key=lambda sighting: sighting.gap.lower(), default=learnt)


def _statistic(estimate: float | None, pvalue: float | None, details: Mapping[str, Any]) -> Statistic:
    """No null relabels the rows, so only the observed labelling is ever measured."""
    return Statistic(
        measure=lambda labellings: np.full(len(labellings), estimate or 0.0),
        estimate=lambda _: estimate,
        details=lambda *_: details,
        verdict=lambda _: Verdict(details["verdict"]),
        asymptotic=lambda _: Outcome(pvalue=pvalue),
    )


def _row_scores(problem: Problem, options: Mapping[str, Any], scores: Floats) -> dict[str, Floats]:
    if not options["row_scores"]:
        return {}
    in_input_order = np.full(problem.n_given, np.nan)
    in_input_order[problem.positions] = scores
    return {"row_scores": in_input_order}
