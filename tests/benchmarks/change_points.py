"""`changes` beside changeforest on 10,000 rows, and beside the default test on a million."""

import numpy as np
from changeforest import changeforest
from harness import best_time, report, time_and_peak

import simframe

N_COLUMNS = 20


def log(n_rows, *, changed=True):
    """Four changes: three levels move and return, three spreads grow, and two columns become correlated."""
    values = np.random.default_rng(0).normal(size=(n_rows, N_COLUMNS))
    fifth = n_rows // 5
    if changed:
        values[fifth : 2 * fifth, :3] += 0.5
        values[3 * fifth :, 5:8] *= 1.5
        values[4 * fifth :, 10] = 0.6 * values[4 * fifth :, 10] + 0.8 * values[4 * fifth :, 11]
    return values


def search(n_rows):
    found = [change.position for change in simframe.changes(log(n_rows), rng=0)]
    assert all(np.abs(np.subtract(found, fifth * n_rows // 5)).min() < 100 for fifth in range(1, 5)), found


def default_test(n_rows):
    simframe.compare(*np.split(log(n_rows), 2), rng=0)


if __name__ == "__main__":
    for changed, name in ((True, "four changes"), (False, "no change")):
        values = log(10_000, changed=changed)
        ours = best_time(lambda values=values: simframe.changes(values, rng=0), 2)
        theirs = best_time(lambda values=values: changeforest(values), 1, warm_up=False)
        report(f"10,000 rows, {name}: {ours:.3g} s", theirs / ours, "times as fast as changeforest", at_least=5)
    (seconds, peak), (usual, _) = time_and_peak(search, 1_000_000), time_and_peak(default_test, 1_000_000)
    report(f"1,000,000 rows, four changes: {seconds:.3g} s", seconds / usual, "times the default test", at_most=5)
    report("the same, with the table", peak, "GB", at_most=2)
