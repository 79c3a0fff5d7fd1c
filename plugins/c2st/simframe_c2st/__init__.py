"""The classifier two-sample test of Lopez-Paz and Oquab."""

from collections.abc import Mapping
from typing import Any

from simframe.plugin import InputError, Problem, Statistic, hookimpl
from simframe_c2st.learners import choose_learner
from simframe_classifiers import accuracy_statistic


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    margin, chance = options["margin"], 1 / len(problem.sizes)
    if margin and problem.null != "asymptotic":
        raise InputError("margin moves the binomial null alone. Set null='asymptotic', or leave margin out.")
    if chance + margin >= 1:
        raise InputError(f"No accuracy exceeds {chance:.3g} + {margin}. Give a margin below {1 - chance:.3g}.")
    learner = choose_learner(problem, options["classifier"])
    return accuracy_statistic(
        problem, learner, train_fraction=options["train_fraction"], shuffle=options["shuffle"], margin=margin
    )
