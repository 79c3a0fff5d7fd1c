"""The distribution of a statistic over all tables with given margins."""

import sys
from typing import NamedTuple

import numpy as np

from simframe.plugin import Floats, InputError, Integers, require_memory
from simframe_fs_test.tables import Criterion, log_factorial, log_margins

_MOST_PARTIAL_TABLES = 10**7


class _Partial(NamedTuple):
    """Tables whose first columns are filled."""

    room: Integers
    """(S, k): what is left of each row's total."""
    terms: Integers
    log_weights: Floats
    """The logarithm of the sum, over the tables merged here, of 1 / (the product of the cells' factorials)."""


def exact_tails(table: Integers, criterion: Criterion) -> tuple[float, float]:
    """The chances of a statistic at most this table's, and of one below it."""
    if len(table) > table.shape[1]:
        table = table.T  # fewer rows leave fewer distinct remainders
    counts = np.arange(table.sum() + 1)
    terms, logs = criterion.cell_term(counts), log_factorial(counts)
    partial = _Partial(table.sum(axis=1)[None], np.zeros(1, np.int64), np.zeros(1))
    for total in np.sort(table.sum(axis=0))[:-1]:
        partial = _fill_column(_merge(partial), int(total), terms, logs)
    # The last column takes all the room that is left.
    excess = partial.terms + terms[partial.room].sum(axis=1) - terms[table].sum()
    chances = np.exp(partial.log_weights - logs[partial.room].sum(axis=1) + log_margins(table))
    reached = chances[excess >= -criterion.term_tolerance].sum() / chances.sum()
    beyond = chances[excess > criterion.term_tolerance].sum() / chances.sum()
    return min(max(float(reached), sys.float_info.min), 1.0), float(beyond)


def _fill_column(partial: _Partial, total: int, terms: Integers, logs: Floats) -> _Partial:
    left = np.full(len(partial.room), total)
    for row in range(partial.room.shape[1]):
        least = np.maximum(0, left - partial.room[:, row + 1 :].sum(axis=1))
        choices = np.minimum(left, partial.room[:, row]) - least + 1
        count = int(choices.sum())
        if count > _MOST_PARTIAL_TABLES:
            raise InputError(
                f"The exact null would go through more than {_MOST_PARTIAL_TABLES:,} partial tables. "
                "Use null='permutation'."
            )
        require_memory(8 * count * (3 * partial.room.shape[1] + 8), "the partial tables of the exact null")
        parents = np.repeat(np.arange(len(choices)), choices)
        cells = np.arange(count) + (least + choices - np.cumsum(choices))[parents]
        room, left = partial.room[parents], left[parents] - cells
        room[:, row] -= cells
        partial = _Partial(room, partial.terms[parents] + terms[cells], partial.log_weights[parents] - logs[cells])
    return partial


def _merge(partial: _Partial) -> _Partial:
    room = np.sort(partial.room, axis=1)  # neither statistic asks which row has the room
    order = np.lexsort([partial.terms, *room.T[1:]])
    room, terms = room[order], partial.terms[order]
    starts = np.flatnonzero(np.append(True, (room[1:] != room[:-1]).any(axis=1) | (terms[1:] != terms[:-1])))
    return _Partial(room[starts], terms[starts], np.logaddexp.reduceat(partial.log_weights[order], starts))
