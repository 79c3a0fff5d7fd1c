"""Pairs, and larger matched sets: groups that have at most one item in each sample.

Ranks of the values hide a change that is small beside the differences between the sets. So the changes themselves
are features, which on pairs gives the paired t test and the signed-rank test.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from simframe.plugin import Floats, Integers, Problem, Table
from simframe_omnibus.chunks import chunks_of
from simframe_omnibus.columns import GRADED_KINDS, near_one
from simframe_omnibus.ranks import normal_scores, standardised
from simframe_omnibus.recipes import Recipes, among_zeros
from simframe_omnibus.sources import Source

_RELATIVE_ROUNDING = 1e-13


class MatchedSets:
    """The items that lie in matched sets. Which they are is the same in every labelling."""

    def __init__(
        self, item_of_row: Integers, labels: Integers, groups: Integers, is_matched: NDArray[np.bool_]
    ) -> None:
        self.items = np.flatnonzero(is_matched)
        self.labels = labels[self.items]
        """The observed sample of each of these items."""
        self.sets = np.unique(groups[self.items], return_inverse=True)[1]
        """The set of each."""
        self.n_sets = int(self.sets.max()) + 1
        self.freedom = len(self.items) - self.n_sets
        self.share = self.freedom / (len(labels) - len(np.unique(groups)))
        """Their part in the design's degrees of freedom."""
        self.is_most_of_design = self.share >= 0.5
        self._item_of_row = item_of_row
        self._n_all_items = len(labels)

    def means(self, values: Floats) -> Floats:
        """From one variable's N values, give each item's mean."""
        return _means(self._item_of_row, values, self._n_all_items)[self.items]

    def changes(self, values: Floats) -> Floats:
        """From one variable's N values, give each item's mean less the mean of its set. What is missing gives 0."""
        means = self.means(values)
        changes = np.nan_to_num(means - _means(self.sets, means, self.n_sets)[self.sets])
        changes[np.abs(changes) <= _RELATIVE_ROUNDING * np.abs(means)] = 0
        return changes

    def features(self, table: Table, indicators: list[Integers]) -> Recipes:
        """Make features of the items, not of the rows: each variable's changes, and their normal scores."""
        of_all_items = partial(among_zeros, self.items, self._n_all_items)
        for variables in _variables(table, indicators):
            changes = np.array([self.changes(values) for values in variables])
            changes = standardised(changes[changes.any(axis=1)])
            if len(changes):
                yield Source.CHANGE, partial(of_all_items, changes)
                yield Source.CHANGE_RANK, partial(of_all_items, normal_scores(changes))


def find_matched_sets(problem: Problem) -> MatchedSets | None:
    """Find the units that are in several samples or, failing those, the strata that have no sample twice."""
    blocks = problem.blocks
    groups = problem.strata if blocks is None else blocks.groups
    if groups is None:
        return None
    labels = problem.labels if blocks is None else blocks.labels
    item_of_row = np.arange(problem.n_rows) if blocks is None else blocks.of_row
    is_matched = np.zeros(len(labels), bool)
    if problem.units is not None:
        unit_of_item = np.empty(len(labels), np.intp)
        unit_of_item[item_of_row] = problem.units
        is_matched = np.bincount(unit_of_item)[unit_of_item] > 1
    if not is_matched.any():
        n_samples = len(problem.sizes)
        group_sizes = np.bincount(groups)
        samples_present = np.unique(groups.astype(np.int64) * n_samples + labels)
        n_samples_present = np.bincount(samples_present // n_samples)
        is_matched = ((group_sizes > 1) & (group_sizes == n_samples_present))[groups]
    return MatchedSets(item_of_row, labels, groups, is_matched) if is_matched.any() else None


def _variables(table: Table, indicators: list[Integers]) -> Iterator[Floats | Integers]:
    """Yield F x N arrays: the graded columns, a few at a time, and each nominal column's indicators."""
    graded = table.of_kind(*GRADED_KINDS)
    for chunk in chunks_of(len(graded), len(table)):
        yield near_one(table.values.T[graded[chunk]])
    yield from indicators


def _means(codes: Integers, values: Floats, n_codes: int) -> Floats:
    """Give the mean of the values that each code has, leaving out the missing ones. With none, it is missing too."""
    is_present = ~np.isnan(values)
    totals = np.bincount(codes[is_present], values[is_present], n_codes)
    counts = np.bincount(codes[is_present], minlength=n_codes)
    return np.divide(totals, counts, out=np.full(n_codes, np.nan), where=counts > 0)
