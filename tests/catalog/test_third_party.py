"""A plugin from elsewhere for each of the five hooks, and what happens when one is broken."""

import subprocess
import sys
from textwrap import dedent

import numpy as np
import pytest

import simframe
from simframe._catalog.discovery import catalog
from simframe.testing import temporary_plugin

X, Y = np.random.default_rng(0).normal(size=(2, 15, 2)) + np.array([0, 3])[:, None, None]
METHOD = "methods: [{id: gap, summary: s, tail: upper, nulls: [permutation, asymptotic], criteria: {numeric: true}}]"
STATISTIC = """
@hookimpl
def simframe_statistic(problem):
    first = problem.table.coordinates()[:, :1]
    return Statistic(measure=lambda batch: np.abs(np.diff(batch.sums(first)[..., 0] / problem.sizes))[:, 0]%s)
"""


def plugin(entries, code="", name="guest", version=1):
    header = "import numpy as np\nfrom simframe.plugin import *\n"
    manifest = f"schema_version: {version}\nname: {name}\n{entries}"
    return temporary_plugin(name, {"plugin.yaml": manifest, "__init__.py": header + dedent(code)}, version="2.5")


def test_distance():
    code = """
    @hookimpl
    def simframe_distance(table, options):
        return options["factor"] * np.abs(table.values[:, :1] - table.values[:, 0])
    """
    with plugin("distances: [{id: first, summary: s, options: {factor: {type: number, default: 1}}}]", code):
        result = simframe.compare(X, Y, method="energy", distance={"name": "first", "factor": 3})
    assert result.statistic == pytest.approx(3 * simframe.compare(X[:, 0], Y[:, 0], method="energy").statistic)


def test_graph():
    code = """
    @hookimpl
    def simframe_graph(distances):
        sources, targets = np.nonzero(np.triu(distances.matrix() < 1, 1))
        return Graph(distances.n_rows, sources, targets, distances.matrix()[sources, targets], np.ones_like(sources))
    """
    with plugin("graphs: [{id: radius, summary: s}]", code):
        result = simframe.compare(X, Y, method="friedman-rafsky", graph="radius", rng=0)
    assert result.estimate == (np.linalg.norm(X[:, None] - Y, axis=2) < 1).sum()
    assert result.pvalue == 0.001


def test_statistic():
    with plugin(METHOD, STATISTIC % ""):
        result = simframe.compare(X, Y, method="GAP", rng=0)
        assert "not measured" in next(match for match in simframe.find(numeric=True) if match.method == "gap").reason
        assert "no measured power" in next(match for match in simframe.find(X, Y) if match.method == "gap").reason
    assert result.statistic == pytest.approx(Y[:, 0].mean() - X[:, 0].mean())
    assert (result.pvalue, result.plugin, result.plugin_version) == (0.001, "simframe-guest", "2.5")


def test_null():
    code = """
    @hookimpl
    def simframe_null(trial):
        shifted = np.array([np.roll(trial.labels, step) for step in range(1, len(trial.labels))])
        return trial.judge(trial.score(Labellings(trial.sizes, shifted)))
    """
    with plugin("nulls: [{id: rotation, summary: s, like: permutation}]", code):
        result = simframe.compare(X, Y, method="energy", null="rotation")
    assert (result.null, result.n_resamples, result.pvalue) == ("rotation", 29, 2 / 30)


def test_result(command, penguins_path):
    code = """
    @hookimpl
    def simframe_result(results):
        return " ".join(f"{result.method}={result.pvalue}" for result in results)
    """
    with plugin("results: [{id: terse, summary: s}]", code):
        done = command("compare", penguins_path, "--by=species", "--method=energy", "--format=terse")
    assert done.out == "energy=0.001\n"


