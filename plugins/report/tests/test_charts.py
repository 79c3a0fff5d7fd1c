import re

import attrs
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import simframe
from simframe_report.drawing import WIDTH, Axis, look


def null_bars(root):
    return [bar for chart in root.all("sf-null") for bar in chart.all("rect")]


@pytest.mark.parametrize(
    ("statistic", "share", "cut"),
    [(0, 0.04, False), (5, 0.5, False), (20, 0.96, False), (1e9, 0.94, True), (np.inf, 0.94, True), (-1e9, 0.06, True)],
)
def test_the_observed_value_is_always_on_the_chart(result, statistic, share, cut, page):
    root = page(attrs.evolve(result, statistic=float(statistic), null_distribution=np.linspace(0, 10, 999)))
    (line,) = root.all("sf-observed")
    assert float(line.attributes["d"][1:].split()[0]) == pytest.approx(share * WIDTH)
    assert bool(root.all("sf-cut")) == cut
    assert len(null_bars(root)) > 20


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
def test_odd_null_distributions(result, null, n_bars, words, page):
    root = page(attrs.evolve(result, statistic=2.0, null_distribution=null and np.array(null, float)))
    assert len(null_bars(root)) == n_bars
    assert words in root.text


def test_columns_of_every_kind_are_drawn_if_they_differ(result, page, mixed, cards):
    drawn = cards(page(result))
    assert drawn.keys() == {"size", "day", "flag", "city"}
    assert "2022" in drawn["day"].texts("sf-axis")[0]
    shares = pd.crosstab(mixed(3).city, mixed(3).group, normalize="columns")
    (bars,) = drawn["city"].all("sf-bars")
    for level, row in zip(bars.texts("span"), np.reshape(re.findall(r"([\d.]+)%", bars.text), (3, 3)), strict=True):
        assert row.astype(float) == pytest.approx(100 * shares.loc[level], abs=0.51)


def scale_of(card):
    """The line that takes a percentage of the chart's width to a value."""
    ticks = [tick for tick in card.all("span") if tick.attributes.get("style", "").startswith("left")]
    return np.polyfit([float(tick.attributes["style"][6:-1]) for tick in ticks], [float(t.text) for t in ticks], 1)


def test_curves_peak_where_their_samples_lie(page, compare, cards):
    rng = np.random.default_rng(0)
    root = page(compare(rng.normal(10, 1, 300), np.append(rng.normal(20, 1, 300), 1e6)))
    (card,) = cards(root).values()
    scale = scale_of(card)
    lines = [path.attributes["d"][1:] for path in card.all("sf-curves")[0].all("path") if "stroke" in path.attributes]
    curves = [np.array(line.split(), float).reshape(-1, 2) for line in lines]
    peaks = [np.polyval(scale, 100 * curve[curve[:, 1].argmin(), 0] / WIDTH) for curve in curves]
    assert peaks == pytest.approx([10, 20], abs=0.6)
    assert "1 far-out value." in card.text


def test_missing_values_and_rare_levels_are_accounted_for(page, mixed, compare, cards):
    frame = mixed(n=150).assign(city=[f"c{row % 12 + row // 150 * 6}" for row in range(300)])
    frame.loc[:149, "size"] = np.nan
    drawn = cards(page(compare(frame, by="group", nan_policy="keep")))
    assert "Missing: 100% in g0, 0% in g1" in drawn["size"].text
    assert "(11 others)" in drawn["city"].text


def test_scaled_columns_are_drawn_in_their_own_units(page, mixed, compare, cards):
    plain, scaled = (cards(page(compare(mixed(), by="group", scale_columns=scale))) for scale in (False, True))
    assert "2022" in scaled["day"].texts("sf-axis")[0]
    assert scaled["size"].texts("sf-axis") == plain["size"].texts("sf-axis")


def marks(root):
    paths = root.all("sf-view")[0].all("sf-scatter")[0].all("path")
    places = np.array([path.attributes["d"][1:].split("m")[0].split() for path in paths], float)
    return places, np.array([path.attributes["fill"] for path in paths])


def test_a_distance_matrix_is_viewed_as_its_points(page, compare):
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
def test_constant_and_extreme_data(width, scale, offset, page, compare):
    rows = np.random.default_rng(0).normal(size=(30, width))
    assert len(marks(page(compare(rows * scale + offset, (rows + 3) * scale + offset)))[0]) == 60


