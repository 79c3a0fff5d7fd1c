"""The default test, `explain` and `compare_each` keep their seeded answers until a version says otherwise.

To record cases again after an intended change: python tests/formats/test_default_answers.py [CASE]...
"""

import json
import sys
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import simframe

RECORD = Path(__file__).with_name("default_answers.json")
PENGUINS = Path(__file__).parents[2] / "docs" / "examples" / "penguins.csv"


@cache
def table(n_rows=240):
    """Mixed columns in three groups, with a column for each role."""
    rng = np.random.default_rng(0)
    group = np.arange(n_rows) // 4 % 3
    return pd.DataFrame(
        {
            "group": np.array(["a", "b", "c"])[group],
            "visit": np.array(["before", "after"])[np.arange(n_rows) % 2],
            "subject": np.arange(n_rows) // 4,
            "site": np.array(["north", "south"])[np.arange(n_rows) // 12 % 2],
            "day": pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(n_rows), "D"),
            "height": rng.normal(size=n_rows) + 0.3 * (group == 1),
            "count": rng.poisson(3, n_rows),
            "colour": rng.choice(["red", "green", "blue"], n_rows),
            "patchy": np.where(rng.random(n_rows) < 0.3, np.nan, rng.normal(size=n_rows)),
        }
    )


def normal(n_rows, n_columns):
    rng = np.random.default_rng(1)
    return rng.normal(size=(n_rows, n_columns)), 1.1 * rng.normal(size=(n_rows + 7, n_columns))


MIXED = {"columns": ["height", "count", "colour"]}
DESIGNS = {
    "numbers": lambda: (normal(40, 3), {}),
    "wide": lambda: (normal(20, 150), {}),
    "large": lambda: (normal(1200, 4), {}),
    "tied": lambda: ([sample.round() for sample in normal(40, 2)], {}),
    "tiny": lambda: ([[[1.0], [2.0], [4.0]], [[3.0], [5.0], [6.0], [9.0]]], {}),
    "penguins": lambda: ([PENGUINS], {"by": "island"}),
    "mixed": lambda: ([table()], {"by": "group", **MIXED}),
    "missing": lambda: ([table()], {"by": "group", "columns": ["height", "patchy"]}),
    "target": lambda: ([table()], {"by": "group", "target": "site", **MIXED}),
    "strata": lambda: ([table()], {"by": "group", "strata": "site", **MIXED}),
    "units": lambda: ([table()], {"by": "group", "units": "subject", **MIXED}),
    "unequal units": lambda: ([table().query("count > 1")], {"by": "group", "units": "subject", **MIXED}),
    "units in strata": lambda: ([table()], {"by": "group", "units": "subject", "strata": "site", **MIXED}),
    "paired": lambda: ([table()], {"by": "visit", "units": "subject", **MIXED}),
    "series": lambda: ([table()[:120], table()[120:]], {"time": "day", **MIXED}),
}
EACH = {
    "all": {"by": "group"},
    "rest": {"by": "group", "against": "rest"},
    "rest of units": {"by": "group", "against": "rest", "units": "subject"},
    "strata": {"by": "group", "against": "first", "strata": "site"},
    "quarters": {"by": "day", "every": "quarter", "against": "previous"},
    "rows": {"every": 80, "against": "first"},
}
CASES = [f"{task}: {name}" for task in ("compare", "explain") for name in DESIGNS] + [f"each: {name}" for name in EACH]


def answers(case):
    task, name = case.split(": ")
    seeded = {"rng": 0, "n_resamples": 99, "workers": 1}
    if task == "each":
        results = simframe.compare_each(table(), **EACH[name], **MIXED, **seeded)
        return [value for one in results for value in (*one.samples, one.statistic, one.pvalue, one.adjusted_pvalue)]
    samples, keywords = DESIGNS[name]()
    if task == "compare":
        result = simframe.compare(*samples, **keywords, **seeded)
        return [result.statistic, result.pvalue, result.estimate, *result.sizes]
    found = simframe.explain(*samples, **keywords, **seeded)
    findings = [*found.columns[:8], *found.pairs, *found.column_pairs[:3]]
    return [found.pvalue, *(value for one in findings for value in (str(one.name), one.effect, one.pvalue))]


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "2.3.0", reason="recorded with newer libraries")
@pytest.mark.parametrize("case", CASES)
def test_a_seed_gives_the_recorded_answers(case):
    recorded = json.loads(RECORD.read_text())[case]
    expected = [pytest.approx(value, rel=1e-6) if isinstance(value, float) else value for value in recorded]
    assert answers(case) == expected


if __name__ == "__main__":
    warnings.simplefilter("ignore", simframe.SimframeWarning)
    recorded = json.loads(RECORD.read_text()) if RECORD.exists() else {}
    recorded |= {case: answers(case) for case in sys.argv[1:] or CASES}
    RECORD.write_text("{\n" + ",\n\n".join(f'  "{case}": {json.dumps(recorded[case])}' for case in CASES) + "\n}\n")
