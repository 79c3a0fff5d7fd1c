import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import simframe


def steps(seed=1, n=300):
    """The level of `a` rises at row 100 and falls back at row 200."""
    table = pd.DataFrame(np.random.default_rng(seed).normal(size=(n, 3)), columns=list("abc"))
    table.loc[100:199, "a"] += 2.5
    return table


def positions(table, **keywords):
    return [change.position for change in simframe.changes(table, rng=0, **keywords)]


def test_the_nile_changes_once_after_1898(root):
    """Cobb (1978), The problem of the Nile, Biometrika 65(2), puts the change after 1898."""
    (change,) = simframe.changes(root / "docs/examples/nile.csv", time="year", rng=0)
    assert (change.position, change.time, change.columns) == (28, 1899, ("flow",))
    assert change.position_range[0] <= 28 <= change.position_range[1]
    assert change.pvalue < 0.05


def test_a_change_that_is_undone():
    found = simframe.changes(steps(), rng=0)
    assert [change.position for change in found] == pytest.approx([100, 200], abs=2)
    assert [change.columns for change in found] == [("a",), ("a",)]


@pytest.mark.parametrize("aspect", ["spread", "category", "missing", "dependence"])
def test_each_aspect_is_found_and_named(aspect):
    rng = np.random.default_rng(1)
    later = np.arange(600) >= 250
    a, b, c = rng.normal(size=(3, 600))
    changed = {
        "spread": b * np.where(later, 3, 1),
        "category": np.where(b > np.where(later, -0.8, 0.8), "yes, paid", "open"),
        "missing": np.where(later & (c > 0), np.nan, b),
        "dependence": 0.5 * b + np.where(later, 0.85, -0.85) * a,
    }[aspect]
    (change,) = simframe.changes(pd.DataFrame({"a": a, "b": changed}), rng=0)
    assert change.position == pytest.approx(250, abs=12)
    assert (change.findings[0].aspect, "b" in change.findings[0].columns) == (aspect, True)


@pytest.mark.parametrize("form", ["independent", "tied", "autocorrelated"])
def test_level(form):
    def series(seed):
        noise = np.random.default_rng(seed).normal(size=(250, 2))
        return {"independent": noise, "tied": noise > 0.5, "autocorrelated": lfilter([1], [1, -0.7], noise, 0)}[form]

    assert sum(bool(simframe.changes(series(seed), n_resamples=199, rng=seed)) for seed in range(60)) <= 9


def test_time_orders_the_rows_and_the_file_does_not():
    table = steps().assign(when=pd.date_range("2024-01-01", periods=300))
    assert positions(table.sample(frac=1, random_state=0), time="when") == positions(table, time="when")


def test_what_a_day_has_in_common_is_no_change():
    rng = np.random.default_rng(0)
    day = np.repeat(np.arange(80), 30)
    stamps = pd.Timestamp("2024-01-01") + pd.to_timedelta(day + rng.random(len(day)), "D")
    table = pd.DataFrame({"when": stamps, "wait": rng.normal(size=80)[day] + rng.normal(size=len(day))})
    assert positions(table, time="when", every="day") == []
    assert positions(table.assign(wait=table.wait + 5 * (day >= 50)), time="when", every="day") == [1500]


@pytest.mark.parametrize("kind", ["trend", "season", "random walk"])
def test_a_pattern_is_named_and_not_cut_into_a_staircase(kind):
    noise, rows = np.random.default_rng(0).normal(size=600), np.arange(600)
    signal = {"trend": rows / 80, "season": 2 * np.sin(rows / 12), "random walk": np.cumsum(noise[::-1])}[kind]
    with pytest.warns(simframe.SimframeWarning, match=kind):
        found = simframe.changes(signal + noise, rng=0)
    assert (len(found), found.patterns[0].kind) == (0, kind)


def test_a_short_series_and_a_role_that_is_not_honoured_are_refused():
    with pytest.raises(simframe.InputError, match=r"too short.*needs 12"):
        simframe.changes([1.0, 2.0, 4.0])
    with pytest.raises(simframe.InputError, match="weights"):
        simframe.changes(steps(), weights=np.ones(300))


def test_the_result_is_stored_framed_and_drawn(tmp_path):
    name = "<b>cost ($) in $</b>"
    found = simframe.changes(steps().rename(columns={"a": name}), rng=0)
    (tmp_path / "changes.json").write_text(found.render("json"))
    assert list(simframe.load(tmp_path / "changes.json")) == list(found)
    assert found.to_frame().position.tolist() == [change.position for change in found]
    assert all("<b>cost" not in found.render(format) for format in ("html", "markdown"))
    assert name in str(found)
    assert name in found.render("csv")
    figure = found.plot()
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    assert name in [axes.get_ylabel() for axes in figure.axes] + [axes.get_title("left") for axes in figure.axes]


def test_one_seed_gives_one_answer_whatever_the_workers():
    one, two = (simframe.changes(steps(), rng=3, workers=workers).to_dict() for workers in (1, 2))
    assert one == two


def test_the_command(command, root):
    done = command("changes", root / "docs/examples/nile.csv", "--time", "year", "--seed", 0, "--format", "json")
    assert [change["position"] for change in json.loads(done.out)["changes"]] == [28]
