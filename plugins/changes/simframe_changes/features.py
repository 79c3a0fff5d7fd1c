"""The three families of features of a stretch: levels, spreads and products.

They come from ranks within the stretch, so neither units nor outliers matter. Rows are averaged in cells, which are
runs of whole steps, and everything later works on the cells.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import attrs
import numpy as np

from simframe.plugin import Floats, Integers
from simframe_changes.series import Column, Series

_MOST_CATEGORIES = 32
_PAIRED_CATEGORIES = 3
_MOST_PAIRED = 24
_ROWS_FOR_AXES = 4096
_VALUES_IN_A_BATCH = 2**21
_CONSTANT = 1e-9


@attrs.frozen(eq=False)
class Feature:
    """A centred function of one column."""

    column: int
    aspect: str
    """"level", "spread", "category" or "missing"."""
    of_code: Floats
    variance: float
    is_paired: bool = False
    """Whether it enters the products."""


def _features_of(place: int, column: Column, rows: slice) -> Iterator[Feature]:
    counts = np.bincount(column.codes[rows], minlength=2)
    shares = counts / counts.sum()
    if column.kind == "nominal":
        for rank, indicator in enumerate(_indicators(counts)):
            centred = indicator - shares @ indicator
            yield Feature(place, "category", centred.astype("f4"), shares @ centred**2, rank < _PAIRED_CATEGORIES)
        return
    if counts[0]:
        centred = (np.arange(len(counts)) == 0) - shares[0]
        yield Feature(place, "missing", centred.astype("f4"), shares @ centred**2)
    seen = 1 + np.flatnonzero(counts[1:])
    weights = counts[seen] / counts[seen].sum()
    ranks = np.cumsum(weights) - weights / 2
    for frequency, aspect in enumerate(("level", "spread"), start=1):
        if len(seen) > frequency:
            wave = np.cos(frequency * np.pi * ranks)
            of_code = np.zeros(len(counts), "f4")
            of_code[seen] = wave - weights @ wave
            yield Feature(place, aspect, of_code, shares[seen] @ of_code[seen] ** 2, aspect == "level")


def _indicators(counts: Integers) -> Iterator[Floats]:
    """One for each category, the commonest first. Beyond a limit, the rarer categories share theirs."""
    commonest = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    half = _MOST_CATEGORIES // 2
    ranks = np.arange(len(commonest))
    group = np.full(len(counts), -1)
    group[commonest] = np.where(ranks < half, ranks, half + ranks % half)
    n_groups = 1 if len(commonest) == 2 else group.max() + 1
    for number in range(n_groups):
        yield (group == number).astype(float)


@attrs.frozen(eq=False)
class Family:
    means: Floats
    """Cells by features."""
    variances: Floats
    """The variance of each feature from row to row."""


@attrs.frozen(eq=False)
class Stretch:
    """The steps from `start` up to `stop`."""

    series: Series
    start: int
    stop: int

    @cached_property
    def features(self) -> list[Feature]:
        rows = self.series.rows(self.start, self.stop)
        each = (_features_of(place, column, rows) for place, column in enumerate(self.series.columns))
        return [feature for features in each for feature in features if feature.variance > _CONSTANT]

    @cached_property
    def paired(self) -> Integers:
        return np.flatnonzero([feature.is_paired for feature in self.features])

    def values(self, rows: slice) -> Floats:
        """Features by rows."""
        values = np.empty((len(self.features), len(self.series.columns[0].codes[rows])), "f4")
        for feature, line in zip(self.features, values, strict=True):
            feature.of_code.take(self.series.columns[feature.column].codes[rows], out=line, mode="clip")
        return values

    def batches(self, edges: Integers) -> Iterator[tuple[int, Integers, Floats]]:
        """Batch by batch: the first cell, where in the batch it and the next ones begin, and the features."""
        first_rows = self.series.first_rows[edges]
        size = max(1, _VALUES_IN_A_BATCH // len(self.features))
        for low in range(first_rows[0], first_rows[-1], size):
            high = min(low + size, first_rows[-1])
            first = int(np.searchsorted(first_rows, low, side="right")) - 1
            last = np.searchsorted(first_rows, high)
            yield first, np.clip(first_rows[first : last + 1], low, high) - low, self.values(slice(low, high))

    def families(self, edges: Integers) -> list[Family]:
        """The means in the cells between these steps, for each family that has any features."""
        axes, left, right = self._products
        singles = np.zeros((len(edges) - 1, len(self.features)))
        products = np.zeros((len(edges) - 1, len(left)))
        squares = np.zeros((axes.shape[0],) * 2)
        for first, bounds, values in self.batches(edges):
            cells = slice(first, first + len(bounds) - 1)
            singles[cells] += np.add.reduceat(values, bounds[:-1], axis=1).T
            if len(left):
                factors = values[self.paired].T @ axes.T
                grams = np.array([factors[low:high].T @ factors[low:high] for low, high in pairwise(bounds.tolist())])
                products[cells] += grams[:, left, right]
                squares += (factors**2).T @ factors**2
        sizes = np.diff(self.series.first_rows[edges])
        variances = np.array([feature.variance for feature in self.features])
        is_spread = np.array([feature.aspect == "spread" for feature in self.features])
        families = [
            Family(singles[:, ~is_spread] / sizes[:, None], variances[~is_spread]),
            Family(singles[:, is_spread] / sizes[:, None], variances[is_spread]),
            Family(
                products / sizes[:, None], squares[left, right] / sizes.sum() - (products.sum(0) / sizes.sum()) ** 2
            ),
        ]
        return [family for family in families if len(family.variances)]

    @cached_property
    def _products(self) -> tuple[Floats, Integers, Integers]:
        """What turns the paired features into factors, and the two factors of each product.

        In a wide table the factors are the leading principal components, since pairs of columns would be too many.
        """
        if len(self.paired) <= _MOST_PAIRED:
            columns = np.array([self.features[place].column for place in self.paired])
            left, right = np.nonzero(columns[:, None] < columns)
            return np.eye(len(columns), dtype="f4"), left, right
        rows = self.series.rows(self.start, self.stop)
        stride = 1 + (rows.stop - rows.start) // _ROWS_FOR_AXES
        sample = self.values(slice(rows.start, rows.stop, stride))[self.paired].astype(float)
        axes = _leading_axes(sample)
        left, right = np.triu_indices(len(axes))
        return axes.astype("f4"), left, right


def _leading_axes(values: Floats) -> Floats:
    """The leading principal axes of features by rows, scaled to give factors as large as a level."""
    n_features, n_rows = values.shape
    is_wide = n_features > n_rows
    eigenvalues, vectors = np.linalg.eigh(values.T @ values if is_wide else values @ values.T)
    leading = np.flatnonzero(eigenvalues > 1e-6 * eigenvalues[-1])[-_MOST_PAIRED:]
    lengths = np.sqrt(eigenvalues[leading])
    axes = values @ vectors[:, leading] / lengths if is_wide else vectors[:, leading]
    return (axes * np.sqrt(n_rows / 2) / lengths).T
