"""Distances between the pooled rows, computed block by block on demand."""

from collections.abc import Callable, Sequence

import numpy as np

from simframe._engine.quantiles import PairValues
from simframe._engine.runner import current_runner, require_memory, thread_map, working_bytes
from simframe._engine.weights import Weights
from simframe._errors import InputError
from simframe._types import Floats, Index, Integers

Block = Callable[[Index, Index], Floats]
_PILOT_ROWS = 1000
_ENTRIES_PER_BLOCK = 2**19
_MOST_BYTES_KEPT = 2**26
_ROUNDING = 1e-6
"""That of single precision, as a share of the largest distance."""
_DIAGONAL_ROUNDING = 2e-3
"""About its root, which is what an expanded square leaves of a distance of 0."""


class Distances:
    """The N x N distances. `block(rows, columns)` takes slices or integer arrays, and may run on any thread.

    Equal distances must come out equal from `block`. `quick`, if given, is a faster form that is right only to
    rounding; sums use it.
    """

    def __init__(self, n_rows: int, block: Block, quick: Block | None = None) -> None:
        self.n_rows = n_rows
        self._block = block
        self._quick = quick
        self._matrix: Floats | None = None
        self._tiles: dict[tuple[int, int, int, int], Floats] | None = None
        self._median: dict[bool, float] = {}

    @classmethod
    def from_matrix(cls, matrix: Floats) -> "Distances":
        """From a square matrix, which is checked: finite, not negative, symmetric, and 0 on the diagonal."""
        require_memory(16 * matrix.size, "a copy of the distance matrix")
        matrix = np.asarray(matrix, float)
        largest = np.fmax.reduce(matrix, axis=None, initial=0)
        if np.abs(matrix.diagonal()).max() > _DIAGONAL_ROUNDING * largest:
            raise InputError("The distance from a row to itself must be 0. If these are similarities, convert them.")
        symmetric = np.array_equal(matrix, matrix.T)
        clean = matrix.copy() if symmetric else (matrix + matrix.T) / 2
        np.fill_diagonal(clean, 0)
        clean[(clean < 0) & (clean >= -_ROUNDING * largest)] = 0
        _checked(clean)
        if not symmetric and np.abs(matrix - matrix.T).max() > _ROUNDING * largest:
            remedy = "D + D.T" if not (np.triu(matrix, 1).any() and np.tril(matrix, -1).any()) else "(D + D.T) / 2"
            raise InputError(f"The distances are not symmetric. Give {remedy} if that is what you mean.")
        distances = cls(len(matrix), lambda rows, columns: _part(clean, rows, columns))
        distances._store(clean)
        return distances

    def block(self, rows: Index, columns: Index = slice(None)) -> Floats:
        """The distances between two sets of rows, with exact ties. Do not write to it."""
        if self._matrix is not None:
            return _part(self._matrix, rows, columns)
        return _checked(self._block(rows, columns))

    def quick_block(self, rows: Index, columns: Index = slice(None)) -> Floats:
        """As `block`, but right only to rounding. Equal rows are still exactly 0 apart."""
        return self._quick(rows, columns) if self._quick else self.block(rows, columns)

    def row_blocks(self, count: int | None = None) -> list[slice]:
        """Slices of `count` rows (all by default), each small enough for its distances to all N to fit."""
        count = self.n_rows if count is None else count
        entries = min(_ENTRIES_PER_BLOCK, working_bytes() // (32 * current_runner().workers))
        step = max(1, entries // self.n_rows)
        return [slice(start, min(start + step, count)) for start in range(0, count, step)]

    def matrix(self) -> Floats:
        """All distances, with exact ties, read-only. Refused if they would not fit in memory."""
        if self._matrix is None:
            require_memory(8 * self.n_rows**2, f"the distances between all {self.n_rows:,} rows")
            matrix, parts = np.empty((self.n_rows, self.n_rows)), self.row_blocks()
            for rows, values in zip(parts, thread_map(self.block, parts, "distances"), strict=True):
                matrix[rows] = values
            self._store(matrix)
        assert self._matrix is not None
        return self._matrix

    def take(self, rows: Integers) -> "Distances":
        """The distances among these rows."""
        return Distances(
            len(rows),
            lambda first, second: self.block(rows[first], rows[second]),
            lambda first, second: self.quick_block(rows[first], rows[second]),
        )

    def weights(self, transform: Callable[[Floats], Floats] | None = None) -> Weights:
        """W = transform(distances), made tile by tile. `transform` acts entry by entry, and not in place."""
        if transform is None:
            return Weights.tiled(self.n_rows, self._tile)
        return Weights.tiled(self.n_rows, lambda rows, columns: transform(self._tile(rows, columns)))

    def quantiles(self, shares: Sequence[float], *, positive: bool = False, squared: bool = False) -> Floats:
        """Exact quantiles over the pairs i < j, interpolated as NumPy's; NaN if there is no such pair.

        `positive` leaves out zeros. `squared` interpolates between the squares and returns the root.
        """
        self.keep_tiles()
        pairs = PairValues(self.n_rows, self._tile, self._pilot())
        skipped = pairs.count_zeros() if positive else 0
        if skipped == pairs.count:
            return np.full(len(shares), np.nan)
        places = skipped + np.asarray(shares) * (pairs.count - skipped - 1)
        lower, upper = np.floor(places).astype(int), np.ceil(places).astype(int)
        found = pairs.select([*lower.tolist(), *upper.tolist()])
        low, high = (np.array([found[rank] for rank in ranks]) for ranks in (lower, upper))
        weight = places - lower
        if squared:
            return np.hypot(low * np.sqrt(1 - weight), high * np.sqrt(weight))
        return low + weight * (high - low)

    def median_bandwidth(self, *, squared: bool = True) -> float:
        """The median distance; that of the positive ones if it is 0; and 1 if there is none."""
        if squared not in self._median:
            median = self.quantiles([0.5], squared=squared)[0]
            if not median > 0:
                median = self.quantiles([0.5], positive=True, squared=squared)[0]
            self._median[squared] = float(median) if median > 0 else 1.0
        return self._median[squared]

    def keep_tiles(self) -> None:
        """Remember the tiles for later passes, if they are few."""
        small = 5 * self.n_rows**2 <= min(_MOST_BYTES_KEPT, working_bytes())
        if self._tiles is None and small and current_runner().backend is None:
            self._tiles = {}

    def _tile(self, rows: slice, columns: slice) -> Floats:
        if self._tiles is None:
            return self.quick_block(rows, columns)
        key = (rows.start, rows.stop, columns.start, columns.stop)
        if key not in self._tiles:
            tile = self.quick_block(rows, columns)
            tile.flags.writeable = False
            self._tiles[key] = tile
        return self._tiles[key]

    def _pilot(self) -> Floats | None:
        size = min(_PILOT_ROWS, int(np.sqrt(PairValues.capacity())))
        if self.n_rows <= size:
            return None
        rows = np.random.default_rng(0).choice(self.n_rows, size, replace=False)
        return np.sort(self.quick_block(rows, rows)[~np.tri(size, dtype=bool)])

    def _store(self, matrix: Floats) -> None:
        matrix.flags.writeable = False
        self._matrix = matrix


def _part(matrix: Floats, rows: Index, columns: Index) -> Floats:
    if isinstance(rows, slice) or isinstance(columns, slice):
        return matrix[rows, columns]
    return matrix[np.ix_(rows, columns)]


def _checked(values: Floats) -> Floats:
    values = np.asarray(values, float)
    if values.size and not (values.min() >= 0 and values.max() < np.inf):
        bad = values[~((values >= 0) & (values < np.inf))][0]
        raise InputError(
            f"A distance between two rows is {bad}, and distances must be finite and not negative. "
            "Leave out the rows for which it is undefined (rows of zeros under cosine, say), or choose another one."
        )
    return values
