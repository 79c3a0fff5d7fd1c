"""Drawing rows with replacement."""

import numpy as np

from simframe._engine.labellings import Labellings
from simframe._engine.schemes.base import Layout, Scheme

_BITS_OF_A_FLOAT = 53


class Bootstrap(Scheme):
    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    def describe(self) -> str:
        return "Each sample was drawn from the pooled rows, with replacement."

    def draw(self, start: int, stop: int) -> Labellings:
        layout = self.layout
        words = layout.random_words("bootstrap", start, stop, layout.n_rows)
        uniform = (words >> np.uint64(64 - _BITS_OF_A_FLOAT)) * 2.0**-_BITS_OF_A_FLOAT
        rows = (uniform * layout.n_rows).astype(np.intp)
        if start == 0:
            rows[0] = np.arange(layout.n_rows)
        if layout.cells is None:
            return layout.batch(start, stop, rows=rows, tables=layout.tabulate(rows, layout.labels, layout.n_rows))
        tables = layout.tabulate(layout.cells[rows], layout.labels, len(layout.cell_sizes))
        return layout.batch(start, stop, tables=tables)
