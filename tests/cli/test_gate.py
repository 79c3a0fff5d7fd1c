"""The gate on size, from the command line, a config and a test."""

import csv
import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import simframe
from simframe._catalog import discovery
from simframe.testing import assert_similar

SHARES = {"old": 0.2, "within": 0.2, "undecided": 0.3, "beyond": 0.6}
"""Of faulty parts. The files are named for their verdict against the old one, at a tolerance of 0.1."""


def parts(name, n_rows=400):
    faulty = np.random.default_rng(0).permutation(n_rows) < SHARES[name] * n_rows
    return pd.DataFrame({"state": np.where(faulty, "faulty", "sound")})


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in SHARES:
        parts(name).to_csv(f"{name}.csv", index=False)
    parts("old", 10).to_csv("few.csv", index=False)


@pytest.fixture
def gate(command):
    return lambda name, *flags: command("compare", "old.csv", f"{name}.csv", "--seed=0", "--tolerance=0.1", *flags)


@pytest.mark.parametrize(
    ("name", "strict", "status"),
    [("within", True, 0), ("undecided", False, 0), ("undecided", True, 1), ("beyond", False, 1)],
)
def test_the_verdict_sets_the_exit_status(gate, name, strict, status):
    done = gate(name, "--format=csv", *["--fail-unless-within"] * strict)
    (row,) = csv.DictReader(io.StringIO(done.out))
    assert (done.status, row["method"], row["verdict"]) == (status, "total-variation", name)
    assert float(row["lower"]) <= SHARES[name] - SHARES["old"] <= float(row["upper"])


def test_too_few_rows_show_no_figure_and_fail_only_the_strict_gate(gate):
    done = gate("few")
    assert (done.status, gate("few", "--fail-unless-within").status) == (0, 1)
    assert "too few rows" in done.out
    assert not any(word in done.out for word in ("statistic", "bounds", "p-value"))


def test_a_sample_that_is_skipped_fails_the_strict_gate(gate):
    parts("old", 1).to_csv("one.csv", index=False)
    flags = ("within", "one.csv", "--against=first")
    assert (gate(*flags).status, gate(*flags, "--fail-unless-within").status) == (0, 1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--tolerance=5"], "at most 1, not 5"),
        (["--tolerance=-0.1"], "at least 0"),
        (
            ["--tolerance=0.1", "-m", "energy"],
            "energy cannot honour tolerance. Leave tolerance out, or use total-variation",
        ),
        (["--tolerance=0.1", "-m", "total-variation", "-m", "omnibus"], "omnibus cannot honour tolerance"),
        (["--tolerance=0.1", "--strata=state"], "Compare each stratum on its own"),
        (["--tolerance=0.1", "within.csv"], "--against"),
        (["--fail-unless-within"], "needs a tolerance"),
        (["--rows=scores.csv", "-m", "energy"], "needs a method that scores rows"),
        (["--rows=old.csv"], "also an input"),
        (["--rows=scores.csv", "--output=scores.csv"], "a file of its own"),
    ],
)
def test_a_gate_that_cannot_work_is_refused(command, flags, message):
    done = command("compare", "old.csv", "beyond.csv", *flags)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_without_the_plugin_a_tolerance_says_how_to_install_it(gate, monkeypatch):
    installed = discovery.catalog()
    without = discovery.Catalog()
    for plugin in installed.plugins:
        if plugin.distribution != "simframe-total-variation":
            without.add(plugin)
    monkeypatch.setattr(discovery, "catalog", lambda: without)
    done = gate("beyond")
    assert (done.status, "simframe install total-variation" in done.err) == (2, True)


