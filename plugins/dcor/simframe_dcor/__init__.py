"""The distance correlation between the rows and their one-hot sample labels."""

import math
from collections.abc import Mapping
from typing import Any

from simframe.plugin import Problem, Statistic, hookimpl
from simframe_label_covariance import LabelCovariance


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    dependence = LabelCovariance(problem.distances, problem.sizes, label_distance=math.sqrt(2))
    return dependence.statistic(unbiased=options["estimator"] == "unbiased", normalize=options["normalize"])
