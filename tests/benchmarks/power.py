"""The power of the default test beside that of every installed method that applies.

With all methods this takes hours. --methods, --scenarios and --replicates cut it down.
"""

import argparse
import zlib

import numpy as np
from harness import report
from scenarios import SCENARIOS
from textbook import textbook_pvalues

import simframe

LEVEL = 0.05
RIVALS = ("energy", "mmd", "friedman-rafsky", "mmd-fuse")


def powers(name, methods, replicates, n_resamples, strength=None):
    """By test, the share of replicates that it rejects. A method that refuses the data is left out."""
    scenario, rejections, methods = SCENARIOS[name], {}, list(methods)
    for replicate in range(replicates):
        rng = np.random.default_rng([zlib.crc32(name.encode()), replicate])
        samples = scenario.samples(rng, scenario.strength if strength is None else strength)
        found = textbook_pvalues(samples, n_resamples, rng)
        for method in list(methods):
            try:
                result = simframe.compare(*samples, method=method, n_resamples=n_resamples, rng=replicate, workers=1)
            except simframe.SimframeError:
                if method == "omnibus":
                    raise
                if replicate == 0:
                    methods.remove(method)
            else:
                found[method] = result.pvalue
        for test, pvalue in found.items():
            rejections[test] = rejections.get(test, 0) + (pvalue is not None and pvalue <= LEVEL)
    return {test: count / replicates for test, count in rejections.items()}


def best_single(found):
    return max(((power, test) for test, power in found.items() if test != "omnibus"), key=lambda pair: pair[0])


def summarise(title, table, methods):
    if not table:
        return
    own = np.array([found["omnibus"] for found in table])
    best = np.array([best_single(found)[0] for found in table])
    report(f"{title}: mean power of omnibus", own.mean(), "")
    report(f"{title}: least power of omnibus", own.min(), "", at_least=0.35)
    report(f"{title}: mean shortfall from the best single test", (best - own).mean(), "", at_most=0.05)
    published = np.array([max(found.get(method, 0) for method in methods) for found in table])
    report(f"{title}: mean shortfall from the best installed method", (published - own).mean(), "", at_most=0.05)
    for method in methods:
        if leads := [found["omnibus"] - found[method] for found in table if method in found]:
            work = f"{title}: mean lead over {method}, in the {len(leads)} that it takes"
            report(work, np.mean(leads), "", at_least=0.2 if method in RIVALS else None)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", help="the rivals; by default, every installed test")
    parser.add_argument("--scenarios", nargs="+", default=[""], help="only those whose name has one of these texts")
    parser.add_argument("--replicates", type=int, default=200)
    parser.add_argument("--n-resamples", type=int, default=199)
    arguments = parser.parse_args()
    methods = arguments.methods or [match.method for match in simframe.find(test=True) if match.installed]
    methods = [method for method in methods if method != "omnibus"]
    shown = ["omnibus", *methods]
    print(f"| scenario | {' | '.join(shown)} | best single test |\n|---|{'---|' * (len(shown) + 1)}")
    table = {}
    for name, scenario in SCENARIOS.items():
        if any(text in name for text in arguments.scenarios):
            found = table[name] = powers(name, shown, arguments.replicates, arguments.n_resamples)
            cells = " | ".join(f"{found[method]:.2f}" if method in found else "" for method in shown)
            power, test = best_single(found)
            print(f"| {name}{' (held out)' * scenario.held_out} | {cells} | {power:.2f} {test} |", flush=True)
    print("\n| figure | value | target | |\n|---|---|---|---|")
    summarise("all scenarios", list(table.values()), methods)
    summarise("held out", [found for name, found in table.items() if SCENARIOS[name].held_out], methods)


if __name__ == "__main__":
    main()
