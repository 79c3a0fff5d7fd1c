"""Which pairs of samples differ."""

from itertools import combinations

import numpy as np

from simframe.plugin import Bench, Finding, InputError, Pool, listing, track
from simframe_explain.testing import Testing

_MOST_SAMPLES = 20
_RESAMPLES_PER_PAIR = 40
"""Enough for the least p-value to stay below 0.05 after adjustment."""


def explain_sample_pairs(pool: Pool, testing: Testing, warnings: list[str]) -> list[Finding]:
    """Test each pair alone, so that a third sample that differs cannot make it look different."""
    if len(pool.sizes) > _MOST_SAMPLES:
        warnings.append(f"Pairs of samples are compared for up to {_MOST_SAMPLES} samples. Pass fewer to see them.")
    if not 2 < len(pool.sizes) <= _MOST_SAMPLES:
        return []
    pairs = list(combinations(range(len(pool.sizes)), 2))
    n_resamples = max(testing.n_resamples, _RESAMPLES_PER_PAIR * len(pairs))
    results = []
    for pair in track(pairs, len(pairs), "pairs of samples"):
        bench = Bench(pool.take(np.flatnonzero(np.isin(pool.labels, pair))), testing.seed)
        try:
            results.append(bench.run(bench.request(n_resamples=n_resamples, early_stop=True)))
        except InputError as error:
            warnings.append(f"The pair {listing(bench.pool.sample_names)} was not compared: {error}")
    adjusted = testing.adjusted(np.array([result.pvalue for result in results], float))
    findings = [
        Finding(name=result.samples, effect=result.estimate or 0.0, pvalue=pvalue)
        for result, pvalue in zip(results, adjusted.tolist(), strict=True)
    ]
    return sorted(findings, key=lambda finding: (finding.pvalue, -finding.effect))
