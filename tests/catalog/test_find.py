import json

import numpy as np
import pytest

import simframe
from simframe._catalog.discovery import catalog, lookup_method
from simframe.testing import temporary_plugin

X, Y = np.random.default_rng(0).normal(size=(2, 60, 5))


def ids(matches):
    return [match.method for match in matches]


def reason(matches, method):
    return next(match.reason for match in (*matches, *matches.excluded) if match.method == method)


def test_criteria_filter():
    matches = simframe.find(numeric=True, multiple_samples=True, target=False)
    assert "energy" in ids(matches)
    assert reason(matches, "mmd") == "multiple_samples is unfulfilled"
    assert len(matches) + len(matches.excluded) == len(catalog().methods())


def test_a_conditional_method_is_kept_with_its_condition():
    assert "scale_invariant if the bandwidth is the median" in reason(simframe.find(scale_invariant=True), "mmd")


def test_a_match_has_the_options_that_meet_its_conditions():
    options = {match.method: match.options for match in simframe.find(symmetric=True, scale_invariant=True)}
    assert options["block-mmd"] == {"split": "ordered", "kernel": "gaussian", "bandwidth": "median"}
    assert options["hhg"] == {}


def test_conditions_that_exclude_each_other_exclude_the_method():
    matches = simframe.find(triangle_inequality=True, scale_invariant=True)
    assert "mmd" not in ids(matches)
    assert "its conditions exclude each other" in reason(matches, "mmd")


MEANS_ONLY = {"cm-distance", "pmse", "cca", "manova", "rv", "engineer", "diproperm", "permanova"}


@pytest.mark.parametrize("samples", [(), (X, Y), (X, Y, Y)], ids=["no data", "two", "three"])
def test_blind_methods_rank_below_those_that_see_everything(samples):
    matches = simframe.find(*samples)
    blind = [match.method for match in matches if match.blind_to]
    seeing = [match.method for match in matches if match.detects == "any difference"]
    assert ids(matches)[0] == "omnibus"
    assert MEANS_ONLY & set(ids(matches)) <= set(blind)
    assert max(map(ids(matches).index, seeing)) < min(map(ids(matches).index, blind))
    assert all("detects" in match.reason for match in matches if match.power is not None)
    assert "blind to spread, dependence and shape" in reason(matches, "manova")


def test_a_named_difference_lets_a_blind_method_lead():
    assert simframe.find(X, Y, difference="shift")[0].method in MEANS_ONLY


def test_what_a_manifest_calls_blind_to_spread_had_no_power_against_it():
    for match in simframe.find(difference="scale"):
        if "spread" in (match.blind_to or ""):
            assert match.power < 0.1, match.method


def test_the_worked_example_of_datasimilarity():
    """Its manual finds the methods for three numeric samples, takes one with most criteria, and runs it on iris."""
    iris = pytest.importorskip("sklearn.datasets").load_iris()
    table = simframe.find(numeric=True, multiple_samples=True).to_frame().set_index("method")
    in_r = ["ball", "c2st", "disco-b", "disco-f", "energy", "fs-test", "kmd", "mmcm", "lp-graph", "petrie", "song-chen"]
    assert set(in_r) <= set(table.index)
    assert tuple(table.loc["kmd", ["class", "subclass"]]) == ("Kernel-based", "Kernel-based")
    assert table.loc["lp-graph", "class"] == "Graph-based"
    assert table.loc["kmd", "reference"].startswith("Huang and Sen")
    assert table["fulfilled"].equals((table == "fulfilled").sum(axis=1))
    for method in (table["fulfilled"].idxmax(), "KMD"):
        result = simframe.compare(*np.split(iris.data, 3), method=method, rng=1234, n_resamples=99)
        assert result.pvalue == 0.01


def test_a_method_of_unknown_cost_does_not_pass_a_budget():
    manifest = "{id: new, summary: s, tail: upper, nulls: [permutation], criteria: {}}"
    with temporary_plugin("new", {"plugin.yaml": f"schema_version: 1\nname: new\nmethods: [{manifest}]"}):
        assert "new" in ids(simframe.find(X, Y))
        matches = simframe.find(X, Y, max_seconds=1e-6)
        assert not matches
        assert "time is not measured" in reason(matches, "new")


def test_when_nothing_matches_the_nearest_misses_are_shown():
    matches = simframe.find(target=True, multiple_samples=True)
    assert not matches
    assert matches.excluded[0].reason.count("unfulfilled") == 1
    assert "nearest misses" in str(matches)


def test_data_filters_by_what_methods_take(penguins):
    matches = simframe.find(penguins, by="species")
    assert reason(matches, "mmd") == "handles 2 samples, got 3"
    assert "categories: 'island', 'sex'" in reason(matches, "manova")
    assert "target" in reason(simframe.find(X, Y), "otdd")
    assert "otdd" in ids(simframe.find(X, Y, target=np.arange(120) % 2))
    assert "more rows than columns" in reason(simframe.find(X.T, Y.T), "manova")


def test_every_match_runs(penguins):
    table = penguins.dropna().query("species != 'Gentoo'").iloc[::4]
    for match in simframe.find(table, by="species", max_seconds=0.3):
        assert np.isfinite(simframe.compare(table, by="species", method=match.method, null="none").statistic)