def test_listing_imports_no_plugin_and_no_numpy():
    script = """
    import sys, simframe
    from simframe._cli import command
    for arguments in (["find"], ["plugins"], ["show", "gap"]):
        command.main(arguments, standalone_mode=False)
    packages = {name.partition(".")[0] for name in sys.modules}
    print(sorted(name for name in packages if name.startswith("simframe_") or name in ("numpy", "scipy", "pandas")))
    """
    with plugin(METHOD, "raise SystemExit('imported')") as folder:
        done = subprocess.run(
            [sys.executable, "-c", dedent(script)], cwd=folder, capture_output=True, text=True, check=True
        )
    assert "simframe-guest" in done.stdout
    assert done.stdout.endswith("['simframe_registry']\n")


@pytest.mark.parametrize(
    ("entries", "version", "problem"),
    [
        ("methods: [", 1, "not valid YAML"),
        (METHOD, 2, "schema version 2"),
        ("min_kernel: '99.1'\nnew_key: 1", 1, "needs simframe-kernel 99.1"),
        (METHOD.replace("numeric", "numerc"), 1, "Did you mean 'numeric'"),
        (METHOD.replace("tail: upper,", ""), 1, "tail"),
        (METHOD.replace("tail", "options: {k: {type: integer, default: many}}, tail"), 1, "default of the option 'k'"),
        (METHOD.replace("gap", "energy"), 1, "'energy' is taken by simframe-energy"),
        (METHOD.replace("gap", "omnibus"), 1, "'omnibus' is taken by simframe-kernel"),
    ],
)
def test_a_bad_manifest_is_reported_and_the_rest_keep_working(entries, version, problem, command):
    with plugin(entries, name="aardvark", version=version):
        ((name, reported),) = catalog().problems
        assert (name, problem in reported) == ("simframe-aardvark", True)
        assert "problem in simframe-aardvark" in command("plugins").out
        assert simframe.compare(X, Y, method="energy").plugin == "simframe-energy"


@pytest.mark.parametrize(
    ("code", "problem"),
    [
        ("import absent_library", "failed to load"),
        ("", "has no simframe_statistic"),
        ("@hookimpl\ndef simframe_statistics(): ...", "does not fit the hooks"),
        ("@hookimpl\ndef simframe_statistic(data): ...", "does not fit the hooks"),
        ("@hookimpl\ndef simframe_statistic(): return 3", "gave int"),
        ("@hookimpl\ndef simframe_statistic(): return 1 / 0", "ZeroDivisionError"),
    ],
)
def test_broken_code_is_reported_by_name(code, problem):
    with plugin(METHOD, code), pytest.raises(simframe.SimframeError, match=f"simframe-guest.*{problem}"):
        simframe.compare(X, Y, method="gap")


@pytest.mark.parametrize(
    ("fault", "null"),
    [
        (", score=lambda values: np.where(values < 0.1, np.nan, values)", "permutation"),
        (", asymptotic=lambda value: np.nan", "asymptotic"),
        (", asymptotic=lambda value: 1.5", "asymptotic"),
    ],
)
def test_a_failed_computation_yields_no_pvalue(fault, null):
    with plugin(METHOD, STATISTIC % fault), pytest.raises(simframe.ComputationError):
        simframe.compare(X, Y, method="gap", null=null, rng=0)


def test_a_hidden_plugin_reads_as_not_installed(monkeypatch):
    monkeypatch.setenv("SIMFRAME_DISABLE", "mmd")
    with pytest.raises(simframe.PluginError, match=r"simframe install mmd$"):
        simframe.compare(X, Y, method="MMD")
    match = next(match for match in simframe.find() if match.method == "mmd")
    assert (match.installed, match.install) == (False, "simframe install mmd")


def test_a_function_becomes_a_method():
    @simframe.register
    def median_gap(x, y):
        return abs(np.median(x) - np.median(y))

    result = simframe.compare(X, Y, method="median-gap", rng=0)
    assert (result.statistic, result.pvalue) == (pytest.approx(median_gap(X, Y)), 0.001)
    assert "median-gap" in [match.method for match in simframe.find(test=True)]
    simframe.register(lambda *samples: -len(samples), name="median-gap", tail="lower", multiple_samples=True)
    assert simframe.compare(X, Y, X, method="median-gap").statistic == -3
    with pytest.raises(simframe.InputError, match="taken by simframe-energy"):
        simframe.register(median_gap, name="Energy")
