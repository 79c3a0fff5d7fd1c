"""The manual's examples run, and its reference pages are complete. Blocks marked `bash` are not run here."""

import inspect
import re
import shlex
import shutil
from pathlib import Path

import attrs
import pytest

from simframe._catalog.criteria import CRITERIA
from simframe._catalog.documents import schema
from simframe._core import hookspecs
from simframe.plugin import Statistic

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if BLOCK.search(page.read_text())]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, command, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path if page.name == "README.md" else tmp_path / "docs/examples")
    names, ran = {}, 0
    for language, code in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(code, names)
            ran += 1
        for line in re.findall(r"^(?:uv run )?simframe (.*)", code.replace("\\\n", ""), re.MULTILINE) * (
            language == "sh"
        ):
            done = command(*shlex.split(line, comments=True))
            assert done.status == ("exits with 1" in line), f"{line}: {done.err}"
            ran += 1
    assert ran


def keys_of(definition):
    if isinstance(definition, dict):
        yield from definition.get("properties", ())
        for value in definition.values():
            yield from keys_of(value)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("specs/manifest.md", set(keys_of(schema("manifest"))) - {"if", "value"}),
        ("specs/criteria.md", set(CRITERIA)),
        ("specs/hooks.md", set(attrs.fields_dict(Statistic))),
        ("docs/configs.md", set(keys_of(schema("config")))),
        ("docs/results.md", set(schema("result")["properties"])),
    ],
)
def test_every_key_is_documented(page, names):
    documented = set(re.findall(r"`(\w+)", (ROOT / page).read_text()))
    assert sorted(names - documented) == []


def test_every_hook_is_documented_with_its_arguments():
    for name, hook in vars(hookspecs).items():
        if name.startswith("simframe_"):
            assert (
                f"def {name}({', '.join(inspect.signature(hook).parameters)})" in (ROOT / "specs/hooks.md").read_text()
            )
