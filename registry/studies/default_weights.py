"""What the default test's tiers, and each rule that adjusts them, are worth.

    python registry/studies/default_weights.py

Every data set is tested once, and its statistics are then combined under each weighting. To try a new weighting, add
it to WEIGHTINGS. The table goes to registry/default_weights.md, and each scenario's rates to standard output.
"""

import json
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

import attrs
import numpy as np

import simframe
from simframe.plugin import Floats, Outcome, Scores
from simframe_authoring.study.scenarios import HELD_OUT, PROBES, SCENARIOS
from simframe_omnibus.combine import conclude_from_surprises, surprises
from simframe_omnibus.terms import Terms

LEVEL = 0.05
SEED = 2026
REPLICATES = 60
RESAMPLES = 99
TABLE = Path(__file__).parents[1] / "default_weights.md"
SETS: dict[str, list[Any]] = {
    "scenarios": [scenario for scenario in SCENARIOS if scenario.difference != "none"],
    "probes": PROBES,
    "held-out scenarios": HELD_OUT,
}


def as_if(**traits: int) -> Callable[[Terms], Floats]:
    """Make a weighting that takes these traits in place of the table's, which switches their rules off."""
    return lambda terms: terms.weights(attrs.evolve(terms.traits, **traits))


WEIGHTINGS = {
    "As shipped": as_if(),
    "Without the rules for few and for many columns": as_if(n_columns=8),
    "Without the rule for a small sample": as_if(smallest_sample=100),
    "Without the rule for scarce levels": as_if(n_scarce_levels=0),
    "The tiers alone": as_if(n_columns=8, smallest_sample=100, n_scarce_levels=0),
    "Equal weights": lambda terms: np.ones(len(terms.components)),
}


def powers(scenario: Any) -> list[float]:
    """Measure each weighting's power, on the data sets that the study of all methods draws."""
    pvalues = []

    def conclude(of_views: list[Terms], scores: Scores) -> Outcome:
        (terms,) = of_views
        surprise = surprises(scores.values.T)
        outcomes = [conclude_from_surprises(surprise, terms.components, weigh(terms)) for weigh in WEIGHTINGS.values()]
        pvalues.append([outcome.pvalue for outcome in outcomes])
        return outcomes[0]

    rng = np.random.default_rng([SEED, *scenario.name.encode()])
    with patch("simframe_omnibus.conclude_together", conclude):
        simframe.power(scenario, n=1, replicates=REPLICATES, n_resamples=RESAMPLES, rng=rng, workers=1)
    rates = np.mean(np.array(pvalues) <= LEVEL, axis=0).tolist()
    print(json.dumps([scenario.name, *rates]), flush=True)
    return rates


def main() -> None:
    mean_powers = np.array([np.mean([powers(one) for one in scenarios], axis=0) for scenarios in SETS.values()])
    headings = [f"{len(scenarios)} {name}" for name, scenarios in SETS.items()]
    lines = [
        "# The weights of the default test\n",
        f"Written by `studies/default_weights.py`. Each figure is a mean power at the level {LEVEL}, from {REPLICATES}",
        f"data sets of each scenario and {RESAMPLES} permutations. All weightings see the same data sets. The tiers",
        "and the rules were chosen with the scenarios and the probes in view, and not the held-out scenarios.\n",
        f"| Weighting | {' | '.join(headings)} |",
        "|---|---|---|---|",
    ]
    for name, own_powers in zip(WEIGHTINGS, mean_powers.T, strict=True):
        cells = [f"{power:.3f}" for power in own_powers]
        lines.append(f"| {name} | {' | '.join(cells)} |")
    TABLE.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main()
