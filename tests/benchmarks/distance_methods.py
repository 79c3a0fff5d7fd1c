"""The distance and kernel methods on 500 + 500 rows and 10 columns, against the yardstick and R's recorded times."""

from functools import partial

from harness import best_time, normal_samples, report, yardstick

import simframe

BLOCK_SUM_METHODS = ("disco-b", "disco-f", "cramer", "bahr", "baringhaus-franz", "biswas-ghosh", "gpk")
# R DataSimilarity 0.2.0, as recorded on 2 cores: permutations, seconds, and the speed-up to reach.
R_TIMES = {"rank-energy": (99, 19.1, 20), "characteristic": (0, 23, 20), "ball": (999, 8.0, 3)}
WITHOUT_TARGET = (
    ("cramer", "eigenvalue"),
    ("ball", "asymptotic"),
    ("cross-mmd", "asymptotic"),
    ("cross-mmd", "permutation"),
    ("cross-energy", "asymptotic"),
    ("block-mmd", "asymptotic"),
    ("block-mmd", "permutation"),
    ("engineer", "permutation"),
)


def main():
    samples = normal_samples(500, 10)

    def seconds(method, repeats=5, **options):
        return best_time(partial(simframe.compare, *samples, method=method, rng=0, **options), repeats)

    unit = yardstick(1000, 10, 999)
    for method in BLOCK_SUM_METHODS:
        report(f"{method}, 999 permutations", seconds(method) / unit, "yardsticks", at_most=3)
    report("gpk fast, 999 permutations", seconds("gpk", version="fast") / unit, "yardsticks", at_most=3)
    resampling = seconds("rank-energy") - seconds("rank-energy", null="none")
    report("rank-energy, 999 permutations, less the statistic alone", resampling / unit, "yardsticks", at_most=3)
    for method, (count, in_r, target) in R_TIMES.items():
        speed_up = in_r / seconds(method, repeats=3, n_resamples=count)
        report(f"{method}, {count} permutations, against R's recorded {in_r} s", speed_up, "times", at_least=target)
    for method, null in WITHOUT_TARGET:
        report(f"{method}, {null} null", seconds(method, repeats=2, null=null), "s")
    report("characteristic, 99 permutations", seconds("characteristic", repeats=1, n_resamples=99), "s")


if __name__ == "__main__":
    main()
