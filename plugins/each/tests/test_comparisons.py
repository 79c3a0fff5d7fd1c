import json
from itertools import combinations

import jsonschema
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

import simframe
from simframe_each.comparisons import Comparisons


def sites(shifts=(0, 0, 3, 0), n=25):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(rng.normal(size=(n * len(shifts), 2)), columns=["x", "y"])
    return frame.assign(x=frame.x + np.repeat(shifts, n), site=np.repeat(list("abcdefghijkl")[: len(shifts)], n))


def each(data=None, **keywords):
    return simframe.compare_each(
        sites() if data is None else data, **{"by": "site", "rng": 0, "method": "energy"} | keywords
    )


@pytest.fixture(scope="module")
def results():
    return each()


@pytest.mark.parametrize(
    ("against", "pairs", "summary"),
    [
        ("all", list(combinations("abcd", 2)), "3 of 6 pairs differ. 'c' stands apart"),
        ("first", ["ab", "ac", "ad"], "1 of 3 samples differs from 'a': 'c'."),
        ("Previous", ["ab", "bc", "cd"], "2 of 3 samples differ from the one before: 'c', 'd'."),
        ("C", ["ca", "cb", "cd"], "3 of 3 samples differ from 'c'."),
        ("rest", [(name, "rest") for name in "abcd"], "differ from the rest"),
    ],
)
def test_each_result_is_what_compare_gives_for_its_rows(against, pairs, summary):
    frame, results = sites(), each(against=against)
    assert [result.samples for result in results] == list(map(tuple, pairs))
    assert summary in str(results)
    for result in results:
        first, second = result.samples
        rows = frame[frame.site == first], frame[frame.site != first if second == "rest" else frame.site == second]
        alone = simframe.compare(*rows, exclude="site", method="energy", rng=result.seed, **result.options)
        assert (alone.statistic, alone.pvalue) == (pytest.approx(result.statistic), result.pvalue)


def test_pvalues_are_adjusted_over_all_comparisons_and_methods():
    results = simframe.compare_each(sites(), by="site", methods=["energy", "mmd"], adjust="benjamini-hochberg", rng=0)
    assert [result.method for result in results] == ["energy", "mmd"] * 6
    expected = stats.false_discovery_control([result.pvalue for result in results])
    assert [result.adjusted_pvalue for result in results] == pytest.approx(expected)
    assert results.matrix(method="mmd").loc["a", "c"] == results[3].estimate


def test_enough_resamples_are_drawn_and_only_where_they_are_needed():
    table = each(sites([0] * 11 + [3], 15)).to_frame().set_index("second")
    assert (table.loc["l"].adjusted_pvalue < 0.01).all()
    assert (table.loc["l"].n_resamples == 6600).all()
    assert table.drop("l").n_resamples.median() < 100


def test_given_choices_are_kept():
    few = each(n_resamples=49)
    assert {result.n_resamples for result in few} == {49}
    assert "No adjusted p-value below 0.12 was possible" in few[0].warnings[-1]
    assert {result.n_resamples for result in each(early_stop=False)} == {999}
    assert {(result.null, result.n_resamples) for result in each(method="manova", null="asymptotic")} == {
        ("asymptotic", 0)
    }
    assert "No test was made" in str(each(null="none"))


def test_a_comparison_that_could_not_have_differed_is_pointed_out():
    with pytest.warns(simframe.SimframeWarning, match="In 1 of the tests, such as that of sample 1 and sample 2"):
        simframe.compare_each(*(np.arange(n) + at for n, at in [(4, 0), (4, 9), (30, 20), (4, 0)]), against="first")


def test_columns_are_typed_and_scaled_once():
    frame = sites()
    scaled = frame.assign(x=stats.zscore(frame.x, ddof=1), y=stats.zscore(frame.y, ddof=1))
    assert np.allclose(each(scale_columns=True).matrix(), each(scaled).matrix())
    frame["code"] = np.where(frame.site == "d", "n/k", np.tile(["1", "2"], 50))
    results = each(frame, types={"code": "nominal"})
    assert {result.options["distance"] for result in results} == {"gower"}


def test_a_distance_matrix_gives_what_its_rows_give(results):
    frame = sites()
    by_matrix = each(cdist(*[frame[["x", "y"]]] * 2), by=frame.site.to_numpy(), distance="precomputed")
    assert by_matrix.matrix("pvalue").equals(results.matrix("pvalue"))


def test_files_are_named_as_they_were_given(tmp_path):
    for name, rows in sites().groupby("site"):
        rows[["x", "y"]].to_csv(tmp_path / f"{name}.csv", index=False)
    results = simframe.compare_each(*sorted(tmp_path.iterdir()), against=tmp_path / "b.csv", method="energy")
    assert results.against == "b.csv"


def test_a_sample_that_is_too_small_is_listed_and_is_never_the_reference():
    with pytest.warns(simframe.SimframeWarning, match="'a' was skipped"):
        results = each(sites()[24:], against="first")
    assert [(one.name, one.reason) for one in results.skipped] == [("a", "It has only 1 row, and energy needs 2.")]
    assert [result.samples for result in results] == [("b", "c"), ("b", "d")]
    assert "skipped a: It has only 1 row" in str(results)
    assert "The first, 'a', has 3 rows where 25" in each(sites()[22:], against="first")[0].warnings[0]


def test_no_other_input_stands_in_for_the_first():
    with pytest.raises(simframe.InputError, match=r"Nothing can be compared against 'sample 1'. Each of its rows"):
        simframe.compare_each([np.nan] * 3, [1, 2, 3], [2, 3, 4], against="first", nan_policy="omit")


