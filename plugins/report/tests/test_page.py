import re
import warnings

import attrs
import numpy as np
import pytest

import simframe


@pytest.mark.parametrize(
    ("pvalue", "adjusted", "headline", "words"),
    [
        (0.01, None, "The samples differ", "p = 0.01, the least"),
        (0.05, 0.05, "The samples differ", "(p = 0.05)"),
        (0.02, 0.06, "No difference was found", "adjusted p = 0.06). That does not show"),
        (None, None, "No test was made", "no p-value"),
    ],
)
def test_verdict(result, pvalue, adjusted, headline, words, page):
    root = page(attrs.evolve(result, pvalue=pvalue, adjusted_pvalue=adjusted))
    assert root.texts("h1") == [headline]
    assert words in root.texts("header")[0]
    assert ("can disagree" in root.text) == (headline != "The samples differ")


def test_a_tiny_difference_is_called_so_as_in_the_text(result, page):
    for effect in (0.004, 0.0):
        details = {"effect_size": effect, "effect": "tiny (0 is alike, 1 is no overlap)"}
        slight = attrs.evolve(result, estimate=effect, details=details)
        assert ("tiny" in page(slight).texts("h1")[0]) == ("difference is tiny" in str(slight)) == (effect > 0)


def test_pairs_of_samples_and_of_columns(result, page, compare):
    assert {row[0] for row in page(result).table("Pairs of samples")[1:]} == {"g0 and g1", "g0 and g2", "g1 and g2"}
    x = np.random.default_rng(0).normal(size=60)
    root = page(compare(np.c_[x, x], np.c_[x, x[np.argsort(-x)][np.argsort(np.argsort(x))]]))
    assert "no single column does" in root.text
    assert root.table("Pairs of columns")[1][0] == "x1 and x2"


def test_the_given_explanation_is_used(result, monkeypatch, page):
    monkeypatch.setattr(simframe, "explain", None)
    assert result.explanation.summary in page(result).text


def test_a_refusal_to_explain_leaves_untested_charts(result, monkeypatch, page, cards):
    def refuse(*samples, **keywords):
        raise simframe.InputError("It needs more memory.")

    monkeypatch.setattr(simframe, "explain", refuse)
    root = page(attrs.evolve(result, explanation=None))
    assert "untested" in root.text
    assert "It needs more memory." in root.text
    assert list(cards(root))[-1] == "noise"


def test_stored_results_keep_all_but_the_rows(result, page, stored):
    root = page(stored(result))
    assert root.table("Columns") == page(result).table("Columns")
    assert root.all("sf-null")
    assert not root.all("sf-view")
    assert "explain=True" in page(attrs.evolve(stored(result), explanation=None)).text


@pytest.mark.parametrize("is_stored", [False, True])
def test_details_of_every_shape(result, is_stored, page, stored):
    details = {
        "n_train": np.int64(12),
        "nothing": None,
        "importances": {"col_a": 0.25, "col_b": 0.75},
        "confusion_matrix": np.arange(9).reshape(3, 3),
        "label_costs": {"a_1": {"b_1": 1.5}},
        "table": {"between": {"df": 1, "pvalue": 0.5}, "total": {"df": 9}},
        "orders": [{"order": 1, "selected": True}],
        "loadings": np.array([[1.0, 2.0]]),
        "scale": np.array([3, 4]),
        "ragged": [[1], [2, 3]],
        "map": np.zeros((50, 60)),
        "empty": np.zeros(0),
    }
    detailed = attrs.evolve(result, details=details)
    root = page(stored(detailed) if is_stored else detailed)
    assert root.table("Importances")[1:] == [["col_b", "0.75"], ["col_a", "0.25"]]
    assert root.table("Confusion matrix")[:2] == [["", "g0", "g1", "g2"], ["g0", "0", "1", "2"]]
    assert root.table("Label costs") == [["", "b_1"], ["a_1", "1.5"]]
    assert root.table("Table") == [["", "df", "p-value"], ["between", "1", "0.5"], ["total", "9", ""]]
    assert root.table("Orders") == [["order", "selected"], ["1", "yes"]]
    assert root.table("Loadings")[1] == ["1", "1", "2"]
    facts = dict(zip(root.texts("dt"), root.texts("dd"), strict=True))
    assert [facts[name] for name in ("n train", "scale", "ragged")] == ["12", "3, 4", "(1), (2, 3)"]
    assert facts["map"].startswith("50 by 60 values")


def test_warnings_and_what_was_left_out_are_shown_and_not_raised_again(page, mixed, compare):
    frame = mixed().assign(id=range(80))
    frame.loc[0, "size"] = np.nan
    result = compare(frame, by="group")
    with warnings.catch_warnings(action="error"):
        root = page(result)
    assert len(result.warnings) == 3
    assert all(message in root.texts("sf-warnings")[0] for message in result.warnings)
    facts = dict(zip(root.texts("dt"), root.texts("dd"), strict=True))
    assert facts["columns left out"].startswith("id (")
    assert (facts["rows left out"], facts["numeric columns"]) == ("1 of g0", "size, noise")


