"""How often the graph-based methods' default nulls reject a true null on heavily tied data."""

import numpy as np
from harness import report

import simframe

REPLICATES, PERMUTATIONS, LEVEL, MOST_REJECTED = 1000, 99, 0.05, 0.075
FOUR = ["friedman-rafsky", "generalized-edge-count", "weighted-edge-count", "max-edge-count"]
BY_PERMUTATION = [*FOUR, *(f"{method}-cat" for method in FOUR)]
BY_PERMUTATION += ["song-chen", "schilling-henze", "barakat", "rise", "petrie", "mmcm", "kmd"]
EXACT = ["hamilton-runs", "crossmatch"]
METHODS = [*({"method": method, "n_resamples": PERMUTATIONS} for method in BY_PERMUTATION), *EXACT]
COLUMNS = {
    "Poisson(2)": lambda rng, n_rows: rng.poisson(2, size=(n_rows, 2)),
    "Bernoulli(1/2)": lambda rng, n_rows: rng.integers(2, size=(n_rows, 2)),
}


def rejection_rates(draw, sizes):
    rng, rejected = np.random.default_rng(sizes), []
    for seed in range(REPLICATES):
        results = simframe.compare_many(*(draw(rng, size) for size in sizes), methods=METHODS, rng=seed, workers=1)
        rejected.append([result.pvalue <= LEVEL for result in results])
    return np.mean(rejected, axis=0)


if __name__ == "__main__":
    for law, draw in COLUMNS.items():
        for sizes in ((25, 25), (15, 45)):
            for method, rate in zip(BY_PERMUTATION + EXACT, rejection_rates(draw, sizes), strict=True):
                report(f"{method}, two {law} columns, {sizes[0]} + {sizes[1]}", rate, "rejected", at_most=MOST_REJECTED)
