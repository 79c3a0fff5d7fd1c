"""What `units` costs, and the checks for those who do not give it."""

from functools import partial

import numpy as np
from harness import best_time, normal_samples, report, time_and_peak

import simframe
from simframe_tables.dependence import sign_of_dependence


def donors(n_rows, n_donors):
    """Of unequal sizes, half of them in each sample."""
    shares = np.random.default_rng(0).uniform(0.3, 1, n_donors // 2).cumsum()
    half = np.searchsorted(shares, np.linspace(0, shares[-1], n_rows))
    return np.concatenate([half, half + n_donors])


def many_cells():
    simframe.compare(*normal_samples(100_000, 20), units=donors(100_000, 20), rng=0)


if __name__ == "__main__":
    for method, n_rows, n_units in [(m, *size) for m in ("omnibus", "energy") for size in ((250, 20), (1500, 600))]:
        run = partial(simframe.compare, *normal_samples(n_rows, 20), method=method, rng=0)
        ratio = best_time(partial(run, units=donors(n_rows, n_units)), 3) / best_time(run, 3)
        report(f"{method}, {n_rows} + {n_rows} rows of {n_units} units, over no units", ratio, "times", at_most=1.5)
    seconds, peak = time_and_peak(many_cells)
    report("omnibus, 200,000 rows of 20 columns from 20 units", seconds, "s", at_most=60)
    report("the same", peak, "GB", at_most=2)
    for method, n_rows, n_columns in (("omnibus", 300, 20), ("energy", 1500, 20), ("manova", 100_000, 20)):
        run = partial(simframe.compare, *normal_samples(n_rows, n_columns, shift=0.3), method=method, rng=0)
        share = best_time(partial(sign_of_dependence, run().pool)) / (seconds := best_time(run, 3))
        report(f"the signs of dependence, in {method}'s {seconds:.2f} s on {2 * n_rows} rows", 100 * share, "%", 5)
