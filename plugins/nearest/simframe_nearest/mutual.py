"""Candidates for the nearest neighbours within one set of rows, from each pair's rough distance taken once."""

from typing import Any

import numpy as np
from scipy import sparse

from simframe.plugin import Floats, thread_map, working_bytes
from simframe_nearest.screen import Screen

_FEWEST_ROWS, _FEWEST_COLUMNS = 2048, 128
"""With fewer, the halved products save less than the bookkeeping costs."""
_PILOT_STEP = 16
_TILE_ROWS = 512
_BYTES_PER_CANDIDATE = 24


class _TooManyCandidatesError(Exception):
    """The rows tie so often that their candidates would not fit."""


def mutual_candidates(screen: Screen, rows: slice, n_columns: int, count: int) -> Any:
    """Give a sparse array that marks each row's `count` nearest, all that tie with them, and a few more.

    The screen's others must be `rows`. None if this way does not pay.
    """
    n_rows = rows.stop - rows.start
    most_for_a_row = 4 * _PILOT_STEP * count
    fits = _BYTES_PER_CANDIDATE * _PILOT_STEP * count * n_rows <= 8 * working_bytes()
    if n_rows < _FEWEST_ROWS or n_columns < _FEWEST_COLUMNS or 4 * most_for_a_row > n_rows or not fits:
        return None
    tiles = [slice(start, min(start + _TILE_ROWS, n_rows)) for start in range(0, n_rows, _TILE_ROWS)]

    def pilot_limits(tile: slice) -> Floats:
        """A row's nearest are no further than its nearest among a few rows."""
        squares = screen.among_others(tile)(slice(None, None, _PILOT_STEP))
        return screen.beyond(np.partition(squares, count - 1, axis=1)[:, count - 1], screen.norms[tile])

    limits = np.concatenate(list(thread_map(pilot_limits, tiles)))

    def within_limits(number: int) -> list[tuple[Any, Any, Any]]:
        tile, found, n_found = tiles[number], [], 0
        squares_to = screen.among_others(tile)
        for other in tiles[number:]:
            squares = squares_to(other)
            is_near = squares <= np.maximum(limits[tile, None], limits[other])
            down, across = np.divmod(np.flatnonzero(is_near), squares.shape[1])
            rough, down, across = squares[down, across], down + tile.start, across + other.start
            for own, partners in [(down, across)] if other == tile else [(down, across), (across, down)]:
                is_wanted = rough <= limits[own]
                found.append((own[is_wanted].astype(np.int32), partners[is_wanted].astype(np.int32), rough[is_wanted]))
                n_found += len(found[-1][0])
            if n_found > 2 * most_for_a_row * _TILE_ROWS:
                raise _TooManyCandidatesError
        return found

    try:
        parts = [part for found in thread_map(within_limits, range(len(tiles)), "neighbours") for part in found]
    except _TooManyCandidatesError:
        return None
    own, partners, rough = map(np.concatenate, zip(*parts, strict=True))
    is_kept = rough <= screen.beyond(_nth_least(own, rough, count, n_rows), screen.norms)[own]
    return sparse.csr_array((is_kept[is_kept], (own[is_kept], partners[is_kept])), shape=(n_rows, n_rows))


def _nth_least(rows: Any, values: Any, count: int, n_rows: int) -> Any:
    """Give a bound on each row's `count`-th least value: its `count`-th least distinct one, or else its largest."""
    bounds = np.full(n_rows, -np.inf, values.dtype)
    for _ in range(count):
        least = np.full(n_rows, np.inf, values.dtype)
        np.minimum.at(least, rows, np.where(values > bounds[rows], values, np.inf))
        bounds = np.where(np.isfinite(least), least, bounds)
    return bounds
