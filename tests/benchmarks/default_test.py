"""The default test's time and memory, and the power of its large-sample path."""

import math
import time

import numpy as np
from harness import best_time, normal_samples, report, time_and_peak

import simframe

N_ROWS = 60_000
REPLICATES = 5
CHANGES = {
    "a shift of 0.05 in one column": lambda y: y + 0.05 * (np.arange(20) == 0),
    "a correlation of 0.06 in one pair": lambda y: np.column_stack([0.06 * y[:, 1] + 0.9982 * y[:, 0], y[:, 1:]]),
    "0.7% more spread in every column": lambda y: y * 1.007,
}


def large_test(n_pooled):
    simframe.compare(*normal_samples(n_pooled // 2, 20), rng=0)


def timed(x, y, **keywords):
    start = time.perf_counter()
    pvalue = simframe.compare(x, y, n_resamples=199, **keywords).pvalue
    return time.perf_counter() - start, pvalue


def subsample_size():
    """The rows in each sample with which the exact path takes as long as the large-sample one does with all."""
    x, y = normal_samples(N_ROWS // 2, 20)
    seconds, size = timed(x, y)[0], 3000
    for _ in range(2):
        size = min(len(x), round(size * math.sqrt(seconds / timed(x[:size], y[:size], path="exact")[0])))
    return size


def main():
    for n_rows, at_most in ((500, 10), (50, None)):
        x, y = normal_samples(n_rows, 10)
        own, energy = (best_time(lambda: simframe.compare(x, y, method=m)) for m in ("omnibus", "energy"))  # noqa: B023
        report(f"omnibus, {n_rows} + {n_rows} rows, 10 columns", own * 1000, "ms")
        report("the same, over energy's time", own / energy, "times", at_most=at_most)

    # Timed here, so that starting a process and importing do not flatter the ratio.
    tenth = best_time(lambda: large_test(10**5), repeats=1, warm_up=False)
    seconds, peak = time_and_peak(large_test, 10**6)
    report("a million rows, 20 columns", seconds, "s", at_most=60)
    report("the same, peak memory", peak, "GB", at_most=4)
    report("the same, over the time of 100,000 rows", seconds / tenth, "times", at_most=15)

    size, rejected = subsample_size(), []
    for seed, change in enumerate([*CHANGES.values()] * REPLICATES):
        x, y = normal_samples(N_ROWS // 2, 20, seed=seed)
        y = change(y)
        pvalues = timed(x, y, rng=seed)[1], timed(x[:size], y[:size], path="exact", rng=seed)[1]
        rejected.append(np.array(pvalues) <= 0.05)
    large, exact = np.mean(rejected, axis=0)
    report(f"power of the exact path on {2 * size:,} of {N_ROWS:,} rows", exact, "")
    report("power of the large-sample path on all, in the same time", large, "", at_least=round(exact + 0.01, 2))


if __name__ == "__main__":
    main()