def test_names_stay_text(page, mixed, compare, cards, markup):
    frame = mixed(3).rename(columns={"size": markup}).replace({"g0": f'"{markup}', "Oslo": markup, "g1": "a\u202eb"})
    result = compare(frame, by="group", explain=True)
    root = page(attrs.evolve(result, warnings=[markup], details={markup: {markup: markup}}))
    assert markup in cards(root)
    assert markup in cards(root)["city"].texts("span")
    assert root.texts("bdi")[0] == f'"{markup}'
    assert "\u202e" not in root.text


def test_a_notebook_gets_a_fragment_that_styles_itself_alone(result, parse):
    root = parse(result._repr_html_())
    (fragment,) = [child for child in root.children if not isinstance(child, str)]
    assert fragment.attributes["class"].split() == ["simframe-report", "tex2jax_ignore", "mathjax_ignore"]
    style = re.sub(r":is\(.*?\)|@container \(.*?\) {", "", root.texts("style")[0])
    selectors = [selector for rule in re.findall(r"([^{}]+){", style) for selector in rule.split(",")]
    assert len(selectors) > 20
    assert all(selector.split()[0] == ".simframe-report" for selector in selectors)


def test_one_result_gives_one_page(mixed, compare):
    assert len({compare(mixed(), by="group").render("html") for _ in range(2)}) == 1


def test_a_study_draws_each_comparison_once(tmp_path, parse, mixed):
    mixed().to_csv(tmp_path / "a.csv", index=False)
    common = {"files": [str(tmp_path / "a.csv")], "by": "group"}
    comparisons = [
        {"name": "all", "methods": ["omnibus", "energy"], **common},
        {"name": "noise alone", "columns": ["noise"], **common},
    ]
    root = parse(simframe.run({"format_version": 1, "seed": 0, "comparisons": comparisons}).render("html"))
    assert root.texts("h1") == ["The samples differ in 1 of 2 comparisons"]
    assert [row.texts("td")[:2] for row in root.all("tbody")[0].all("tr")] == [
        ["all", "omnibus"],
        ["all", "energy"],
        ["noise alone", "omnibus"],
    ]
    assert "2 of 2 tests found a difference" in root.texts("sf-part")[0]
    assert [len(root.all(part)) for part in ("sf-view", "sf-null", "sf-shell")] == [2, 3, 3]


def test_the_answer_comes_first_and_nothing_is_listed_twice(result, page):
    root = page(result)
    assert result.explanation.summary in root.texts("header")[0]
    assert root.texts("h2") == ["Where they differ", "The test: omnibus", "The data", "Repeat this run"]
    assert root.all("section")[1].all("sf-null")
    assert root.all("section")[1].texts("dt").count("path") == 1


def test_a_long_table_folds_what_does_not_differ(page, compare):
    first, second = np.random.default_rng(0).normal(size=(2, 40, 30))
    root = page(compare(first, second + 3 * (np.arange(30) == 7)))
    assert (root.texts("summary"), len(root.table("Columns"))) == (["29 more", "25 more"], 32)
    assert root.table("Columns")[1][0] == "x8"


def test_intervals_are_shown_where_a_result_has_them(result, page, cards):
    row = result.explanation.columns[0]
    assert f"{row.low:.2f} to {row.high:.2f}" in cards(page(result))[row.name].text
    old = [attrs.evolve(row, low=None, high=None) for row in result.explanation.columns]
    root = page(attrs.evolve(result, explanation=attrs.evolve(result.explanation, columns=old)))
    assert "interval" not in root.table("Columns")[0]


def test_units_are_counted_beside_the_rows(page, compare, mixed):
    result = compare(mixed().assign(subject=np.arange(80) // 4), by="group", units="subject")
    root = page(result)
    assert root.all("sf-samples")[0].texts("li") == ["g0 40 rows in 10 units", "g1 40 rows in 10 units"]
    assert result.design["sentence"] in root.text


@pytest.mark.parametrize(("tolerance", "word"), [(0.05, "beyond"), (1, "within"), (None, "differ")])
def test_a_size_opens_the_page_with_its_bounds_and_segments(tolerance, word, page, mixed):
    result = simframe.compare(
        mixed(n=100), by="group", method="total-variation", tolerance=tolerance, row_scores=True, rng=0
    )
    root, details = page(result), result.details
    assert word in root.texts("h1")[0]
    assert root.all("header")[0].texts("p")[1].startswith(details["sentence"])
    size, rules = root.all("sf-lead")
    assert f"between {details['lower']:.1%} and {details['upper']:.1%}" in size.text
    assert len(size.all("sf-limit")) == (tolerance is not None)
    assert rules.all("sf-bars")[0].texts("span") == [segment["rule"] for segment in details["segments"]]
    assert "one for each row" in root.text


def test_a_test_of_something_else_says_what(result, page):
    claim = attrs.evolve(result, details={"alternative": "rows are copied"})
    assert page(claim).texts("h1") == ["The test finds that rows are copied"]
    assert page(attrs.evolve(claim, pvalue=0.4)).texts("h1") == ["No evidence that rows are copied"]
