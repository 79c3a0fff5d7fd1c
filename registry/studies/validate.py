"""Judge `find` on what the study did not see: its ranking on other scenarios, and its times at other sizes.

python registry/studies/validate.py
"""

import statistics
import warnings

import numpy as np

import simframe
from simframe._catalog.discovery import catalog, lookup_method
from simframe_authoring.study.cost import caller, cpu_seconds
from simframe_authoring.study.rates import FULL, rejection_rate, settings_for, testing_null
from simframe_authoring.study.scenarios import HELD_OUT
from simframe_registry.cost import predict_cost
from simframe_registry.power import study

_SIZES = ((2500, 12), (900, 12), (300, 12), (120, 6))
_LONGEST = 4.0


def judge_ranking() -> None:
    print("| Scenario | By evidence | With the difference stated | By criteria |\n|---|---|---|---|")
    powers = []
    for scenario in HELD_OUT:
        samples = scenario(np.random.default_rng(1))["samples"]
        ranked, aimed = (
            [match for match in simframe.find(*samples, difference=difference) if match.method != "omnibus"]
            for difference in (None, scenario.difference)
        )
        most = max(match.fulfilled for match in ranked)
        choices = [[ranked[0].method], [aimed[0].method], [match.method for match in ranked if match.fulfilled == most]]
        rates = {}
        for method in map(lookup_method, set().union(*choices)):
            settings = settings_for(method) | {"power_replicates": FULL["power_replicates"]}
            rates[method.id] = rejection_rate(method, scenario, testing_null(method), settings) or 0.0
        powers.append([statistics.mean(rates[name] for name in names) for names in choices])
        cells = (f"{power:.2f} {', '.join(names)}" for power, names in zip(powers[-1], choices, strict=True))
        print(f"| {scenario.name} | {' | '.join(cells)} |", flush=True)
    print(f"| mean | {' | '.join(f'{power:.3f}' for power in np.mean(powers, axis=0))} |")


def judge_times() -> None:
    """Run each method whole, with default options, at the largest size that is predicted to be quick."""
    ratios = {}
    for method in catalog().methods():
        for n_rows, n_columns in _SIZES:
            n_columns = min(n_columns, method.limits.get("max_columns", n_columns))
            predicted = predict_cost(study()["methods"][method.id]["cost"], n_rows, n_columns, few_distinct_rows=False)
            if predicted and predicted[0] < _LONGEST:
                break
        if predicted:
            caller(method, 60, n_columns)(null="none")
            ratios[method.id] = cpu_seconds(caller(method, n_rows, n_columns)) / predicted[0]
    off = {name: round(ratio, 2) for name, ratio in ratios.items() if not 1 / 3 <= ratio <= 3}
    print(f"Time within a factor of 3: {len(ratios) - len(off)} of {len(ratios)} methods. Actual over predicted: {off}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    judge_ranking()
    judge_times()