@pytest.mark.parametrize(
    ("name", "line", "flags", "status"),
    [
        ("beyond", "", [], 1),
        ("few", "", [], 0),
        ("few", "fail_unless_within: true", [], 1),
        ("few", "", ["--fail-unless-within"], 1),
        ("beyond", "methods: [energy]", [], 2),
    ],
)
def test_a_config_gates_on_its_tolerance(command, tmp_path, name, line, flags, status):
    text = f"format_version: 1\ndata: {{files: [old.csv, {name}.csv]}}\nseed: 0\ntolerance: 0.1\n{line}\n"
    (tmp_path / "gate.yaml").write_text(text)
    assert command("run", "gate.yaml", *flags).status == status


def test_rows_are_numbered_in_their_own_file(command):
    assert command("compare", "old.csv", "beyond.csv", "--rows=scores.csv", "--seed=0").status == 0
    scores = pd.read_csv("scores.csv")
    assert scores["row"].tolist() == 2 * list(range(1, 401))
    assert scores["sample"].tolist() == ["old.csv"] * 400 + ["beyond.csv"] * 400
    faulty = pd.concat([parts("old"), parts("beyond")])["state"] == "faulty"
    assert scores["score"].to_numpy() == pytest.approx(np.where(faulty, 0.6 / 0.8, 0.4 / 1.2), abs=0.08)


def test_names_and_levels_stay_text():
    name, level = "<b>|x", "=*y*"
    a, b = (parts(own).replace({"faulty": level, "sound": level * 2}) for own in ("old", "beyond"))
    a, b = (own.rename(columns={"state": name}).set_axis([f"={i}" for i in range(400)]) for own in (a, b))
    result = simframe.compare(a, b, tolerance=0.1, row_scores=True, explain=True, rng=0)
    assert result.render("rows").splitlines()[1].startswith("'=0,sample 1,0.")
    assert name in result.details["segments"][0]["rule"]
    assert not any(text in result.render("markdown") for text in ("<b>", "*y*"))
    assert str(simframe.Result.from_dict(result.to_dict())) == str(result)


def test_a_failed_assertion_says_how_much_and_where():
    with pytest.raises(AssertionError) as failure:
        assert_similar(parts("old"), parts("beyond"), tolerance=0.1)
    lines = [" ".join(line.split()) for line in str(failure.value).splitlines()]
    assert lines[0].startswith("total-variation: At least ")
    assert "rows that differ about 40.00%" in lines
    assert "rule sample 1 sample 2 p-value" in lines
    assert "column p-value change" in lines
    assert lines[-1].startswith("state 0.00")
    assert lines[-1].endswith("category shares: sound in 80% to 40%")


def test_an_undecided_assertion_warns_unless_it_is_strict():
    assert assert_similar("old.csv", "within.csv", tolerance=0.1).details["verdict"] == "within"
    with pytest.warns(simframe.SimframeWarning, match="too few rows"):
        assert_similar("old.csv", "few.csv", tolerance=0.1)
    with pytest.raises(AssertionError, match="too few rows"):
        assert_similar("old.csv", "few.csv", tolerance=0.1, fail_unless_within=True)


@pytest.mark.parametrize("keywords", [{"tolerance": None, "method": "total-variation"}, {"method": "energy"}])
def test_an_assertion_that_could_not_fail_is_refused(keywords):
    with pytest.raises(simframe.InputError, match="tolerance"):
        assert_similar("old.csv", "beyond.csv", **{"tolerance": 0.1} | keywords)


def test_importing_the_assertion_needs_no_extras():
    code = "import sys, simframe.testing; sys.exit(bool({'pytest', 'hypothesis', 'sklearn'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_default_test_calls_a_tiny_difference_tiny_and_names_the_tolerance():
    a, b = np.random.default_rng(0).normal(size=(2, 20_000))
    slight = str(simframe.compare(a, b + 0.08, n_resamples=99, rng=0))
    assert slight.startswith("omnibus: The difference is tiny")
    assert "tolerance=0.05" in slight
    assert str(simframe.compare(a[:200], b[:200] + 1, rng=0)).startswith("omnibus: The samples differ")
