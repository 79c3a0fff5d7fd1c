"""The random forest test of Hediger, Michel and Näf."""

from collections.abc import Mapping
from typing import Any

from simframe.plugin import InputError, Problem, Statistic, hookimpl
from simframe_random_forest.forest import Forests
from simframe_random_forest.holdout import holdout_statistic
from simframe_random_forest.out_of_bag import out_of_bag_statistic


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    held_out, error = options["evaluation"] == "holdout", options["error"]
    if problem.null == "normal" and held_out:
        raise InputError("The normal null needs evaluation='out_of_bag'. Set that, or use null='asymptotic'.")
    if problem.null == "asymptotic" and (not held_out or error == "brier"):
        raise InputError(
            "The asymptotic null needs evaluation='holdout' and the error 'per_class' or 'overall'. "
            "Use null='permutation'."
        )
    forests = Forests(problem, options["n_trees"], options["forest_options"] or {})
    if held_out:
        return holdout_statistic(problem, forests, error, shuffle=options["shuffle"])
    return out_of_bag_statistic(problem, forests, error)
