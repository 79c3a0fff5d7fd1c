"""Standard output and arguments, whatever the platform."""

import errno
import os
import subprocess
import sys

import click
import pytest

from simframe._cli import main
from simframe._terminal import streams as terminal


def test_a_document_is_utf8_whatever_the_locale(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("\n".join(["group,größe→", *(f"{'ab'[i % 2]},{7 * i % 11}.5" for i in range(40))]), "utf-8")
    command = [sys.executable, "-m", "simframe", "compare", path, "--by", "group", "--format=markdown", "--verbose"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True, check=True)
    assert "größe→" in done.stdout.decode("utf-8")


@pytest.mark.parametrize(("code", "status"), [(errno.EPIPE, 1), (errno.EINVAL, 1), (errno.ENOSPC, 2)])
def test_a_closed_pipe_leaves_the_gates_status(code, status, command, penguins_path, monkeypatch):
    def echo(text, err):
        if not err:
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(terminal.click, "echo", echo)
    monkeypatch.setattr(terminal.os, "dup2", lambda *_: None)
    assert command("compare", penguins_path, "--by", "species", "-m", "energy", "--fail-below", 0.01).status == status


def test_a_star_in_an_argument_is_not_expanded_on_windows(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "energy").touch()
    monkeypatch.setattr(sys, "argv", ["simframe", "show", "ener*"])
    monkeypatch.setattr(click.core, "os", type("Windows", (), {**vars(os), "name": "nt"}))
    with pytest.raises(SystemExit):
        main()
    assert "'ener*'" in capsys.readouterr().err
