"""The counts of a matching, for the cross-match tests."""

from typing import Any

import numpy as np

from simframe.plugin import Problem, UnsuitableDataError, Weights
from simframe_edge_counts.counts import Details, EdgeCounts, graph_moments


def matched_counts(problem: Problem) -> tuple[EdgeCounts, Details]:
    """The counts of pairs among the matched rows, and the details that all cross-match tests give."""
    graph = problem.graph()
    rows = np.sort(np.append(graph.sources, graph.targets))
    sizes = np.bincount(problem.labels[rows], minlength=len(problem.sizes))
    if sizes.min() < 2:
        raise UnsuitableDataError(
            f"needs at least 2 matched rows in each sample, but {problem.sample_names[sizes.argmin()]!r} has 1 once "
            "the row without a partner is left out; add rows, or make their total even"
        )
    weights = Weights.sparse(graph.adjacency()[rows][:, rows])
    moments = graph_moments(problem, graph, weights.moments(sizes.tolist()))
    common: dict[str, Any] = {"expected_counts": moments.mean}
    for single in np.setdiff1d(np.arange(problem.n_rows), rows):
        common["deleted_row"] = int(problem.positions[single])
        common["deleted_from"] = problem.sample_names[problem.labels[single]]
    edges = EdgeCounts(problem, weights, moments, rows=rows if len(rows) < problem.n_rows else None)
    return edges, lambda counts: {"counts": counts, **common}
