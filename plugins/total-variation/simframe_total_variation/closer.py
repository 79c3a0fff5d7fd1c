"""A closer look for what the witness is blind to: fine patterns in one column, and relations among many.

Like the witness, each look makes its rule from some folds and is measured on another. It speaks only if it stands out
in the rows that it learns from, so that samples which are alike keep the witness's bounds.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from simframe.plugin import Floats, Integers, Table
from simframe_total_variation.bins import Bins
from simframe_total_variation.gaps import Gap, measure_gap
from simframe_total_variation.products import Products
from simframe_total_variation.rows import Mask, Rows
from simframe_total_variation.terms import make_terms
from simframe_total_variation.triples import outstanding_triple
from simframe_total_variation.views import View, view_of_grid, views_of_column, views_of_relations

_FOLDS = 3
_BY_CHANCE = 0.002
"""How often some view of a kind stands out in a fold, if nothing differs."""
_VIEWS_OF_A_COLUMN = 4
_MOST_VIEWS = 24
_MOST_PAIRS = 8
_MOST_FOR_TRIPLES = 5000
_PRIOR_ROWS = 1.0


@dataclass(frozen=True, eq=False)
class Sighting:
    """A rule's gap, with the words for where it was seen, and each row's log odds of the second sample."""

    subject: str | None
    gap: Gap
    log_odds: Floats


@dataclass(frozen=True, eq=False)
class _Lesson:
    """What one view teaches in the training rows of one fold."""

    subject: str
    evidence: float
    log_odds: Floats
    """For all rows."""


def look_closer(table: Table, bins: Bins, rows: Rows, rng: np.random.Generator) -> list[Sighting]:
    """The gaps of the looks that stand out. Mostly there are none."""
    folds = rows.deal(_FOLDS, rng)
    trainings = [folds != fold for fold in range(_FOLDS)]
    level = _BY_CHANCE / (_VIEWS_OF_A_COLUMN * len(table.names))
    lessons: list[list[_Lesson]] = [[] for _ in trainings]
    for view in _label_free_views(table, bins):
        cells = _Cells(view, rows)
        for own, training in zip(lessons, trainings, strict=True):
            own[:] = _strongest([*own, *cells.lesson(training, level)])
    terms = make_terms(bins)
    products = Products(bins, terms, rows, folds, rng)
    quadratic = []
    for fold, (own, training) in enumerate(zip(lessons, trainings, strict=True)):
        scores = products.z_scores(fold)
        pairs = products.outstanding_pairs(scores, _BY_CHANCE)[:_MOST_PAIRS]
        triples = outstanding_triple(bins, terms, rows, rows.at_most(_MOST_FOR_TRIPLES, training, rng), _BY_CHANCE)
        for columns in (*pairs, *triples):
            own.extend(_Cells(view_of_grid(table, bins, columns), rows).lesson(training, 1.0))
        quadratic.append(products.log_odds(scores, fold))

    sightings = []
    if strongest := _strongest([lesson for own in lessons for lesson in own]):
        # One view may say it all, and the others only add noise. Or many columns may each differ in a few rows.
        for count in (1, _MOST_VIEWS):
            each = [_summed(_strongest(own)[:count], len(rows)) for own in lessons]
            sightings.append(_measured(strongest[0].subject, each, rows, folds))
    if any(own.any() for own in quadratic):
        sightings.append(_measured("the correlations of many columns", quadratic, rows, folds))
    return sightings


def _label_free_views(table: Table, bins: Bins) -> Iterator[View]:
    for column in range(len(table.names)):
        yield from views_of_column(table, bins, column)
    yield from views_of_relations(table, bins)


def _strongest(lessons: Sequence[_Lesson]) -> list[_Lesson]:
    return sorted(lessons, key=lambda lesson: -lesson.evidence)[:_MOST_VIEWS]


def _summed(lessons: Sequence[_Lesson], n_rows: int) -> Floats:
    return sum((lesson.log_odds for lesson in lessons), np.zeros(n_rows))


def _measured(subject: str, of_folds: Sequence[Floats], rows: Rows, folds: Integers) -> Sighting:
    log_odds = np.choose(folds, of_folds)
    return Sighting(subject, measure_gap(log_odds > 0, rows, folds), log_odds)


class _Cells:
    """Counts the two samples in the cells of a view."""

    def __init__(self, view: View, rows: Rows) -> None:
        self._view, self._rows = view, rows

    def lesson(self, training: Mask, level: float) -> list[_Lesson]:
        """One lesson if the samples fill the cells unequally at this level, by Pearson's test; else none."""
        cells, rows = self._cells, self._rows
        first, second = _counts(cells[training], rows.labels[training], int(cells.max()) + 1)
        totals = first + second
        groups = self._coarse_of_cell
        group_totals = np.bincount(groups, totals)
        chances = (np.bincount(groups, second) / np.maximum(group_totals, 1))[groups]
        variances = totals * chances * (1 - chances)
        used = variances > 0
        freedom = int(used.sum()) - len(np.unique(groups[used]))
        if freedom < 1:
            return []
        pearson = float(((second - totals * chances)[used] ** 2 / variances[used]).sum())
        # A rare cell of a small sample gives Pearson's statistic a long tail, which costs only time here.
        if chdtrc(freedom, pearson) > level:
            return []
        balanced = np.array([first / first.sum(), second / second.sum()]) * min(first.sum(), second.sum())
        log_odds = np.log((balanced[1] + _PRIOR_ROWS) / (balanced[0] + _PRIOR_ROWS))
        log_odds[totals == 0] = _odds_of_unseen(first, second)
        return [_Lesson(self._view.subject, pearson - freedom, log_odds[cells])]

    @cached_property
    def _cells(self) -> Integers:
        cells = self._view.cells
        return cells if cells.max() < len(cells) else np.unique(cells, return_inverse=True)[1]

    @cached_property
    def _coarse_of_cell(self) -> Integers:
        groups = np.zeros(self._cells.max() + 1, np.intp)
        if self._view.coarse is not None:
            groups[self._cells] = self._view.coarse
        return groups


def _counts(cells: Integers, labels: Integers, n_cells: int) -> Integers:
    return np.bincount(labels * n_cells + cells, minlength=2 * n_cells).reshape(2, n_cells)


def _odds_of_unseen(first: Integers, second: Integers) -> float:
    """A cell without training rows is taken to lean as the cells with a single one do (Good and Turing)."""
    single = first + second == 1
    return float(np.log((second[single].sum() + 1) / second.sum() / ((first[single].sum() + 1) / first.sum())))
