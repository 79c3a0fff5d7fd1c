"""Energy and MMD on many rows: exact in bounded memory, and through landmarks."""

from functools import partial

import numpy as np
from harness import best_time, normal_samples, report, time_and_peak

import simframe


def run(n_rows, options):
    simframe.compare(*normal_samples(n_rows // 2, 20), rng=0, **options)


def memory():
    for n_rows, options, most in [
        (100_000, {"method": "energy", "n_resamples": 199}, 2),
        (100_000, {"method": "mmd", "n_resamples": 199}, 2),
        (30_000, {"method": "mmd"}, 1.5),
        (100_000, {"method": "energy", "landmarks": 128}, None),
        (1_000_000, {"method": "energy", "landmarks": 128}, None),
        (1_000_000, {"method": "mmd", "landmarks": 128}, None),
    ]:
        seconds, peak = time_and_peak(run, n_rows, options)
        settings = ", ".join(f"{name}={value}" for name, value in options.items())
        report(f"{n_rows:,} rows of 20 columns, {settings}: {seconds:.3g} s", peak, "GB", at_most=most)


def power_in_equal_time(method, n_rows=20_000, replicates=40):
    def shifted(rng, n):
        return rng.normal(size=(n, 5)), rng.normal(0.02, size=(n, 5))

    def seconds(n, **options):
        samples = shifted(np.random.default_rng(0), n)
        return best_time(partial(simframe.compare, *samples, method=method, n_resamples=199, **options), 2)

    budget, subsample = seconds(n_rows, landmarks=64), 500
    while seconds(subsample) < budget:
        subsample = int(1.25 * subsample)
    power = partial(simframe.power, shifted, method=method, n_resamples=199, replicates=replicates, rng=0)
    exact = power(n=subsample).power
    work = f"{method} with 64 landmarks on {n_rows:,} + {n_rows:,} rows, against exact on {subsample} + {subsample}"
    report(
        f"{work} in the same time ({replicates} replicates)",
        power(n=n_rows, landmarks=64).power,
        "power",
        at_least=exact,
    )


if __name__ == "__main__":
    memory()
    power_in_equal_time("energy")
    power_in_equal_time("mmd")
