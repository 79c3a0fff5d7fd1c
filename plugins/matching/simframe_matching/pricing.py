"""The least matching of all pairs: solve on a few, add those that the duals show to be missing, and repeat."""

from typing import Any, NamedTuple

import numpy as np

from simframe.plugin import ComputationError, Distances, Floats, Integers, require_memory, thread_map
from simframe_matching.agenda import NEVER
from simframe_matching.blossom import Solution, solve
from simframe_matching.proof import attains_bound, least_slacks, straddling_duals, whole_weights

_PARTNERS = 10
"""How many pairs a row may bring in at a time."""
_ARBITRARY_PARTNERS = 2
_BYTES_PER_PAIR = 160


class Pairs(NamedTuple):
    """Pairs of rows, with the lower row as the source."""

    sources: Integers
    targets: Integers
    lengths: Floats

    def select(self, chosen: Any) -> "Pairs":
        return Pairs(self.sources[chosen], self.targets[chosen], self.lengths[chosen])


def least_matching(distances: Distances, used: Any) -> Pairs:
    """The shortest of the largest matchings that avoid the pairs in the symmetric sparse array `used`."""
    n_rows = distances.n_rows
    # As many digits as 64-bit duals allow: 13 or more of the longest distance, up to 50,000 rows.
    steps = min(2**52, NEVER // (n_rows + 1))
    _require_room(n_rows * (_PARTNERS + _ARBITRARY_PARTNERS), n_rows)
    candidates = _united(_first_pairs(distances, used), n_rows)
    while True:
        longest = float(candidates.lengths.max(initial=0)) or 1.0
        weights = whole_weights(candidates.lengths, longest, steps)
        solution = _solve_on(candidates, weights, n_rows)
        missing = _missing_pairs(distances, used, solution, longest, steps)
        matched = solution.mates[candidates.sources] == candidates.targets
        if not any(len(part.lengths) for part in missing) and attains_bound(solution, weights[matched]):
            return candidates.select(matched)
        before = candidates.lengths
        _require_room(len(before) + n_rows * _PARTNERS, n_rows)
        candidates = _united([candidates, *missing], n_rows)
        if np.array_equal(candidates.lengths, before):
            raise ComputationError("The matching could not be proved optimal, so there is no result. Report this.")


def _require_room(n_pairs: int, n_rows: int) -> None:
    require_memory(_BYTES_PER_PAIR * n_pairs, f"the candidate pairs in a matching of {n_rows:,} rows")


def _open_lengths(distances: Distances, used: Any, rows: slice) -> Floats:
    """The distances from these rows, infinite where a pair may not be matched."""
    lengths = np.array(distances.block(rows), order="C")
    np.fill_diagonal(lengths[:, rows], np.inf)
    if used.nnz:
        lengths[used[rows].nonzero()] = np.inf
    return lengths


def _pairs(rows: slice, partners: Integers, lengths: Floats, wanted: Any = True) -> Pairs:
    """From each row's list of partners, those that are wanted and may be matched."""
    spans = np.take_along_axis(lengths, partners, axis=1)
    lines, ranks = np.nonzero(wanted & np.isfinite(spans))
    own, others = lines + rows.start, partners[lines, ranks]
    return Pairs(np.minimum(own, others), np.maximum(own, others), spans[lines, ranks])


def _first_pairs(distances: Distances, used: Any) -> list[Pairs]:
    """Each row with its nearest, and with the next few in line, which tie clusters together and get round hubs."""
    n_rows = distances.n_rows
    places, zeros = np.arange(n_rows), np.zeros(n_rows, np.int64)

    def search(rows: slice) -> Pairs:
        lengths = _open_lengths(distances, used, rows)
        following = (places[rows, None] + np.arange(1, _ARBITRARY_PARTNERS + 1)) % n_rows
        longest = float(lengths.max(initial=0, where=np.isfinite(lengths))) or 1.0
        nearest, _ = least_slacks(lengths, rows.start, longest, 2**52, zeros, places, zeros, _PARTNERS)
        partners = np.hstack([nearest, following])
        return _pairs(rows, partners, lengths, partners >= 0)

    return list(thread_map(search, distances.row_blocks(), "matching"))


def _missing_pairs(distances: Distances, used: Any, solution: Solution, longest: float, steps: int) -> list[Pairs]:
    """For each row that has a negative slack, its pairs of least slack."""
    duals = solution.potentials, solution.places, straddling_duals(solution)

    def search(rows: slice) -> Pairs:
        lengths = _open_lengths(distances, used, rows)
        partners, slacks = least_slacks(lengths, rows.start, longest, steps, *duals, _PARTNERS)
        return _pairs(rows, partners, lengths, (partners >= 0) & (slacks[:, :1] < 0))

    return list(thread_map(search, distances.row_blocks(), "matching"))


def _united(parts: list[Pairs], n_rows: int) -> Pairs:
    """Each pair once. If rounding gave its two directions different lengths, the shorter holds."""
    pairs = Pairs(*(np.concatenate(field) for field in zip(*parts, strict=True)))
    pairs = pairs.select(np.argsort(pairs.lengths))
    return pairs.select(np.unique(pairs.sources * n_rows + pairs.targets, return_index=True)[1])


def _solve_on(pairs: Pairs, weights: Integers, n_rows: int) -> Solution:
    sources, targets = np.append(pairs.sources, pairs.targets), np.append(pairs.targets, pairs.sources)
    order = np.argsort(sources, kind="stable")
    offsets = np.searchsorted(sources[order], np.arange(n_rows + 1))
    return solve(offsets, targets[order], np.tile(weights, 2)[order])
