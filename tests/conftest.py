from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest

from simframe._catalog import discovery
from simframe._cli import main

ROOT = Path(__file__).parents[1]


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
