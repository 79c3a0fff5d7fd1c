"""The total variation distance: the share of one sample's rows that would have to change to match the other."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit

from simframe.plugin import Floats, Outcome, Problem, Statistic, Verdict, hookimpl, thread_map
from simframe_total_variation.bins import make_bins
from simframe_total_variation.columns import columns_upper
from simframe_total_variation.gaps import measure_gap
from simframe_total_variation.rows import Rows
from simframe_total_variation.segments import find_segments
from simframe_total_variation.verdict import Size, describe, shortage
from simframe_total_variation.witness import cross_fit


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    rows, tolerance = Rows(problem.labels, problem.units), options["tolerance"]
    unit = "block" if problem.record.get("time") and not problem.record.get("units") else "unit"
    if reason := shortage(rows, problem.sample_names, unit):
        details: dict[str, Any] = {"sentence": reason} | ({} if tolerance is None else {"verdict": "undecided"})
        details = {**details, "lower": 0.0, "upper": 1.0, "segments": []}
        return _statistic(None, None, details | _row_scores(problem, options, np.full(len(rows), np.nan)))
    binning, fitting, searching = problem.rng.spawn(3)
    table = problem.unscaled_table  # no unit matters to the distance, and rules are in the user's own
    bins = make_bins(table, binning)
    jobs: list[Callable[[], Any]] = [
        partial(cross_fit, table, bins, rows, fitting),
        partial(find_segments, table, bins, rows, searching),
        partial(columns_upper, table, rows),
    ]
    witness, segments, in_columns = thread_map(lambda job: job(), jobs, "measuring")
    gap = measure_gap(witness.held, rows, witness.folds)
    size = Size(max(gap.value, 0.0), max(gap.lower(), 0.0), min(1.0, max(gap.upper(), in_columns)))
    details = describe(size, tolerance, segments, rows, unit)
    details |= {"lower": size.lower, "upper": size.upper, "segments": segments}
    details |= _row_scores(problem, options, expit(witness.log_odds))
    return _statistic(size.estimate, gap.pvalue(tolerance or 0.0), details)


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
