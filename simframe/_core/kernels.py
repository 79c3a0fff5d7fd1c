"""The kernel functions that the MMD family shares."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np

from simframe._core.problem import Problem
from simframe._engine.weights import Weights
from simframe._types import Floats, Index

_ROWS_FOR_MEDIAN = 2000


@attrs.frozen(eq=False)
class Kernel:
    """K between the pooled rows, as weights and block by block."""

    weights: Weights
    block: Callable[[Index, Index], Floats]
    bandwidth: float | None
    largest_diagonal: float


def make_kernel(problem: Problem, options: Mapping[str, Any]) -> Kernel:
    """The kernel that the options `kernel`, `bandwidth`, `degree`, `scale`, `offset` and `landmarks` describe."""
    name, landmarks = options.get("kernel", "gaussian"), options.get("landmarks")
    if name in ("linear", "polynomial"):
        kernel = _inner_product_kernel(problem.table.coordinates(), name, options)
    else:
        kernel = _radial_kernel(problem, name, options.get("bandwidth", "median"), sampled=bool(landmarks))
    if not landmarks:
        return kernel
    return attrs.evolve(kernel, weights=Weights.through_landmarks(problem.n_rows, kernel.block, landmarks, problem.rng))


def _radial_kernel(problem: Problem, name: str, bandwidth: Any, *, sampled: bool) -> Kernel:
    distances = judged = problem.distances
    if sampled and problem.n_rows > _ROWS_FOR_MEDIAN:
        judged = distances.take(problem.rng.choice(problem.n_rows, _ROWS_FOR_MEDIAN, replace=False))
    bandwidth = judged.median_bandwidth() if bandwidth == "median" else float(bandwidth)

    def profile(lengths: Floats) -> Floats:
        with np.errstate(over="ignore"):  # a pair that far apart has weight 0 either way
            scaled = lengths * (-1 / bandwidth)
            if name == "gaussian":
                scaled *= scaled
                scaled *= -0.5
        return np.exp(scaled, out=scaled)

    return Kernel(
        distances.weights(profile), lambda rows, columns: profile(distances.quick_block(rows, columns)), bandwidth, 1.0
    )


def _inner_product_kernel(points: Floats, name: str, options: Mapping[str, Any]) -> Kernel:
    degree, scale, offset = (options[key] for key in ("degree", "scale", "offset")) if name != "linear" else (1, 1, 0)
    largest = (scale * float(np.einsum("ij,ij->i", points, points).max()) + offset) ** degree
    if degree == 1:
        # Statistics of a linear kernel ignore a common shift, and at a large offset they would cancel to noise.
        features = (points - points.mean(axis=0)) * np.sqrt(scale)
        return Kernel(Weights.gram(features), lambda rows, columns: features[rows] @ features[columns].T, None, largest)

    def block(rows: Index, columns: Index) -> Floats:
        return (scale * (points[rows] @ points[columns].T) + offset) ** degree

    return Kernel(Weights.tiled(len(points), block), block, None, largest)
