from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

import simframe

LABELS = np.repeat([0, 1, 2], [7, 9, 8])


def permanova(data, by=LABELS, **keywords):
    return simframe.compare(data, by=by, method="permanova", **{"rng": 0, "workers": 1, **keywords})


def dummies(codes):
    return pd.get_dummies(codes).to_numpy(float)


def hat(*columns):
    design = np.column_stack([np.ones(len(columns[0])), *columns])
    return design @ np.linalg.pinv(design, rtol=1e-10)


def gower(distances):
    centring = np.eye(len(distances)) - 1 / len(distances)
    return -centring @ distances**2 @ centring / 2


def slow_f(matrix, reduced, full):
    rest = np.eye(len(matrix)) - full
    return np.trace((full - reduced) @ matrix) / np.trace(full - reduced) / (np.trace(rest @ matrix) / np.trace(rest))


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    counts = pd.DataFrame(rng.poisson(3, size=(24, 5)), columns=list("abcde"))
    return counts.assign(depth=rng.normal(size=24) + LABELS, site=rng.choice(["x", "y", "z"], 24))


def test_agrees_with_slow_twin(table):
    counts, covariates = table[list("abcde")], (table.depth, dummies(table.site))
    matrix = gower(cdist(counts, counts, "braycurtis"))
    reduced, full = hat(*covariates), hat(*covariates, dummies(LABELS))
    result = permanova(table, covariates=["depth", "site"], distance="braycurtis", null="none")
    assert result.statistic == pytest.approx(slow_f(matrix, reduced, full))
    assert result.estimate == pytest.approx(np.trace((full - reduced) @ matrix) / np.trace(matrix))
    rows = result.details["analysis_of_variance"].values()
    assert [row["df"] for row in rows] == [3, 2, 18]
    assert sum(row["sum_of_squares"] for row in rows) == pytest.approx(np.trace(matrix))


def test_a_precomputed_matrix_in_any_order_gives_the_same(table):
    table = table.assign(group=LABELS).drop(columns="site")
    expected = permanova(table, "group", covariates="depth", distance="manhattan", null="none").statistic
    table = table.sample(frac=1, random_state=0)
    matrix = cdist(table[list("abcde")], table[list("abcde")], "cityblock")
    result = permanova(matrix, table.group.to_numpy(), covariates=table.depth.to_numpy(), distance="precomputed")
    assert result.statistic == pytest.approx(expected)


def test_offsets_units_and_repeats_of_covariates_change_nothing(table):
    table = table.drop(columns="site")
    expected = permanova(table, covariates="depth")
    table = table.assign(twice=2e-200 * table.depth, depth=table.depth + 1e6, constant=0.1)
    result = permanova(table, covariates=["depth", "twice", "constant"], batch=7, workers=2)
    assert (result.statistic, result.pvalue) == pytest.approx((expected.statistic, expected.pvalue))


@pytest.mark.parametrize("strata", [None, np.array([0, 1, 0, 1, 0, 1, 1])])
def test_null_is_the_slow_twin_on_permuted_residuals(strata):
    labels = np.array([0, 0, 1, 1, 1] if strata is None else [0, 0, 0, 1, 1, 1, 1])
    n, rng = len(labels), np.random.default_rng(1)
    rows, covariate = rng.normal(size=(n, 4)), rng.normal(size=n)
    matrix, reduced, full = gower(cdist(rows, rows, "cityblock")), hat(covariate), hat(covariate, labels)
    if strata is None:
        kept, orders = reduced, map(list, permutations(range(n)))
    else:
        kept = hat(covariate, strata)
        within = product(permutations([0, 2, 4]), permutations([1, 3, 5, 6]))
        orders = (np.array(first + second)[[0, 3, 1, 4, 2, 5, 6]] for first, second in within)
    moves = (kept + (np.eye(n) - kept)[order] for order in orders)
    slow = np.array([slow_f(move @ matrix @ move.T, reduced, full) for move in moves])
    result = permanova(rows, labels, covariates=covariate, strata=strata, distance="manhattan", n_resamples=1999)
    assert result.statistic == pytest.approx(slow[0])
    gaps = np.abs(result.null_distribution[:, None] - slow)
    assert gaps.min(axis=0).max() < 1e-9
    assert gaps.min(axis=1).max() < 1e-9


