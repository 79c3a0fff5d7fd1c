"""A batch of ways to deal the pooled rows into samples."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import attrs
import numpy as np

from simframe._engine.streams import stream
from simframe._errors import PluginError
from simframe._runner import process_map, serial_map, thread_map
from simframe._types import Floats, Index, Integers

Value = TypeVar("Value")
_ROWS_AT_ONCE = 512
_PRODUCTS_WORTH_THREADS = 2**23


def label_type(n_samples: int) -> type[np.integer[Any]]:
    return np.int8 if n_samples < 128 else np.int32


@attrs.frozen(eq=False)
class Labellings:
    """B labellings of N rows into k samples. Treat every array as read-only."""

    sizes: tuple[int, ...]
    _labels: Integers | None = None
    _rows: Integers | None = None
    _tables: Integers | None = None
    _numbers: Integers | None = None
    _seed: int = 0

    def __len__(self) -> int:
        return next(len(form) for form in (self._labels, self._rows, self._tables) if form is not None)

    def __getitem__(self, chosen: Index) -> "Labellings":
        forms = (self._labels, self._rows, self._tables, self._numbers)
        labels, rows, tables, numbers = (None if form is None else form[chosen] for form in forms)
        return Labellings(self.sizes, labels, rows, tables, numbers, self._seed)

    @property
    def _is_partition(self) -> bool:
        """Whether each row is in exactly one sample. Not so for bootstrap draws and for tables of cells."""
        return self._tables is None

    @cached_property
    def labels(self) -> Integers:
        """(B, N): the sample of each row."""
        if self._labels is not None:
            return self._labels
        if self._rows is None or not self._is_partition:
            raise PluginError("These labellings count rows and have no labels; use counts() or sums().")
        labels = np.empty(self._rows.shape, label_type(len(self.sizes)))
        np.put_along_axis(labels, self._rows, np.repeat(np.arange(len(self.sizes)), self.sizes), axis=1)
        return labels

    @cached_property
    def rows(self) -> Integers:
        """(B, N): the rows of the first sample, then those of the second, and so on."""
        return np.argsort(self.labels, axis=1, kind="stable") if self._rows is None else self._rows

    def counts(self, sample: int, dtype: Any = np.float64) -> Floats:
        """(B, N): how often each row is in this sample; (B, U) if the statistic declared `cells`."""
        return (self.labels == sample if self._tables is None else self._tables[:, sample]).astype(dtype)

    def sums(self, features: Floats) -> Floats:
        """(B, k, p): the sum of each column of the N x p `features` over each sample, in their precision."""
        sums = np.zeros((len(self), len(self.sizes), features.shape[1]), features.dtype)
        sums[:, self._counted_samples] = weighted_sums(self._compact_counts(), features).transpose(1, 0, 2)
        if self._is_partition:
            sums[:, int(np.argmax(self.sizes))] = features.sum(axis=0) - sums.sum(axis=1)
        return sums

    def _compact_counts(self) -> Integers:
        """(m, B, N): the counts of the counted samples, in as few bytes as they allow."""
        if self._tables is not None:
            return self._tables.transpose(1, 0, 2)
        return (self.labels == np.array(self._counted_samples, self.labels.dtype)[:, None, None]).view(np.uint8)

    @property
    def _counted_samples(self) -> list[int]:
        """The samples whose sums need a product. In a partition, the largest one's follow from the totals."""
        largest = self.sizes.index(max(self.sizes)) if self._is_partition else None
        return [sample for sample in range(len(self.sizes)) if sample != largest]


def weighted_sums(counts: Integers, features: Floats) -> Floats:
    """counts @ features, converting the counts to floats a block of rows at a time."""
    flat = counts.reshape(-1, counts.shape[-1])

    def product(start: int) -> Floats:
        rows = slice(start, start + _ROWS_AT_ONCE)
        return flat[:, rows].astype(features.dtype) @ features[rows]

    mapper = thread_map if flat.size * features.shape[1] > _PRODUCTS_WORTH_THREADS else serial_map
    total = np.zeros((len(flat), features.shape[1]))
    for part in mapper(product, range(0, len(features), _ROWS_AT_ONCE)):
        total += part
    return total.reshape(*counts.shape[:-1], features.shape[1])


def refit(
    function: Callable[[Integers, np.random.Generator], Value], *, ordered: bool = False
) -> Callable[[Labellings], list[Value]]:
    """Make a `measure` that calls `function(labels, rng)` for each labelling, on the call's workers.

    Each labelling has its own stream. With `ordered`, the function gets the labelling's `rows` for its labels.
    """

    def fit_one(job: tuple[Integers, int, int]) -> Value:
        labelling, seed, number = job
        return function(labelling.astype(np.intp), stream(seed, "refit", number))

    def measure(labellings: Labellings) -> list[Value]:
        numbers = range(len(labellings)) if labellings._numbers is None else labellings._numbers.tolist()
        each = labellings.rows if ordered else labellings.labels
        jobs = [(labelling, labellings._seed, number) for labelling, number in zip(each, numbers, strict=True)]
        return list(process_map(fit_one, jobs))

    return measure
