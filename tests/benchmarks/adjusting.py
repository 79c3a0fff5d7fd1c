"""Weights, covariates and counts, beside the default test."""

from functools import partial

import numpy as np
import pandas as pd
from harness import best_time, normal_samples, report, time_and_peak

import simframe

N_ROWS, N_COLUMNS, N_COVARIATES = 100_000, 20, 5


def compare(role):
    rng = np.random.default_rng(1)
    roles = {"weights": rng.lognormal(size=N_ROWS), "covariates": rng.normal(size=(N_ROWS, N_COVARIATES))}
    simframe.compare(*normal_samples(N_ROWS // 2, N_COLUMNS), **{role: roles[role]} if role else {}, rng=0)


def counted(total):
    cells = pd.MultiIndex.from_product([list("abcd"), list("mf"), list("yo"), [0, 1]], names=list("uvwx"))
    table = cells.to_frame(index=False).assign(n=np.random.default_rng(0).multinomial(total, np.full(32, 1 / 32)))
    return best_time(partial(simframe.compare, table, by="x", counts="n", rng=0))


if __name__ == "__main__":
    usual = best_time(partial(compare, None), 2)
    for role, most in (("weights", 2), ("covariates", 10)):
        seconds = best_time(partial(compare, role), 2, warm_up=False)
        report(f"100,000 rows of 20 columns with {role}: {seconds:.2g} s", seconds / usual, "times none", at_most=most)
        report("the same, its memory", time_and_peak(compare, role)[1], "GB", at_most=1)
    report("32 rows that count a billion, over a thousand", counted(10**9) / counted(1000), "times", at_most=1.5)