def test_ranking_follows_measured_power():
    shift, scale = (simframe.find(X, Y, difference=kind) for kind in ("shift", "scale"))
    powers = [match.power for match in scale if match.method != "adjusted"]
    assert powers == sorted(powers, reverse=True)
    assert ids(scale)[-1] == "adjusted", "it is made for weights and covariates"
    assert ids(shift).index("energy") < ids(shift).index("biswas-ghosh")
    assert ids(scale).index("energy") > ids(scale).index("biswas-ghosh")


@pytest.mark.parametrize(
    ("use", "by_name"),
    [
        ("batch-effects", {"lisi", "permanova", "permdisp"}),
        ("synthetic-data", {"pmse", "precision-recall", "c2st"}),
        ("ecology", {"permanova", "permdisp", "anosim", "mrpp"}),
        ("generative-models", {"frechet", "kid", "precision-recall", "sliced-wasserstein"}),
        ("drift", {"mmd", "c2st", "wasserstein"}),
    ],
)
@pytest.mark.parametrize("samples", [(), (X, Y)], ids=["no data", "data"])
def test_a_use_puts_its_customary_methods_first_and_keeps_the_order_otherwise(use, by_name, samples):
    matches, usual = simframe.find(*samples, use=use), ids(simframe.find(*samples))
    customary = [name for name in usual if use in lookup_method(name).spec.get("uses", ())]
    assert by_name <= set(customary)
    assert ids(matches) == customary + [name for name in usual if name not in customary]
    assert [match.method for match in matches if f"customary for {use}" in match.reason] == customary


def test_a_customary_method_must_still_suit_the_data():
    assert reason(simframe.find(X, Y, Y, use="generative-models"), "frechet") == "handles 2 samples, got 3"


def test_a_method_whose_samples_have_roles_is_offered_only_for_its_use():
    assert "asks another question" in reason(simframe.find(X, Y, Y), "data-copying")
    matches = simframe.find(X, Y, Y, use="synthetic-data")
    assert "data-copying" in ids(matches)
    assert "takes the samples as training, held-out, synthetic" in reason(matches, "data-copying")


def test_a_distance_keeps_the_methods_that_take_one():
    matches = simframe.find(X, Y, distance="manhattan")
    assert "energy" in ids(matches)
    assert reason(matches, "manova") == "takes no distance"
    with pytest.raises(simframe.InputError, match="Did you mean 'manhattan'"):
        simframe.find(X, Y, distance="manhatan")


def test_a_matrix_of_distances_is_matched_without_its_columns():
    matches = simframe.find(np.abs(X[:, :1] - X[:, 0]), by=np.arange(60) % 2, distance="precomputed", use="ecology")
    assert set(ids(matches)[:4]) == {"permanova", "permdisp", "anosim", "mrpp"}
    assert reason(matches, "manova") == "needs the rows themselves, not a distance matrix"


def test_a_distance_is_ranked_by_its_properties():
    first = simframe.find(X, Y, goal="distance")[0]
    assert lookup_method(first.method).criteria["triangle_inequality"].met
    assert first.power is None
    order = ids(simframe.find(goal="distance"))
    assert set(order[:3]) == {"wasserstein", "energy", "mmd"}
    assert order.index("biau-gyorfi") > 30


def test_budgets_exclude_with_the_prediction():
    x, y = np.random.default_rng(0).normal(size=(2, 20_000, 3))
    matches = simframe.find(x, y, max_seconds=5)
    assert all(match.seconds <= 5 for match in matches)
    assert "would take about" in reason(matches, "characteristic")
    assert "would need about" in reason(simframe.find(x, y, memory_limit="1GB"), "hhg")


@pytest.mark.parametrize("difference", [None, "scale"])
def test_ranking_never_depends_on_which_row_is_in_which_sample(penguins, difference):
    rng = np.random.default_rng(0)
    numbers = np.vstack([X, 50 + 30 * Y.round()])
    for table, labels in (
        (numbers, np.arange(120) < 60),
        (penguins.dropna().iloc[:, 1:], penguins.dropna()["species"].to_numpy()),
    ):
        found = [
            simframe.find(table, by=by, difference=difference, max_seconds=1).to_dict()
            for by in (labels, rng.permutation(labels), rng.permutation(labels))
        ]
        assert found[0] == found[1] == found[2]


def test_an_organisation_adds_its_own_index(tmp_path, monkeypatch):
    method = {"id": "ours", "summary": "s", "tail": "upper", "nulls": ["permutation"], "criteria": {"numeric": True}}
    manifest = {"schema_version": 1, "name": "ours", "methods": [method]}
    record = {"distribution": "acme-ours", "version": "1", "package": "acme_ours", "manifest": manifest}
    (tmp_path / "index.json").write_text(json.dumps({"format_version": 1, "plugins": [record]}))
    monkeypatch.setenv("SIMFRAME_INDEX", str(tmp_path / "index.json"))
    assert (
        next(match.install for match in simframe.find(numeric=True) if match.method == "ours")
        == "simframe install ours"
    )
    (tmp_path / "index.json").write_text("{}")
    with pytest.raises(simframe.InputError, match="SIMFRAME_INDEX"):
        simframe.find()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"numerc": True}, "Did you mean 'numeric'"),
        ({"numeric": "yes"}, "true or false"),
        ({"max_seconds": 3}, "needs data"),
        ({"use": "microbiome"}, "'ecology' or"),
        ({"difference": "size"}, "'shift' or"),
    ],
)
def test_bad_queries(keywords, message):
    with pytest.raises(simframe.InputError, match=message):
        simframe.find(**keywords)
