"""What the study's table of power says about a method, for data that the study has not seen."""

import json
import math
from collections.abc import Mapping, Sequence
from functools import cache
from statistics import fmean
from typing import Any

from simframe_registry import MEASUREMENTS

Powers = Mapping[str, float]
"""A method's power in each scenario that it ran."""
Weights = Mapping[str, float]
"""How much each scenario counts."""

GENERAL_DIFFERENCES = ("shift", "sparse-shift", "scale", "dependence", "shape", "local-structure")
DIFFERENCES = (*GENERAL_DIFFERENCES, "category-shares", "target-relation")
_TYPE_GAPS = {("continuous", "tied"): 1.5, ("continuous", "mixed"): 2.0, ("categorical", "mixed"): 2.0}


@cache
def study() -> dict[str, Any]:
    """The registry's measurements: its `scenarios`, and a record for each of its `methods`."""
    return json.loads(MEASUREMENTS.read_text(encoding="utf-8"))


def scenario_weights(traits: Mapping[str, Any] | None, difference: str | None) -> Weights:
    """Weigh the scenarios that have this difference, or any, by their likeness to data with these traits."""
    return {
        name: math.exp(-_unlikeness(traits, scenario["traits"])) if traits else 1.0
        for name, scenario in study()["scenarios"].items()
        if scenario["difference"] != "none" and difference in (None, scenario["difference"])
    }


def predict_power(powers: Powers, weights: Weights) -> float | None:
    """The weighted mean power, or None if the method ran none of the scenarios.

    Slow methods ran on fewer scenarios. So each method is scored by its lead over the mean of all methods in the
    scenarios that it ran, and that lead is added to the mean over all scenarios.
    """
    ran = [name for name in weights if name in powers]
    if not ran:
        return None
    lead = fmean([powers[name] - _usual_power(name) for name in ran], [weights[name] for name in ran])
    usual = fmean([_usual_power(name) for name in weights], list(weights.values()))
    return min(1.0, max(0.0, usual + lead))


def added_power(powers: Powers, chosen: Sequence[Powers], weights: Weights) -> float:
    """How far a method raises the best power of those already chosen, summed over the weighted scenarios."""
    added = 0.0
    for name, weight in weights.items():
        best = max((other.get(name, 0.0) for other in chosen), default=0.0)
        added += weight * max(0.0, powers.get(name, 0.0) - best)
    return added


def power_by_difference(powers: Powers) -> dict[str, float]:
    """The mean power against each general kind of difference that the method ran."""
    ran = {
        kind: [powers[name] for name in scenario_weights(None, kind) if name in powers] for kind in GENERAL_DIFFERENCES
    }
    return {kind: fmean(rates) for kind, rates in ran.items() if rates}


@cache
def _usual_power(scenario: str) -> float:
    powers = [record["power"][scenario] for record in study()["methods"].values() if scenario in record["power"]]
    return fmean(powers) if powers else 0.0


def _unlikeness(first: Mapping[str, Any], second: Mapping[str, Any]) -> float:
    """How unlike two kinds of data are; each unit costs a factor e in weight."""
    types = tuple(sorted((first["types"], second["types"])))
    return (
        0.3 * abs(math.log(first["rows"] / second["rows"]))
        + 0.8 * abs(math.log(first["columns"] / second["columns"]))
        + 0.7 * abs(math.log(first["balance"] / second["balance"]))
        + 1.0 * ((first["samples"] > 2) != (second["samples"] > 2))
        + 2.0 * (first["uneven"] != second["uneven"])
        + 3.0 * (first["clustered"] != second["clustered"])
        + 3.0 * (first["target"] != second["target"])
        + (0 if types[0] == types[1] else _TYPE_GAPS.get(types, 3.0))
    )
