import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import simframe

PATHS = ["exact", "large-sample"]
BY_DISTANCE = {"location", "spread", "shape", "local structure"}


def run(*samples, **keywords):
    return simframe.compare(*samples, **{"rng": 0, "n_resamples": 199, "workers": 1, **keywords})


def normal(seed, *shape):
    return np.random.default_rng(seed).normal(size=shape)


def mixed_table(seed, n_rows):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "number": rng.normal(size=n_rows),
            "count": rng.poisson(2, n_rows).astype(float),
            "gappy": np.where(rng.random(n_rows) < 0.2, np.nan, rng.normal(size=n_rows).round(1)),
            "colour": rng.permutation(np.resize(["red", "green", "blue"], n_rows)),
            "code": rng.integers(60, size=n_rows).astype(str).astype(object) + "x",
            "grade": pd.Categorical.from_codes(rng.integers(3, size=n_rows), ["low", "mid", "high"], ordered=True),
            "flag": rng.random(n_rows) < 0.3,
            "day": pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(99, size=n_rows), "D"),
            "constant": 7.0,
        }
    )


def assert_same_answer(first, second):
    assert first.pvalue == second.pvalue
    assert first.details["components"] == second.details["components"]
    assert first.null_distribution == pytest.approx(second.null_distribution, abs=1e-8)
    assert first.estimate == pytest.approx(second.estimate)


@pytest.mark.parametrize("path", PATHS)
def test_units_offsets_and_level_names_change_nothing(path):
    def recoded(table):
        return table.assign(
            number=table.number * 1e200,
            count=table["count"] * 0.37 + 1e3,
            gappy=table.gappy * 1e-200,
            colour=table.colour.map({"red": "a", "green": "c", "blue": "b"}),
            code=table.code.str[::-1],
        )

    x, y = mixed_table(0, 150), mixed_table(1, 180)
    assert_same_answer(*(run(*pair, nan_policy="keep", path=path) for pair in ((x, y), map(recoded, (x, y)))))


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("resources", [{"workers": 2}, {"batch": 7}, {"memory_limit": "2MB"}])
def test_resources_change_nothing(path, resources):
    samples = [mixed_table(seed, size) for seed, size in enumerate((150, 90, 60))]
    keywords = {"nan_policy": "keep", "path": path, "strata": np.arange(300) % 4, "n_resamples": 39}
    assert_same_answer(run(*samples, **keywords), run(*samples, **keywords, **resources))


def test_threads_change_nothing_on_many_rows():
    x, y = normal(0, 2, 5001, 3).round(2)
    alone, threaded = run(x, y, n_resamples=39), run(x, y, n_resamples=39, workers=2, batch=16)
    assert_same_answer(alone, threaded)
    assert alone.details["path"] == "large-sample"
    assert run(x[:50], y[:50]).details["path"] == "exact"


@pytest.mark.parametrize("digits", [0, 8])
def test_every_labelling_would_get_its_place_in_the_null_distribution(digits):
    """This is exactness: what is prepared is the same whichever labelling is observed, in whatever row order."""
    rows = normal(1, 9, 3).round(digits)
    reference = np.sort(run(rows[:4], rows[4:]).null_distribution)
    for seed in range(10):
        shuffled = np.random.default_rng(seed).permutation(rows)
        result = run(shuffled[:4], shuffled[4:])
        assert np.sort(result.null_distribution) == pytest.approx(reference)
        assert result.pvalue == pytest.approx(np.mean(reference >= result.statistic - 1e-8))


@pytest.mark.parametrize("path", PATHS)
def test_ties_count(path):
    assert run([1] * 6, [1] * 6, path=path).pvalue == 1
    assert run([0] * 5, [0] * 4 + [0.7], path=path).pvalue == 1
    assert run([1], [2], path=path).pvalue == 1
    assert run([0, 1, 2], [10, 11, 12], path=path).pvalue == pytest.approx(2 / 20)
    assert run([3] * 6, [8] * 6, path=path, n_resamples=999).pvalue == pytest.approx(2 / 924)


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("n_resamples", [19, 199, 1999])
@pytest.mark.parametrize(("sizes", "columns"), [((30, 30), 1), ((8, 200), 4), ((15, 15), 400), ((20, 25, 20), 3)])
def test_clear_differences_reach_the_least_pvalue(sizes, columns, n_resamples, path):
    first, *others = (np.exp(normal(seed, size, columns)) for seed, size in enumerate(sizes))
    assert run(first + 9, *others, n_resamples=n_resamples, path=path).pvalue == 1 / (n_resamples + 1)


def test_one_row_can_stand_out():
    assert run(normal(0, 99, 3), [[9, 9, 9]]).pvalue == pytest.approx(1 / 100)


def turned(rows):
    return rows @ np.linalg.cholesky([[1, 0.8], [0.8, 1]]).T


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize(
    ("change", "found", "spared"),
    [
        (lambda rows: rows + 0.7, "location", ["spread", "dependence"]),
        (lambda rows: rows * 2, "spread", ["location"]),
        (turned, "dependence", ["location", "single columns"]),
    ],
)
def test_components_say_what_differs(change, found, spared, path):
    x, y = normal(2, 2, 200, 2)
    result = run(x, change(y), path=path)
    components = result.details["components"]
    assert components[found] == result.pvalue == min(components.values()) == 1 / 200
    assert all(components[name] > 0.05 for name in spared)


