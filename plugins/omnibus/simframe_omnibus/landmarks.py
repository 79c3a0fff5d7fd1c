"""For many rows, a kernel is stood in for by each row's similarity to a few rows drawn at random."""

import numpy as np

from simframe.plugin import Distances, thread_map
from simframe_omnibus.axes import mixed
from simframe_omnibus.chunks import chunks_of
from simframe_omnibus.kernels import OfLength
from simframe_omnibus.recipes import Recipes, each
from simframe_omnibus.sources import Source

_PILOT_ROWS = 4000
_LEAST_RELATIVE_VARIANCE = 1e-7


class Landmarks:
    """The distances from `count` rows to all rows."""

    def __init__(self, distances: Distances, count: int, rng: np.random.Generator) -> None:
        n_rows = distances.n_rows
        self._pilot = rng.choice(n_rows, min(n_rows, _PILOT_ROWS), replace=False)
        landmarks = self._pilot[:count]
        self.scale = float(distances.block(landmarks[:1]).max()) or 1.0
        """Distances are divided by this, so that they fit single precision."""
        self.remoteness = np.empty(n_rows)
        """Each row's mean distance to the landmarks, on that scale."""
        self._lengths = np.empty((len(landmarks), n_rows), np.float32)

        def measure(rows: slice) -> None:
            lengths = distances.block(landmarks, rows) / self.scale
            self._lengths[:, rows] = lengths
            self.remoteness[rows] = lengths.mean(axis=0)

        list(thread_map(measure, chunks_of(n_rows, len(landmarks)), "landmarks"))

    def features(self, source: Source, kernel: OfLength) -> Recipes:
        """Make a feature of each landmark's kernel.

        Neighbouring landmarks say much the same. Mixed like this, they weigh each direction as the kernel does.
        """
        variances, vectors = np.linalg.eigh(np.cov(kernel(self._lengths[:, self._pilot])))
        kept = variances > _LEAST_RELATIVE_VARIANCE * variances[-1]
        fourth_roots = (variances[kept] / variances[-1]) ** 0.25
        mixing = vectors[:, kept] / fourth_roots @ vectors[:, kept].T
        return each(source, mixed(mixing, self._lengths, kernel))
