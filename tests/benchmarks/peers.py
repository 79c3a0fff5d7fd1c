"""The energy test beside pted, dcor, hyppo and the yardstick; its growth; and start-up. Draws docs/speed.png."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import dcor
from harness import best_time, normal_samples, report, yardstick
from hyppo.ksample import Energy
from matplotlib.figure import Figure
from pted import pted

import simframe


def ours(n_rows, n_columns, n_resamples, repeats=7, **options):
    options = {"method": "energy", "n_resamples": n_resamples, "rng": 0} | options
    return best_time(partial(simframe.compare, *normal_samples(n_rows, n_columns), **options), repeats)


def theirs(n_rows, n_columns, n_resamples, repeats=3):
    seconds = best_time(partial(pted, *normal_samples(n_rows, n_columns), permutations=n_resamples, rng=0), repeats)
    time.sleep(0.3)  # idle BLAS threads spin for a while
    return seconds


def targets():
    for size, factor, repeats in (((2500, 20, 999), 4, 7), ((1000, 500, 200), 10, 7), ((50, 10, 999), 1, 50)):
        work, seconds = "energy, {0} + {0} rows, {1} columns, {2} permutations".format(*size), ours(*size, repeats)
        report(work, seconds, "s")
        if size[0] == 2500:
            report("the same, against the yardstick", seconds / yardstick(5000, 20, 999), "times as long", at_most=0.35)
        report("the same, against pted", theirs(*size, repeats) / seconds, "times as fast", at_least=factor)
    x, y = normal_samples(500, 10)
    seconds = ours(500, 10, 49)
    peers = {
        "dcor": lambda: dcor.homogeneity.energy_test(x, y, num_resamples=49),
        "hyppo": lambda: Energy().test(x, y, reps=49, auto=False),
    }
    for name, call in peers.items():
        work = f"energy, 500 + 500 rows, 10 columns, 49 permutations, against {name}"
        report(work, best_time(call, 1) / seconds, "times as fast")
    whole, stopped = (ours(1000, 10, 9999, 3, early_stop=stop) for stop in (False, True))
    report("early_stop under the null, 1000 + 1000 rows, 9999 permutations", whole / stopped, "times as fast")


def start_up():
    for work, line in {
        "import simframe": ["-c", "import simframe"],
        "simframe find": ["-m", "simframe", "find"],
    }.items():
        run = partial(subprocess.run, [sys.executable, *line], check=True, capture_output=True)
        report(f"`{work}`, whole process", best_time(run), "s", at_most=0.5)
    script = "import numpy, simframe, time; x = numpy.random.rand(2, 5000, 20); start = time.perf_counter()\n"
    script += "simframe.find(*x); print(time.perf_counter() - start)"
    seconds = float(subprocess.run([sys.executable, "-c", script], check=True, capture_output=True).stdout)
    report("first `find` on 10,000 rows of 20 columns", seconds, "s", at_most=1)


def growth():
    """The first two panels are the timing experiments of the efficient-permutation paper."""
    panels = {
        "rows in each sample (500 columns, B = 200)": {n: (n, 500, 200) for n in range(100, 1001, 100)},
        "columns (200 + 200 rows, B = 200)": {p: (200, p, 200) for p in range(200, 2001, 200)},
        "permutations (500 + 500 rows, 10 columns)": {b: (500, 10, b) for b in (100, 300, 1000, 3000, 10_000)},
    }
    timers = {
        "pted": theirs,
        "simframe energy": ours,
        "simframe cross-energy (no permutations)": lambda n, p, _: ours(n, p, None, method="cross-energy"),
    }
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    for axes, (label, sizes) in zip(figure.subplots(1, 3, sharey=True), panels.items(), strict=True):
        for name, timer in timers.items():
            axes.loglog(list(sizes), [timer(*size) for size in sizes.values()], "o-", label=name, markersize=3)
        axes.set_xticks(list(sizes)[::3] if len(sizes) > 5 else list(sizes))
        axes.xaxis.set_major_formatter("{x:.0f}")
        axes.tick_params(axis="x", which="minor", labelbottom=False)
        axes.set_xlabel(label)
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("seconds")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(Path(__file__).parents[2] / "docs" / "speed.png", dpi=100)


if __name__ == "__main__":
    targets()
    start_up()
    growth()