@pytest.mark.parametrize(("role", "n_strata"), [(None, 1), ("strata", 4), ("units", 16)])
def test_level_and_power_with_a_covariate_that_follows_samples_and_strata(role, n_strata):
    def rate(effect, count):
        rejected = 0
        for seed in range(count):
            rng = np.random.default_rng(seed)
            labels, strata = np.arange(32) % 2, np.arange(32) * n_strata // 32
            of_strata = rng.normal(size=(n_strata, 3))[strata]
            covariate = 1.5 * labels + of_strata[:, 0] + rng.normal(size=32)
            rows = rng.normal(size=(32, 3)) + 5 * of_strata + 2 * covariate[:, None]
            rows[:, 1] += effect * labels
            design = {role: strata} if role else {}
            rejected += permanova(rows, labels, covariates=covariate, n_resamples=19, rng=seed, **design).pvalue <= 0.05
        return rejected / count

    assert rate(0, 120) <= 0.1
    assert rate(8, 10) >= 0.8


@pytest.mark.parametrize("of_units", [[0, 0, 1, 1, 2, 2], [0, 0, 0, 1, 1, 1]])
def test_null_with_units_of_several_rows_is_the_slow_twin_on_every_labelling(of_units):
    rng, units = np.random.default_rng(2), np.repeat(np.arange(6), [1, 3, 2, 4, 2, 3])
    rows, depth, batch = rng.normal(size=(15, 3)), rng.normal(size=15), np.array([0, 1, 0, 1, 0, 1])[units]
    matrix, reduced = gower(cdist(rows, rows, "cityblock")), hat(depth, batch)

    def slow(labels):
        full = hat(depth, batch, dummies(np.array(labels)[units]))
        return slow_f(matrix, reduced, full) if np.trace(full - reduced) > 0.5 else 0

    table = pd.DataFrame(rows).assign(depth=depth, batch=batch)
    keywords = {"covariates": ["depth", "batch"], "units": units, "distance": "manhattan"}
    result = permanova(table, np.array(of_units)[units], **keywords)
    assert result.statistic == pytest.approx(slow(of_units))
    assert result.estimate == pytest.approx(
        permanova(table, np.array(of_units)[units], null="none", **keywords).estimate
    )
    within_batches = {labels for labels in permutations(of_units) if sorted(labels[::2]) == sorted(of_units[::2])}
    assert np.sort(result.null_distribution) == pytest.approx(sorted(map(slow, within_batches)))
    assert any("only 6 units" in warning for warning in result.warnings)


@pytest.mark.parametrize("spanning", [False, True])
def test_level_and_power_with_a_covariate_and_units_of_several_rows(spanning):
    def rate(effect, count):
        rejected = 0
        for seed in range(count):
            rng = np.random.default_rng(seed)
            blocks = np.repeat(np.arange(20), rng.integers(1, 6, 20))
            labels, units = blocks % 2, blocks // 2 if spanning else blocks
            age = labels + rng.normal(size=20)[blocks]
            rows = rng.normal(size=(len(blocks), 2)) + rng.normal(size=(20, 2))[blocks] + 2 * age[:, None]
            table = pd.DataFrame(rows + effect * labels[:, None]).assign(age=age, donor=[f"d{unit}" for unit in units])
            roles = {"units": "donor", "covariates": ["age", "donor"] if spanning else "age"}
            rejected += permanova(table, labels, n_resamples=19, rng=seed, **roles).pvalue <= 0.05
        return rejected / count

    assert rate(0, 80) <= 0.1
    assert rate(4, 10) >= 0.8


def test_covariates_that_explain_the_rows_leave_nothing_to_find(table):
    result = permanova(np.outer(table.depth, [1, 3]), covariates=table.depth)
    assert (result.statistic, result.estimate, result.pvalue) == (0, 0, 1)


def test_samples_that_the_covariates_partly_explain_lose_degrees_of_freedom(table):
    result = permanova(table[list("abcde")], covariates=LABELS == 0, null="none")
    assert result.details["analysis_of_variance"]["samples"]["df"] == 1
    assert "1 of 2 degrees of freedom" in result.warnings[-1]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"covariates": np.array(["u", "v", "w"])[LABELS]}, "explain the samples fully"),
        ({"covariates": "depth", "units": np.arange(24) % 4}, "and the units too if they span samples"),
        ({"covariates": [f"level {i % 23}" for i in range(24)]}, "fit all 24 rows"),
        (
            {"by": LABELS > 0, "covariates": (LABELS > 0) + np.arange(24) % 2, "strata": np.arange(24) % 2},
            "Within the strata or units",
        ),
    ],
)
def test_designs_that_cannot_be_tested_are_refused(table, keywords, message):
    with pytest.raises(simframe.InputError, match=message):
        permanova(table.drop(columns="site"), **keywords)


def test_a_negative_residual_sum_of_squares_is_refused(table):
    with pytest.raises(simframe.InputError, match="negative sum of squares"):
        permanova(table[["depth"]], covariates=table.depth.to_numpy(), distance="sqeuclidean")


