"""How often `permanova` with covariates rejects a true null, for the samples and for the other terms.

python registry/studies/permanova_designs.py > registry/permanova.md

It takes about two minutes on one core.
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import simframe

REPLICATES = 400
RESAMPLES = 39
Design = tuple[pd.DataFrame, dict[str, Any]]
"""A table and its roles. Its columns `ill` and `idle` have no effect."""


def table_of(values: np.ndarray, **columns: Any) -> pd.DataFrame:
    return pd.DataFrame(values).assign(**columns)


def batches(rng: np.random.Generator, *, numbered: bool = False) -> Design:
    """The first batch is three times as spread out, and has five times the share of the ill."""
    batch = np.arange(90) % 3
    ill = np.arange(90) // 3 % np.array([2, 10, 10])[batch] == 0
    values = rng.normal(size=(90, 10)) * np.array([3, 1, 1])[batch, None] + batch[:, None]
    labels = batch if numbered else np.array(list("abc"))[batch]
    return table_of(values, ill=ill, batch=labels, idle=rng.normal(size=90)), {"covariates": ["batch", "idle"]}


def widening(rng: np.random.Generator) -> Design:
    """Both the spread and the chance of being ill rise with the depth."""
    depth = rng.random(120)
    values = rng.normal(size=(120, 10)) * (1 + 3 * depth[:, None] ** 2) + depth[:, None]
    table = table_of(values, ill=rng.random(120) < 0.05 + depth**3 / 2, depth=depth, idle=rng.normal(size=120))
    return table, {"covariates": ["depth", "idle"]}


def grouped(rng: np.random.Generator, *, role: str, size: int) -> Design:
    """Groups of rows with both samples in each, which differ in level and in spread."""
    ill, group = np.arange(60) % 2, np.arange(60) // size
    effects = rng.normal(size=(60, 4))[group]
    age = ill + effects[:, 0] + rng.normal(size=60)
    values = rng.normal(size=(60, 4)) * (1 + group[:, None] % 2) + 3 * effects + age[:, None]
    table = table_of(values, ill=ill, age=age, idle=ill + rng.normal(size=60), group=group)
    return table, {"covariates": ["age", "idle"], role: "group"}


def donors(rng: np.random.Generator, *, count: int, stratified: bool = False) -> Design:
    """Donors of 2 to 7 rows, in batches of unequal spread."""
    donor = np.repeat(np.arange(count), rng.integers(2, 8, count))
    batch = donor % 2
    ill = donor // 2 % np.array([2, 4])[batch] == 0
    age, idle = ill + rng.normal(size=(2, count))[:, donor]
    noise = rng.normal(size=(len(donor), 4)) + rng.normal(size=(count, 4))[donor]
    values = noise * (2 - batch[:, None]) + (age + batch)[:, None]
    table = table_of(values, ill=ill, age=age, idle=idle, donor=donor, batch=np.array(["a", "b"])[batch])
    return table, {"covariates": ["age", "batch", "idle"], "units": "donor", "strata": "batch" if stratified else None}


def visits(rng: np.random.Generator) -> Design:
    """15 donors with three rows in each sample."""
    donor, ill = np.arange(90) // 6, np.arange(90) // 3 % 2
    shared = rng.normal(size=(30, 5))[np.arange(90) // 3]
    age = ill + rng.normal(size=90)
    values = rng.normal(size=(90, 4)) + shared[:, :4] + 2 * rng.normal(size=(15, 4))[donor] + age[:, None]
    table = table_of(values, ill=ill, age=age, idle=shared[:, 4], donor=[f"d{number}" for number in donor])
    return table, {"covariates": ["age", "donor", "idle"], "units": "donor"}


def series(rng: np.random.Generator) -> Design:
    """Two stretches of 200 rows, each of which correlates 0.5 with the one before."""
    values = lfilter([1], [1, -0.5], rng.normal(size=(400, 5)), axis=0)
    ill = np.arange(400) >= 200
    load = values[:, 3] + ill
    table = table_of(values[:, :3] + load[:, None], ill=ill, load=load, idle=values[:, 4])
    return table, {"covariates": ["load", "idle"], "time": True}


DESIGNS: dict[str, Callable[[np.random.Generator], Design]] = {
    "Batches of unequal spread": batches,
    "The same batches, fitted as a number": partial(batches, numbered=True),
    "A spread that rises with a continuous covariate": widening,
    "5 strata": partial(grouped, role="strata", size=12),
    "30 pairs as units": partial(grouped, role="units", size=2),
    "16 units": partial(donors, count=16),
    "40 units": partial(donors, count=40),
    "40 units in 2 strata": partial(donors, count=40, stratified=True),
    "15 units with rows in both samples": visits,
    "Two stretches of a series": series,
}


def false_alarms(draw: Callable[[np.random.Generator], Design]) -> list[str]:
    rejected, unwarned = [], []
    for replicate in range(REPLICATES):
        table, roles = draw(np.random.default_rng(replicate))
        how: dict[str, Any] = {"method": "permanova", "interactions": ["idle"], "n_resamples": RESAMPLES, "workers": 1}
        result = simframe.compare(table, by="ill", rng=replicate, **roles, **how)
        pvalues = {row["term"]: row["pvalue"] for row in result.details["terms"]}
        rejected.append([pvalues[term] is not None and pvalues[term] <= 0.05 for term in ("ill", "idle", "ill:idle")])
        is_warned = any("this comparison are more spread out" in text for text in result.warnings)
        unwarned.append(rejected[-1][0] and not is_warned)
    samples, covariate, interaction = np.mean(rejected, axis=0)
    return [f"{rate:.3f}" for rate in (samples, np.mean(unwarned), covariate, interaction)]


def main() -> None:
    warnings.simplefilter("ignore", simframe.SimframeWarning)
    print("# False alarms of permanova with covariates\n")
    print(f"The share of {REPLICATES} true nulls that are rejected at 0.05, with {RESAMPLES} permutations each.")
    print("`python registry/studies/permanova_designs.py` prints this page.\n")
    print("| Design | The samples | The same, without a warning of the spread | A covariate | An interaction |")
    print("|---|---|---|---|---|")
    for name, draw in DESIGNS.items():
        print(f"| {name} | {' | '.join(false_alarms(draw))} |", flush=True)


if __name__ == "__main__":
    main()
