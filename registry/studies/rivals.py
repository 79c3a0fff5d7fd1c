"""The default test beside four general tests, each with the better of scaled and unscaled columns.

    python registry/studies/rivals.py [ID]...

This adds to what measure.py found, on the same data sets. The named methods are measured again, or all if none is
named. The rates go to registry/rivals.json, and the tables to registry/rivals.md.
"""

import json
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

import simframe_registry
from simframe._catalog.discovery import lookup_method
from simframe_authoring.study.rates import FULL, LEVEL, rejection_rate, testing_null
from simframe_authoring.study.scenarios import PROBES, SCENARIOS, Probe, Scenario

DEFAULT, RIVALS = "omnibus", ("energy", "mmd", "mmd-fuse", "friedman-rafsky")
STORE = Path(__file__).parents[1] / "rivals.json"
MEASURED = json.loads(simframe_registry.MEASUREMENTS.read_text())["methods"]
Rates = dict[str, float]


def measure(method_id: str) -> Rates:
    """Power on the probes and, for a rival, on the study's scenarios with scaled columns."""
    method, scaled = lookup_method(method_id), FULL | {"options": {"scale_columns": True}}
    runs: list[tuple[Probe | Scenario, dict[str, Any]]] = [(probe, FULL) for probe in PROBES]
    if method_id != DEFAULT:
        runs += [(scenario, scaled) for scenario in SCENARIOS if scenario.name in MEASURED[method_id]["power"]]
    rates = {case.name: rejection_rate(method, case, testing_null(method), settings) for case, settings in runs}
    return {name: rate for name, rate in rates.items() if rate is not None}


def tables(stored: dict[str, Rates]) -> str:
    powers = {}
    for method in (DEFAULT, *RIVALS):
        plain = MEASURED[method]["power"]
        powers[method] = plain | {name: max(rate, plain.get(name, 0)) for name, rate in stored[method].items()}
    own, study = powers[DEFAULT], list(MEASURED[DEFAULT]["power"])
    lines = [
        "# The default test and its rivals\n",
        f"Written by `studies/rivals.py`. Each rate is the share of {FULL['power_replicates']} data sets rejected at "
        f"level {LEVEL} with {FULL['n_resamples']} permutations.",
        "A rival has the better of scaled and unscaled columns. A blank means that it does not take the data.\n",
        f"| Rival | Scenarios that it takes | Its mean power | Mean power of {DEFAULT} there |\n|---|---|---|---|",
    ]
    for rival in RIVALS:
        both = [(powers[rival][name], own[name]) for name in study if name in powers[rival]]
        lines.append("| {} | {} | {:.3f} | {:.3f} |".format(rival, len(both), *np.mean(both, axis=0)))
    lines.append(f"\n| Scenario | {' | '.join(powers)} | Best of all other methods, unscaled |\n|{'---|' * 7}")
    for name, rate in own.items():
        cells = [f"{rate:.2f}", *(f"{powers[rival][name]:.2f}" if name in powers[rival] else "" for rival in RIVALS)]
        others = [(r["power"][name], other) for other, r in MEASURED.items() if name in r["power"] and other != DEFAULT]
        lines.append(f"| {name} | {' | '.join(cells)} | {'{:.2f} {}'.format(*max(others)) if others else ''} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    stored = json.loads(STORE.read_text()) if STORE.exists() else {}
    for method_id in sys.argv[1:] or (DEFAULT, *RIVALS):
        stored[method_id] = measure(method_id)
        STORE.write_text(json.dumps(stored, indent=1) + "\n")
    if stored.keys() >= {DEFAULT, *RIVALS}:
        STORE.with_suffix(".md").write_text(tables(stored))
