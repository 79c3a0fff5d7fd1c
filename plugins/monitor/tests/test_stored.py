"""The baseline's file, and the history."""

import json
import multiprocessing
import os
import signal
from pathlib import Path

import jsonschema
import numpy as np
import pandas as pd
import pytest

import simframe
import simframe_monitor
from simframe_monitor.history import add_to_history

V1 = Path(__file__).with_name("v1")
SCHEMA = json.loads(Path(simframe_monitor.__file__).with_name("baseline.schema.json").read_text())
needs_fork = pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="It needs fork.")


def test_a_saved_baseline_gives_the_same_verdicts(baseline, log, tmp_path):
    baseline.save(tmp_path / "baseline.json")
    jsonschema.validate(json.loads((tmp_path / "baseline.json").read_text()), SCHEMA)
    loaded = simframe.load(tmp_path / "baseline.json")
    rows = log(5, "2024-03-05", seed=1)
    rows.loc[:300, "price"] *= 2
    assert loaded.to_dict() == baseline.to_dict()
    assert list(simframe.watch(tmp_path / "baseline.json", rows)) == list(baseline.watch(rows))


def test_version_1_still_opens_and_gives_its_verdicts(tmp_path):
    document = json.loads((V1 / "baseline.json").read_text())
    assert {gauge["type"] for gauge in document["gauges"]} == set(SCHEMA["definitions"])
    history = tmp_path / "history.jsonl"
    history.write_bytes((V1 / "history.jsonl").read_bytes())
    watched = simframe.load(V1 / "baseline.json").watch(V1 / "batch.csv", history=history)
    stored = [json.loads(line) for line in (V1 / "history.jsonl").read_text().splitlines()]
    assert [window.alarm for window in watched] == [False, True]
    for window, entry in zip(watched, stored, strict=True):
        assert window.counts == pytest.approx(entry["counts"])
        assert (window.pvalue, list(map(str, window.findings))) == (
            entry["pvalue"],
            [f["text"] for f in entry["findings"]],
        )
    assert history.read_bytes() == (V1 / "history.jsonl").read_bytes()


def test_it_is_small_and_holds_no_rows():
    rng = np.random.default_rng(0)
    numbers = {f"x{n}": rng.normal(size=20_000) for n in range(10)}
    levels = {f"c{n}": np.char.add("customer ", rng.integers(4 ** (n + 1), size=20_000).astype(str)) for n in range(10)}
    rows = pd.DataFrame(numbers | levels)
    text = json.dumps(simframe.baseline(rows, every=200, columns=list(rows), rng=0).to_dict())
    assert len(text) < 400_000
    assert sum(repr(value) in text for value in rows.x0[:300]) <= 2
    assert sum(f'"{value}"' in text for value in rows.c9[:300]) <= 15


def changed_count(document):
    document["windows"][3]["counts"][2] += 1


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (changed_count, "damaged"),
        (lambda document: document["windows"].pop(), "damaged"),
        (lambda document: document.pop("gauges"), "not a whole baseline.*gauges"),
        (lambda document: document["gauges"][-1].pop("rare"), "not a whole baseline"),
        (lambda document: document.update(format_version=2), "version 2"),
    ],
)
def test_a_damaged_baseline_is_a_clear_error(baseline, tmp_path, damage, message):
    document = baseline.to_dict()
    damage(document)
    (tmp_path / "baseline.json").write_text(json.dumps(document))
    with pytest.raises(simframe.InputError, match=message):
        simframe.load(tmp_path / "baseline.json")


def test_a_new_layout_or_key_is_no_damage(baseline, tmp_path):
    document = baseline.to_dict() | {"later": "addition"}
    (tmp_path / "baseline.json").write_text(json.dumps(document, indent=4, sort_keys=True))
    assert simframe.load(tmp_path / "baseline.json").windows == baseline.windows


def entries(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_the_history_has_each_window_once(baseline, log, tmp_path):
    rows, path = log(4, "2024-03-05", seed=1), tmp_path / "runs.jsonl"
    baseline.watch(rows[:700], history=path)
    baseline.watch(rows[300:], history=path)
    with pytest.warns(simframe.SimframeWarning, match="already has '2024-03-05'"):
        last = baseline.watch(rows[:5], history=path)
    assert [(entry["name"][-2:], entry["n_rows"]) for entry in entries(path)] == [(f"0{n}", 300) for n in range(5, 9)]
    assert [(old["n_rows"], old["alarm"]) for old in entries(path)[2]["earlier"]] == [(100, True)]
    assert len(last) == 1
    assert "of 4 windows" in last.render("html")


def test_runs_of_rows_with_one_name_are_told_apart(log, tmp_path):
    rows, path = log(22, n_rows=100).drop(columns="day"), tmp_path / "runs.jsonl"
    baseline = simframe.baseline(rows[:2000], every=100, rng=0)
    for batch in (rows[2000:2100], rows[2100:], rows[2100:]):
        baseline.watch(batch, history=path)
    assert [entry["name"] for entry in entries(path)] == ["rows 1-100", "rows 1-100"]


def test_a_torn_line_loses_nothing_and_another_file_is_refused(baseline, log, tmp_path):
    rows, path = log(2, "2024-03-05", seed=1), tmp_path / "runs.jsonl"
    baseline.watch(rows[:300], history=path)
    torn = path.read_text() + path.read_text()[:90]
    path.write_text(torn)
    with pytest.warns(simframe.SimframeWarning, match="1 damaged line"):
        baseline.watch(rows, history=path)
    assert path.read_text().startswith(f"{torn}\n")
    assert len(path.read_text().splitlines()) == 3

    path.write_text("day,price\n")
    with pytest.raises(simframe.InputError, match="not a history"):
        baseline.watch(rows, history=path)
    assert path.read_text() == "day,price\n"


def add_one_by_one(path, windows):
    for window in windows:
        add_to_history(path, "ours", [window])


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_runs_at_the_same_time_and_a_kill_lose_nothing(baseline, log, tmp_path):
    windows, path = baseline.watch(log(24, "2024-03-05", n_rows=20)), tmp_path / "runs.jsonl"
    context = multiprocessing.get_context("fork")

    def die_while_writing():
        os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)
        add_one_by_one(path, windows[23:])

    runs = [context.Process(target=add_one_by_one, args=(path, windows[start:23:2])) for start in (0, 1, 0)]
    runs.insert(1, context.Process(target=die_while_writing))
    for run in runs:
        run.start()
    for run in runs:
        run.join()
    assert [run.exitcode for run in runs] == [0, -signal.SIGKILL, 0, 0]
    assert len(entries(path)) == 23
    add_one_by_one(path, windows[23:])
    assert sorted(entry["name"] for entry in entries(path)) == [window.name for window in windows]
