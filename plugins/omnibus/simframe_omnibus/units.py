"""What changes when whole blocks of rows are permuted.

A feature becomes one summary for each block, and the blocks then stand where the rows stood. Pairs of rows within a
unit are the same in every labelling, so they are left out.
"""

import math
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from simframe.plugin import Blocks, Distances, Floats, Integers, Labellings, Weights
from simframe_omnibus.kernels import OfLength
from simframe_omnibus.neighbourhoods import Neighbourhoods
from simframe_omnibus.ranks import normal_scores
from simframe_omnibus.recipes import Recipes, all_pairs, among_zeros, each, products
from simframe_omnibus.sources import Source

_ASSUMED_CORRELATION = 0.2
"""Between the rows of a block. It keeps one large block from ruling the sums over pairs."""
_PILOT_ROWS = 200
_MOST_EXPLAINED = 0.999


class PairsBetweenUnits:
    """Scores (c - e)' W (c - e), for a sample's 0/1 membership c and its weighted mean e."""

    def __init__(self, blocks: Blocks, units: Integers, samples: Integers, rng: np.random.Generator) -> None:
        self.matrices: dict[Source, Weights] = {}
        self._pilot = rng.permutation(len(units))[:_PILOT_ROWS]
        self._units = units
        self._samples = samples
        design_effects = 1 + _ASSUMED_CORRELATION * (blocks.sizes - 1)
        self._masses = (1 / design_effects)[blocks.of_row]

    def add_graph(self, source: Source, near: Neighbourhoods, edge_weights: Integers) -> None:
        graph: Any = near.graph(edge_weights).astype(float).tocoo()
        joins_units = self._units[graph.row] != self._units[graph.col]
        graph.data = graph.data * joins_units * self._masses[graph.row] * self._masses[graph.col]
        self.matrices[source] = Weights.sparse(graph + graph.T)

    def add_kernel(self, source: Source, distances: Distances, kernel: OfLength) -> None:
        units = self._units
        masses = self._masses
        pilot_values = kernel(distances.block(self._pilot, self._pilot))
        least = pilot_values.min()
        usual = least + (pilot_values - least).mean()  # exact if all are equal

        def tile(rows: slice, columns: slice) -> Floats:
            values = kernel(distances.block(rows, columns)) - usual
            values *= masses[rows, None]
            values *= masses[columns]
            values[units[rows, None] == units[columns]] = 0
            return values

        self.matrices[source] = Weights.tiled(distances.n_rows, tile)

    def scores(self, labellings: Labellings) -> dict[Source, Floats]:
        """Give the m x B scores of each graph and kernel."""
        sample_masses = labellings.sums(self._masses[:, None])[:, self._samples, 0]
        shares = sample_masses / self._masses.sum()
        scores = {}
        for source, matrix in self.matrices.items():
            sums = matrix.block_sums(labellings)
            with_all = sums.totals.sum(axis=2)
            centred = sums.within[:, self._samples] - 2 * shares * with_all[:, self._samples]
            centred += shares**2 * with_all.sum(axis=1, keepdims=True)
            scale = (sums.magnitude * len(self._units) ** 2) or 1
            scores[source] = (centred / (shares * (1 - shares) * scale)).T
        return scores


def of_blocks(blocks: Blocks, linear: Floats, most_pairs: int) -> Recipes:
    """Make features of the blocks' means, and of spread and dependence within blocks."""
    # A block's mean is nearly normal whatever its rows are, so the values themselves beat their ranks.
    yield from each(Source.BLOCK_MEAN, linear)

    # The spread between blocks would drown what happens within them. A row that is alone counts as a usual one.
    rows = np.flatnonzero(blocks.sizes[blocks.of_row] > 1)
    offsets = _inner_offsets(blocks, linear, rows)
    pairs = all_pairs(min(len(offsets), math.isqrt(2 * most_pairs)))

    def for_all_rows(make: Callable[[], Floats]) -> Floats:
        values = make()
        return among_zeros(rows, len(blocks.of_row), values - values.mean(axis=1, keepdims=True))

    spreads = each(Source.INNER_SPREAD, offsets, np.square)
    for source, make in chain(spreads, products(Source.INNER_PRODUCT, offsets, offsets, pairs)):
        yield source, partial(for_all_rows, make)


def _inner_offsets(blocks: Blocks, variables: Floats, rows: Integers) -> Floats:
    """Give the normal scores of where these rows lie within their blocks."""
    own_blocks = blocks.of_row[rows]
    sizes = blocks.sizes[own_blocks]
    offsets = variables[:, rows] - blocks.totals(variables.T).T[:, own_blocks] / sizes
    return normal_scores(offsets * np.sqrt(sizes / (sizes - 1)))


def as_likelihood_ratio(squares: Floats, freedom: int) -> Floats:
    """Lift the bound on squared z-scores, which is low among few blocks, so that one clear feature can lead a sum."""
    explained = np.minimum(squares / freedom, _MOST_EXPLAINED)
    return -freedom * np.log1p(-explained)


def clustering(blocks: Blocks, variables: Floats) -> float:
    """Give the share of the standardised variables' variance that lies between blocks, beyond chance, from 0 to 1."""
    between = (blocks.totals(variables.T) ** 2 / blocks.sizes[:, None]).sum() / variables.size
    chance = len(blocks) / len(blocks.of_row)
    return max(0.0, float(between - chance) / (1 - chance))
