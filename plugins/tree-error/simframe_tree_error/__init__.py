"""The test of Yu et al. by a classification tree's error."""

from collections.abc import Mapping
from typing import Any

from simframe.plugin import Problem, Statistic, hookimpl
from simframe_classifiers import accuracy_statistic, tree_learner


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    learner = tree_learner(problem, None if options["max_leaves"] == "auto" else options["max_leaves"])
    return accuracy_statistic(
        problem, learner, train_fraction=options["train_fraction"], shuffle=options["shuffle"], error=True
    )
