import json
import os
import re
import shutil
import subprocess
import sys
import warnings
from html.parser import HTMLParser

import attrs
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import simframe
from simframe_report.drawing import WIDTH, Axis

MARKUP = "</style><script>alert(1)</script><img src=x> $a$ & {{ 7*7 }}"
AWKWARD = 'it\'s "x", $(echo y) `echo z` $HOME'
VOID = {"meta"}
TAGS = {"html", "head", "meta", "title", "body", "main", "div", "style", "header", "section", "figure", "figcaption"}
TAGS |= {"h1", "h2", "h3", "p", "b", "i", "bdi", "small", "span", "ul", "li", "dl", "dt", "dd", "pre", "code"}
TAGS |= {"table", "thead", "tbody", "tr", "th", "td", "svg", "path", "rect"}


@attrs.define
class Node:
    tag: str
    attributes: dict = attrs.Factory(dict)
    children: list = attrs.Factory(list)

    @property
    def text(self):
        return "".join(child if isinstance(child, str) else child.text for child in self.children)

    def all(self, name=None):
        """The descendants with this tag or class."""
        nodes = [node for child in self.children if isinstance(child, Node) for node in (child, *child.all())]
        return [node for node in nodes if name in (None, node.tag, *node.attributes.get("class", "").split())]

    def texts(self, name):
        return [node.text.strip() for node in self.all(name)]

    def table(self, title):
        (found,) = [table for table in self.all("sf-table") if table.texts("h3") == [title]]
        return [row.texts("th") + row.texts("td") for row in found.all("tr")]


class Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Node("root")]

    def handle_starttag(self, tag, attributes):
        node = Node(tag, dict(attributes))
        self.open[-1].children.append(node)
        if tag not in VOID:
            self.open.append(node)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parse(html):
    """Every page that a test reads is also held to be well formed, inert and drawable."""
    parser = Parser()
    parser.feed(html)
    (root,) = parser.open
    for node in root.all():
        assert node.tag in TAGS
        assert not any(name.startswith("on") or name in ("src", "href") for name in node.attributes)
        for name in {"d", "x", "y", "width", "height", "style"} & node.attributes.keys():
            assert not re.search("nan|inf|url", node.attributes[name])
    assert not re.search(r"url\(|@import", "".join(root.texts("style")))
    return root


def page(result, **options):
    return parse(result.render("html", **options))


def mixed(k=2, n=40):
    rng, group = np.random.default_rng(0), np.repeat(np.arange(k), n)
    step = group / (k - 1)
    return pd.DataFrame(
        {
            "group": [f"g{number}" for number in group],
            "size": rng.normal(size=k * n) + 3 * step,
            "day": pd.Timestamp("2020-01-01")
            + pd.to_timedelta(rng.integers(0, 400, k * n) + 900 * step, "D").round("D"),
            "flag": rng.random(k * n) < 0.1 + 0.8 * step,
            "city": np.array(["Oslo", "Rome", "Lima"])[rng.binomial(2, 0.1 + 0.8 * step)],
            "noise": np.tile(rng.normal(size=n), k),
        }
    )


def compare(*samples, **keywords):
    return simframe.compare(*samples, **{"rng": 0, "n_resamples": 99} | keywords)


def stored(result):
    return simframe.Result.from_dict(json.loads(result.render("json")))


def cards(root):
    return {card.texts("h3")[0]: card for card in root.all("sf-column")}


@pytest.fixture(scope="module")
def result():
    return compare(mixed(3), by="group", explain=True)


@pytest.mark.parametrize(
    ("pvalue", "adjusted", "headline", "words"),
    [
        (0.01, None, "The samples differ", "p = 0.01, the least"),
        (0.05, 0.05, "The samples differ", "(p = 0.05)"),
        (0.02, 0.06, "No difference was found", "adjusted p = 0.06). That does not show"),
        (None, None, "No test was made", "no p-value"),
    ],
)
def test_verdict(result, pvalue, adjusted, headline, words):
    root = page(attrs.evolve(result, pvalue=pvalue, adjusted_pvalue=adjusted))
    assert root.texts("h1") == [headline]
    assert words in root.texts("header")[0]
    assert ("can disagree" in root.text) == (headline != "The samples differ")


@pytest.mark.parametrize(
    ("statistic", "share", "cut"),
    [(0, 0.04, False), (5, 0.5, False), (20, 0.96, False), (1e9, 0.94, True), (np.inf, 0.94, True), (-1e9, 0.06, True)],
)
def test_the_observed_value_is_always_on_the_chart(result, statistic, share, cut):
    root = page(attrs.evolve(result, statistic=float(statistic), null_distribution=np.linspace(0, 10, 999)))
    (line,) = root.all("sf-observed")
    assert float(line.attributes["d"][1:].split()[0]) == pytest.approx(share * WIDTH)
    assert bool(root.all("sf-cut")) == cut
    assert len(root.all("rect")) > 20


