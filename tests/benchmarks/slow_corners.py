"""Cases that cost more than their size suggests, each as a ratio to a plainer one."""

from functools import partial
from itertools import combinations

import numpy as np
from harness import best_time, normal_samples, report

import simframe

SITE_ROWS, SITE_COLUMNS = 100, 5


def generative_measures():
    x, y = (sample.astype(np.float32) for sample in normal_samples(10_000, 768, 0.02))
    product = best_time(lambda: x @ y.T, 2)
    for method in ("kid", "precision-recall"):
        seconds = best_time(partial(simframe.compare, x, y, method=method, null="none"), 2, warm_up=False)
        work = f"{method}, 10,000 + 10,000 float32 rows of 768 columns: {seconds:.2g} s"
        report(work, seconds / product, "times one product", at_most=3.5)


def many_strata():
    samples = normal_samples(100_000, 20)
    strata = np.random.default_rng(0).integers(1000, size=200_000)
    plain = best_time(partial(simframe.compare, *samples, rng=0), 1)
    seconds = best_time(partial(simframe.compare, *samples, strata=strata, rng=0), 1, warm_up=False)
    report(f"200,000 rows in 1000 strata: {seconds:.2g} s", seconds / plain, "times no strata", at_most=2.5)


def sites_that_all_differ(n_sites):
    rng = np.random.default_rng(0)
    sites = rng.normal(size=(n_sites, SITE_ROWS, SITE_COLUMNS)) + rng.normal(size=(n_sites, 1, SITE_COLUMNS))
    separate = best_time(lambda: [simframe.compare(*pair, rng=0) for pair in combinations(sites, 2)], 1, warm_up=False)
    seconds = best_time(partial(simframe.compare_each, *sites, rng=0), 1, warm_up=False)
    report(f"All pairs of {n_sites} sites: {seconds:.2g} s", seconds / separate, "times separate calls", at_most=1.5)


if __name__ == "__main__":
    generative_measures()
    many_strata()
    sites_that_all_differ(24)
    sites_that_all_differ(40)
