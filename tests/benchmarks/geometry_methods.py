"""The transport, partition and tree methods on 500 + 500 rows of 10 columns.

R is not run: its times are those recorded for DataSimilarity 0.2.0 on 2 cores, good to a factor of about two. There is
none for the last four methods.
"""

from functools import partial

import numpy as np
from harness import best_time, normal_samples, report

import simframe

X, Y = normal_samples(500, 10, shift=0.1)
CLASSES = np.concatenate([X, Y])[:, 0] + np.random.default_rng(1).normal(0, 0.5, 1000) > 0


def seconds(method, samples=(X, Y), repeats=3, **keywords):
    return best_time(partial(simframe.compare, *samples, method=method, rng=0, **keywords), repeats)


def main():
    for work, taken, recorded, target in [
        ("wasserstein, 19 permutations", seconds("wasserstein", n_resamples=19), 1.1, 1),
        ("otdd, two classes, no test", seconds("otdd", target=CLASSES), 42, 20),
    ]:
        report(work, taken, "s")
        report(f"{work}, against R's recorded {recorded} s", recorded / taken, "times faster", at_least=target)
    report("wasserstein, 500 + 450 rows, 19 permutations", seconds("wasserstein", (X, Y[:450]), n_resamples=19), "s")
    report("wasserstein, one column, 999 permutations", seconds("wasserstein", (X[:, 0], Y[:, 0])), "s")
    report("otdd, debiased Sinkhorn, no test", seconds("otdd", target=CLASSES, solver="debiased-sinkhorn"), "s")
    report("biau-gyorfi, 999 permutations", seconds("biau-gyorfi"), "s")
    report("cm-distance, pairwise, 999 permutations", seconds("cm-distance", pairwise=True), "s")
    for method in ("ganti", "ntoutsi"):
        report(f"{method}, 99 permutations", seconds(method, repeats=1, target=CLASSES, n_resamples=99), "s")
    report("ganti, tuned, no test", seconds("ganti", repeats=1, target=CLASSES, tune=True, null="none"), "s")


if __name__ == "__main__":
    main()
