"""Fixtures for the kernel's tests and every plugin's."""

import json
import math
import os
from functools import cache, partial
from itertools import combinations, permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import settings

import simframe
from simframe._catalog import discovery
from simframe._cli import main

ROOT = Path(__file__).parent
TABLES = ROOT / "tests" / "reference" / "data"

# Tests run in parallel processes, so a thread pool in each would only fight the others.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def penguins_path():
    return ROOT / "docs" / "examples" / "penguins.csv"


@pytest.fixture
def penguins(penguins_path):
    import pandas as pd

    return pd.read_csv(penguins_path)


@pytest.fixture
def command(capsys):
    """Runs the command line in this process."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as exit_:
            main(list(map(str, arguments)))
        return Finished(exit_.value.code, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True)
def _forget_registered_functions():
    yield
    if discovery.registered:
        discovery.registered.clear()
        discovery.refresh()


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


@pytest.fixture(scope="session")
def every_split():
    """Gives a function that lists all ways to cut rows into `size` and the rest, the rows as they stand first."""
    return lambda pooled, size: [
        (pooled[list(rows)], np.delete(pooled, rows, axis=0)) for rows in combinations(range(len(pooled)), size)
    ]


# Each block's sample, unit and number of rows. The totals are odd, so that a matching leaves a row out.
_DESIGNS = {
    "two": ((0, 0, 0, 1, 1, 1), (0, 1, 2, 0, 1, 3), (3, 5, 6, 4, 2, 7)),
    "three": ((0, 0, 1, 1, 2, 2), (0, 1, 0, 2, 0, 3), (4, 3, 7, 2, 5, 6)),
}


def _labellings_of_blocks(labels, units):
    """A unit in several samples keeps those samples, and the other units trade theirs."""
    groups = [unit if units.count(unit) > 1 else -1 for unit in units]
    kept = sorted(zip(groups, labels, strict=True))
    return [np.array(order) for order in set(permutations(labels)) if sorted(zip(groups, order, strict=True)) == kept]


@pytest.fixture(scope="session")
def check_units():
    """Gives a function that holds a method with units to its own statistic on every labelling, taken without units.

    Some units are in all samples and some in one. There are two samples, and then three if `three`. `compared` picks
    from a result what the p-value goes by, if that is not the statistic.
    """

    def check(method, *, three=False, digits=9, compared=lambda result: result.statistic, **options):
        for name in ("two", "three")[: 1 + three]:
            labels, units, sizes = _DESIGNS[name]
            by = np.repeat(labels, sizes)
            rows = (np.random.default_rng(0).normal(size=(len(by), 2)) + by[:, None] / 2).round(digits)
            run = partial(simframe.compare, method=method, rng=0, workers=1, **options)
            result = run(rows, by=by, units=np.repeat(units, sizes), null="permutation")
            slow = [
                run(*(rows[np.repeat(order, sizes) == sample] for sample in np.unique(labels)), null="none")
                for order in _labellings_of_blocks(labels, units)
            ]
            assert np.sort(result.null_distribution) == pytest.approx(sorted(each.statistic for each in slow))
            excess = np.array([compared(each) for each in slow]) - compared(result)
            assert result.pvalue == np.mean(excess * (1 if result.tail == "upper" else -1) >= -1e-9)

    return check
