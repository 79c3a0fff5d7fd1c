"""A similarity graph on the pooled rows."""

from typing import Any

import attrs
import numpy as np

from simframe._engine.weights import Weights
from simframe._types import Floats, Integers


@attrs.frozen(eq=False)
class Graph:
    """Edges as parallel arrays. An undirected edge is listed once; `directed` ones are arcs."""

    n_rows: int
    sources: Integers
    targets: Integers
    lengths: Floats
    layers: Integers
    """From 1: which tree, path or matching an edge belongs to, or which neighbour an arc reaches."""
    directed: bool = False

    def adjacency(self, values: Floats | None = None) -> Any:
        """A + A' as a SciPy sparse array, where A has `values` (1 by default) on the listed edges."""
        from scipy import sparse

        values = np.ones(len(self.sources)) if values is None else values
        arcs = sparse.csr_array((values, (self.sources, self.targets)), shape=(self.n_rows, self.n_rows))
        return arcs + arcs.T

    def weights(self, values: Floats | None = None) -> Weights:
        """W = `adjacency(values)`: mutual arcs add up."""
        return Weights.sparse(self.adjacency(values))
