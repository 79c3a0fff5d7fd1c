"""Exact order statistics of all pairwise distances, in bounded memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from simframe._engine.runner import tile_map, working_bytes
from simframe._engine.tiles import Tile, from_diagonal, strips
from simframe._types import Floats

_MOST_KEPT = 2**23
_PILOT_MARGIN = 0.04


class PairValues:
    """The entries above the diagonal of a symmetric matrix that is made tile by tile."""

    def __init__(self, n_rows: int, tile: Tile, pilot: Floats | None) -> None:
        """`pilot` is a sorted sample of the entries. It steers the search, and never changes the answer."""
        self.count = n_rows * (n_rows - 1) // 2
        self._n_rows = n_rows
        self._tile = tile
        self._pilot = pilot

    @staticmethod
    def capacity() -> int:
        return max(64, min(_MOST_KEPT, working_bytes() // 16))

    def count_zeros(self) -> int:
        return int(self._scan(0.0, 0.0, 1)[0][1])

    def select(self, ranks: Iterable[int]) -> dict[int, float]:
        """The values at these positions of the sorted entries."""
        found: dict[int, float] = {}
        ranks = sorted(set(ranks))
        if self._pilot is None:
            self._search(ranks, (-np.inf, np.inf), (-np.inf, np.inf), self.count, found)
            return found
        for group in np.split(np.array(ranks), np.flatnonzero(np.diff(ranks) > 1) + 1):
            guess, share = _bracket(self._pilot, group / self.count, _PILOT_MARGIN, (-np.inf, np.inf))
            self._search(group.tolist(), guess, (-np.inf, np.inf), int(share * self.count), found)
        return found

    def _search(
        self,
        ranks: list[int],
        guess: tuple[float, float],
        sure: tuple[float, float],
        size: int,
        found: dict[int, float],
    ) -> None:
        """Look between the `guess`, where about `size` entries lie; the values are strictly between `sure`."""
        low, high = guess
        stride = max(1, -(-size // self.capacity()))
        ends, kept = self._scan(low, high, stride)
        places = np.searchsorted(ends, ranks, side="right")
        below, at_low, inside, at_high, above = (np.array(ranks)[places == place].tolist() for place in range(5))
        found |= dict.fromkeys(at_low, low) | dict.fromkeys(at_high, high)
        if below:
            self._search(below, (sure[0], low), (sure[0], low), int(ends[0]), found)
        if above:
            self._search(above, (high, sure[1]), (high, sure[1]), int(self.count - ends[3]), found)
        if not inside:
            return
        positions, n_inside = np.array(inside) - ends[1], int(ends[2] - ends[1])
        if len(kept) == n_inside:
            kept.partition(positions[0])
            rest = kept[positions[0] :]
            for rank, position in zip(inside, positions - positions[0], strict=True):
                found[rank] = float(rest[0] if position == 0 else np.partition(rest, position)[position])
            return
        kept.sort()
        for rank_group in np.split(np.array(inside), np.flatnonzero(np.diff(inside) > 1) + 1):
            margin = min(0.2, 4 / np.sqrt(len(kept)))
            narrower, share = _bracket(kept, (rank_group - ends[1]) / n_inside, margin, guess)
            self._search(rank_group.tolist(), narrower, guess, int(share * n_inside), found)

    def _scan(self, low: float, high: float, stride: int) -> tuple[Floats, Floats]:
        """Count the entries < low, <= low, < high and <= high, and keep every `stride`-th of those between."""
        parts, tile = strips(self._n_rows), self._tile

        def scan_strip(strip: int) -> tuple[Floats, Floats]:
            ends, kept = np.zeros(4, np.int64), []
            for values in _above_diagonal(tile, parts, strip):
                from_low = values >= low
                near = values[from_low & (values <= high)]
                between = near[(near > low) & (near < high)]
                below = len(values) - np.count_nonzero(from_low)
                up_to_low = below + np.count_nonzero(near == low)
                ends += (below, up_to_low, up_to_low + len(between), below + len(near))
                kept.append(between[::stride].copy())
            return ends, np.concatenate(kept)  # type: ignore[return-value]

        ends, kept = zip(*tile_map(scan_strip, range(len(parts)), "distances"), strict=True)
        return np.sum(ends, axis=0), np.concatenate(kept)


def _above_diagonal(tile: Tile, parts: list[slice], strip: int) -> Iterator[Floats]:
    for columns, values in from_diagonal(tile, parts, strip):
        yield values[~np.tri(len(values), dtype=bool)] if columns == parts[strip] else values.ravel()


def _bracket(
    sample: Floats, shares: Floats, margin: float, outer: tuple[float, float]
) -> tuple[tuple[float, float], float]:
    """Two values of a sorted sample around these shares of it, and the share that lies between them."""
    first = int((shares.min() - margin) * len(sample))
    last = int((shares.max() + margin) * len(sample))
    low = float(sample[first]) if shares.min() >= margin else outer[0]
    high = float(sample[last]) if last < len(sample) else outer[1]
    return (low, high), float(np.ptp(shares)) + 2 * margin
