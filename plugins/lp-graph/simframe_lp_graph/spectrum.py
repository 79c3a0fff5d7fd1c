"""Placing a graph's nodes by its leading eigenvectors."""

import numpy as np
from scipy.linalg import eigh

from simframe.plugin import Floats

_ROWS_FOR_LANCZOS = 300
_MOST_LANCZOS_STEPS = 120
_STEPS_PER_CHECK = 4
_RESIDUAL = 1e-12


def embed(weights: Floats, start: Floats) -> Floats:
    """The eigenvectors that follow the first, over the root degrees. There are as many as `start` has rows."""
    degrees = weights.sum(axis=1)
    linked = degrees > 1e-20 * degrees.max()
    if not linked.any():
        return np.zeros(start.T.shape)
    scales = np.divide(1, np.sqrt(degrees), out=np.zeros_like(degrees), where=linked)
    # The first eigenvector is known, which also settles which is first in a graph that falls apart.
    first = np.sqrt(degrees / degrees.sum())
    vectors = _lanczos(weights, scales, first, start) if len(weights) >= _ROWS_FOR_LANCZOS else None
    if vectors is None:
        vectors = _dense(weights * scales * scales[:, None] - 3 * np.outer(first, first), len(start))
    return vectors * scales[:, None]


def _dense(matrix: Floats, count: int) -> Floats:
    vectors = eigh(matrix, subset_by_index=(len(matrix) - count, len(matrix) - 1))[1]
    # LAPACK can come back short when the subset ends among equal eigenvalues.
    return vectors if vectors.shape[1] == count else np.linalg.eigh(matrix)[1][:, -count:]


def _lanczos(weights: Floats, scales: Floats, first: Floats, start: Floats) -> Floats | None:
    """Block Lanczos, or None if it does not converge.

    Tied data give repeated eigenvalues. ARPACK can miss those, and restarts from vectors that no seed of ours governs.
    """
    count, n_rows = start.shape
    n_steps = min(_MOST_LANCZOS_STEPS, n_rows // (2 * count))
    basis, images = np.empty((2, 1 + n_steps * count, n_rows))
    basis[0], block = first, start
    for step in range(1, n_steps + 1):
        stop = 1 + step * count
        known = basis[: stop - count]
        for _ in range(2):
            block = np.linalg.qr((block - (block @ known.T) @ known).T)[0].T
        if np.abs(block @ known.T).max() > _RESIDUAL:
            return None
        basis[stop - count : stop] = block
        images[stop - count : stop] = block = (block * scales) @ weights * scales
        if step <= _STEPS_PER_CHECK or step % _STEPS_PER_CHECK == 0:
            values, mixtures = np.linalg.eigh(basis[1:stop] @ images[1:stop].T)
            leading = mixtures[:, -count:].T
            vectors = leading @ basis[1:stop]
            if np.linalg.norm(leading @ images[1:stop] - values[-count:, None] * vectors) < _RESIDUAL:
                return vectors.T
    return None
