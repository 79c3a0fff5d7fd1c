"""For many rows, a kernel is stood in for by each row's similarity to a few rows drawn at random."""

from collections.abc import Callable
from functools import partial

import numpy as np

from simframe.builtin.omnibus.features import Jobs
from simframe.builtin.omnibus.pair_sums import Kernels
from simframe.builtin.omnibus.scores import in_parts
from simframe.plugin import Distances, Floats, thread_map

_PILOT_ROWS = 4000
_RIDGE = 1e-3


class Landmarks:
    def __init__(self, distances: Distances, count: int, rng: np.random.Generator) -> None:
        n_rows = distances.n_rows
        self._pilot = rng.choice(n_rows, min(n_rows, _PILOT_ROWS), replace=False)
        marks = self._pilot[:count]
        self.remoteness = np.empty(n_rows)
        """Each row's mean distance to the landmarks, in a unit that fits single precision."""
        unit = distances.block(marks[:1]).max()
        self._lengths = np.empty((len(marks), n_rows), np.float32)

        def measure(rows: slice) -> None:
            lengths = distances.block(marks, rows) / (unit or 1)
            self._lengths[:, rows], self.remoteness[rows] = lengths, lengths.mean(axis=0)

        list(thread_map(measure, in_parts(n_rows, len(marks)), "landmarks"))

    def features(self, kernels: Kernels) -> Jobs:
        centring = np.eye(len(self._lengths)) - 1 / len(self._lengths)
        for name, kernel in kernels.items():
            # A wide kernel is there for its few strongest directions, which decorrelating would drown.
            mixed = self._mixed(kernel, centring if name == "wide kernel" else self._decorrelation(kernel))
            yield from ((name, partial(np.asarray, mixed[part])) for part in in_parts(*mixed.shape))

    def _decorrelation(self, kernel: Callable[[Floats], Floats]) -> Floats:
        """Neighbouring landmarks say much the same. This undoes it, as far as that is stable."""
        squares, vectors = np.linalg.eigh(np.cov(kernel(self._lengths[:, self._pilot])))
        kept = squares > _RIDGE * squares[-1]
        return vectors[:, kept] / np.sqrt(squares[kept] / squares[-1]) @ vectors[:, kept].T

    def _mixed(self, kernel: Callable[[Floats], Floats], mixing: Floats) -> Floats:
        mixed = np.empty_like(self._lengths)

        def mix(rows: slice) -> None:
            mixed[:, rows] = mixing @ kernel(self._lengths[:, rows])

        list(thread_map(mix, in_parts(*mixed.shape[::-1]), "landmarks"))
        return mixed
