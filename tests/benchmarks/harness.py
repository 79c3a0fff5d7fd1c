"""Timing, peak memory and reporting for the benchmarks. Targets are ratios within one run."""

import multiprocessing
import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np

warnings.simplefilter("ignore")


def normal_samples(n_rows, n_columns, shift=0.0, seed=0):
    """Two samples of `n_rows` each."""
    x, y = np.random.default_rng(seed).normal(size=(2, n_rows, n_columns))
    return x, y + shift


def best_time(function, repeats=5, warm_up=True):
    """The least of several wall times, in seconds. The warm-up pays for imports and compilation."""
    if warm_up:
        function()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def yardstick(n_pooled, n_columns, n_resamples):
    """Seconds for one dense float64 product (N x N) @ (N x (B + 1)), plus Z @ Z.T."""
    rng = np.random.default_rng(0)
    rows, labels = rng.normal(size=(n_pooled, n_columns)), rng.random((n_pooled, n_resamples + 1))
    seconds = best_time(lambda: (rows @ rows.T) @ labels)
    time.sleep(0.3)  # idle BLAS threads spin for a while, and would slow what is timed next
    return seconds


def _timed_with_peak(function, arguments):
    seconds = best_time(lambda: function(*arguments), repeats=1, warm_up=False)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return seconds, peak / 1e9


def time_and_peak(function, *arguments):
    """Seconds and peak GB of a module-level function, run once in a new process."""
    # A fork server's children do not inherit this process's peak.
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_timed_with_peak, function, arguments).result()


def report(work, value, unit, at_most=None, at_least=None):
    """Print one row of a Markdown table: the work, the figure, its target and whether it is met."""
    target = verdict = ""
    if at_most is not None or at_least is not None:
        target = f"at most {at_most}" if at_least is None else f"at least {at_least}"
        verdict = "met" if (value <= at_most if at_least is None else value >= at_least) else "MISSED"
    print(f"| {work} | {value:.3g} {unit} | {target} | {verdict} |", flush=True)
