"""Many comparisons from the command line and from configs."""

import csv
import json

import jsonschema
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simframe

MONTHLY = ("--by", "day", "--every", "month", "--against", "first", "--seed", 0)


@pytest.fixture
def log(tmp_path):
    """Five months of 40 rows. The last has moved, and the third has none."""
    days = np.repeat(["2024-01-05", "2024-02-05", "2024-04-05", "2024-05-05"], 40)
    x = np.tile(stats.norm.ppf(np.linspace(0.02, 0.98, 40)), 4) + 6 * (days == days[-1])
    frame = pd.DataFrame({"day": days, "x": x}).sample(frac=1, random_state=0)
    frame.to_csv(tmp_path / "log.csv", index=False)
    frame[frame.day < "2024-03"].to_csv(tmp_path / "calm.csv", index=False)
    frame[frame.day < "2024-05"].to_csv(tmp_path / "gap.csv", index=False)
    return tmp_path / "log.csv"


def test_every_format_and_loading_back(log, command, root):
    expected = simframe.compare_each(log, by="day", every="month", against="first", method="energy", rng=0)
    for format, ending in {"text": "txt", "markdown": "md", "csv": "csv", "html": "html", "json": "json"}.items():
        output = log.with_name(f"out.{ending}")
        done = command("compare", log, *MONTHLY, "-m", "energy", "-o", output)
        assert (done.status, done.err.count("'2024-03' was skipped")) == (0, 1)
        assert output.read_text(encoding="utf-8").strip() == expected.render(format).strip()
    jsonschema.validate(
        json.loads(output.read_text()), json.loads((root / "specs/comparisons.schema.json").read_text())
    )
    loaded = simframe.load(output)
    assert loaded.to_frame().equals(expected.to_frame())
    assert (loaded.every, loaded.skipped) == ("month", expected.skipped)
    assert "1 of 3 windows differs" in loaded.render("html")


@pytest.mark.parametrize(
    ("file", "flags", "status"),
    [
        ("log", "-m energy --fail-below 0.001", 1),
        ("gap", "-m energy --fail-below 0.05", 0),
        ("log", "-m energy --fail-below 0.01 --n-resamples 199", 2),
        ("log", "--tolerance 0.2", 1),
        ("calm", "--tolerance 0.01", 0),
        ("calm", "--tolerance 0.01 --fail-unless-within", 1),
        ("calm", "--tolerance 1 --fail-unless-within", 0),
        ("gap", "--tolerance 1 --fail-unless-within", 1),
    ],
)
def test_the_gates(log, command, file, flags, status):
    assert command("compare", log.with_stem(file), *MONTHLY, *flags.split()).status == status


def test_a_spreadsheet_has_the_bounds_and_verdicts(log, command):
    done = command("compare", log, *MONTHLY, "--tolerance", 0.2, "--format", "csv")
    *_, last = csv.DictReader(done.out.splitlines())
    assert (last["verdict"], float(last["lower"]) > 0.2) == ("beyond", True)


def config(log, *others, **values):
    monthly = {"name": "monthly", "files": [str(log)], "by": "day", "every": "month", "against": "first"}
    return {"format_version": 1, "seed": 0, "methods": ["energy"], "comparisons": [monthly, *others], **values}


def test_a_study_says_what_differs_by_the_pvalues_that_it_adjusted(log):
    """Alone, the last month has the adjusted p-value 3/80. Among six tests that is 6/80."""
    few = {"methods": [{"method": "energy", "n_resamples": 79}]}
    alone = simframe.run(config(log, **few))
    assert (alone[2].adjusted_pvalue, alone[2].data["each"]["differs"]) == (pytest.approx(3 / 80), True)
    study = simframe.run(config(log, {"files": [str(log.with_stem("gap"))], "by": "day", "against": "all"}, **few))
    assert (study[2].adjusted_pvalue, study[2].data["each"]["differs"]) == (pytest.approx(6 / 80), False)
    assert "None of 3 windows differs" in study.render()
    assert "None of 3 windows differs" in study.render("html")
    assert "No adjusted p-value below 0.075" in study[0].warnings[-1]


def test_all_tests_of_a_study_draw_enough_and_it_can_be_repeated(log, command):
    pairs = {"files": [str(log)], "by": "day", "every": 20}
    study = simframe.run(config(log, pairs, {"name": "whole", "files": [str(log)], "by": "day"}))
    table = study.to_frame().set_index("comparison")
    assert len(table) == 3 + 28 + 1
    assert (table.adjusted_pvalue[["monthly: 2024-01 and 2024-05", "whole"]] < 0.01).all()
    stored = log.with_name("study.json")
    stored.write_text(study.render("json"))
    assert study.render().startswith(simframe.load(stored).render())
    assert simframe.run(stored).to_frame().equals(study.to_frame())
    assert command("run", stored, "--fail-below", 0.005).status == 1


def test_a_config_keeps_a_choice_not_to_stop_early_and_takes_a_tolerance(log):
    study = simframe.run(config(log, options={"early_stop": False}))
    assert {result.n_resamples for result in study} == {999}
    sized = config(log, tolerance=0.2)
    del sized["methods"]
    assert "by more than 20% of the rows: '2024-05'" in " ".join(simframe.run(sized).render().split())


def test_a_mistake_in_a_config_is_raised_before_the_work(log):
    with pytest.raises(simframe.InputError, match="Did you mean 'first'"):
        simframe.run(config(log, {"files": [str(log)], "by": "day", "against": "frist"}))
