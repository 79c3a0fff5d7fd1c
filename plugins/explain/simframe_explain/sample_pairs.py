"""Which pairs of samples differ."""

from itertools import combinations
from typing import Any

import numpy as np

from simframe.plugin import (
    Bench,
    Finding,
    InputError,
    Pool,
    Result,
    adjust_pvalues,
    listing,
    track,
)

_MOST_SAMPLES = 20
_RESAMPLES_PER_PAIR = 40
"""Enough for the least p-value to stay below 0.05 after adjustment."""


def default_test(pool: Pool, seed: int, **choices: Any) -> Result:
    bench = Bench(pool, seed)
    return bench.run(bench.request(**choices))


def explain_sample_pairs(pool: Pool, seed: int, n_resamples: int, warnings: list[str]) -> list[Finding]:
    """Each pair is permuted alone, so a third sample that differs cannot make it look different. Holm adjusts."""
    if len(pool.sizes) > _MOST_SAMPLES:
        warnings.append(f"Pairs of samples are compared for up to {_MOST_SAMPLES} samples. Pass fewer to see them.")
    if not 2 < len(pool.sizes) <= _MOST_SAMPLES:
        return []
    pairs = list(combinations(range(len(pool.sizes)), 2))
    choices = {"n_resamples": max(n_resamples, _RESAMPLES_PER_PAIR * len(pairs)), "early_stop": True}
    results = []
    for pair in track(pairs, len(pairs), "pairs of samples"):
        both = pool.take(np.flatnonzero(np.isin(pool.labels, pair)))
        try:
            results.append(default_test(both, seed, **choices))
        except InputError as error:
            warnings.append(f"The pair {listing(both.sample_names)} was not compared: {error}")
    adjusted = adjust_pvalues(np.array([result.pvalue for result in results], float))
    findings = [
        Finding(name=result.samples, effect=result.estimate or 0.0, pvalue=pvalue)
        for result, pvalue in zip(results, adjusted.tolist(), strict=True)
    ]
    return sorted(findings, key=lambda finding: (finding.pvalue, -finding.effect))
