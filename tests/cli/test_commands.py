import csv
import io
import json
import os
import pty
import signal
import subprocess
import sys
import termios

import pytest

import simframe


@pytest.fixture
def species(command, penguins_path):
    return lambda *flags: command("compare", penguins_path, "--by", "species", *flags)


def test_results_go_to_standard_output_and_warnings_to_standard_error(species):
    done = species("--explain")
    assert (done.status, done.out.startswith("omnibus: The samples differ")) == (0, True)
    assert "flipper_length_mm" in done.out
    assert done.err.startswith("warning: 11 rows were left out")


def test_json_is_the_librarys_result(species, penguins_path):
    flags = [
        "-m",
        "energy",
        "--seed=3",
        "--exclude=island,sex",
        "--scale-columns",
        "--distance={name: minkowski, p: 3}",
    ]
    keywords = {
        "rng": 3,
        "exclude": ["island", "sex"],
        "scale_columns": True,
        "distance": {"name": "minkowski", "p": 3},
    }
    expected = simframe.compare(penguins_path, by="species", method="energy", **keywords).to_dict()
    assert json.loads(species(*flags, "--format=json").out) == expected | {"adjusted_pvalue": expected["pvalue"]}


def test_settings_reach_the_methods_that_have_them(species):
    done = species(
        "-m", "energy,disco-b", "-m", "hsic", "--set=exponent=5e-1", "--set=hsic.bandwidth=2", "--format=json"
    )
    _, disco, hsic = json.loads(done.out)
    assert (disco["options"]["exponent"], hsic["options"]["bandwidth"], hsic["adjusted_pvalue"]) == (0.5, 2, 0.003)


def test_a_labelled_comparison_reports_label_costs(command, penguins, tmp_path):
    for year in (2007, 2009):
        penguins.query(f"year == {year}").iloc[:, [0, 2, 3]].to_csv(tmp_path / f"{year}.csv", index=False)
    done = command(
        "compare", tmp_path / "2007.csv", tmp_path / "2009.csv", "--target=species", "-m", "OTDD", "--verbose"
    )
    assert "label costs" in done.out
    assert "Chinstrap" in done.out


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["--fail-below=0.01"], 1, ""),
        (["--fail-below=0.01", "--columns=year"], 0, ""),
        (["--fail-below=nan"], 2, "nan"),
        (["--fail-below=0.001"], 2, "could never trip"),
        (["--fail-below=0.002", "-m", "energy,dcor,hsic"], 2, "--n-resamples to 1501"),
        (["--fail-below=0.05", "-m", "energy", "--null=none"], 2, "no p-value"),
        (["-m", "enrgy"], 2, "Did you mean 'energy'"),
        (["-m", "mmd"], 2, "handles 2 samples"),
        (["--set=colour=red"], 2, "no option 'colour'"),
        (["--set=colour"], 2, "NAME=VALUE"),
        (["--columns=bill"], 2, "no column 'bill'"),
        (["--format=jsn"], 2, "Did you mean 'json'"),
        (["--sed=1"], 2, "--seed"),
        (["--output=absent/out.json"], 2, "folder that exists"),
    ],
)
def test_exit_status(species, flags, status, message):
    done = species("--seed=0", *flags)
    assert (done.status, message in done.err, "Traceback" in done.err) == (status, True, False)


def test_output_is_atomic_and_never_an_input(command, penguins_path, tmp_path, monkeypatch):
    (data := tmp_path / "data.csv").write_bytes(penguins_path.read_bytes())
    (tmp_path / "link.csv").symlink_to(data)
    arguments = ["compare", data, "--by=species", "-m", "energy", "--output"]
    assert "also an input" in command(*arguments, tmp_path / "link.csv").err
    assert data.read_bytes() == penguins_path.read_bytes()
    assert command(*arguments, tmp_path / "out.json")[:2] == (0, "")
    before = simframe.load(tmp_path / "out.json")

    def fill_the_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(type(tmp_path), "write_bytes", fill_the_disk)
    assert "No space left" in command(*arguments, tmp_path / "out.json").err
    assert simframe.load(tmp_path / "out.json").seed == before.seed
    assert len(list(tmp_path.iterdir())) == 3


@pytest.fixture
def hostile(command, tmp_path):
    names = ["=cmd|' /C calc'!A0;=1+1", "<img src=x onerror=alert(1)> **b** [l](http://x) |", "\x1b[31mred\x07\u202e"]
    with (tmp_path / "t.csv").open("w", newline="") as file:
        rows = [[n * 7 % 10 + n % 3 * 20.5, n * 3 % 7 + 0.5, names[n % 2], names[n % 3]] for n in range(30)]
        csv.writer(file).writerows([[*names, "g"], *rows])
    return lambda format: command("compare", tmp_path / "t.csv", "--by=g", "--explain", "--format", format)


@pytest.mark.parametrize("format", ["text", "markdown", "csv", "json"])
def test_no_control_codes_reach_the_terminal(hostile, format):
    done = hostile(format)
    assert (done.status, set(done.out + done.err) & set("\x1b\x07\u202e")) == (0, set())
    assert "red" in done.out


def test_csv_holds_no_formula(hostile):
    for delimiter in ",;":
        cells = [cell for row in csv.reader(io.StringIO(hostile("csv").out), delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]


def test_markdown_holds_no_markup(hostile):
    out = hostile("markdown").out
    assert "&lt;img" in out
    assert not any(markup in out for markup in ("<img", "**b**", "](", "http://"))


def test_find_show_and_plugins(command, penguins_path):
    found = json.loads(command("find", penguins_path, "--by=species", "--require=mixed", "--format=json").out)
    assert "energy" in [match["method"] for match in found["matches"]]
    assert "handles 2 samples, got 3" in command("find", penguins_path, "--by=species", "--excluded").out
    assert "nearest misses" in command("find", "--require=target,multiple-samples").out
    assert command("find", "--require=target", "--format=csv").out.count("\n") == 4
    assert "Did you mean 'numeric'" in command("find", "--require=numerc").err
    assert "bandwidth" in command("show", "MMD").out
    assert "spanning trees" in command("show", "mst").out
    assert "simframe-energy" in command("plugins").out


def test_a_long_run_shows_progress_on_a_terminal_and_stops_on_ctrl_c(penguins_path):
    screen, terminal = pty.openpty()
    arguments = ["compare", penguins_path, "--by=species", "-m", "energy", "--n-resamples=50000000"]
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen(
        [sys.executable, "-m", "simframe", *arguments],
        stdout=subprocess.PIPE,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"resampling" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stdout.read()) == (130, b"")
    assert b"Traceback" not in os.read(screen, 2**16)
    os.close(screen)
