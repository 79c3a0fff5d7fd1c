import numpy as np
import pytest
from scipy.stats import binom

import simframe
from simframe_omnibus import bundles

REPLICATES = 150
SITES = np.repeat([0, 1, 2, 0, 1, 2], [16, 4, 5, 3, 15, 7])
NULLS = {
    "plain": lambda rng: (rng.normal(size=(50, 3)), (25, 25), None),
    "tied": lambda rng: (rng.integers(3, size=(60, 2)), (20, 40), None),
    "unbalanced": lambda rng: (rng.lognormal(size=(70, 4)), (67, 3), None),
    "stratified": lambda rng: ((rng.normal(size=(50, 2)) + 2) * (1 + SITES[:, None]), (25, 25), SITES),
    "three wide samples": lambda rng: (rng.normal(size=(24, 30)), (1, 8, 15), None),
    "clustered": lambda rng: (rng.normal(size=(60, 2)) + 30 * rng.integers(2, size=(60, 2)), (25, 35), None),
}


def assert_level(draw, path):
    pvalues = []
    for seed in range(REPLICATES):
        rows, sizes, strata = draw(np.random.default_rng([seed, 1]))
        samples = np.split(rows, np.cumsum(sizes)[:-1])
        pvalues.append(simframe.compare(*samples, strata=strata, path=path, n_resamples=39, rng=seed, workers=1).pvalue)
    for level in (0.05, 0.2, 0.5):
        low, high = binom.interval(0.999, REPLICATES, level)
        assert low <= np.count_nonzero(np.array(pvalues) <= level) <= high


@pytest.mark.parametrize(("null", "path"), [*((null, "exact") for null in NULLS), ("tied", "large-sample")])
def test_level(null, path):
    assert_level(NULLS[null], path)


def test_level_of_bundles_from_sorted_and_tied_rows_in_strata(monkeypatch):
    for name, value in {"_FEWEST": 30, "_FEWEST_IN_SAMPLE": 5, "_MOST_LEFT_OVER": 0.2}.items():
        monkeypatch.setattr(bundles, name, value)

    def draw(rng):
        cells = [rng.normal(3 * site, size=(count, 2)).round() for site, count in ((0, 50), (1, 13), (0, 22), (1, 41))]
        rows = np.vstack([cell[np.argsort(cell[:, 0])] for cell in cells])
        return rows, (63, 63), np.repeat([0, 1, 0, 1], [50, 13, 22, 41])

    assert_level(draw, "large-sample")
