"""Built wheels and git URLs, installed outside the checkout with nothing but what they declare."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from simframe._catalog.index import shipped_plugins

pytestmark = pytest.mark.packaging

ROOT = Path(__file__).parents[2]
PENGUINS = ROOT / "docs/examples/penguins.csv"
LIGHT_PLUGINS = [plugin for plugin in shipped_plugins() if not plugin.manifest.get("heavy")]
USE_EVERYTHING = """
import sys, numpy as np, simframe
from contextlib import suppress
from simframe._catalog.discovery import catalog
from simframe._core.dispatch import check_hook
from simframe_authoring.conformance.checks import NotApplicable, run_check
from simframe_authoring.conformance.extensions import EXTENSION_CHECKS, run_extension_check

assert not catalog().problems
(plugin,) = (plugin for plugin in catalog().plugins if plugin.name == sys.argv[1])
__import__(plugin.package)
x, y = np.random.default_rng(0).normal(size=(2, 20, 2))
for entry in plugin.entries():
    check_hook(entry)
    if entry.kind == "method":
        run_check(entry.id, "nulls")
    elif entry.kind in EXTENSION_CHECKS:
        for check in EXTENSION_CHECKS[entry.kind]:
            with suppress(NotApplicable):
                run_extension_check(entry, check)
    elif entry.kind == "result" and entry.id != "rows":  # that format needs a method that scores rows
        assert simframe.compare(x, y).render(entry.id)
"""


class Environment:
    def __init__(self, folder, *, with_pip=False):
        self.folder = folder
        self.bin = folder / "env" / "bin"
        make = [sys.executable, "-m", "venv"] if with_pip else ["uv", "venv", "--quiet", "--python", sys.executable]
        subprocess.run([*make, folder / "env"], check=True, cwd=folder)

    def run(self, *line, cwd=None):
        variables = {name: value for name, value in os.environ.items() if name not in ("VIRTUAL_ENV", "PYTHONPATH")}
        variables["PATH"] = f"{self.bin}{os.pathsep}{variables['PATH']}"
        done = subprocess.run(line, cwd=cwd or self.folder, env=variables, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def with_kernel(self, wheels):
        self.run("uv", "pip", "install", "--python", self.bin / "python", next(wheels.glob("simframe_kernel-*.whl")))
        return self

    def compare(self, *flags):
        return json.loads(self.run("simframe", "compare", PENGUINS, "--by=species", "--format=json", *flags))

    def libraries(self):
        listed = self.run("uv", "pip", "list", "--python", self.bin / "python", "--format=json")
        return {record["name"].replace("_", "-") for record in json.loads(listed)}


@pytest.fixture(scope="session")
def wheels(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run(["uv", "build", "--quiet", "--all-packages", "--out-dir", folder], cwd=ROOT, check=True)
    subprocess.run(["uv", "build", "--quiet", "plugins/vision", "--out-dir", folder], cwd=ROOT, check=True)
    distributions = {plugin.distribution for plugin in shipped_plugins()}
    assert len(list(folder.glob("*.whl"))) == len(list(folder.glob("*.tar.gz"))) == len(distributions)
    return folder


def expect_energy_to_install_alone(environment):
    assert environment.compare("--explain")["pvalue"] == 0.001
    environment.run("simframe", "install", "Energy")
    assert environment.compare("--method=energy")["pvalue"] == 0.001
    libraries = environment.libraries()
    assert {name for name in libraries if "simframe" in name} == {"simframe-kernel", "simframe-energy"}
    assert not libraries & {"scikit-learn", "pot", "numba", "matplotlib"}
    environment.run("simframe", "uninstall", "energy")
    assert "simframe-energy" not in environment.libraries()


def test_kernel_from_a_wheel_with_uv(wheels, tmp_path):
    expect_energy_to_install_alone(Environment(tmp_path).with_kernel(wheels))


def test_kernel_from_a_git_url_with_pip_and_then_the_tutorial(tmp_path):
    environment = Environment(tmp_path, with_pip=True)
    environment.run("pip", "install", f"git+{ROOT.as_uri()}")
    expect_energy_to_install_alone(environment)

    tutorial = (ROOT / "docs/plugins.md").read_text()
    for name in ("real.csv", "synthetic.csv"):
        shutil.copy(ROOT / "docs/examples" / name, tmp_path)
    (tmp_path / "study.yaml").write_text(re.search(r"```yaml\n(format_version.*?)```", tutorial, re.DOTALL)[1])
    steps = "".join(re.findall(r"```bash\n(.*?)```", tutorial, re.DOTALL))
    shown = environment.run("bash", "-euc", steps)
    assert re.search(r"^\d+ passed, 0 failed", shown, re.MULTILINE)
    assert re.search(r"^  log-gap +measured power", shown, re.MULTILINE)
    assert "log-gap: " in environment.run("simframe", "run", "study.yaml")


@pytest.mark.parametrize("plugin", LIGHT_PLUGINS, ids=lambda plugin: plugin.name)
def test_each_plugin_declares_what_it_needs(plugin, wheels, tmp_path):
    environment = Environment(tmp_path).with_kernel(wheels)
    environment.run("simframe", "install", plugin.name)
    environment.run("python", "-c", USE_EVERYTHING, plugin.name)
    shutil.rmtree(tmp_path / "env")
