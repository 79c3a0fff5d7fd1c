"""The dependence and Kolmogorov-Smirnov methods against the yardstick, hyppo and R. Needs hyppo."""

from functools import partial

import numpy as np
from harness import best_time, normal_samples, report, time_and_peak, yardstick

import simframe

# Columns, permutations and the recorded seconds of R's fasano.franceschini.test on 500 + 500 rows and 2 threads.
R_FASANO_FRANCESCHINI = [(2, 999, 6.0), (10, 19, 1.4)]


def run(method, n_rows, n_columns, n_resamples=999):
    simframe.compare(*normal_samples(n_rows, n_columns), method=method, n_resamples=n_resamples, rng=0)


def seconds(*arguments, repeats=5):
    return best_time(partial(run, *arguments), repeats)


def against_the_yardstick():
    unit = yardstick(1000, 10, 999)
    for method in ("dcor", "hsic", "rv", "manova", "cca"):
        report(f"{method}, 500 + 500 rows, 10 columns", seconds(method, 500, 10) / unit, "x yardstick", at_most=3)


def against_r():
    for n_columns, n_resamples, recorded in R_FASANO_FRANCESCHINI:
        work = f"fasano-franceschini, 500 + 500 rows, {n_columns} columns, {n_resamples} permutations"
        ratio = recorded / seconds("fasano-franceschini", 500, n_columns, n_resamples)
        report(work, ratio, "x faster than R's recorded time", at_least=20)


def against_hyppo(n_rows=100, n_resamples=99):
    from hyppo.independence import HHG, MGC

    rows, labels = np.vstack(normal_samples(n_rows, 10)), np.repeat(np.eye(2), n_rows, axis=0)
    for method, peer in (("mgc", MGC), ("hhg", HHG)):
        peer().test(rows[::10], labels[::10], reps=2)  # compiles
        theirs = best_time(partial(peer().test, rows, labels, reps=n_resamples), repeats=2, warm_up=False)
        work = f"{method}, {n_rows} + {n_rows} rows, 10 columns, {n_resamples} permutations"
        report(work, theirs / seconds(method, n_rows, 10, n_resamples), "x faster than hyppo", at_least=5)


def without_a_peer():
    for method, n_columns in (("mgc", 10), ("hhg", 10), ("kmerf", 10), ("fasano-franceschini", 10), ("peacock", 2)):
        report(f"{method}, 500 + 500 rows, {n_columns} columns", seconds(method, 500, n_columns, repeats=2), "s")
    report("peacock, 150 + 150 rows, 3 columns", seconds("peacock", 150, 3, repeats=1), "s")
    wall, peak = time_and_peak(run, "fasano-franceschini", 20_000, 2)
    report("fasano-franceschini, 20,000 + 20,000 rows, 2 columns", wall, "s", at_most=60)
    report("the same, peak memory", peak, "GB", at_most=2)


if __name__ == "__main__":
    against_the_yardstick()
    against_r()
    against_hyppo()
    without_a_peer()
