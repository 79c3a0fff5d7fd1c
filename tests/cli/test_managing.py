"""`install`, `uninstall`, `new` and `check`. tests/packaging/ runs the real installers."""

import json
import subprocess
from importlib import metadata
from types import SimpleNamespace

import pytest

from simframe._cli.manage import install, origin


@pytest.fixture
def installer(monkeypatch):
    """Records the installer's command lines."""
    calls = []
    monkeypatch.setattr(
        install.util, "find_spec", lambda name, real=install.util.find_spec: name == "pip" or real(name)
    )
    monkeypatch.setattr(subprocess, "run", lambda line, **_: calls.append(line) or subprocess.CompletedProcess(line, 0))
    return calls


def targets(line):
    return line[line.index("--") + 1 :]


def test_components_come_along_and_no_index_is_asked_for_our_names(command, installer, monkeypatch, root):
    monkeypatch.setenv("SIMFRAME_DISABLE", "crossmatch,matching,jit")
    assert (
        command("install", "Rosenbaum", "energy").out
        == "Installed simframe-crossmatch, simframe-jit, simframe-matching.\n"
    )
    libraries, ours = installer
    assert any(name.startswith("numba") for name in targets(libraries))
    assert not any("simframe" in name for name in targets(libraries))
    assert "--no-deps" in ours
    assert sorted(targets(ours)) == [str(root / "plugins" / name) for name in ("crossmatch", "jit", "matching")]


@pytest.mark.parametrize(
    ("record", "place"),
    [
        (
            {"url": "https://example.org/s.git", "vcs_info": {"vcs": "git", "commit_id": "abc"}},
            "git+https://example.org/s.git@abc#subdirectory=plugins/mmd",
        ),
        (
            {"url": "{folder}/simframe_kernel-0.1.0-py3-none-any.whl", "archive_info": {}},
            "simframe_mmd-0.10.0-py3-none-any.whl",
        ),
    ],
)
def test_plugins_come_from_where_the_kernel_came(command, installer, monkeypatch, tmp_path, record, place):
    for name in ("mmd-0.9.0", "mmd-0.10.0", "mmd_fuse-0.11.0"):
        (tmp_path / f"simframe_{name}-py3-none-any.whl").touch()
    text = json.dumps(record).replace("{folder}", tmp_path.as_uri())
    distribution = SimpleNamespace(read_text=lambda _: text, requires=[])
    monkeypatch.setattr(origin.metadata, "distribution", lambda name: distribution)
    monkeypatch.setenv("SIMFRAME_DISABLE", "mmd")
    command("install", "mmd")
    assert targets(installer[-1])[0].endswith(place)


def test_a_plugins_name_wins_over_a_format_of_that_name():
    assert install.plugin_named("text").distribution == "simframe-text"


def test_uninstall_takes_idle_components_only(command, installer):
    assert "simframe-matching" not in command("uninstall", "crossmatch").out
    command("uninstall", "crossmatch", "petrie", "mmcm")
    assert targets(installer[-1]) == [f"simframe-{name}" for name in ("crossmatch", "matching", "mmcm", "petrie")]
    assert metadata.version("simframe-matching")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["install"], "or give --all"),
        (["install", "enrgy"], "Did you mean 'energy'"),
        (["uninstall", "omnibus"], "part of the kernel"),
        (["uninstall", "matching"], "needs simframe-matching"),
        (["new", "../up"], "cannot name a plugin"),
        (["new", "Energy"], "is taken"),
    ],
)
def test_refusals_change_nothing(command, installer, arguments, message):
    done = command(*arguments)
    assert (done.status, message in done.err, installer) == (2, True, [])


def test_a_new_plugin_passes_check_and_a_false_claim_fails_it(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("new", "Log_Gap").status == 0
    assert "exists already" in command("new", "log-gap").err
    assert command("check", "simframe-log-gap").status == 0
    manifest = tmp_path / "simframe-log-gap/simframe_log_gap/plugin.yaml"
    manifest.write_text(manifest.read_text().replace("tail: upper", "tail: lower"))
    done = command("check", "simframe-log-gap")
    assert (done.status, "Is `tail` right?" in done.out) == (1, True)
    manifest.write_text(manifest.read_text().replace("symmetric", "symetric"))
    assert "Did you mean 'symmetric'" in command("check", "simframe-log-gap").out
