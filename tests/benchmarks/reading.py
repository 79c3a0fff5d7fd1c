"""From a CSV file to the pooled table, against pandas.read_csv alone."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import best_time, report, time_and_peak

from simframe._core.job import plan_call

KINDS = ("numbers", "numbers and text", "numbers with blank lines", "numbers with missing values")


def read(path):
    plan_call(["omnibus"], {"by": "group"}).read([path])


def write(path, n_rows, kind):
    """A block of rows is repeated, which makes no difference to a parser and saves most of the writing."""
    rng, n_distinct = np.random.default_rng(0), min(n_rows, 10**5)
    table = pd.DataFrame(rng.normal(size=(n_distinct, 19)).round(6)).add_prefix("x")
    for name in table.columns[:4] if "text" in kind else ():
        table[name] = rng.choice(["north", "south", "east", "west"], n_distinct)
    if "missing" in kind:
        table.iloc[::50, 0] = table.iloc[1::50, 1] = np.nan
    groups = np.resize(["before", "after", "after"], n_distinct)
    header, *lines = table.assign(group=groups).to_csv(index=False).splitlines()
    if "blank" in kind:
        lines[::1000] = [f"{line}\n" for line in lines[::1000]]
    path.write_text(f"{header}\n" + "".join(f"{line}\n" for line in lines) * (n_rows // n_distinct))
    return path


def main():
    for kind in KINDS:
        with tempfile.TemporaryDirectory() as folder:
            tiny, small, large = (write(Path(folder, f"{n}.csv"), n, kind) for n in (50, 10**5, 10**6))
            calls = partial(read, small), partial(read, large), partial(pd.read_csv, large)
            # Taking turns spreads the machine's other work evenly.
            turns = [[best_time(call, 1, warm_up=False) for call in calls] for _ in range(12)]
            (tenth, whole, theirs), typical = np.min(turns, 0), np.median(turns, 0)
            idle, low, high = (time_and_peak(read, path)[1] for path in (tiny, small, large))
        work = f"a million rows of 20 columns, {kind}: {whole:.2g} s and {high:.2g} GB, against `pandas.read_csv`"
        report(work, whole / theirs, "times as long", at_most=1.5)
        report("the same, by the medians of the runs", typical[1] / typical[2], "times as long")
        report("the same, against a tenth of the rows", whole / tenth, "times as long")
        report("the same, memory above an idle process", (high - idle) / (low - idle), "times as much")


if __name__ == "__main__":
    main()
