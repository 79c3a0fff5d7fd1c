"""For many rows, a kernel is stood in for by each row's similarity to a few rows drawn at random."""

from collections.abc import Callable

import numpy as np

from simframe.plugin import Distances, Floats, thread_map
from simframe_omnibus.axes import product
from simframe_omnibus.features import Jobs, each
from simframe_omnibus.scores import in_parts

_PILOT_ROWS = 4000
_RIDGE = 1e-7


class Landmarks:
    def __init__(self, distances: Distances, count: int, rng: np.random.Generator) -> None:
        n_rows = distances.n_rows
        self._pilot = rng.choice(n_rows, min(n_rows, _PILOT_ROWS), replace=False)
        marks = self._pilot[:count]
        self.remoteness = np.empty(n_rows)
        """Each row's mean distance to the landmarks, in a unit that fits single precision."""
        self.unit = float(distances.block(marks[:1]).max()) or 1.0
        self._lengths = np.empty((len(marks), n_rows), np.float32)

        def measure(rows: slice) -> None:
            lengths = distances.block(marks, rows) / self.unit
            self._lengths[:, rows], self.remoteness[rows] = lengths, lengths.mean(axis=0)

        list(thread_map(measure, in_parts(n_rows, len(marks)), "landmarks"))

    def features(self, name: str, kernel: Callable[[Floats], Floats]) -> Jobs:
        """Neighbouring landmarks say much the same. Mixed like this, they weigh each direction as the kernel does."""
        squares, vectors = np.linalg.eigh(np.cov(kernel(self._lengths[:, self._pilot])))
        kept = squares > _RIDGE * squares[-1]
        mixing = vectors[:, kept] / (squares[kept] / squares[-1]) ** 0.25 @ vectors[:, kept].T
        return each(name, product(mixing, self._lengths, kernel))
