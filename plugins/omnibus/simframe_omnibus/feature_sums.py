"""Scoring labellings by the samples' sums of label-free features."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice, pairwise

import attrs
import numpy as np

from simframe.plugin import Blocks, Floats, Integers, working_bytes
from simframe_omnibus.allocation import Allocation
from simframe_omnibus.grid import UNEVEN
from simframe_omnibus.scores import map_parts

_MOST_ITEMS_AT_ONCE = 4096
"""So few bytes add up exactly in single precision."""
_FEATURES_AT_ONCE = 512
_JOBS_AT_ONCE = 48


@attrs.frozen(eq=False)
class Stored:
    """F features, each centred within strata and held in one byte for each item."""

    values: Integers
    standards: Floats
    """2 x F x m: the expected sums, and the reciprocals of their variances."""
    kept: Floats
    """(F,): the share of the rows' variance that lies between the items."""


class FeatureSums:
    """Named families of features. Rows are summarised by `blocks`, or else row i belongs to item i modulo U."""

    def __init__(self, allocation: Allocation, n_rows: int, blocks: Blocks | None = None) -> None:
        self._allocation, self._n_rows, self._blocks = allocation, n_rows, blocks
        self.families: dict[str, list[Stored]] = {}
        self._chances = allocation.chances()
        self._step = max(16, min(_MOST_ITEMS_AT_ONCE, working_bytes() // 2**14))

    def add(self, jobs: Iterable[tuple[str, Callable[[], Floats]]]) -> None:
        jobs = iter(jobs)
        while some := list(islice(jobs, _JOBS_AT_ONCE)):
            made = map_parts(lambda job: self._stored(job[1]()), some, self._n_rows * len(some))
            for (name, _), stored in zip(some, made, strict=True):
                self.families.setdefault(name, []).append(stored)

    @property
    def count(self) -> int:
        return sum(len(stored.kept) for family in self.families.values() for stored in family)

    def squared_z(self, labels: Integers) -> dict[str, Floats]:
        """For U x B labels, each family's F x m x B squared z-scores of the samples' sums."""
        allocation = self._allocation
        scores = np.empty((self.count, len(allocation.samples), labels.shape[1]), np.float32)
        only = allocation.members(labels) if len(labels) <= self._step else None

        def sums(run: list[Stored], start: int) -> Floats:
            items = slice(start, start + self._step)
            members = allocation.members(labels[items]) if only is None else only
            return np.concatenate([stored.values[:, items] for stored in run], dtype=members.dtype) @ members

        def score(place: slice, run: list[Stored]) -> None:
            starts, own = range(0, len(labels), self._step), scores[place]
            parts = map_parts(lambda start: sums(run, start), starts, len(labels) * len(own))
            total = sum(parts, np.zeros(())) if only is None else next(parts)
            expected, precisions = np.hstack([stored.standards for stored in run])[..., None]
            np.subtract(total.reshape(own.shape).astype(np.float32, copy=False), expected, out=own)
            own *= own
            own *= precisions

        for place, run in self._runs:
            score(place, run)
        ends = np.cumsum([sum(len(stored.kept) for stored in family) for family in self.families.values()])
        return dict(zip(self.families, np.split(scores, ends[:-1]), strict=True))

    @cached_property
    def _runs(self) -> list[tuple[slice, list[Stored]]]:
        """The features, in runs that fit the processor's cache."""
        every = [stored for family in self.families.values() for stored in family]
        starts = np.cumsum([0, *(len(stored.kept) for stored in every)])
        cuts = [*np.unique(starts[:-1] // _FEATURES_AT_ONCE, return_index=True)[1], len(every)]
        return [(slice(starts[first], starts[last]), every[first:last]) for first, last in pairwise(cuts)]

    def _stored(self, features: Floats) -> Stored:
        allocation, features = self._allocation, features.astype(np.float32, copy=False)
        means, inner = features, np.zeros(len(features))
        if self._blocks is not None:
            means = self._blocks.summaries(features.T).T
            inner = features.var(axis=1) - means.var(axis=1)
        elif self._n_rows > allocation.n_items:
            rows = features.reshape(len(features), -1, allocation.n_items)
            means = rows.mean(axis=1)
            inner = (np.einsum("fgu,fgu->fu", rows, rows) / rows.shape[1] - means**2).mean(axis=1, dtype=float)
        centred = allocation.centred(means)
        size, before = (np.maximum(part.max(axis=1), -part.min(axis=1)) for part in (centred, means))
        scale = 127 * UNEVEN / np.where(size > 1e-5 * before, size, np.inf)
        centred *= scale[:, None]
        whole = np.rint(centred, out=centred).astype(float)
        squares = np.einsum("ij,ij->i", whole, whole)
        squares[squares == 0] = np.inf
        variances = squares[:, None] / allocation.freedom * allocation.variances
        standards = np.stack([whole @ self._chances, 1 / variances], dtype=np.float32)
        kept = 1 / (1 + np.maximum(inner, 0) * scale.astype(float) ** 2 * allocation.n_items / squares)
        return Stored(centred.astype(np.int8), standards, kept)