def test_covariates_come_from_qiime_metadata_in_any_order(pytestconfig):
    examples = pytestconfig.rootpath / "docs/examples"
    matrix, metadata = (examples / f"microbiome-{name}.tsv" for name in ("distances", "metadata"))
    distances = pd.read_csv(matrix, sep="\t", index_col=0)
    swabs = pd.read_csv(metadata, sep="\t", index_col=0).loc[distances.index]
    covariates = dummies(swabs.BodySite), swabs.DaysSinceExperimentStart
    slow = slow_f(gower(distances.to_numpy()), hat(*covariates), hat(*covariates, dummies(swabs.Subject)))
    names = ["BodySite", "DaysSinceExperimentStart"]
    result = permanova(matrix, "Subject", metadata=metadata, covariates=names, distance="precomputed", null="none")
    assert result.statistic == pytest.approx(slow)


def test_terms_agree_with_vegan(pytestconfig):
    """From vegan 2.7.5, adonis2 with by = "margin"."""
    expected = {
        "group": (2, 0.0290863646, 0.845513562),
        "depth": (1, 0.2178278052, 12.664103338),
        "site": (2, 0.0179095472, 0.520613877),
        "group:site": (4, 0.0896258730, 1.346765052),
        "group:depth": (2, 0.0317876966, 0.955316973),
    }
    path = next(pytestconfig.rootpath.glob("tests/**/covariates3.csv"))
    roles = {"covariates": ["depth", "site"], "interactions": ["site", "depth"]}
    result = permanova(path, "group", distance="braycurtis", **roles)
    terms = {row["term"]: row for row in result.details["terms"]}
    assert list(terms) == list(expected)
    for name, row in terms.items():
        assert (row["df"], row["r2"], row["f"]) == pytest.approx(expected[name], rel=1e-8)
    assert (terms["group"]["pvalue"], terms["depth"]["pvalue"]) == (result.pvalue, 0.001)


def test_the_terms_pvalues_are_those_of_a_regression_on_one_normal_column():
    rng = np.random.default_rng(3)
    labels, depth = np.arange(80) % 2, rng.normal(size=80)
    values = rng.normal(size=80) + 0.3 * depth * labels
    result = permanova(values, labels, covariates=pd.Series(depth, name="depth"), interactions="depth")
    for row, df_residual in zip(result.details["terms"], (77, 77, 76), strict=True):
        assert row["pvalue"] == pytest.approx(stats.f.sf(row["f"], 1, df_residual), abs=0.04)


def test_an_interaction_is_found_among_units_and_a_term_that_is_the_units_is_not_tested():
    rng, donor = np.random.default_rng(4), np.arange(96) // 8
    labels, dose = np.arange(96) % 2, rng.normal(size=96)
    table = pd.DataFrame({"y": rng.normal(size=96) + 2 * dose * labels, "dose": dose, "donor": donor.astype(str)})
    roles = {"covariates": ["dose", "donor"], "units": "donor", "types": {"donor": "nominal"}}
    *_, of_donor, interaction = permanova(table, labels, interactions=["dose"], **roles).details["terms"]
    assert (of_donor["df"], of_donor["pvalue"]) == (11, None)
    assert interaction["pvalue"] < 0.01


@pytest.mark.parametrize("covariates", [None, "depth"])
def test_an_interaction_needs_its_covariate(table, covariates):
    with pytest.raises(simframe.InputError, match="in covariates too"):
        permanova(table, covariates=covariates, interactions=["site"])


def test_with_categories_alone_the_null_is_every_labelling_within_them():
    labels, batch = np.array([0, 0, 0, 0, 1, 1, 1]), np.array(list("aabbabb"))
    rows = np.random.default_rng(5).normal(size=(7, 3))
    matrix, reduced = gower(cdist(rows, rows)), hat(dummies(batch))
    within = {order for order in permutations(labels) if np.array(order)[batch == "a"].sum() == 1}
    result = permanova(rows, labels, covariates=batch)
    slow = [slow_f(matrix, reduced, hat(dummies(batch), np.array(order))) for order in within]
    assert np.sort(result.null_distribution) == pytest.approx(sorted(slow))


@pytest.mark.parametrize("spelling", [list("abc"), [1, 2, 3]])
def test_batches_of_unequal_spread_raise_no_false_alarm_without_a_warning(spelling):
    batch = np.arange(90) % 3
    ill = np.arange(90) // 3 % np.array([2, 10, 10])[batch] == 0
    alarms = 0
    for seed in range(60):
        rows = np.random.default_rng(seed).normal(size=(90, 10)) * np.array([3, 1, 1])[batch, None]
        result = permanova(rows, ill, covariates=np.array(spelling)[batch], n_resamples=19, rng=seed)
        alarms += result.pvalue <= 0.05 and not any("this comparison are more spread" in w for w in result.warnings)
    assert alarms <= 6
