"""Rejection rates: each method's power, and the level of each of its nulls."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import bdtrc

import simframe
from simframe._catalog.manifest import Method
from simframe._core.reading import Reading
from simframe_authoring.study.copying import COPYING
from simframe_authoring.study.scenarios import SCENARIOS, SPARSE, Probe, Scenario
from simframe_tables.intake import read_pool

LEVEL = 0.05
SEED = 2026
FULL = {"power_replicates": 200, "level_replicates": 400, "n_resamples": 99, "options": {}}
_LIGHT = {"power_replicates": 100, "level_replicates": 100, "n_resamples": 39, "options": {}}
SLOW: dict[str, dict[str, Any]] = {
    "ganti": _LIGHT,
    "jeffreys": _LIGHT | {"n_resamples": 19},
    "kmerf": _LIGHT | {"n_resamples": 99, "options": {"n_trees": 50}},
    "ntoutsi": _LIGHT,
    "otdd": _LIGHT,
    "random-forest": _LIGHT | {"n_resamples": 99, "options": {"n_trees": 50}},
    "total-variation": _LIGHT,
    "tree-error": _LIGHT | {"n_resamples": 99},
}
"""Lighter settings, on the sparse set of scenarios."""
_OWN_SCENARIOS = {"data-copying": COPYING}
"""For a method that asks another question. The rates are stored with the rest, and `find` does not rank by them."""
_NEEDED_OPTIONS = {"dependence": {"function": "covariance"}}
_NULL_OPTIONS: dict[tuple[str, str], dict[str, Any]] = {
    ("gpk", "asymptotic"): {"version": "fast"},
    ("random-forest", "normal"): {"evaluation": "out_of_bag", "n_trees": 15, "n_resamples": 9},
    ("c2st", "refit"): {"classifier": "lda", "n_resamples": 19},
    ("tree-error", "refit"): {"max_leaves": 3, "n_resamples": 19},
}
"""Options without which a null is not offered, or would take too long."""


def settings_for(method: Method, *, quick: bool = False) -> dict[str, Any]:
    """Give the replicates, resamples and options. A required option has its value from the conformance suite."""
    settings = SLOW.get(method.id, _LIGHT if quick else FULL)
    for_checks = method.spec.get("conformance", {}).get("options", {})
    required = {name: value for name, value in for_checks.items() if method.options.get(name, {}).get("required")}
    return settings | {"options": settings["options"] | required | _NEEDED_OPTIONS.get(method.id, {})}


def testing_null(method: Method) -> str:
    return next(null for null in method.nulls if null != "none")


def applies(method: Method, scenario: Scenario) -> bool:
    drawn = scenario(np.random.default_rng(0))
    pool = read_pool(drawn["samples"], Reading.of(target=drawn.get("target")))
    return method.obstacle((pool if method.uses_target else pool.target_as_column).shape) is None


def scenarios_for(method: Method) -> Iterator[Scenario]:
    """Where nothing differs, a method that needs more samples gets more like the first."""
    for scenario in SCENARIOS:
        if scenario.difference == "none":
            missing = method.least_samples - len(scenario.sizes)
            yield replace(scenario, sizes=scenario.sizes[:1] * missing + scenario.sizes)
        elif method.id not in _OWN_SCENARIOS:
            yield scenario
    yield from _OWN_SCENARIOS.get(method.id, ())


def cases_for(method: Method, *, quick: bool = False) -> Iterator[tuple[Scenario, str]]:
    """Each scenario and null to measure: all nulls where nothing differs, and else the default one."""
    if set(method.nulls) == {"none"}:
        return
    is_sparse = quick or method.id in SLOW
    for scenario in scenarios_for(method):
        if (scenario.name in SPARSE or not is_sparse) and applies(method, scenario):
            nulls = method.nulls if scenario.difference == "none" else [testing_null(method)]
            yield from ((scenario, null) for null in nulls if null != "none")


def rejection_rate(method: Method, scenario: Scenario | Probe, null: str, settings: dict[str, Any]) -> float | None:
    """None if the method refuses such data."""
    resampled = {"n_resamples": settings["n_resamples"]} if method.nulls[null] in ("permutation", "bootstrap") else {}
    options = resampled | settings["options"] | _NULL_OPTIONS.get((method.id, null), {})
    replicates = settings["level_replicates" if scenario.difference == "none" else "power_replicates"]
    seed = np.random.default_rng([SEED, *scenario.name.encode()])
    try:
        return simframe.power(
            scenario,
            n=1,
            method=method.id,
            null=null,
            level=LEVEL,
            replicates=replicates,
            rng=seed,
            workers=1,
            **options,
        ).power
    except simframe.InputError:
        return None


def misses_level(rate: float, replicates: int) -> bool:
    """Too many rejections to be chance, allowing for the several hundred rates in the study."""
    return bool(rate > LEVEL and bdtrc(round(rate * replicates) - 1, replicates, LEVEL) < 2e-4)
