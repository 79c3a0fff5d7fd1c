import numpy as np
import pandas as pd
import pytest

import simframe


def make_log(n_days, start="2024-01-01", n_rows=300, seed=0):
    """Orders whose days all differ a little: `wait` follows the weather, and `weight` and `parcel` follow `price`."""
    rng = np.random.default_rng(seed)
    days = pd.date_range(start, periods=n_days).repeat(n_rows)
    size = rng.normal(size=len(days))
    return pd.DataFrame(
        {
            "day": days,
            "price": np.exp(3 + 0.5 * size).round(2),
            "weight": (10 + 2 * size + 0.5 * rng.normal(size=len(days))).round(2),
            "parcel": np.where(size + 0.3 * rng.normal(size=len(days)) > 0, "large", "small"),
            "wait": rng.normal(size=len(days)) + rng.normal(size=n_days).repeat(n_rows),
            "shop": rng.choice(["north", "south", "web"], len(days), p=[0.3, 0.2, 0.5]),
        }
    )


@pytest.fixture(scope="session")
def log():
    return make_log


@pytest.fixture(scope="session")
def baseline():
    return simframe.baseline(make_log(60), by="day", every="day", rng=0)


@pytest.fixture
def today():
    return make_log(1, "2024-03-05", seed=1)


@pytest.fixture
def command(capsys):
    """Run the command, and give its exit status, its output and its errors."""
    from simframe._cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        return stop.value.code, *capsys.readouterr()

    return run
