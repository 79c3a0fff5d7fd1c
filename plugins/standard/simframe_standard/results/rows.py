"""The score of each input row, as CSV."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from simframe.plugin import InputError, Result, hookimpl
from simframe_standard.results.spreadsheet import csv_table


@hookimpl
def simframe_result(results: Sequence[Result]) -> str:
    scored = [result for result in results if result.details.get("row_scores") is not None]
    if not scored or (pool := scored[0].pool) is None or any(r.samples != scored[0].samples for r in scored):
        raise InputError("The format 'rows' needs one fresh comparison, by a method that was given row_scores=True.")
    samples = np.full(pool.n_given, "", object)
    samples[pool.positions] = np.array(pool.sample_names, object)[pool.labels]
    numbers = np.arange(1, pool.n_given + 1)
    given = [
        size + pool.record["dropped_rows"].get(name, 0)
        for name, size in zip(pool.sample_names, pool.sizes, strict=True)
    ]
    if not pool.record.get("by") and sum(given) == pool.n_given:  # each sample is an input, and counts its own rows
        samples = np.repeat(np.array(pool.sample_names, object), given)
        numbers -= np.repeat(np.cumsum(given) - given, given)
    labels = numbers.tolist() if pool.row_labels is None else list(map(_label, pool.row_labels))
    scores = [
        [None if value != value else value for value in np.asarray(r.details["row_scores"], float).round(6).tolist()]
        for r in scored
    ]
    header = ["row", "sample", *(["score"] if len(scored) == 1 else [result.method for result in scored])]
    return csv_table(header, list(zip(labels, samples, *scores, strict=True)))


def _label(label: Any) -> Any:
    return label if isinstance(label, int | np.integer) else str(label)
