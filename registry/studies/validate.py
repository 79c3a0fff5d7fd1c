"""Judge `find` on what the study did not see: its ranking on other scenarios, and its times at other sizes.

python registry/studies/validate.py
"""

import statistics
import warnings

import numpy as np
from cost import caller, cpu_seconds
from rates import FULL, rejection_rate, settings_for, testing_null
from scenarios import HELD_OUT

import simframe
from simframe._catalog.discovery import catalog, lookup_method
from simframe._find.evidence import predict_cost

_SIZES = ((2500, 12), (900, 12), (300, 12), (120, 6))
_LONGEST = 4.0


def judge_ranking() -> None:
    print("| scenario | by evidence | power | by criteria | power |\n|---|---|---|---|---|")
    powers = []
    for scenario in HELD_OUT:
        matches = [m for m in simframe.find(*scenario(np.random.default_rng(1))["samples"]) if m.method != "omnibus"]
        most = max(match.fulfilled for match in matches)
        tied = [match.method for match in matches if match.fulfilled == most]
        rates = {}
        for method in map(lookup_method, {matches[0].method, *tied}):
            settings = settings_for(method) | {"power_replicates": FULL["power_replicates"]}
            rates[method.id] = rejection_rate(method, scenario, testing_null(method), settings) or 0.0
        powers.append((rates[matches[0].method], statistics.mean(rates[name] for name in tied)))
        print(
            f"| {scenario.name} | {matches[0].method} | {powers[-1][0]:.2f} | {', '.join(tied)} | {powers[-1][1]:.2f} |"
        )
    evidence, criteria = np.mean(powers, axis=0)
    print(f"\nMean power: {evidence:.3f} by evidence, {criteria:.3f} by criteria.")


def judge_times() -> None:
    """Run each method whole, with default options, at the largest size that is predicted to be quick."""
    ratios = {}
    for method in catalog().methods():
        for n_rows, n_columns in _SIZES:
            n_columns = min(n_columns, method.limits.get("max_columns", n_columns))
            predicted = predict_cost(method, n_rows, n_columns, few_distinct_rows=False)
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