@pytest.mark.parametrize(
    ("null", "n_bars", "words"),
    [
        ([2, 2, 2], 1, "Large values"),
        ([1, 2, 2, np.inf], 2, "not drawn: 1 "),
        ([np.inf, np.inf], 0, "not drawn: 2 "),
        ([-1e308, 1e308], 2, "Large values"),
        (None, 0, "no resampled statistics"),
    ],
)
def test_odd_null_distributions(result, null, n_bars, words):
    root = page(attrs.evolve(result, statistic=2.0, null_distribution=null and np.array(null, float)))
    assert len(root.all("rect")) == n_bars
    assert words in root.text


def test_columns_of_every_kind_are_drawn_if_they_differ(result):
    drawn = cards(page(result))
    assert drawn.keys() == {"size", "day", "flag", "city"}
    assert "2022" in drawn["day"].texts("sf-axis")[0]
    shares = pd.crosstab(mixed(3).city, mixed(3).group, normalize="columns")
    (bars,) = drawn["city"].all("sf-bars")
    for level, row in zip(bars.texts("span"), np.reshape(re.findall(r"\d+%", bars.text), (3, 3)), strict=True):
        assert list(row) == [f"{share:.0%}" for share in shares.loc[level]]


def test_curves_peak_where_their_samples_lie():
    rng = np.random.default_rng(0)
    root = page(compare(rng.normal(10, 1, 300), np.append(rng.normal(20, 1, 300), 1e6)))
    (card,) = cards(root).values()
    ticks = [tick for tick in card.all("span") if tick.attributes["style"].startswith("left")]
    scale = np.polyfit([float(tick.attributes["style"][6:-1]) for tick in ticks], [float(t.text) for t in ticks], 1)
    lines = [path.attributes["d"][1:] for path in card.all("path") if "stroke" in path.attributes]
    curves = [np.array(line.split(), float).reshape(-1, 2) for line in lines]
    peaks = [np.polyval(scale, 100 * curve[curve[:, 1].argmin(), 0] / WIDTH) for curve in curves]
    assert peaks == pytest.approx([10, 20], abs=0.6)
    assert "1 far-out value." in card.text


def test_missing_values_and_rare_levels_are_accounted_for():
    frame = mixed(n=150).assign(city=[f"c{row % 12 + row // 150 * 6}" for row in range(300)])
    frame.loc[:149, "size"] = np.nan
    drawn = cards(page(compare(frame, by="group", nan_policy="keep")))
    assert "Missing: 100% in g0, 0% in g1" in drawn["size"].text
    assert "(11 others)" in drawn["city"].text


def test_scaled_dates_are_not_shown_as_days_of_1970():
    card = cards(page(compare(mixed(), by="group", scale_columns=True)))["day"]
    assert "0" in card.texts("sf-axis")[0].split()
    assert "In standard deviations" in card.text


def test_pairs_of_samples_and_of_columns(result):
    assert {row[0] for row in page(result).table("Pairs of samples")[1:]} == {"g0 and g1", "g0 and g2", "g1 and g2"}
    x = np.random.default_rng(0).normal(size=60)
    root = page(compare(np.c_[x, x], np.c_[x, x[np.argsort(-x)][np.argsort(np.argsort(x))]]))
    assert "no single column does" in root.text
    assert root.table("Pairs of columns")[1][0] == "x1 and x2"


def test_the_given_explanation_is_used(result, monkeypatch):
    monkeypatch.setattr(simframe, "explain", None)
    assert result.explanation.summary in page(result).text


def test_a_refusal_to_explain_leaves_untested_charts(result, monkeypatch):
    def refuse(*samples, **keywords):
        raise simframe.InputError("It needs more memory.")

    monkeypatch.setattr(simframe, "explain", refuse)
    root = page(attrs.evolve(result, explanation=None))
    assert "untested" in root.text
    assert "It needs more memory." in root.text
    assert list(cards(root))[-1] == "noise"


def test_stored_results_keep_all_but_the_rows(result):
    root = page(stored(result))
    assert root.table("Columns") == page(result).table("Columns")
    assert root.all("sf-null")
    assert not root.all("sf-view")
    assert "explain=True" in page(attrs.evolve(stored(result), explanation=None)).text


def marks(root):
    paths = root.all("sf-view")[0].all("path")
    places = np.array([path.attributes["d"][1:].split("m")[0].split() for path in paths], float)
    return places, np.array([path.attributes["fill"] for path in paths])


