"""Workers, batches, tiles, precision and memory change the cost and never the answer."""

import os
import time
import tracemalloc

import numpy as np
import pytest

import simframe
from simframe._engine import runner, screening, tiles
from simframe._engine.schemes import Layout
from simframe._engine.schemes import permutations as scheme_of
from simframe.plugin import euclidean_distances


def samples(n_rows=150, digits=1, seed=0):
    x, y = np.random.default_rng(seed).normal(size=(2, n_rows, 4)).round(digits)
    return x[: n_rows * 3 // 4], y


@pytest.mark.parametrize("method", ["energy", "mmd", "friedman-rafsky", "omnibus"])
@pytest.mark.parametrize("setting", [{"workers": 2}, {"batch": 13}, {"memory_limit": "4MB"}])
def test_a_seeded_pvalue_ignores_the_resources(method, setting):
    usual = {"method": method, "rng": 0, "n_resamples": 199, "workers": 1}
    first, second = (simframe.compare(*samples(), **usual | extra) for extra in ({}, setting))
    assert first.pvalue == second.pvalue
    assert first.null_distribution == pytest.approx(second.null_distribution, rel=1e-9)


def test_threads_give_the_very_same_null_distribution_with_no_stream_drawn_twice():
    one, two = (simframe.compare(*samples(700, 6), method="energy", rng=0, workers=n).null_distribution for n in (1, 2))
    assert np.array_equal(one, two)
    assert len(set(one)) == len(one)


def test_tile_size_is_invisible(monkeypatch):
    x, y = np.split(np.random.default_rng(0).normal(size=(18, 5)), [7])
    whole = simframe.compare(x, y, method="mmd", rng=0)
    for side in range(1, 21):
        monkeypatch.setattr(tiles, "_SIDE", side)
        tiled = simframe.compare(x, y, method="mmd", rng=0)
        assert (tiled.statistic, tiled.pvalue) == (pytest.approx(whole.statistic, rel=1e-12), whole.pvalue)


AWKWARD = {
    "continuous": lambda rng: rng.normal(size=(400, 4)),
    "binary": lambda rng: rng.integers(2, size=(400, 1)) * 0.1,
    "outlier": lambda rng: np.vstack([rng.normal(size=(399, 3)), [1e7, 0, 0]]),
    "huge": lambda rng: rng.normal(size=(400, 3)) * 1e60,
    "constant": lambda rng: np.ones((400, 2)),
}


@pytest.mark.parametrize("kind", AWKWARD)
@pytest.mark.parametrize("method", ["energy", "mmd", "biswas-ghosh"])
def test_single_precision_changes_no_pvalue(method, kind, monkeypatch):
    for seed in range(3):
        x, y = np.split(AWKWARD[kind](np.random.default_rng(seed)), [130 + 70 * seed])
        monkeypatch.setattr(screening, "_FEWEST_ROWS", 10**9)
        double = simframe.compare(x, y, method=method, rng=seed)
        monkeypatch.setattr(screening, "_FEWEST_ROWS", 0)
        single = simframe.compare(x, y, method=method, rng=seed)
        assert (single.pvalue, single.statistic) == (double.pvalue, pytest.approx(double.statistic, rel=1e-6))
        if kind == "continuous":
            assert not np.array_equal(single.null_distribution, double.null_distribution)


@pytest.mark.parametrize("kind", AWKWARD)
def test_single_precision_stays_within_its_bound(kind):
    weights = euclidean_distances(AWKWARD[kind](np.random.default_rng(0))).weights()
    labellings = scheme_of(Layout((170, 230), seed=0)).draw(0, 300)
    exact, (rough, bounds) = weights.block_sums(labellings), weights.form.rough_block_sums(labellings.compact())
    errors = np.abs(rough.totals - exact.totals).max(axis=(1, 2))
    assert (errors <= bounds + 1e-13 * exact.totals.sum(axis=(1, 2))).all()
    assert (bounds <= 1e-4 * exact.totals.sum(axis=(1, 2))).all()


@pytest.mark.parametrize("method", ["energy", "mmd"])
def test_memory_stays_under_the_limit(method):
    x, y = samples(2000, 6)
    unlimited = simframe.compare(x, y, method=method, rng=0, n_resamples=19)
    tracemalloc.start()
    limited = simframe.compare(x, y, method=method, rng=0, n_resamples=19, memory_limit="16MB")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 16e6 < 8 * 3500**2
    assert (limited.statistic, limited.pvalue) == (pytest.approx(unlimited.statistic), unlimited.pvalue)


def test_what_cannot_fit_is_refused_before_allocating():
    x, y = np.zeros((2, 500_000, 1))
    with pytest.raises(simframe.InputError, match=r"would need .* GB.*Methods that take this data"):
        simframe.compare(x, y, method="energy", distance=lambda u, v: 0.0)


def test_refits_move_to_processes_and_give_the_same_answer(monkeypatch, tmp_path):
    def slow_gap(x, y):
        (tmp_path / str(os.getpid())).touch()
        time.sleep(0.02)
        return abs(x.mean() - y.mean())

    simframe.register(slow_gap)
    monkeypatch.setattr(runner, "_SECONDS_TO_START_PROCESSES", 0)
    one, two = (simframe.compare(*samples(), method="slow-gap", rng=0, n_resamples=30, workers=n) for n in (1, 2))
    assert np.array_equal(one.null_distribution, two.null_distribution)
    assert len(list(tmp_path.iterdir())) > 1
    options = {"n": 5, "method": "slow-gap", "n_resamples": 4, "replicates": 8, "rng": 0}
    one, two = (simframe.power(lambda rng, n: rng.normal(size=(2, n)), workers=n, **options) for n in (1, 2))
    assert np.array_equal(one.pvalues, two.pvalues)
