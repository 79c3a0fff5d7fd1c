"""Checking a matching's duals against all pairs of rows, with no trust in the solver.

A pair's slack is its weight, less its two potentials, plus twice the duals of the blossoms that hold both rows. If no
slack is negative, the duals bound the weight of every matching of the same size from below.
"""

import numpy as np

from simframe.plugin import Floats, Integers
from simframe_jit import compiled
from simframe_matching.agenda import NEVER
from simframe_matching.blossom import NONE, Solution


def attains_bound(solution: Solution, matched_weights: Integers) -> bool:
    """Whether the matching weighs just what its duals bound, and none can be larger, given no negative slack."""
    mates, potentials = solution.mates, solution.potentials.tolist()
    matched = np.flatnonzero(mates != NONE)
    n_single = len(mates) - len(matched)
    is_matching = (mates[mates[matched]] == matched).all() and len(matched) == 2 * len(matched_weights)
    blossoms = zip(solution.blossom_duals.tolist(), solution.blossom_sizes.tolist(), strict=True)
    bound = sum(potentials) - n_single * max(potentials) - 2 * sum(dual * (size // 2) for dual, size in blossoms)
    # One more pair would add at least twice the largest potential, and no matching weighs NEVER.
    is_largest = n_single < 2 or max(potentials) >= NEVER
    valid = is_matching and is_largest and (solution.blossom_duals >= 0).all()
    return bool(valid and sum(matched_weights.tolist()) == bound)


def straddling_duals(solution: Solution) -> Integers:
    """For each place, the sum of the duals of the blossoms that hold both it and the next."""
    steps = np.zeros(len(solution.places), np.int64)
    np.add.at(steps, solution.blossom_starts, solution.blossom_duals)
    np.subtract.at(steps, solution.blossom_starts + solution.blossom_sizes - 1, solution.blossom_duals)
    return np.cumsum(steps)


@compiled
def whole_weight(length: float, longest: float, steps: int) -> int:
    """An even integer. A length above `longest` is cut to it, which can only understate its slack."""
    return 2 * int(min(length / longest, 1.0) * steps + 0.5)


@compiled
def whole_weights(lengths: Floats, longest: float, steps: int) -> Integers:
    weights = np.empty(len(lengths), np.int64)
    for edge in range(len(lengths)):
        weights[edge] = whole_weight(lengths[edge], longest, steps)
    return weights


@compiled
def least_slacks(
    lengths: Floats,
    first_row: int,
    longest: float,
    steps: int,
    potentials: Integers,
    places: Integers,
    straddling: Integers,
    count: int,
) -> tuple[Integers, Integers]:
    """For each row of a block of lengths, the `count` partners of least slack, or NONE, and their slacks.

    Pairs of infinite length are passed over.
    """
    n_rows = len(places)
    partners = np.full((len(lengths), count), NONE, np.int64)
    slacks = np.full((len(lengths), count), 7 * NEVER, np.int64)
    shared = np.zeros(n_rows, np.int64)
    for line in range(len(lengths)):
        row = first_row + line
        _fill_shared_duals(shared, straddling, places[row])
        # Starting after the row itself spreads equal slacks over many partners.
        for step in range(row + 1, row + n_rows):
            other = step if step < n_rows else step - n_rows
            if lengths[line, other] == np.inf:
                continue
            slack = whole_weight(lengths[line, other], longest, steps) - potentials[row] - potentials[other]
            slack += 2 * shared[places[other]]
            if slack < slacks[line, count - 1]:
                rank = count - 1
                while rank and slack < slacks[line, rank - 1]:
                    slacks[line, rank], partners[line, rank] = slacks[line, rank - 1], partners[line, rank - 1]
                    rank -= 1
                slacks[line, rank], partners[line, rank] = slack, other
    return partners, slacks


@compiled
def _fill_shared_duals(shared: Integers, straddling: Integers, place: int) -> None:
    """Blossoms are nested runs, so two places share the least of what straddles the gaps between them."""
    least = NEVER
    for later in range(place + 1, len(shared)):
        shared[later] = least = min(least, straddling[later - 1])
    least = NEVER
    for earlier in range(place - 1, -1, -1):
        shared[earlier] = least = min(least, straddling[earlier])