def test_a_distance_matrix_is_viewed_as_its_points():
    rows = np.random.default_rng(0).normal(size=(40, 3)) + np.repeat([0, 9], 20)[:, None]
    by_matrix = page(compare(cdist(rows, rows), by=np.repeat([0, 1], 20), distance="precomputed"))
    assert "A distance matrix has no columns" in by_matrix.text
    for root in (by_matrix, page(compare(rows[:20], rows[20:]))):
        places, colours = marks(root)
        left = places[:, 0] < WIDTH / 2
        assert left.sum() == 20
        assert len(set(colours[left])) == 1


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize(("scale", "offset"), [(0, 0), (0, 3), (1e-150, 0), (1e150, 0), (1, 1.7e15)])
def test_constant_and_extreme_data(width, scale, offset):
    rows = np.random.default_rng(0).normal(size=(30, width))
    assert len(marks(page(compare(rows * scale + offset, (rows + 3) * scale + offset)))[0]) == 60


@given(st.floats(allow_nan=False, allow_infinity=False), st.floats(allow_nan=False, allow_infinity=False))
def test_any_range_has_distinct_ticks_on_its_axis(first, second):
    ticks = Axis(*sorted((first, second))).ticks()
    assert 1 <= len({tick.label for tick in ticks}) == len(ticks) <= 7
    assert all(0 <= tick.percent <= 100 for tick in ticks)


@pytest.mark.parametrize(("days", "form"), [(0.001, "2020-01-01 00:00:"), (1, "2020-01-01 "), (20, "2020-01-")])
def test_short_spans_of_dates(days, form):
    assert Axis(18262, 18262 + days).ticks(dates=True)[0].label.startswith(form)


def test_a_notebook_bounds_the_work_and_says_so(monkeypatch):
    explained, explain = [], simframe.explain
    monkeypatch.setattr(simframe, "explain", lambda r, **given: explained.append(r.pool.sizes) or explain(r, **given))
    rng = np.random.default_rng(0)
    large = compare(rng.normal(size=(50_000, 3)), rng.normal([2, 0, 0], size=(30, 3)), method="engineer", n_resamples=0)
    root = page(large, embedded=True)
    ((first, second),) = explained
    assert first < 4000
    assert second == 30
    assert "of 50,030 rows, drawn at random" in root.text
    assert sorted(np.unique(marks(root)[1], return_counts=True)[1]) == [30, 770]
    wide = page(compare(*rng.normal(size=(2, 20, 600))), embedded=True)
    assert len(explained) == 1
    assert "untested" in wide.text


@pytest.mark.parametrize("load", [lambda result: result, stored])
def test_details_of_every_shape(result, load):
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
    root = page(load(attrs.evolve(result, details=details)))
    assert root.table("Importances")[1:] == [["col_b", "0.75"], ["col_a", "0.25"]]
    assert root.table("Confusion matrix")[:2] == [["", "g0", "g1", "g2"], ["g0", "0", "1", "2"]]
    assert root.table("Label costs") == [["", "b_1"], ["a_1", "1.5"]]
    assert root.table("Table") == [["", "df", "p-value"], ["between", "1", "0.5"], ["total", "9", ""]]
    assert root.table("Orders") == [["order", "selected"], ["1", "yes"]]
    assert root.table("Loadings")[1] == ["1", "1", "2"]
    facts = dict(zip(root.texts("dt"), root.texts("dd"), strict=True))
    assert [facts[name] for name in ("n train", "scale", "ragged")] == ["12", "3, 4", "(1), (2, 3)"]
    assert facts["map"].startswith("50 by 60 values")


def test_warnings_and_what_was_left_out_are_shown_and_not_raised_again():
    frame = mixed().assign(id=range(80))
    frame.loc[0, "size"] = np.nan
    result = compare(frame, by="group")
    with warnings.catch_warnings(action="error"):
        root = page(result)
    assert len(result.warnings) == 2
    assert all(message in root.texts("sf-warnings")[0] for message in result.warnings)
    facts = dict(zip(root.texts("dt"), root.texts("dd"), strict=True))
    assert facts["columns left out"].startswith("id (")
    assert (facts["rows left out"], facts["numeric columns"]) == ("1 of g0", "size, noise")


def test_names_stay_text():
    frame = mixed(3).rename(columns={"size": MARKUP}).replace({"g0": f'"{MARKUP}', "Oslo": MARKUP, "g1": "a\u202eb"})
    result = compare(frame, by="group", explain=True)
    root = page(attrs.evolve(result, warnings=[MARKUP], details={MARKUP: {MARKUP: MARKUP}}))
    assert MARKUP in cards(root)
    assert MARKUP in cards(root)["city"].texts("span")
    assert root.texts("bdi")[0] == f'"{MARKUP}'
    assert "\u202e" not in root.text


