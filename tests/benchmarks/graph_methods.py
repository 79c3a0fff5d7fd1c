"""Speed and memory of the graph-based methods."""

from functools import partial

import numpy as np
from harness import best_time, normal_samples, report, time_and_peak, yardstick

import simframe

R_CROSSMATCH_SECONDS = 1.5
"""R's DataSimilarity 0.2.0 on 500 + 500 rows and 10 columns, as recorded on 2 cores. It is not run here."""
FOUR = ["friedman-rafsky", "generalized-edge-count", "weighted-edge-count", "max-edge-count"]
TREES_AND_NEIGHBOURS = [
    *((method, None) for method in [*FOUR, "song-chen", "schilling-henze", "barakat", "rise", "kmd", "hamilton-runs"]),
    ("friedman-rafsky", {"name": "mst", "k": 5}),
    ("song-chen", {"name": "mst", "k": 5}),
    ("schilling-henze", {"name": "knn", "k": 5}),
]


def on_normal_rows(method, n_pooled):
    simframe.compare(*normal_samples(n_pooled // 2, 10), method=method, rng=0)


def thousand_rows():
    samples = normal_samples(500, 10)
    unit = yardstick(1000, 10, 999)
    report("yardstick, 500 + 500 rows, 10 columns, B = 999", unit, "s")
    for method, graph in TREES_AND_NEIGHBOURS:
        seconds = best_time(partial(simframe.compare, *samples, method=method, graph=graph, n_resamples=999, rng=0))
        name = f"{method}, {graph['k']}-{graph['name']}" if graph else method
        report(name, seconds / unit, "yardsticks", at_most=5)
    seconds = best_time(partial(simframe.compare_many, *samples, methods=FOUR, rng=0))
    report("the four edge-count tests at once", seconds / unit, "yardsticks")
    seconds = best_time(partial(simframe.compare, *samples, method="crossmatch", rng=0))
    report("crossmatch against R's recorded 1.5 s", R_CROSSMATCH_SECONDS / seconds, "times faster", at_least=3)


def many_rows():
    report("crossmatch, 10,000 rows", time_and_peak(on_normal_rows, "crossmatch", 10_000)[0], "s", at_most=60)
    for method in ("friedman-rafsky", "schilling-henze"):
        seconds, peak = time_and_peak(on_normal_rows, method, 50_000)
        report(f"{method}, 50,000 rows", seconds, "s")
        report(f"{method}, 50,000 rows, peak memory", peak, "GB", at_most=2)


def repeated_rows():
    rng = np.random.default_rng(0)
    distinct = rng.permutation(np.unique(rng.integers(4, size=(300, 10)), axis=0))[:200]
    samples = distinct[rng.integers(200, size=(2, 500_000))]
    for method in FOUR:
        seconds = best_time(partial(simframe.compare, *samples, method=f"{method}-cat", rng=0), 1, warm_up=False)
        report(f"{method}-cat, a million rows of 200 distinct values, 10 columns", seconds, "s", at_most=5)


if __name__ == "__main__":
    thousand_rows()
    many_rows()
    repeated_rows()
