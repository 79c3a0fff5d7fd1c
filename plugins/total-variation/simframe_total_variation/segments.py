"""Segments: rules that are found on some rows, and measured and tested on the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.stats import hypergeom

from simframe.plugin import Floats, Integers, Problem, Table, adjust_pvalues
from simframe_total_variation.bins import Bins
from simframe_total_variation.clauses import Clause, as_clause, rounder_clauses
from simframe_total_variation.gaps import LEVEL, measure_gap
from simframe_total_variation.originals import original_columns
from simframe_total_variation.queries import as_query
from simframe_total_variation.rows import Mask, Rows
from simframe_total_variation.search import evidence, search

_MOST_SEGMENTS = 5
_MOST_SEARCHED = 20_000
"""Rows of each sample."""
_NEAR_COPY = 0.5
_MOST_DETOUR = 80
"""Characters that a rule may spend on the column's own spelling, before it gets a description."""


@dataclass(frozen=True, eq=False)
class Segment:
    rule: list[Clause]
    shares: Floats
    pvalue: float


def find_segments(table: Table, bins: Bins, rows: Rows, rng: np.random.Generator) -> list[Segment]:
    """The largest gap first."""
    # Two fifths are kept back, and with few units these parts are the fuller ones.
    kept_back = rows.deal(5, rng) < 2
    searched, tested = rng.permutation(rows.at_most(_MOST_SEARCHED, ~kept_back, rng)), np.flatnonzero(kept_back)
    testing = rows.take(tested)
    rules = list(_rules(table, bins, searched, rows.labels))
    held = [_holds(rule, table, tested) for rule, _ in rules]
    pvalues = [_pvalue(own, testing, rises) for own, (_, rises) in zip(held, rules, strict=True)]
    segments = [
        Segment(rule, measure_gap(own, testing).shares, float(pvalue))
        for (rule, _), own, pvalue in zip(rules, held, adjust_pvalues(pvalues), strict=True)
        if pvalue <= LEVEL
    ]
    return sorted(segments, key=lambda segment: -np.ptp(segment.shares))


def describe_segments(segments: Sequence[Segment], problem: Problem) -> list[dict[str, Any]]:
    """The segments as they stand in the details."""
    table = problem.unscaled_table
    originals = original_columns(problem, {table.names[clause.column] for own in segments for clause in own.rule})
    described = []
    for segment in segments:
        rule = " and ".join(as_query(clause, problem, originals) for clause in segment.rule)
        plain = " and ".join(clause.text(table) for clause in segment.rule)
        described.append({"rule": rule, "shares": segment.shares.tolist(), "pvalue": segment.pvalue})
        if len(rule) > len(plain) + _MOST_DETOUR:
            described[-1]["description"] = plain
    return described


def _rules(table: Table, bins: Bins, searched: Integers, labels: Integers) -> Iterator[tuple[list[Clause], bool]]:
    """Each rule, and whether it is commoner in the second sample. Later ones are sought where no earlier one holds."""
    left, earlier = searched, list[Mask]()
    for _ in range(_MOST_SEGMENTS):
        if not (conditions := search(bins, left, labels[left])):
            return
        rule = [as_clause(condition, bins, table) for condition in conditions]
        rule = _rounded(sorted(rule, key=lambda clause: (clause.column, clause.values)), table, left, labels[left])
        held, rises = _holds(rule, table, searched), _rises(_holds(rule, table, left), labels[left])
        is_new = all((held & other).sum() < _NEAR_COPY * min(held.sum(), other.sum()) for other in earlier)
        # A rule may stand out among the rows that are left, and yet not in the whole.
        if is_new and rises == _rises(held, labels[searched]):
            earlier.append(held)
            yield rule, rises
        left = left[~_holds(rule, table, left)]


def _holds(rule: Sequence[Clause], table: Table, rows: Integers) -> Mask:
    held = np.ones(len(rows), bool)
    for clause in rule:
        held &= clause.holds(table.values[rows, clause.column])
    return held


def _rises(held: Mask, labels: Integers) -> bool:
    return bool(held[labels == 1].mean() > held[labels == 0].mean())


def _rounded(rule: list[Clause], table: Table, rows: Integers, labels: Integers) -> list[Clause]:
    """Each threshold gets the fewest digits that keep nearly all of the evidence, and nearly the same rows."""
    sizes = np.bincount(labels)
    for place, clause in enumerate(rule):
        values, others = table.values[rows, clause.column], _holds(rule[:place] + rule[place + 1 :], table, rows)
        inside, own_labels = values[others], labels[others]
        exact = clause.holds(inside)
        for rivals in rounder_clauses(clause, table.kinds[clause.column], values):
            each = [exact, *(rival.holds(inside) for rival in rivals)]
            counts = np.array([np.bincount(own_labels[held], minlength=2) for held in each])
            gains = evidence(counts[:, 0], counts[:, 1], sizes)
            moved = np.abs(counts - counts[0]).sum(axis=1) / max(exact.sum(), 1)
            fit = (gains >= gains[0] - max(2, 0.01 * gains[0])) & (moved <= 0.1)
            if fit[1:].any():
                rule[place] = rivals[int(np.where(fit, gains, -np.inf)[1:].argmax())]
                break
    return rule


def _pvalue(held: Mask, rows: Rows, rises: bool) -> float:
    """One-sided, in the direction that the search found: Fisher's exact test, and with units their test too."""
    sample = int(rises)
    exact = float(hypergeom.sf(held[rows.labels == sample].sum() - 1, len(rows), held.sum(), rows.sizes[sample]))
    if rows.units is None:
        return exact
    gap = measure_gap(held, rows)
    return max(exact, (gap if rises else gap.reversed()).pvalue())