def test_a_notebook_gets_a_fragment_that_styles_itself_alone(result):
    root = parse(result._repr_html_())
    (fragment,) = [child for child in root.children if isinstance(child, Node)]
    assert fragment.attributes["class"].split() == ["simframe-report", "tex2jax_ignore", "mathjax_ignore"]
    style = re.sub(r":is\(.*?\)|@media print {", "", root.texts("style")[0])
    selectors = [selector for rule in re.findall(r"([^{}]+){", style) for selector in rule.split(",")]
    assert len(selectors) > 20
    assert all(selector.split()[0] == ".simframe-report" for selector in selectors)


def test_one_result_gives_one_page():
    assert len({compare(mixed(), by="group").render("html") for _ in range(2)}) == 1


def test_a_study_draws_each_comparison_once(tmp_path):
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


def assert_same(repeated, result):
    for field in ("statistic", "pvalue", "null_distribution", "samples", "sizes", "options", "explanation"):
        assert repeated[field] == result.to_dict()[field], field


def run_python(root, **names):
    exec(root.all("sf-python")[0].text, names)
    return names["result"].to_dict()


@pytest.mark.skipif(not shutil.which("bash"), reason="The command is written for a POSIX shell.")
@pytest.mark.parametrize(
    ("files", "keywords"),
    [
        ([f"{AWKWARD}.csv"], {"by": "group", "exclude": ["noise"], "strata": "flag", "explain": True}),
        (["-a.csv", "tab\t'é.csv"], {"types": {"city": ["Rome", "Oslo", "Lima"]}, "method": "friedman-rafsky"}),
        (["a.csv"], {"by": "group", "nan_policy": "keep", "read": {"missing": ["Oslo", "-1"]}, "early_stop": True}),
        (
            ["a.csv"],
            {"by": "group", "columns": ["noise", AWKWARD], "scale_columns": True, "method": "mmd", "bandwidth": 1e-1}
            | {"distance": {"name": "minkowski", "p": 3}},
        ),
    ],
)
def test_the_call_and_the_command_repeat_the_run(tmp_path, monkeypatch, files, keywords):
    monkeypatch.chdir(tmp_path)
    for number, file in enumerate(files):
        mixed().rename(columns={"size": AWKWARD})[number::2].to_csv(file, index=False)
    result = compare(*files, rng=None, **keywords)
    root = page(result)
    assert root.texts("pre") == page(stored(result)).texts("pre")
    assert_same(run_python(root), result)
    script = f'simframe() {{ "$0" -m simframe "$@" --format json; }}\n{root.all("sf-shell")[0].text}'
    done = subprocess.run(["bash", "-c", script, sys.executable], capture_output=True, check=True)
    assert_same(json.loads(done.stdout), result)


def test_what_cannot_be_written_down_is_asked_for():
    def distance(first, second):
        return np.abs(first - second).sum()

    rows, by = np.random.default_rng(0).normal(size=(20, 3)), np.repeat(["a", "b"], 10)
    result = compare(rows, by=by, columns=[0, 2], distance=distance, method="energy")
    for root in (page(result), page(stored(result))):
        assert not root.all("sf-shell")
        assert "Set distance to" in root.text
        assert_same(run_python(root, samples=[rows], by=by, distance=distance), result)


MEASURE = """<body><p id="out"></p><iframe src="report.html" style="width: %dpx" onload="
    const page = this.contentDocument, widths = name => [...page.querySelectorAll(name)].map(e => e.getBBox().width);
    out.textContent = JSON.stringify({
        overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
        loaded: this.contentWindow.performance.getEntriesByType('resource').length,
        inert: page.querySelectorAll('script, img').length === 0,
        charts: widths('.sf-plot svg, .sf-curves'),
        colour: this.contentWindow.getComputedStyle(page.querySelector('h1')).color,
    })"></iframe>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH.")
@pytest.mark.parametrize(("k", "width"), [(2, 1100), (20, 340)])
def test_in_a_browser(tmp_path, k, width):
    frame = mixed(k, 20).rename(columns={"size": "long" * 40, "city": MARKUP})
    frame["group"] += "_long" * 20
    (tmp_path / "report.html").write_text(compare(frame, by="group").render("html"), encoding="utf-8")
    (tmp_path / "measure.html").write_text(MEASURE % width)
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={tmp_path / 'profile'}"]
    flags += ["--allow-file-access-from-files", "--dump-dom"]  # the outer file measures the report in its frame
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = ["chromium", *flags, (tmp_path / "measure.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    found = json.loads(re.search(r'id="out">(.*?)</p>', dom)[1])
    charts = found.pop("charts")
    assert found == {"overflow": 0, "loaded": 0, "inert": True, "colour": "rgb(28, 37, 48)"}
    assert len(charts) == 4
    assert min(charts) > WIDTH / 2
