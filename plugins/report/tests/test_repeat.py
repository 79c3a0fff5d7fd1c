import json
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest

import simframe
from simframe._cli import main

AWKWARD = 'it\'s "x", $(echo y) `echo z` $HOME'


def assert_same(repeated, result):
    for field in ("statistic", "pvalue", "null_distribution", "samples", "sizes", "options", "explanation"):
        assert repeated[field] == result.to_dict()[field], field


def run_python(root, **names):
    exec(root.all("sf-python")[0].text, names)
    return names["result"].to_dict()


@pytest.mark.skipif(not shutil.which("bash"), reason="The command is written for a POSIX shell.")
@pytest.mark.parametrize(
    ("files", "keywords"),
    [
        ([f"{AWKWARD}.csv"], {"by": "group", "exclude": ["noise", "day"], "strata": "flag", "explain": True}),
        (["-a.csv", "tab\t'é.csv"], {"types": {"city": ["Rome", "Oslo", "Lima"]}, "method": "friedman-rafsky"}),
        (["a.csv"], {"by": "group", "covariates": ["noise"], "max_rows": 15}),
        (["a.csv"], {"by": "group", "nan_policy": "keep", "read": {"missing": ["Oslo", "-1"]}, "early_stop": True}),
        (
            ["a.csv"],
            {"by": "group", "columns": ["noise", AWKWARD], "scale_columns": True, "method": "mmd", "bandwidth": 1e-1}
            | {"distance": {"name": "minkowski", "p": 3}},
        ),
    ],
)
def test_the_call_and_the_command_repeat_the_run(tmp_path, monkeypatch, files, keywords, page, mixed, compare, stored):
    monkeypatch.chdir(tmp_path)
    for number, file in enumerate(files):
        mixed().rename(columns={"size": AWKWARD})[number::2].to_csv(file, index=False)
    result = compare(*files, rng=None, **keywords)
    root = page(result)
    assert root.texts("pre") == page(stored(result)).texts("pre")
    assert_same(run_python(root), result)
    script = f'simframe() {{ "$0" -m simframe "$@" --format json; }}\n{root.all("sf-shell")[0].text}'
    done = subprocess.run(["bash", "-c", script, sys.executable], capture_output=True, check=True)
    assert_same(json.loads(done.stdout), result)


def test_what_cannot_be_written_down_is_asked_for(page, compare, stored):
    def distance(first, second):
        return np.abs(first - second).sum()

    rows, by = np.random.default_rng(0).normal(size=(20, 3)), np.repeat(["a", "b"], 10)
    result = compare(rows, by=by, columns=[0, 2], distance=distance, method="energy")
    for root in (page(result), page(stored(result))):
        assert not root.all("sf-shell")
        assert "Set distance to" in root.text
        assert_same(run_python(root, samples=[rows], by=by, distance=distance), result)


@pytest.mark.parametrize(
    "keywords",
    [
        {"nan_policy": "omit"},
        {"units": ["city", "flag"], "method": "energy"},
        {"time": True, "method": "energy"},
        {"covariates": ["noise", "flag"], "method": "permanova"},
        {"metadata": "about.csv", "by": "site", "method": "energy"},
        {"by": "day", "every": "year", "against": "previous", "time": "day", "adjust": "none", "method": "energy"},
    ],
)
def test_designs_and_many_comparisons_are_repeated(tmp_path, monkeypatch, keywords, page, mixed):
    monkeypatch.chdir(tmp_path)
    frame = mixed().assign(id=[f"row{number}" for number in range(80)])
    frame.assign(size=frame["size"].mask(frame.index < 15)).to_csv("a.csv", index=False)
    frame[["id"]].assign(site=["u", "v"] * 40)[::-1].to_csv("about.csv", index=False)
    call = simframe.compare_each if "every" in keywords else simframe.compare
    result = call("a.csv", **{"by": "group", "n_resamples": 49, "rng": 0} | keywords)
    root, names = page(result), {}
    exec(root.all("sf-python")[0].text, names)
    with pytest.raises(SystemExit):
        main([*shlex.split(root.all("sf-shell")[0].text.replace("\\\n", ""))[1:], "-o", "again.json"])
    kept = ["statistic", "pvalue"]
    for again in (names.get("result") or names["results"], simframe.load("again.json")):
        assert again.to_frame()[kept].equals(result.to_frame()[kept])
