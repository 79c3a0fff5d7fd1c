"""A null with its own scheme and role, a reader, an encoder and a task, all from outside the kernel.

The null is the example of specs/hooks.md, and the others are what `simframe new` writes.
"""

import inspect
import json
import os
import re
import runpy
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import simframe
from simframe import plugin
from simframe.testing import temporary_plugin

X, Y = np.random.default_rng(0).normal(size=(2, 15, 2)) + np.array([0, 3])[:, None, None]


def example_of(page, name):
    """Install the manifest of this name in a page, with the code that follows it."""
    pattern = rf"```yaml\n(schema_version: 1\nname: {name}\n.*?)```.*?```py\n(.*?)```"
    manifest, code = re.search(pattern, page.read_text(), re.DOTALL).groups()
    return temporary_plugin(name, {"plugin.yaml": manifest, "__init__.py": code})


@pytest.fixture
def hooks(root):
    return root / "specs/hooks.md"


@pytest.fixture
def scaffold(command, tmp_path, monkeypatch):
    """Gives a function that writes a new plugin of a kind, and gives its folder and a context that installs it."""
    monkeypatch.chdir(tmp_path)

    def write(kind):
        assert command("new", f"toy-{kind}", "--kind", kind).status == 0
        folder = tmp_path / f"simframe-toy-{kind}"
        files = {path.name: path.read_text() for path in (folder / f"simframe_toy_{kind}").iterdir()}
        return folder, temporary_plugin(f"toy-{kind}", files)

    return write


