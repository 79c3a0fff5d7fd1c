import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit

import simframe
from simframe.testing import conformance

test_conformance = conformance("adjusted")
RUNS = 60
MOST_FALSE_ALARMS = 9
"""A level of 0.05 exceeds this in under one study of 1000."""


def compare(table, **keywords):
    return simframe.compare(table, **{"by": "arm", "n_resamples": 99, "rng": 0} | keywords)


def count_rejections(draw, runs=RUNS, **keywords):
    return sum(compare(draw(np.random.default_rng(seed)), rng=seed, **keywords).pvalue <= 0.05 for seed in range(runs))


def survey(rng, n=150):
    """One population, of which each arm draws more from another end."""
    people = rng.normal(size=5000)
    arms = []
    for arm, sign in enumerate((1, -1)):
        chances = 20 ** stats.norm.cdf(sign * people)
        rows = rng.choice(len(people), n, p=chances / chances.sum())
        income = people[rows].round(1)
        arms.append(pd.DataFrame({"arm": arm, "income": income, "owns": income > 0.5, "w": 1 / chances[rows]}))
    return pd.concat(arms, ignore_index=True)


def cohort(rng, n=300, effect=lambda age, noise: noise):
    age, site = rng.normal(size=n), rng.choice(list("abc"), n)
    arm = rng.random(n) < expit(age**2 - 1 + (site == "a"))
    noise = rng.normal(size=n)
    outcome = age**2 + (site == "a") + np.where(arm, effect(age, noise), noise)
    return pd.DataFrame({"arm": arm, "age": age, "site": site, "outcome": outcome})


def test_weights_undo_unequal_selection():
    assert count_rejections(survey, weights="w") <= MOST_FALSE_ALARMS
    assert count_rejections(survey, 5, exclude="w") == 5


def test_covariates_undo_curved_confounding():
    assert count_rejections(cohort, covariates=["age", "site"]) <= MOST_FALSE_ALARMS
    assert count_rejections(cohort, 5, columns="outcome") == 5


@pytest.mark.parametrize(
    "effect",
    [lambda age, noise: noise + 0.8, lambda age, noise: 2.5 * noise, lambda age, noise: noise + age],
    ids=["level", "spread", "cancels on average"],
)
def test_power_given_covariates(effect):
    assert count_rejections(lambda rng: cohort(rng, 400, effect), 8, covariates=["age", "site"]) >= 7


def test_a_change_of_dependence_is_found():
    first, second, noise = np.random.default_rng(0).normal(size=(3, 400))
    arm = np.arange(400) % 2
    table = pd.DataFrame({"arm": arm, "a": first, "b": np.where(arm, 0.7, -0.7) * first + 0.7 * noise})
    assert compare(table, weights=np.exp(second / 2)).pvalue == 0.01


def test_three_samples_with_categories_and_gaps():
    rng = np.random.default_rng(0)
    table = cohort(rng, 600).assign(arm=np.arange(600) % 3, w=rng.uniform(1, 3, 600))
    table["ward"] = np.where(rng.random(600) < 0.2 + 0.5 * (table.arm == 2), "east", "west")
    table.loc[::7, "outcome"] = np.nan
    result = compare(table, weights="w", covariates="age", nan_policy="keep", explain=True)
    assert (result.method, result.sizes, result.pvalue) == ("adjusted", (200, 200, 200), 0.01)
    assert result.explanation.columns[0].name == "ward"


def test_only_the_ratios_of_weights_within_a_sample_count():
    table = survey(np.random.default_rng(0))
    scaled = compare(table.assign(w=table.w * np.where(table.arm, 1e6, 1e-3)), weights="w")
    plain = compare(table, weights="w")
    assert (scaled.statistic, scaled.pvalue) == (pytest.approx(plain.statistic), plain.pvalue)


def test_effective_sizes_are_those_of_kish():
    table = survey(np.random.default_rng(0))
    expected = [own.w.sum() ** 2 / (own.w**2).sum() for _, own in table.groupby("arm")]
    assert list(compare(table, weights="w").details["effective_sizes"]) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("bad", "cause"), [(-1, "negative"), (np.nan, "missing"), (np.inf, "finite|infin")])
def test_a_bad_weight_is_refused(bad, cause):
    table = survey(np.random.default_rng(0))
    table.loc[3, "w"] = bad
    with pytest.raises(simframe.InputError, match=cause):
        compare(table, weights="w")


def test_a_sample_of_no_weight_is_refused():
    table = survey(np.random.default_rng(0))
    with pytest.raises(simframe.InputError, match=r"0|zero"):
        compare(table.assign(w=table.w * table.arm), weights="w")


def test_too_little_information_never_passes_as_no_difference():
    table = survey(np.random.default_rng(0))
    table.loc[0, "w"] = 1e6
    with pytest.raises(simframe.InputError, match="effective"):
        compare(table, weights="w")
    apart = cohort(np.random.default_rng(0))
    with pytest.raises(simframe.InputError, match="overlap"):
        compare(apart.assign(arm=apart.site == "a"), covariates=["age", "site"])


def test_other_methods_refuse_and_name_this_one():
    with pytest.raises(simframe.InputError, match=r"energy cannot honour weights.*adjusted"):
        compare(survey(np.random.default_rng(0)), weights="w", method="energy")


def test_without_the_plugin_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("SIMFRAME_DISABLE", "adjusted")
    with pytest.raises(simframe.PluginError, match="simframe install adjusted"):
        compare(survey(np.random.default_rng(0)), weights="w")


def test_an_adjusted_difference_is_that_of_the_true_model():
    table = cohort(np.random.default_rng(0), 3000, lambda age, noise: noise + 0.5)
    explanation = simframe.explain(table.sort_values("arm"), by="arm", covariates=["age", "site"], rng=0)
    (row,) = explanation.columns
    assert 0.3 < row.difference_low < 0.5 < row.difference_high < 0.7
    balance = explanation.to_frame("balance").set_index("name")
    assert abs(balance.before["site: a"]) > 0.3 > 0.05 > abs(balance.after["site: a"])


def test_the_report_is_weighted_and_shows_the_balance():
    page = compare(survey(np.random.default_rng(0)), weights="w", explain=True).render("html")
    assert all(part in page for part in ("The pictures are weighted", "income, before", "column by column"))
