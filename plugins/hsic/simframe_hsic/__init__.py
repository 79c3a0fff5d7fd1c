"""The Hilbert-Schmidt independence criterion between the rows and their sample labels."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simframe.plugin import Floats, Problem, Statistic, hookimpl
from simframe_label_covariance import LabelCovariance


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    distances, given = problem.distances, options["bandwidth"]
    bandwidth = distances.median_bandwidth(squared=False) if given == "median" else float(given)

    def one_minus_kernel(lengths: Floats) -> Floats:
        with np.errstate(over="ignore"):  # a pair that far apart gets 1 either way
            scaled = lengths / bandwidth
            scaled *= scaled
        scaled *= -0.5
        return np.negative(np.expm1(scaled, out=scaled), out=scaled)  # keeps its digits under a wide bandwidth

    dependence = LabelCovariance(distances, problem.sizes, transform=one_minus_kernel)
    unbiased = options["estimator"] == "unbiased"
    return dependence.statistic(unbiased=unbiased, normalize=options["normalize"], bandwidth=bandwidth)
