"""`max_rows` on a Parquet folder that is too large to compare whole."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import report, time_and_peak

import simframe

ROWS_IN_A_FILE, N_COLUMNS = 1_000_000, 10


def write(folder, numbers):
    for number in numbers:
        rng = np.random.default_rng(number)
        table = pd.DataFrame(rng.normal(size=(ROWS_IN_A_FILE, N_COLUMNS - 1))).add_prefix("x")
        table.assign(arm=rng.integers(2, size=ROWS_IN_A_FILE)).to_parquet(folder / f"part-{number}.parquet")


def load(folder):
    pd.read_parquet(folder)


def compare(folder):
    assert simframe.compare(folder, by="arm", max_rows=100_000, rng=0).sizes == (100_000, 100_000)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        write(folder, range(2))
        _, small_peak = time_and_peak(compare, folder)
        write(folder, range(2, 20))
        (loading, _), (seconds, peak) = time_and_peak(load, folder), time_and_peak(compare, folder)
    report(f"20,000,000 rows of 10 columns: {seconds:.2g} s", seconds / loading, "times loading them", at_most=3)
    report("the same, its memory", peak, "GB", at_most=1)
    report("the same, over the memory for a tenth of the rows", peak / small_peak, "times", at_most=1.1)
