"""The counts of a graph on the distinct rows, at a cost that does not grow with their repeats."""

import numpy as np
from scipy import sparse

from simframe.plugin import BlockSums, Floats, Graph, Integers, Labellings, Moments, Problem, Weights
from simframe_edge_counts.counts import EdgeCounts


def repeat_counts(problem: Problem, aggregate: str) -> EdgeCounts:
    cells = _distinct_codes(problem)
    repeats = np.bincount(cells).astype(float)
    examples = np.empty(len(repeats), np.intp)
    examples[cells] = np.arange(len(cells))
    graph = problem.graph(rows=examples)
    _warn_of_blind_links(problem, graph)

    # The weights between two rows of one value, and between rows of two joined values.
    if aggregate == "union":
        alike, joined = np.ones(len(repeats)), np.ones(len(graph.sources))
    else:
        alike, joined = 2 / repeats, 1 / (repeats[graph.sources] * repeats[graph.targets])
    alike[repeats == 1] = 0
    moments = _moments(problem.sizes, graph, repeats, alike, joined)
    weights = Weights.sparse(graph.adjacency(joined) + sparse.diags_array(alike))

    def measure(labellings: Labellings) -> BlockSums:
        """The block sums of the N x N weights, in which no row is paired with itself."""
        sums = weights.block_sums(labellings)
        totals = sums.totals - sums.traces[..., None] * np.eye(len(problem.sizes))
        return BlockSums(totals, np.zeros_like(sums.traces), sums.sizes, moments.total / problem.n_rows**2)

    averaging_helps = aggregate == "union" and 1 < len(repeats) < problem.n_rows
    advice = "Try aggregate='average'." if averaging_helps else ""
    return EdgeCounts(problem, measure, moments, cells=cells, advice=advice)


def _warn_of_blind_links(problem: Problem, graph: Graph) -> None:
    """Rows with no value in common are all equally far apart, so all such pairs are linked at once."""
    if problem.distance_name != "hamming" or problem.graph_name != "nnl":
        return
    n_columns, has_numbers = len(problem.table.names), len(problem.table.of_kind("numeric", "date")) > 0
    if (n_columns > 1 or has_numbers) and 2 * np.count_nonzero(graph.lengths == n_columns) > len(graph.lengths):
        remedy = "For measurements, use distance='euclidean' or 'gower'." if has_numbers else "Try graph='mst'."
        problem.warn(
            "Most edges join rows that have no value in common, which the hamming distance cannot order, so the "
            f"test can miss even a gross difference. {remedy}"
        )


def _distinct_codes(problem: Problem) -> Integers:
    """A number from 0 for each row, equal for equal rows."""
    if problem.distance_name == "precomputed":
        seen: dict[bytes, int] = {}
        # Adding 0 gives both zeros one bit pattern.
        return np.array([seen.setdefault((row + 0.0).tobytes(), len(seen)) for row in problem.distances.matrix()])
    import pandas as pd

    # Hashing is many times faster than the sort of whole rows in numpy.unique.
    frame = pd.DataFrame(problem.table.values, copy=False)
    return frame.groupby(list(frame.columns), sort=True, dropna=False).ngroup().to_numpy(np.intp)


def _moments(sizes: tuple[int, ...], graph: Graph, repeats: Floats, alike: Floats, joined: Floats) -> Moments:
    n_rows = float(sum(sizes))
    degrees = alike * (repeats - 1) + graph.adjacency(joined) @ repeats
    total, n_pairs = float(repeats @ degrees), n_rows * (n_rows - 1)
    # Each weight that occurs, 0 included, with its number of ordered pairs of rows.
    pairs = np.append(repeats * (repeats - 1), 2 * repeats[graph.sources] * repeats[graph.targets])
    values, pairs = np.concatenate([alike, joined, [0]]), np.append(pairs, n_pairs - pairs.sum())
    return Moments.from_sums(
        sizes,
        total=total,
        squares=float(pairs @ values**2),
        spread=float(pairs @ (values - total / n_pairs) ** 2),
        degree_spread=float(repeats @ (degrees - total / n_rows) ** 2),
    )
