"""The two commands, and what they write."""

import csv
import json
import subprocess
import sys
from html.parser import HTMLParser

import pytest

import simframe

MARKUP = "=<script>alert(1)</script>\x1b[31m"


@pytest.fixture
def files(baseline, today, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    baseline.save("baseline.json")
    today.to_csv("good.csv", index=False)
    today.assign(price=today.price * 100).to_csv("bad.csv", index=False)
    return tmp_path


def test_a_scheduled_job(command, log, files):
    log(30).to_csv("history.csv", index=False)
    flags = ["--by", "day", "--every", "day", "--seed", 0, "--leave-out", "2024-01-02,2024-01-03"]
    status, output, _ = command("baseline", "history.csv", *flags, "--output", "own.json")
    assert status == 0
    assert "8,400 rows in 28 windows" in output
    assert command("watch", "own.json", "good.csv")[0] == 0
    status, output, _ = command("watch", "own.json", "bad.csv", "--history", "runs.jsonl", "--output", "report.html")
    assert status == 1
    assert "2024-03-05: ALARM" in output
    assert "price is above its usual range in 100% of rows" in (files / "report.html").read_text()
    assert json.loads((files / "runs.jsonl").read_text())["alarm"]
    assert json.loads(command("watch", "own.json", "bad.csv", "--format", "json")[1])["windows"][0]["alarm"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["good.csv", "good.csv"], "not JSON"),
        (["baseline.json", "absent.csv"], "absent.csv"),
        (["baseline.json", "good.csv", "--alarm-rate", 5], "below 1"),
        (["baseline.json", "good.csv", "--output", "baseline.json"], "also an input"),
        (["baseline.json", "good.csv", "--history", "baseline.json"], "not a history"),
        (["baseline.json", "good.csv", "--history", "a.html", "--output", "a.html"], "name one file"),
        (["baseline.json", "good.csv", "--columns", "price"], "the baseline settles"),
    ],
)
def test_bad_usage_is_no_alarm(command, files, arguments, message):
    status, _, errors = command("watch", *arguments)
    assert status == 2
    assert message in errors


def test_a_days_watch_imports_nothing_heavy(files):
    script = "import sys, simframe; simframe.watch('baseline.json', 'good.csv'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"matplotlib", "jinja2", "scipy.stats"} & set(modules)


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.seen = []
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.seen.append((tag, dict(attrs)))


def test_users_text_stays_text(log):
    rows = log(22, n_rows=50).rename(columns={"shop": MARKUP})
    baseline = simframe.baseline(rows[:1000], by="day", every="day", rng=0)
    watched = baseline.watch(rows[1000:].assign(**{MARKUP: MARKUP}))
    assert "script" not in [tag for tag, _ in Tags(watched.render("html")).seen]
    assert not any("\x1b" in watched.render(format) for format in ("text", "html", "csv", "markdown"))
    assert all(row["finding"].startswith("'=") for row in csv.DictReader(watched.render("csv").splitlines()))


def test_the_report_opens_with_the_alarms_and_draws_what_moved(baseline, log):
    rows = log(4, "2024-03-05", seed=1)
    rows.loc[300:399, "shop"] = None
    page = baseline.watch(rows[rows.day != "2024-03-07"]).render("html")
    body = page.partition("</style>")[2]
    parts = ["2 of 4 windows raised an alarm", "there are no rows", "shop is blank in 33% of rows", "<svg"]
    assert sorted(parts, key=body.index) == parts
    tags = Tags(page).seen
    charts = [own["aria-label"] for tag, own in tags if tag == "svg"]
    assert charts == ["Rows in which shop is blank. Alarms: 1", "The number of rows. Alarms: 0"]
    assert not any("nan" in own["d"] or "inf" in own["d"] for tag, own in tags if tag == "path")
