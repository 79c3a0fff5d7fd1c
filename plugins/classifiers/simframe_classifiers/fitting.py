"""Fits that can be repeated, and that fail loudly."""

import threading
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning

from simframe.plugin import ComputationError, Floats, InputError, Integers, thread_map

Value = TypeVar("Value")

# Warning filters belong to the whole process, so one thread must not restore them during another's fit.
_FILTERS = threading.RLock()


def draw_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**32))


def check_classifier(model: Any, option: str) -> None:
    if isinstance(model, type) or not all(hasattr(model, method) for method in ("fit", "get_params")):
        raise InputError(
            f"{option} must be a name or a scikit-learn classifier, such as LogisticRegression() with its "
            f"parentheses, not {repr(model)[:80]}."
        )


def seeded_clone(model: Any, seed: int) -> Any:
    """An unfitted copy in which each unset `random_state` is set, also in the steps of a pipeline."""
    model = clone(model)
    unset = [
        name for name, value in model.get_params().items() if name.split("__")[-1] == "random_state" and value is None
    ]
    return model.set_params(**{name: (seed + step) % 2**32 for step, name in enumerate(unset)})


def fit_converged(model: Any, points: Floats, labels: Integers | None, remedy: str) -> Any:
    """Fit, and raise where scikit-learn would only warn that its solver stopped short."""
    with _FILTERS, warnings.catch_warnings():
        warnings.simplefilter("error", ConvergenceWarning)
        try:
            model.fit(points, labels)
        except ConvergenceWarning as warning:
            reason = str(warning).strip().partition("\n")[0].rstrip(".:")
            raise ComputationError(
                f"{type(model).__name__} did not converge, so there is no result ({reason}). {remedy}"
            ) from None
    return model


def on_one_core(work: Callable[[], Value]) -> Value:
    """Native threads change how sums round and which tied neighbour is found, and `workers` must not."""
    (value,) = thread_map(lambda job: job(), [work])
    return value
