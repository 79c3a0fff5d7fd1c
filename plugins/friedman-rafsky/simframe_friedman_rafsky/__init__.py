"""The Friedman-Rafsky test: few edges between the samples mean that they differ."""

from typing import Any

from scipy.special import ndtr

from simframe.plugin import BlockSums, Outcome, Problem, Statistic, hookimpl


@hookimpl
def simframe_statistic(problem: Problem) -> Statistic:
    weights = problem.graph().weights()
    moments = weights.moments(problem.sizes)
    between = moments.linear({(0, 1): 1})
    if not between.variance:
        problem.warn("On this graph every labelling has the same edge count, so the test cannot reject.")

    def details(sums: BlockSums, outcome: Outcome) -> dict[str, Any]:
        counts, (first, second) = sums.edge_counts(), problem.sizes
        return {
            "counts": counts,
            "expected_counts": moments.mean,
            "z_w": float(moments.linear({(0, 0): second, (1, 1): first})(counts)),
            "z_d": float(moments.linear({(0, 0): 1, (1, 1): -1})(counts)),
            "df": moments.quadratic([(0, 0), (1, 1)]).df,
        }

    return Statistic(
        measure=weights,
        score=lambda sums: between(sums.edge_counts()),
        asymptotic=lambda sums: ndtr(between(sums.edge_counts())) if between.variance else 1.0,
        estimate=lambda sums: sums.edge_counts()[0, 1],
        details=details,
    )
