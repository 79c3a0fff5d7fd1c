"""Scoring labellings by the samples' sums of label-free features."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice, pairwise
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Blocks, Floats, Integers, working_bytes
from simframe_omnibus.allocation import Allocation
from simframe_omnibus.chunks import map_chunks
from simframe_omnibus.grid import UNEVEN
from simframe_omnibus.recipes import Recipe
from simframe_omnibus.sources import Source

_MOST_ITEMS_AT_ONCE = 4096
"""So few bytes add up exactly in single precision."""
_FEATURES_AT_ONCE = 512
_RECIPES_AT_ONCE = 48
_LARGEST_BYTE = 127
_RELATIVE_ROUNDING = 1e-5


@attrs.frozen(eq=False)
class Packed:
    """F features, each centred within strata and held in one byte for each item."""

    values: Integers
    """F x U"""
    expected: Floats
    """F x m: the mean of each sample's sum over the labellings."""
    precisions: Floats
    """F x m: the reciprocal of its variance."""
    between_shares: Floats
    """(F,): the share of the rows' variance that lies between the items."""

    def __len__(self) -> int:
        return len(self.values)


class FeatureSums:
    """Families of features. Rows are summarised by `blocks`, or else row i belongs to item i modulo U.

    Where an item's rows lie in several strata, `of_rows` has those strata.
    """

    def __init__(
        self, allocation: Allocation, n_rows: int, blocks: Blocks | None = None, of_rows: Allocation | None = None
    ) -> None:
        self.families: dict[Source, list[Packed]] = {}
        self._allocation = allocation
        self._n_rows = n_rows
        self._blocks = blocks
        self._of_rows = of_rows
        self._chances = allocation.chances()
        self._items_at_once = max(16, min(_MOST_ITEMS_AT_ONCE, working_bytes() // 2**14))

    def add(self, recipes: Iterable[Recipe]) -> None:
        """Make the features and pack them, a few recipes at a time."""

        def follow(recipe: Recipe) -> tuple[Source, Packed]:
            source, make = recipe
            return source, self._packed(*self._of_items(make()))

        recipes = iter(recipes)
        while batch := list(islice(recipes, _RECIPES_AT_ONCE)):
            for source, packed in map_chunks(follow, batch, self._n_rows * len(batch)):
                self.families.setdefault(source, []).append(packed)

    def add_of_items(self, recipes: Iterable[Recipe]) -> None:
        """Do the same for features that have a value for each item, not for each row."""
        for source, make in recipes:
            features = make()
            self.families.setdefault(source, []).append(self._packed(features, np.zeros(len(features))))

    @property
    def count(self) -> int:
        """The number of features."""
        return sum(len(packed) for family in self.families.values() for packed in family)

    def squared_z(self, labels: Integers) -> dict[Source, Floats]:
        """For U x B labels, give each family's F x m x B squared z-scores of the samples' sums."""
        allocation = self._allocation
        squares = np.empty((self.count, len(allocation.samples), labels.shape[1]), np.float32)
        members = allocation.members(labels) if len(labels) <= self._items_at_once else None
        for place, chunk in self._chunks:
            own = squares[place]
            sums = self._sums_by_labels(chunk, labels) if members is None else _sums(chunk, slice(None), members)
            expected = np.concatenate([packed.expected for packed in chunk])
            precisions = np.concatenate([packed.precisions for packed in chunk])
            np.subtract(sums.reshape(own.shape).astype(np.float32, copy=False), expected[..., None], out=own)
            own *= own
            own *= precisions[..., None]
        family_ends = np.cumsum([sum(map(len, family)) for family in self.families.values()])
        return dict(zip(self.families, np.split(squares, family_ends[:-1]), strict=True))

    def _sums_by_labels(self, chunk: list[Packed], labels: Integers) -> Floats:
        """Sum the features over each sample, where the items are too many to take at once."""

        def sum_from(start: int) -> Floats:
            items = slice(start, start + self._items_at_once)
            return _sums(chunk, items, self._allocation.members(labels[items]))

        starts = range(0, len(labels), self._items_at_once)
        return sum(map_chunks(sum_from, starts, len(labels) * sum(map(len, chunk))), np.zeros(()))

    @cached_property
    def _chunks(self) -> list[tuple[slice, list[Packed]]]:
        """The features in chunks that fit the processor's cache, each with its place among all features."""
        every = [packed for family in self.families.values() for packed in family]
        starts = np.cumsum([0, *map(len, every)])
        _, chunk_firsts = np.unique(starts[:-1] // _FEATURES_AT_ONCE, return_index=True)
        bounds = pairwise([*chunk_firsts, len(every)])
        return [(slice(starts[first], starts[last]), every[first:last]) for first, last in bounds]

    def _of_items(self, features: Floats) -> tuple[Floats, Floats]:
        """From F x N features, give the F x U summaries of the items, and each feature's variance within items."""
        features = features.astype(np.float32, copy=False)
        n_items = self._allocation.n_items
        if self._blocks is not None:
            summaries = self._blocks.summaries(features.T).T
            return summaries, features.var(axis=1) - summaries.var(axis=1)
        if self._n_rows == n_items:
            return features, np.zeros(len(features))
        if self._of_rows is not None:  # differences between strata are no part of the variance within items
            features = self._of_rows.centred(features)
        bundles = features.reshape(len(features), -1, n_items)
        means = bundles.mean(axis=1)
        mean_squares = np.einsum("fgu,fgu->fu", bundles, bundles) / bundles.shape[1]
        return means, (mean_squares - means**2).mean(axis=1, dtype=float)

    def _packed(self, summaries: Floats, inner_variances: Floats) -> Packed:
        allocation = self._allocation
        centred = allocation.centred(summaries)
        largest = _largest(centred)
        varies = largest > _RELATIVE_ROUNDING * _largest(summaries)
        scale = _LARGEST_BYTE * UNEVEN / np.where(varies, largest, np.inf)
        centred *= scale[:, None]
        whole = np.rint(centred, out=centred).astype(float)

        sums_of_squares = np.einsum("ij,ij->i", whole, whole)
        sums_of_squares[sums_of_squares == 0] = np.inf  # a constant feature scores 0
        variances = sums_of_squares[:, None] / allocation.freedom * allocation.variances
        inner_sums_of_squares = np.maximum(inner_variances, 0) * scale.astype(float) ** 2 * allocation.n_items
        return Packed(
            values=centred.astype(np.int8),
            expected=(whole @ self._chances).astype(np.float32),
            precisions=(1 / variances).astype(np.float32),
            between_shares=1 / (1 + inner_sums_of_squares / sums_of_squares),
        )


def _sums(chunk: list[Packed], items: slice, members: Any) -> Floats:
    values = np.concatenate([packed.values[:, items] for packed in chunk], dtype=members.dtype)
    return values @ members


def _largest(variables: Floats) -> Floats:
    """Give each variable's largest absolute value, without making a copy."""
    return np.maximum(variables.max(axis=1), -variables.min(axis=1))
