"""`baseline` beside reading its rows, a day's `watch` beside starting up, and how both grow."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import best_time, report

import simframe
from simframe.plugin import Job

N_DAYS = 100
DAYS = {"by": "day", "every": "day", "rng": 0}


def log(n_rows, n_columns, n_days=N_DAYS):
    """A fifth of the columns are categories, and each column goes with the one before it."""
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(n_columns + 1, n_rows))
    values = (noise[1:] + noise[:-1]).round(3)
    levels = list("abcdefgh")
    columns = {
        f"x{number}": own if number % 5 else pd.Categorical.from_codes(np.digitize(own, np.arange(-3, 4) / 2), levels)
        for number, own in enumerate(values)
    }
    return pd.DataFrame({"day": pd.date_range("2024-01-01", periods=n_days).repeat(n_rows // n_days), **columns})


def read(path):
    """Reading and typing the rows, as any command does before its work."""
    Job.of("baseline", {"by": "day"}).read([path], lenient=True)


def run(*arguments):
    assert subprocess.run([sys.executable, *map(str, arguments)], capture_output=True).returncode <= 1


def against_reading(folder):
    rows = log(1_000_000, 20)
    rows.to_parquet(folder / "log.parquet")
    from pyarrow import csv, parquet

    csv.write_csv(parquet.read_table(folder / "log.parquet"), folder / "log.csv")
    for name in ("log.csv", "log.parquet"):
        reading = best_time(partial(read, folder / name), 2)
        seconds = best_time(partial(simframe.baseline, folder / name, **DAYS), 2, warm_up=False)
        report(f"A baseline of 1,000,000 x 20 from {name}: {seconds:.2g} s", seconds / reading, "times reading", 3)
    simframe.baseline(rows, **DAYS).save(folder / "baseline.json")
    report("Its file, for 100 windows", (folder / "baseline.json").stat().st_size / 1e6, "MB", at_most=1)

    rows[:10_000].to_csv(folder / "today.csv", index=False)
    start = best_time(partial(run, "-c", "import pandas, simframe.plugin"), 3)
    watch = best_time(partial(run, "-m", "simframe", "watch", folder / "baseline.json", folder / "today.csv"), 3)
    report(f"A day's watch of 10,000 x 20: {watch:.2g} s", watch - start, "s more than importing", at_most=1)


def seconds_for(n_rows, n_columns):
    rows = log(n_rows, n_columns)
    return best_time(lambda: simframe.baseline(rows, **DAYS).watch(rows[: n_rows // N_DAYS]), 1, warm_up=False)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        against_reading(Path(temporary))
    small, large = seconds_for(200_000, 20), seconds_for(2_000_000, 20)
    report(f"Baseline and watch, 2,000,000 rows against 200,000: {large:.2g} s", large / small, "times", at_most=13)
    narrow, wide = seconds_for(20_000, 100), seconds_for(20_000, 1000)
    report(f"Baseline and watch, 1000 columns against 100: {wide:.2g} s", wide / narrow, "times", at_most=13)