@given(st.floats(allow_nan=False, allow_infinity=False), st.floats(allow_nan=False, allow_infinity=False))
def test_any_range_has_distinct_ticks_on_its_axis(first, second):
    ticks = Axis(*sorted((first, second))).ticks()
    assert 1 <= len({tick.label for tick in ticks}) == len(ticks) <= 7
    assert all(0 <= tick.percent <= 100 for tick in ticks)


@pytest.mark.parametrize(("days", "form"), [(0.001, "2020-01-01 00:00:"), (1, "2020-01-01 "), (20, "2020-01-")])
def test_short_spans_of_dates(days, form):
    assert Axis(18262, 18262 + days, dates=True).ticks()[0].label.startswith(form)


def test_a_notebook_bounds_the_work_and_says_so(monkeypatch, page, compare):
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


def test_counts_are_bars_at_whole_numbers_and_no_density_passes_the_least_value(page, compare, cards):
    rng = np.random.default_rng(0)
    first, second = (pd.DataFrame({"n": rng.poisson(m, 200), "cost": rng.exponential(m, 200)}) for m in (2, 5))
    drawn = cards(page(compare(first, second)))
    bars = [bar.attributes for bar in drawn["n"].all("rect") if bar.attributes["fill"] == look(0).colour]
    right_edges = [100 * (float(bar["x"]) + float(bar["width"])) / WIDTH for bar in bars]
    counts, heights = first.n.value_counts().sort_index(), np.array([float(bar["height"]) for bar in bars])
    assert np.polyval(scale_of(drawn["n"]), right_edges) == pytest.approx(counts.index, abs=0.02)
    assert heights / heights.sum() == pytest.approx(counts / 200, abs=1e-3)
    starts = [float(path.attributes["d"][1:].split()[0]) for path in drawn["cost"].all("sf-curves")[0].all("path")]
    assert np.polyval(scale_of(drawn["cost"]), 100 * min(starts) / WIDTH) > -0.02


@pytest.mark.parametrize("k", [4, 6, 9, 25])
def test_many_samples_get_a_row_each_and_never_share_a_colour(k, page, compare, mixed, cards):
    frame = mixed(k, 13)
    root = page(compare(frame, by="group"))
    assert not root.all("sf-curves")
    card = cards(root)["size"]
    medians = [float(dot.attributes["style"][6:-1]) for dot in card.all("sf-dot")]
    expected = frame.groupby("group", sort=False)["size"].quantile(0.5, interpolation="nearest")
    assert np.polyval(scale_of(card), medians) == pytest.approx(expected, abs=0.01)
    colours = [key.all("path")[1].attributes["fill"] for key in root.all("sf-view")[0].all("li")]
    assert len(set(colours)) == len(colours) == len(set(marks(root)[1]))


@pytest.mark.parametrize("k", [7, 22])
def test_the_odd_samples_are_named_and_lie_together_in_the_matrix(k, page, compare):
    rows = np.random.default_rng(0).normal(size=(k, 25, 1))
    rows[[1, 4]] += 4
    root = page(compare(*rows))
    named = re.search("Furthest from the others: (.*?)[.]", root.texts("header")[0])[1]
    assert set(named.split(", ")) == {"'sample 2'", "'sample 5'"}
    order = root.all("sf-heads")[0].texts("bdi")
    assert abs(order.index("sample 2") - order.index("sample 5")) == 1


def test_a_changed_correlation_is_said_and_drawn_first(page, compare, cards):
    first, second = np.random.default_rng(0).normal(size=(2, 300, 6))
    second[:, 1] = 0.6 * second[:, 0] + 0.8 * second[:, 1]
    second[:, 4] += 0.5
    root = page(compare(first, second))
    assert re.search("'x1' and 'x2'", root.texts("header")[0])
    assert list(cards(root)) == ["x1 and x2", "x5"]
    panels = [
        [path.attributes["d"][1:].split("m")[0].split() for path in panel.all("path")]
        for panel in cards(root)["x1 and x2"].all("sf-scatter")
    ]
    assert [-np.corrcoef(np.array(places, float).T)[0, 1] for places in panels] == pytest.approx([0, 0.6], abs=0.12)


def test_dependence_between_categories(page, compare, cards):
    first = pd.DataFrame({"a": list("uv") * 40, "b": list("pq") * 40})
    card = cards(page(compare(first, first.assign(b=list("qp") * 40))))["a and b"]
    assert not card.all("sf-scatter")
    cells = [[cell.text for cell in table.all("i")] for table in card.all("sf-heat")]
    assert cells == [["50%", "0%", "0%", "50%"], ["0%", "50%", "50%", "0%"]]
