"""Files of format version 1. They are never edited: a new format gets a new folder, and a migration."""

import json
import shutil
from pathlib import Path

import pytest

import simframe
from simframe._catalog.discovery import catalog
from simframe.testing import temporary_plugin

V1 = Path(__file__).with_name("v1")


@pytest.mark.parametrize("name", ["result.json", "study.json"])
def test_stored_results_open_whole(name):
    def holds(whole, part):
        if isinstance(part, dict):
            return all(key == "format_version" or holds(whole[key], value) for key, value in part.items())
        return len(whole) == len(part) and all(map(holds, whole, part)) if isinstance(part, list) else whole == part

    loaded = simframe.load(V1 / name)
    assert holds(loaded.to_dict(), json.loads((V1 / name).read_text()))
    assert "energy" in loaded.render("markdown")


def test_stored_config_gives_the_stored_results(penguins_path, tmp_path):
    shutil.copy(penguins_path, tmp_path)
    stored = simframe.load(V1 / "study.json")
    study = simframe.run(shutil.copy(V1 / "config.yaml", tmp_path))
    assert [(r.method, r.statistic, r.pvalue) for r in study[:2]] == [
        (r.method, pytest.approx(r.statistic), r.pvalue) for r in stored[:2]
    ]
    assert len(study) == len(stored)


def test_stored_plugin_still_runs():
    files = {"plugin.yaml": (V1 / "plugin.yaml").read_text(), "__init__.py": (V1 / "plugin.py.txt").read_text()}
    with temporary_plugin("log-gap", files):
        assert catalog().problems == []
        assert simframe.compare([0, 0], [1, 1], method="log-gap", width=2).statistic == pytest.approx(0.81093022)


def test_a_newer_or_foreign_file_is_refused(tmp_path):
    stored = json.loads((V1 / "result.json").read_text())
    for changed, message in ((stored | {"format_version": 2}, "newer"), ({"p": 1}, "not a stored result")):
        (tmp_path / "r.json").write_text(json.dumps(changed))
        with pytest.raises(simframe.InputError, match=message):
            simframe.load(tmp_path / "r.json")
