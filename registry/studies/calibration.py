"""The calibration matrix: false alarms for each combination of roles, on true nulls that need those roles.

python registry/studies/calibration.py

It fills the empty cells of registry/calibration.json, so remove a cell to measure it again, and writes
docs/calibration.md.
"""

import json
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import binom

import simframe

ROOT = Path(__file__).parents[2]
STORE = ROOT / "registry/calibration.json"
PAGE = ROOT / "docs/calibration.md"
ROLES = {"strata": "site", "units": "unit", "time": "moment", "covariates": "age", "weights": "w", "counts": "n"}
"""Each role, and its column in the simulated table."""
PROCEDURES = ("default", "explain", "total-variation", "energy", "permanova")
REFUSED = "refused"
RUNS, RESAMPLES, LEVEL = 100, 39, 0.05
N_DRAWS = 300
"""The number of units, or of rows if there are no units. Each has a moment of its own."""
N_UNITS_WITHOUT_TIME = 80
MEMORY = 0.5
"""The correlation of one moment with the next."""


def role_sets() -> Iterator[tuple[str, ...]]:
    for count in range(len(ROLES) + 1):
        yield from combinations(ROLES, count)


def true_null(roles: tuple[str, ...], rng: np.random.Generator) -> pd.DataFrame:
    """Draw two arms that are alike once the roles are allowed for, and that differ or mislead without each."""
    n_draws = N_UNITS_WITHOUT_TIME if "units" in roles and "time" not in roles else N_DRAWS
    moment = np.arange(n_draws)
    arm = (moment >= n_draws // 2).astype(int)
    site = (rng.random(n_draws) < 0.35 + 0.3 * arm).astype(int)
    shared = np.zeros((n_draws, 2))
    if "strata" in roles:
        shared += site[:, None]
    if "units" in roles:
        shared += rng.normal(size=(n_draws, 2))
    if "time" in roles:
        shared += lfilter([1], [1, -MEMORY], rng.normal(size=(n_draws, 2)), axis=0)

    sizes = rng.integers(1, 4 if "time" in roles else 7, n_draws) if "units" in roles else 1
    draw = np.repeat(np.arange(n_draws), sizes)
    age = rng.binomial(6, 0.42 + 0.16 * arm)[draw]
    arm = arm[draw]
    chance = 0.5 + 0.12 * arm if "weights" in roles else np.full(len(arm), 0.5)
    noise = rng.binomial(4, chance[:, None], (len(arm), 2))
    outcomes = shared[draw] + noise
    if "covariates" in roles:
        outcomes += 0.6 * age[:, None]
    weights = (binom.pmf(noise, 4, 0.5) / binom.pmf(noise, 4, chance[:, None])).prod(axis=1)

    design = {"site": site[draw], "unit": draw, "moment": moment[draw], "age": age, "w": weights}
    table = pd.DataFrame({"arm": arm, "x": outcomes[:, 0].round(), "y": outcomes[:, 1].round()})
    table = table.assign(**{ROLES[role]: design[ROLES[role]] for role in roles if role != "counts"})
    return table.value_counts(sort=False).reset_index(name="n") if "counts" in roles else table


def alarms(procedure: str, roles: tuple[str, ...], seed: int) -> bool:
    """Run a procedure on one true null. For `explain`, an alarm is any column that is said to differ."""
    table = true_null(roles, np.random.default_rng([2026, seed, *"".join(roles).encode()]))
    keywords: dict[str, Any] = {"by": "arm", "rng": seed, "workers": 1, **{role: ROLES[role] for role in roles}}
    if procedure == "explain":
        explanation = simframe.explain(table, n_resamples=RESAMPLES, **keywords)
        return any(row.pvalue <= LEVEL for row in explanation.columns)
    if procedure != "default":
        keywords["method"] = procedure
    if procedure != "total-variation":
        keywords["n_resamples"] = RESAMPLES
    return (simframe.compare(table, **keywords).pvalue or 1) <= LEVEL


def is_accepted(procedure: str, roles: tuple[str, ...]) -> bool:
    try:
        alarms(procedure, roles, 0)
    except simframe.InputError:
        return False
    return True


def cell(procedure: str, roles: tuple[str, ...]) -> float | str:
    if not is_accepted(procedure, roles):
        return REFUSED
    n_alarms = 0
    for seed in range(RUNS):
        with suppress(simframe.InputError):  # now and then a table has too little overlap, which is no alarm
            n_alarms += alarms(procedure, roles, seed)
    return n_alarms / RUNS


def name_of(roles: tuple[str, ...]) -> str:
    return ", ".join(roles) or "none"


def page(matrix: dict[str, dict[str, float | str]]) -> str:
    rates = [rate for row in matrix.values() for rate in row.values() if not isinstance(rate, str)]
    usual_most = binom.ppf(0.5 ** (1 / len(rates)), RUNS, LEVEL) / RUNS
    lines = [
        f"| {roles} | {' | '.join(rate if isinstance(rate, str) else f'{rate:.2f}' for rate in row.values())} |"
        for roles, row in matrix.items()
    ]
    rows = "\n".join(lines)
    return f"""# False alarms by design

A *role* is a column that says something about the rows and is not itself compared, such as `units` or `weights`. Each
method either honours a combination of roles or refuses it. This table shows how often each one reports a difference
at level {LEVEL} when there is none.

Each cell is a share of {RUNS} simulated tables, with a few hundred rows of two tied columns.
The tables have the dependence or the bias that their roles describe: sites that differ, clusters of unequal size, a
correlation of {MEMORY} between moments, a covariate that differs between the samples, and unequal chances of selection.
`default` is whichever test `compare` chooses. For `explain`, an alarm is any column that is said to differ.

The mean of the {len(rates)} rates is {np.mean(rates):.3f}, and the largest is {max(rates):.2f}.
One rate has a standard error of 0.02, so the largest of this many exact tests would typically be {usual_most:.2f}.
`registry/studies/calibration.py` writes this page.

| Roles | {" | ".join(PROCEDURES)} |
|---|{"---|" * len(PROCEDURES)}
{rows}
"""


def main() -> None:
    warnings.simplefilter("ignore")
    matrix = json.loads(STORE.read_text()) if STORE.exists() else {}
    for roles in role_sets():
        known = matrix.get(name_of(roles), {})
        matrix[name_of(roles)] = {one: known[one] if one in known else cell(one, roles) for one in PROCEDURES}
        lines = ",\n".join(f" {json.dumps(name)}: {json.dumps(row)}" for name, row in matrix.items())
        STORE.write_text(f"{{\n{lines}\n}}\n")
    PAGE.write_text(page(matrix))


if __name__ == "__main__":
    main()
