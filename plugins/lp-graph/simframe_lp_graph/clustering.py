"""Splitting points into k clusters, with no random start and no look at the labels."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist

from simframe.plugin import ComputationError, Floats, Integers

_MOST_ROUNDS = 10_000


def split(points: Floats, k: int, method: str) -> Integers:
    """Each point's cluster, below k. A cluster may end up empty."""
    if not np.ptp(points, axis=0).any():
        return np.zeros(len(points), np.intp)
    # The mixture's floor on variances is absolute, and the points shrink as the graph grows.
    points = (points - points.mean(axis=0)) / np.sqrt(points.var(axis=0).mean())
    clusters = _best_cut(points[:, 0]) if k == 2 else _lloyd(points, _ward(points, k))
    return _mixture(points, clusters) if method == "gaussian_mixture" else clusters


def _best_cut(centred: Floats) -> Integers:
    ascending, below = np.sort(centred), np.arange(1, len(centred))
    explained = np.cumsum(ascending[:-1]) ** 2 / (below * below[::-1])
    return (centred > ascending[explained.argmax()]).astype(np.intp)


def _ward(points: Floats, k: int) -> Integers:
    return fcluster(linkage(points, "ward"), k, "maxclust")


def _lloyd(points: Floats, clusters: Integers) -> Integers:
    for _ in range(_MOST_ROUNDS):
        clusters = np.unique(clusters, return_inverse=True)[1]
        distances = cdist(points, [part.mean(axis=0) for part in _parts(points, clusters)])
        # A tie keeps the point where it is, or rounding could move it to and fro for ever.
        moving = distances.min(axis=1) < distances[np.arange(len(points)), clusters] - 1e-12
        if not moving.any():
            return clusters
        clusters = np.where(moving, distances.argmin(axis=1), clusters)
    raise ComputationError(f"k-means did not converge in {_MOST_ROUNDS} rounds, so there is no result.")


def _mixture(points: Floats, clusters: Integers) -> Integers:
    # scikit-learn is slow to import, and only this option needs it.
    from sklearn.mixture import GaussianMixture

    from simframe_classifiers import fit_converged

    parts, floor = _parts(points, clusters), 1e-6 * np.eye(points.shape[1])
    precisions = np.linalg.inv([np.cov(part.T, ddof=0) + floor for part in parts])
    model = GaussianMixture(
        len(parts),
        max_iter=_MOST_ROUNDS,
        weights_init=np.bincount(clusters) / len(points),
        means_init=[part.mean(axis=0) for part in parts],
        precisions_init=(precisions + precisions.transpose(0, 2, 1)) / 2,
        random_state=0,
    )
    return fit_converged(model, points, None, "Use clustering='kmeans'.").predict(points)


def _parts(points: Floats, clusters: Integers) -> list[Floats]:
    return [points[clusters == cluster] for cluster in range(clusters.max() + 1)]