def test_samples_with_no_stratum_in_common_are_not_called_alike():
    frame = sites().assign(batch=np.repeat([0, 0, 1, 0], 25))
    results = each(frame, strata="batch", against="first")
    assert [result.samples[1] for result in results] == ["b", "d"]
    assert [(one.name, one.reason[:10]) for one in results.skipped] == [("c", "No stratum")]


def test_a_failed_computation_stops_the_call():
    @simframe.register
    def fragile(first, second):
        return np.nan if second.mean() > 1 else 0.0

    with pytest.raises(simframe.ComputationError, match="In comparing a and c"):
        each(sites((0, 0, 9, 0)), method="fragile", n_resamples=9)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"against": "frist"}, "Did you mean 'first'"),
        ({"every": "fortnight"}, "every must be a period"),
        ({"every": 0}, "every must be"),
        ({"adjust": "sidak"}, "no adjustment"),
        ({"methods": ["mmd"]}, "either method or methods"),
        ({"data": sites()[24:], "against": "a"}, "Nothing can be compared against 'a'. It has only 1 row"),
        ({"data": sites()[24:50]}, "Fewer than two samples"),
        ({"data": sites().assign(kind=["u", "v"] * 50), "method": "manova"}, "needs numbers"),
    ],
)
def test_refusals(keywords, words):
    with pytest.raises(simframe.InputError, match=words):
        each(**keywords)


def test_against_the_rest_a_subject_is_shuffled_over_all_its_samples():
    """Each of 4 subjects is highest in c, which happens in 1 of 3^4 ways."""
    frame = pd.DataFrame({"site": np.repeat(list("abc"), 8), "subject": np.tile(np.arange(4).repeat(2), 3)})
    frame["x"] = np.random.default_rng(0).normal(size=24) + 9 * (frame.site == "c")
    result = each(frame, units="subject", against="rest")[2]
    assert (result.enumerated, result.pvalue) == (True, pytest.approx(1 / 81))
    assert result.design["units"] == [4, 4]
    assert not any("number of rows" in message for message in result.warnings)


def test_the_chance_of_any_false_alarm_is_held():
    rng = np.random.default_rng(0)
    least = [
        simframe.compare_each(*rng.poisson(2, (4, 12)), against="first", method="energy", rng=rng)
        .to_frame()
        .adjusted_pvalue.min()
        for _ in range(100)
    ]
    assert stats.binomtest(int((np.array(least) <= 0.2).sum()), 100, 0.2, alternative="greater").pvalue > 0.01


def test_gaps_are_the_kolmogorov_smirnov_and_total_variation_distances():
    frame = sites().assign(kind=np.random.default_rng(0).choice(list("uvw"), 100))
    result, (a, c) = each(frame, against="first")[1], (frame[frame.site == name] for name in "ac")
    shares = (a.kind.value_counts() - c.kind.value_counts()).abs().sum() / 50
    expected = {name: stats.ks_2samp(a[name], c[name]).statistic for name in "xy"} | {"kind": shares}
    assert result.data["gaps"] == pytest.approx(expected, abs=1e-4)
    assert [name for name, gap in expected.items() if gap > result.data["chance_gaps"][name]] == ["x"]


def test_the_matrix_and_the_frame(results):
    matrix = results.matrix()
    assert list(matrix) == list(matrix.index) == list("abcd")
    assert matrix.equals(matrix.T)
    assert (matrix.loc["c", "b"], matrix.loc["b", "b"]) == (results[3].estimate, 0)
    assert each(against="first").matrix().isna().to_numpy().sum() == 6
    assert results.to_frame().adjusted_pvalue.tolist() == [result.adjusted_pvalue for result in results]
    with pytest.raises(simframe.InputError, match="matrix takes"):
        results.matrix("size")


def test_json_follows_its_schema_and_loads_back(root):
    results = each(sites()[24:], explain=True)
    stored = json.loads(results.render("json"))
    jsonschema.validate(stored, json.loads((root / "specs" / "comparisons.schema.json").read_text()))
    loaded = Comparisons.from_dict(stored)
    assert (loaded.skipped, loaded.against, loaded.every) == (results.skipped, "all", None)
    for format in ("text", "markdown", "csv", "json"):
        assert loaded.render(format) == results.render(format)
    assert "b and c: 1 of 2 columns differs: 'x'." in str(loaded)
    with pytest.raises(simframe.InputError, match="newer than simframe"):
        Comparisons.from_dict(stored | {"format_version": 2})
    with pytest.raises(simframe.InputError, match="not the stored results"):
        Comparisons.from_dict(stored | {"results": stored["results"][1:]})


def test_the_text_has_a_line_for_each_comparison_and_one_result_prints_in_full(results):
    assert len(str(results).splitlines()) == 1 + 2 + len(results) + 2
    assert "a (25 rows), b (25 rows)" in str(results[0])


def test_answers_do_not_depend_on_the_workers_or_the_back_end(results):
    distributed = pytest.importorskip("distributed")
    expected = results.to_frame()
    assert each(workers=1, batch=7).to_frame().pvalue.equals(expected.pvalue)
    local = {"host": "127.0.0.1", "protocol": "tcp://", "scheduler_port": 0, "dashboard_address": None}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **local) as cluster:
        assert each(backend="dask", scheduler=cluster).to_frame().equals(expected)


def test_progress_counts_the_comparisons(monkeypatch):
    bars = []
    monkeypatch.setattr("tqdm.tqdm", lambda values, **bar: bars.append((bar["desc"], bar["total"])) or values)
    each(progress=True)
    assert bars == [("comparisons", 6)]
