"""Permuting whole blocks: subjects, clusters, or the stretches into which a series was cut."""

import numpy as np

from simframe._engine.labellings import Labellings
from simframe._engine.schemes.base import Layout, Scheme
from simframe._engine.schemes.rows import Rows, RowsWithinStrata


class WholeUnits(Scheme):
    """Treats each block as one row, and its group as that row's stratum."""

    def __init__(self, layout: Layout) -> None:
        blocks = layout.blocks
        assert blocks is not None
        blocks_per_sample = np.bincount(blocks.labels, minlength=len(layout.sizes))
        of_blocks = Layout(tuple(blocks_per_sample.tolist()), layout.seed)
        self.layout = layout
        self._of_blocks = Rows(of_blocks) if blocks.groups is None else RowsWithinStrata(of_blocks, blocks.groups)

    def describe(self) -> str:
        return "The rows that a unit has in one sample were permuted together."

    def draw(self, start: int, stop: int) -> Labellings:
        return self.layout.batch_for_statistic(start, stop, labels=self._of_blocks.draw(start, stop).labels)

    def count(self, most: int) -> int | None:
        return self._of_blocks.count(most)

    def listed(self, start: int, stop: int) -> Labellings:
        return self.layout.batch_for_statistic(start, stop, labels=self._of_blocks.listed(start, stop).labels)