def test_fine_structure_within_clusters_is_found():
    x, y = normal(3, 2, 150, 2)
    centres = 30 * np.random.default_rng(3).integers(4, size=(2, 150, 2))
    assert run(x + centres[0], turned(y) + centres[1]).details["components"]["local structure"] == 1 / 200


@pytest.mark.parametrize("path", PATHS)
def test_slight_noise_on_collinear_columns_is_found(path):
    x, y = normal(4, 2, 80, 2) @ normal(5, 2, 6)
    assert run(x + 1e-3 * normal(6, 80, 6), y + 2e-3 * normal(7, 80, 6), path=path).pvalue == 1 / 200


@pytest.mark.parametrize("path", PATHS)
def test_a_change_in_missingness_is_found(path):
    x, y = normal(8, 2, 150, 4)
    x[:5, 0] = y[:45, 0] = x[:, 3] = y[:, 3] = np.nan
    assert run(x, y, nan_policy="keep", path=path).pvalue == 1 / 200


@pytest.mark.parametrize("path", PATHS)
def test_a_change_that_only_three_columns_together_show_is_found(path):
    x, y = normal(15, 2, 300, 8)
    y[:, 2] = 0.8 * y[:, 2] + 0.6 * np.sign(y[:, 0] * y[:, 1])
    assert run(x, y, path=path).details["components"]["dependence"] == 1 / 200


def test_a_tight_cluster_of_a_few_rows_is_found_among_many():
    x, y = normal(19, 2, 1500, 20)
    y[:25] = 0.8 * x[0] + 0.3 * y[:25]
    assert run(x, y).details["components"]["local structure"] == 1 / 200


def test_slight_skew_in_many_columns_is_found():
    skewed = np.random.default_rng(16).gamma(16, size=(150, 30)) / 4 - 4
    assert run(normal(16, 150, 30), skewed * (-1) ** np.arange(30)).details["components"]["shape"] == 1 / 200


def test_a_new_category_in_eight_rows_is_found():
    x, y = (mixed_table(seed, 200)[["number", "count", "colour"]] for seed in (17, 18))
    y.loc[:7, "colour"] = "mauve"
    assert run(x, y, n_resamples=999).details["components"]["single columns"] < 0.03


def test_strata_remove_a_confounder_and_keep_the_power():
    site = np.repeat([0, 1, 0, 1], [80, 20, 20, 80])
    rows = normal(9, 200, 3) + 5 * site[:, None]
    assert run(rows[:100], rows[100:]).pvalue == 1 / 200
    assert run(rows[:100], rows[100:], strata=site).pvalue > 0.05
    assert run(rows[:100], rows[100:] - 0.8, strata=site).pvalue == 1 / 200


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("unit", [1, 2.0**-300, 2.0**300])
def test_a_given_distance_is_all_that_is_used(path, unit):
    rows, labels = normal(10, 90, 3), np.arange(90) // 45
    rows[45:] += 0.8
    named = run(rows, by=labels, distance="manhattan", path=path)
    matrix = run(cdist(rows, rows, "cityblock") * unit, by=labels, distance="precomputed", path=path)
    assert_same_answer(named, matrix)
    assert named.details["components"].keys() == BY_DISTANCE
    assert named.pvalue == 1 / 200


@pytest.mark.parametrize("sizes", [(300, 300), (3000, 3000), (400, 12000)])
def test_effect_size_grows_neither_with_the_rows_nor_with_their_balance(sizes):
    x, y = normal(11, sizes[0], 4), normal(12, sizes[1], 4)
    assert run(x, y, null="none", n_resamples=None).estimate < 0.02
    result = run(x, y + np.array([1, 0, 0, 0]), null="none", n_resamples=None)
    assert result.estimate == pytest.approx(1 / 5, abs=0.05)
    assert result.statistic == result.estimate == result.details["effect_size"]
    assert result.details["effect"].startswith("large")


def test_effect_size_with_units_sees_a_shift_in_many_columns_and_not_the_chance_of_few_units():
    x, y = normal(20, 2, 400, 16)
    assert run(x, y + 0.25, units=np.arange(800) // 4).estimate == pytest.approx(1 / 5, abs=0.07)
    units = np.arange(80) // 10
    alike = (normal(seed, 8, 3)[units] + normal(seed + 50, 80, 3) for seed in range(20))
    assert sum(run(rows, by=units % 2, units=units).estimate > 0 for rows in alike) <= 3


def test_effect_size_of_separate_samples_is_one():
    assert run(normal(13, 100, 2), normal(14, 100, 2) + 50).estimate == pytest.approx(1, abs=0.02)


def test_rows_that_do_not_fit_are_refused():
    with pytest.raises(simframe.InputError, match="memory_limit"):
        run(*np.zeros((2, 70_000, 2)), memory_limit="10MB")
