import random
from collections import Counter

import numpy as np
import pytest
from scipy import stats

import simframe
from simframe._engine.schemes import Layout
from simframe._engine.schemes import permutations as scheme_of
from simframe.plugin import Scores, adjust_pvalues


def energy(*samples, **keywords):
    return simframe.compare(*samples, **{"method": "energy", "rng": 0, **keywords})


def normal(seed=0, sizes=(30, 40), columns=3, shift=0.0):
    rng = np.random.default_rng(seed)
    return [rng.normal(size=(size, columns)) + shift * number for number, size in enumerate(sizes)]


def test_pvalue_is_never_zero():
    result = energy(*normal(shift=50), n_resamples=99)
    assert (result.pvalue, result.n_resamples, len(result.null_distribution)) == (0.01, 99, 99)


def test_few_labellings_are_enumerated_with_a_warning():
    with pytest.warns(simframe.SimframeWarning, match="could not have rejected"):
        result = energy([0, 1, 2], [10, 11, 12])
    assert (result.pvalue, result.enumerated, len(result.null_distribution)) == (2 / 20, True, 20)


def test_enumeration_agrees_with_scipy():
    x, y = (sample[:, 0] for sample in normal(1, (5, 6), shift=0.7))
    exact = stats.permutation_test((x, y), stats.energy_distance, n_resamples=np.inf, alternative="greater")
    assert energy(x, y).pvalue == pytest.approx(exact.pvalue)


@pytest.mark.parametrize("n_resamples", [99, 999])
@pytest.mark.parametrize("method", ["energy", "mmd"])
def test_ties_count(method, n_resamples):
    assert energy([0] * 5, [0] * 4 + [0.7], method=method, n_resamples=n_resamples).pvalue == 1


@pytest.mark.parametrize("method", ["energy", "mmd", "friedman-rafsky", "omnibus"])
def test_constant_and_separated_data(method):
    assert energy([1] * 6, [1] * 6, method=method).pvalue == 1
    assert energy([3] * 6, [8] * 6, method=method).pvalue < 0.05
    assert simframe.compare(*normal(shift=50), method=method).pvalue <= 0.002


def test_zero_resamples_give_no_pvalue():
    assert energy(*normal(), n_resamples=0).pvalue is None


def test_pooled_null_holds_its_level_at_very_unequal_sizes():
    rate = simframe.power(
        lambda rng, n: normal(rng, (200, 20)), n=1, method="energy", n_resamples=39, replicates=400, rng=0
    )
    assert 0.02 <= rate.power <= 0.08


@pytest.mark.parametrize("strata", [None, np.array([0, 1, 0, 1, 1, 0])])
@pytest.mark.parametrize("sizes", [(2, 4), (2, 2, 2)])
def test_permutations_are_uniform_over_the_enumerated_ones(sizes, strata):
    design = scheme_of(Layout(sizes, seed=3), strata)
    every = set(map(bytes, design.listed(0, design.count(999)).labels))
    drawn = Counter(map(bytes, design.draw(1, 9001).labels))
    assert set(drawn) == every
    assert len(every) == design.count(999)
    assert stats.chisquare(list(drawn.values())).pvalue > 0.001


def test_equal_keys_at_a_cut_are_drawn_again(monkeypatch):
    words = Layout.random_words
    monkeypatch.setattr(Layout, "random_words", lambda *arguments: words(*arguments) & np.uint64(0x0000000300000003))
    labels = scheme_of(Layout((3, 2, 4), seed=0)).draw(0, 500).labels
    assert (np.sort(labels, axis=1) == [0, 0, 0, 1, 1, 2, 2, 2, 2]).all()


def test_tables_of_cells_follow_the_hypergeometric_law():
    cells = np.array([0, 1, 1, 2, 0, 0, 1, 2, 2, 2])
    counts = scheme_of(Layout((4, 6), seed=0, cells=cells)).draw(1, 2001).counts(0)
    assert counts.mean(axis=0) == pytest.approx([1.2, 1.2, 1.6], abs=0.07)
    assert counts[:, 2].var() == pytest.approx(stats.hypergeom(10, 4, 4).var(), rel=0.1)


def test_strata_remove_a_confounder_and_keep_power():
    def confounded(shift):
        def draw(rng, n):
            site = np.concatenate([rng.random(n) < 0.2, rng.random(n) < 0.8])
            rows = rng.normal(size=2 * n) + 3 * site
            return {"samples": [rows[:n], rows[n:] + shift], "strata": site}

        return simframe.power(draw, n=40, method="energy", n_resamples=39, replicates=200, rng=0).power

    assert confounded(0) <= 0.09
    assert confounded(1.2) >= 0.8


def test_pairs_as_strata_enumerate_the_sign_flips():
    result = energy(np.arange(6.0), np.arange(6.0) + 20, strata=[*range(6), *range(6)])
    assert (result.n_resamples, result.pvalue) == (64, 2 / 64)


def test_seeds():
    samples = normal()
    states = np.random.get_state()[1].copy(), random.getstate()  # noqa: NPY002
    drawn = energy(*samples, rng=None)
    assert np.array_equal(energy(*samples, rng=drawn.seed).null_distribution, drawn.null_distribution)
    first, again = (energy(*samples, rng=np.random.default_rng(5)) for _ in range(2))
    assert first.to_dict() == again.to_dict()
    assert not np.array_equal(energy(*samples, rng=0).null_distribution, energy(*samples, rng=1).null_distribution)
    assert np.array_equal(states[0], np.random.get_state()[1])  # noqa: NPY002
    assert states[1] == random.getstate()


def test_early_stop_is_besag_and_cliffords_rule():
    samples = normal(2)
    full, stopped = energy(*samples), energy(*samples, early_stop=True)
    used = np.flatnonzero(full.null_distribution >= full.statistic)[19] + 1
    assert (stopped.n_resamples, stopped.pvalue) == (used, 20 / used)
    apart = normal(2, shift=0.7)
    assert energy(*apart, early_stop=True).pvalue == energy(*apart).pvalue


@pytest.mark.parametrize("method", ["energy", "omnibus"])
def test_early_stop_is_valid_and_cheaper(method):
    results = [energy(*normal(seed, (12, 15)), method=method, rng=seed, early_stop=True) for seed in range(150)]
    for level, most in ((0.05, 0.1), (0.3, 0.41), (0.6, 0.71)):
        assert np.mean([result.pvalue <= level for result in results]) <= most
    assert np.mean([result.n_resamples for result in results]) < 300


def test_infinite_scores_and_randomised_ties():
    scores = Scores(np.array([[np.inf], [np.inf], [1.0], [-np.inf]]), np.zeros(1))
    assert (scores.pvalue(), scores.pvalue(tail="lower"), scores.pvalue(tie_weight=0.5)) == (0.5, 1, 0.25)
    assert scores.pvalues().tolist() == [0.5, 0.5, 0.75, 1]


def test_adjustments():
    pvalues = [0.04, 0.01, 0.03, 0.5]
    assert adjust_pvalues(pvalues) == pytest.approx([0.09, 0.04, 0.09, 0.5])
    assert adjust_pvalues(pvalues, "bonferroni") == pytest.approx([0.16, 0.04, 0.12, 1])
    assert adjust_pvalues(pvalues, "benjamini_hochberg") == pytest.approx(stats.false_discovery_control(pvalues))
