"""Permuting single rows, freely or within strata."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, product

import numpy as np

from simframe._engine.labellings import Labellings
from simframe._engine.runner import map_by_size
from simframe._engine.schemes.base import Layout, Scheme
from simframe._engine.streams import stream
from simframe._types import Integers

_KEYS_AT_ONCE = 2**17  # stays in the processor's cache
_LARGEST_LOG_COUNT = 40


class Rows(Scheme):
    """Deals the pooled rows into samples of the observed sizes."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    def describe(self) -> str:
        return "The pooled rows were dealt among the samples."

    @property
    def draws_tables(self) -> bool:
        """Whether a labelling is drawn as counts of cells, at no cost for each row."""
        return self.layout.cells is not None

    def draw(self, start: int, stop: int) -> Labellings:
        layout = self.layout
        if self.draws_tables:
            tables = np.stack([self._random_table(number) for number in range(start, stop)])
            return layout.batch(start, stop, tables=tables)
        if layout.ordered:
            return layout.batch_for_statistic(start, stop, rows=self._random_rows(start, stop))
        step = max(1, _KEYS_AT_ONCE // layout.n_rows)
        spans = [(first, min(first + step, stop)) for first in range(start, stop, step)]
        parts = map_by_size(lambda span: self._random_labels(*span), spans, (stop - start) * layout.n_rows)
        return layout.batch_for_statistic(start, stop, labels=np.concatenate(parts))

    def count(self, most: int) -> int | None:
        if self.layout.ordered:
            return None
        logarithm = sum(map(_log_arrangements, self._sizes_by_stratum()))
        count = round(math.exp(min(logarithm, _LARGEST_LOG_COUNT)))
        return count if count <= most else None

    def listed(self, start: int, stop: int) -> Labellings:
        return self.layout.batch_for_statistic(start, stop, labels=self._all_labels[start:stop])

    def _sizes_by_stratum(self) -> list[list[int]]:
        return [list(self.layout.sizes)]

    def _mixed_strata(self) -> list[Integers]:
        """The rows of each stratum that has rows of several samples."""
        return [np.arange(self.layout.n_rows)]

    def _random_labels(self, start: int, stop: int) -> Integers:
        """Give each row a random key and cut the keys at their order statistics: faster than shuffling."""
        layout = self.layout
        words = layout.random_words("permutation", start, stop, (layout.n_rows + 1) // 2)
        keys = words.view(np.uint32)[:, : layout.n_rows]
        ends = np.cumsum(layout.sizes[:-1])
        in_order = np.partition(keys, ends[0], axis=1) if len(ends) == 1 else np.sort(keys, axis=1)

        labels = np.zeros(keys.shape, layout.labels.dtype)
        n_beyond = 0
        for cut in in_order[:, ends].T:
            beyond = keys >= cut[:, None]
            labels += beyond.view(np.int8)
            n_beyond += int(np.count_nonzero(beyond))

        # Equal keys at a cut would give wrong sizes. That event favours no row, so redrawing keeps the law uniform.
        if n_beyond != len(keys) * int((layout.n_rows - ends).sum()):
            for position in np.flatnonzero(labels.sum(axis=1) != layout.labels.sum()):
                labels[position] = stream(layout.seed, "redraw", start + int(position)).permutation(layout.labels)
        if start == 0:
            labels[0] = layout.labels
        return labels

    def _random_rows(self, start: int, stop: int) -> Integers:
        rows = self._shuffled_rows(start, stop)
        if start == 0:
            rows[0] = np.arange(self.layout.n_rows)
        return rows

    def _shuffled_rows(self, start: int, stop: int) -> Integers:
        return np.argsort(self.layout.random_words("permutation", start, stop, self.layout.n_rows), axis=1)

    def _random_table(self, number: int) -> Integers:
        layout = self.layout
        assert layout.cells is not None
        if number == 0:
            return layout.tabulate(layout.cells[None], layout.labels, len(layout.cell_sizes))[0]
        rng = stream(layout.seed, "table", number)
        left = layout.cell_sizes
        table = []
        for size in layout.sizes[:-1]:
            table.append(rng.multivariate_hypergeometric(left, size))
            left = left - table[-1]
        return np.stack([*table, left])

    @cached_property
    def _all_labels(self) -> Integers:
        observed = self.layout.labels
        strata = self._mixed_strata()
        choices = list(product(*(list(_arrangements(observed[rows])) for rows in strata)))
        labels = np.tile(observed, (len(choices), 1))
        for position, rows in enumerate(strata):
            labels[:, rows] = [choice[position] for choice in choices]
        return labels


class RowsWithinStrata(Rows):
    """Lets a row trade places only with rows of its own stratum."""

    def __init__(self, layout: Layout, strata: Integers) -> None:
        super().__init__(layout)
        self._strata = strata

    def describe(self) -> str:
        return "The rows of each stratum were dealt among the samples."

    @property
    def draws_tables(self) -> bool:
        return False

    def _sizes_by_stratum(self) -> list[list[int]]:
        n_strata = int(self._strata.max()) + 1
        return self.layout.tabulate(self._strata[None], self.layout.labels, n_strata)[0].T.tolist()

    def _mixed_strata(self) -> list[Integers]:
        n_samples = np.count_nonzero(self._sizes_by_stratum(), axis=1)
        return [np.flatnonzero(self._strata == stratum) for stratum in np.flatnonzero(n_samples > 1)]

    def _random_labels(self, start: int, stop: int) -> Integers:
        return Labellings(self.layout.sizes, rows=self._random_rows(start, stop)).labels

    def _shuffled_rows(self, start: int, stop: int) -> Integers:
        rows = super()._shuffled_rows(start, stop)
        strata = self._strata.astype(np.min_scalar_type(self._strata.max()))  # small integers sort in linear time
        grouped = np.take_along_axis(rows, np.argsort(strata[rows], axis=1, kind="stable"), axis=1)
        rows[:, np.argsort(strata, kind="stable")] = grouped
        return rows


def _log_arrangements(sizes: list[int]) -> float:
    """The logarithm of the number of ways to deal rows into samples of these sizes."""
    return math.lgamma(sum(sizes) + 1) - sum(math.lgamma(size + 1) for size in sizes)


def _arrangements(labels: Integers) -> Iterator[Integers]:
    """Every distinct order of the sorted `labels`, starting with that one."""
    n_first = int((labels == labels[0]).sum())
    if n_first == len(labels):
        yield labels
        return
    rests = list(_arrangements(labels[n_first:]))
    for chosen in combinations(range(len(labels)), n_first):
        others = np.ones(len(labels), bool)
        others[list(chosen)] = False
        for rest in rests:
            arrangement = np.full_like(labels, labels[0])
            arrangement[others] = rest
            yield arrangement