def test_a_null_with_its_own_scheme_and_role(hooks, tmp_path):
    table = pd.DataFrame({"x": np.r_[X[:, 0], Y[:, 0]], "arm": np.arange(30) // 15, "degrees": np.arange(30) * 12.0})
    table.to_csv(path := tmp_path / "ring.csv", index=False)
    with example_of(hooks, "ring") as folder:
        result = simframe.compare(table, by="arm", angle="degrees", method="energy", null="turn", rng=0)
        flags = ["--by=arm", "--angle=degrees", "--method=energy", "--null=turn", "--format=json"]
        line = [sys.executable, "-m", "simframe", "compare", path, *flags]  # a process makes its flags only once
        done = subprocess.run(line, env=os.environ | {"PYTHONPATH": str(folder)}, capture_output=True, check=True)
        with pytest.raises(simframe.InputError, match="cannot honour angle"):
            simframe.compare(table, by="arm", angle="degrees", method="energy")
    assert (result.pvalue, list(result.data["columns"])) == (2 / 30, ["x"])
    assert json.loads(done.stdout)["pvalue"] == 2 / 30


def test_the_examples_of_the_other_hooks(hooks, command):
    with example_of(hooks, "chebyshev-gap"):
        assert simframe.compare([[0, 0]] * 2, [[3, 4]] * 2, method="energy", distance="widest").estimate == 8
    with example_of(hooks, "star"):
        assert simframe.compare(X, Y, method="FR", graph={"name": "star", "k": 1}, null="none").graph.size() == 29
    with example_of(hooks, "median-shift"):
        result = simframe.compare(X, Y, method="median-shift", rng=0)
        assert command("check", "median-shift").status == 0
    assert result.statistic == pytest.approx(np.abs(np.median(X, axis=0) - np.median(Y, axis=0)).max())
    assert result.details["is_clear"]
    with example_of(hooks, "one-line"):
        assert result.render("line") == f"median-shift: p = {result.pvalue}\n"


@pytest.mark.parametrize("name", ["Graph", "Outcome", "Scores", "Scheme", "Statistic"])
def test_the_spec_has_every_member(hooks, name):
    members = {member for member in dir(getattr(plugin, name)) if not member.startswith("_")}
    assert members - set(re.findall(r"`(?:\w+\.)?(\w+)", hooks.read_text())) == set()


def test_the_signatures_in_the_specs_are_those_of_the_code(root):
    text = "".join(page.read_text() for page in (root / "specs").glob("*.md"))
    calls = re.findall(r"`(Scores|Scheme|Graph|Trial|Job|Bench)\.(\w+)\(([\w, *=]*)\)`", text)
    assert len(calls) > 10
    for owner, method, arguments in calls:
        real = [
            name for name in inspect.signature(getattr(getattr(plugin, owner), method)).parameters if name != "self"
        ]
        assert re.findall(r"(?<!=)\b\w+", arguments) == real, f"{owner}.{method}"


@pytest.mark.parametrize("kind", ["reader", "encoder", "task"])
def test_a_new_plugin_passes_its_checks_and_its_own_tests(kind, scaffold, command, tmp_path):
    folder, installed = scaffold(kind)
    assert re.search(r"^[5-9] passed, 0 failed, 0 skipped", command("check", folder).out, re.MULTILINE)
    (test,) = (own for name, own in runpy.run_path(str(next(folder.glob("tests/*.py")))).items() if "test_" in name)
    with installed:
        test(*[tmp_path][: len(inspect.signature(test).parameters)])


def test_a_reader_streams(scaffold, tmp_path):
    (path := tmp_path / "long.toy-reader").write_text("".join(f"x={row / 7} g={row % 2}\n" for row in range(25_000)))
    with scaffold("reader")[1]:
        result = simframe.compare(path, by="g", max_rows=50, rng=0)
    assert [own["given"] for own in result.data["rows"].values()] == [12_500, 12_500]


def test_a_task_has_a_command_and_refuses_other_roles(scaffold, command, penguins_path):
    with scaffold("task")[1]:
        assert "toy-task" in command("--help").out
        assert "Gentoo" in command("toy-task", penguins_path, "--by", "species").out
        with pytest.raises(simframe.InputError, match="units"):
            simframe.toy_task(penguins_path, by="species", units="island")


@pytest.mark.parametrize(
    ("kind", "right", "wrong", "advice"),
    [
        ("method", 'options["width"]', 'options["widht"]', "__init__.py, line 14: unit = "),
        (
            "reader",
            "    with Path(source)",
            "    Path(source + '.lock').touch()\n    with Path(source)",
            "reading only",
        ),
        ("encoder", '{"length": lengths,', '{"length": lengths - lengths.mean(),', "depend on the other values"),
        ("task", 'Job.of("toy-task", keywords).read(samples)', 'Job.of("toy-task", {}).read(samples * 2)', "silence"),
    ],
)
def test_check_reports_one_fault_once(kind, right, wrong, advice, scaffold, command):
    folder, _ = scaffold(kind)
    code = folder / f"simframe_toy_{kind}/__init__.py"
    code.write_text(code.read_text().replace(right, wrong))
    done = command("check", folder)
    (failure,) = (line for line in done.out.splitlines() if line.startswith("FAILED"))
    assert (done.status, advice in failure) == (1, True)


def test_an_authors_measurements_rank_the_method(scaffold, command, tmp_path, monkeypatch):
    folder, _ = scaffold("method")
    flags = ["--quick", "--workers=1", f"--work={tmp_path / 'work'}"]
    assert "mean power" in command("measure", folder, *flags).out
    stored = (folder / "simframe_toy_method/measurements.json").read_text()
    assert command("measure", folder, *flags).status == 0
    assert (folder / "simframe_toy_method/measurements.json").read_text() == stored

    assert command("index", tmp_path, "--output", tmp_path / "index.json").status == 0
    monkeypatch.setenv("SIMFRAME_INDEX", str(tmp_path / "index.json"))
    matches = simframe.find(X, Y, max_seconds=60)
    place, match = next(pair for pair in enumerate(matches) if pair[1].method == "toy-method")
    assert ("measured by its author" in match.reason, match.installed) == (True, False)
    assert place < len(matches) / 2
    assert not simframe.find(X, Y, max_seconds=1e-6)
