"""What changes when whole blocks of rows are permuted.

A feature becomes one summary for each block, and the blocks then stand where the rows stood. Pairs of rows within a
unit are the same in every labelling, so they are left out.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from simframe.plugin import Blocks, Distances, Floats, Integers, Labellings, Weights
from simframe_omnibus.neighbourhoods import Neighbourhoods
from simframe_omnibus.scores import normal_scores

_ASSUMED_CORRELATION = 0.2
"""Between the rows of a block. It keeps one large block from ruling the sums over pairs."""
_PILOT_ROWS = 200
_FAVOURED = {"block mean": 150, "level": 6, "category": 6, "inner spread": 15, "inner product": 15}


class PairsBetweenUnits:
    """Scores (c - e)' W (c - e), for a sample's 0/1 membership c and its weighted mean e."""

    def __init__(self, blocks: Blocks, units: Integers, samples: Integers, rng: np.random.Generator) -> None:
        self._pilot = rng.permutation(len(units))[:_PILOT_ROWS]
        self._units, self._samples = units, samples
        self._masses = (1 / (1 + _ASSUMED_CORRELATION * (blocks.sizes - 1)))[blocks.of_row]
        self.weights: dict[str, Weights] = {}

    def add_graph(self, name: str, near: Neighbourhoods, weights: Integers) -> None:
        graph: Any = near.graph(weights).astype(float).tocoo()
        apart = self._units[graph.row] != self._units[graph.col]
        graph.data = graph.data * apart * self._masses[graph.row] * self._masses[graph.col]
        self.weights[name] = Weights.sparse(graph + graph.T)

    def add_kernel(self, name: str, distances: Distances, kernel: Callable[[Floats], Floats]) -> None:
        values, units, masses = kernel(distances.block(self._pilot, self._pilot)), self._units, self._masses
        usual = values.min() + (values - values.min()).mean()  # exact if all are equal

        def tile(rows: slice, columns: slice) -> Floats:
            values = kernel(distances.block(rows, columns)) - usual
            values *= masses[rows, None]
            values *= masses[columns]
            values[units[rows, None] == units[columns]] = 0
            return values

        self.weights[name] = Weights.tiled(distances.n_rows, tile)

    def scores(self, labellings: Labellings) -> dict[str, Floats]:
        """m x B for each graph and kernel."""
        shares = labellings.sums(self._masses[:, None])[:, self._samples, 0] / self._masses.sum()
        scores = {}
        for name, weights in self.weights.items():
            sums = weights.block_sums(labellings)
            with_all = sums.totals.sum(axis=2)
            centred = sums.within[:, self._samples] - 2 * shares * with_all[:, self._samples]
            centred += shares**2 * with_all.sum(axis=1, keepdims=True)
            scores[name] = (centred / (shares * (1 - shares) * (sums.magnitude * len(self._units) ** 2 or 1))).T
        return scores


def inner_offsets(blocks: Blocks, variables: Floats) -> tuple[Floats, Integers]:
    """The normal scores of where each row lies within its block, and the rows that have company there."""
    rows = np.flatnonzero(blocks.sizes[blocks.of_row] > 1)
    own, sizes = blocks.of_row[rows], blocks.sizes[blocks.of_row[rows]]
    offsets = variables[:, rows] - blocks.totals(variables.T).T[:, own] / sizes
    return normal_scores(offsets * np.sqrt(sizes / (sizes - 1))), rows


def unbounded(squares: Floats, freedom: int) -> Floats:
    """Among few blocks a squared z-score cannot grow far. As a likelihood ratio, one clear feature can lead a sum."""
    return -freedom * np.log1p(-np.minimum(squares / freedom, 0.999))


def favour(sources: tuple[str, ...], clustering: float) -> float:
    """A factor on a term's weight. Where rows cluster, too little evidence is left to search widely."""
    return 1 + clustering * max(_FAVOURED.get(source, 0) for source in sources)


def clustering(blocks: Blocks, variables: Floats) -> float:
    """From 0 to 1: the share of the standardised variables' variance that lies between blocks, beyond chance."""
    between = (blocks.totals(variables.T) ** 2 / blocks.sizes[:, None]).sum() / variables.size
    chance = len(blocks) / len(blocks.of_row)
    return max(0.0, float(between - chance) / (1 - chance))
