"""Fixtures for the kernel's tests and every plugin's."""

import json
import math
import os
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings

import simframe

TABLES = Path(__file__).parent / "tests" / "reference" / "data"

# Tests run in parallel processes, so a thread pool in each would only fight the others.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@cache
def _read_table(name):
    import pandas as pd

    return pd.read_csv(TABLES / f"{name}.csv")


@pytest.fixture
def reference_table():
    """Gives a reference table by name. Its column `group` holds the samples."""
    return lambda name: _read_table(name).copy()


def pytest_generate_tests(metafunc):
    """A test that takes `case` runs once for each entry of the cases.json beside it."""
    if "case" in metafunc.fixturenames and "check_case" in metafunc.fixturenames:
        cases = json.loads(metafunc.definition.path.with_name("cases.json").read_text())
        metafunc.parametrize("case", cases, ids=[f"{case['method']}-{case['data']}" for case in cases])


@pytest.fixture
def check_case(reference_table):
    """Gives a function that holds a method to one reference case."""

    def check(case):
        keywords = {"rng": 0, **(case["options"] or {})}
        result = simframe.compare(reference_table(case["data"]), by="group", method=case["method"], **keywords)
        checked = 0
        for field in ("statistic", "estimate", "pvalue"):
            value = getattr(result, field)
            if f"{field}_range" in case:
                low, high = case[f"{field}_range"]
                assert low <= value <= high, field
                checked += 1
            if case.get(field) is not None:
                absolute = case.get(f"{field}_atol", case.get("atol", 0.0))
                assert math.isclose(value, case[field], rel_tol=case.get("rtol", 1e-8), abs_tol=absolute), field
                checked += 1
        assert checked

    return check
