"""What the rows show beside the test, as warnings and details."""

from typing import Any

import numpy as np

from simframe.plugin import Integers, Problem
from simframe_data_copying.copies import HELD_OUT, SYNTHETIC, TRAINING, Suspicion
from simframe_data_copying.order import sign_of_wrong_order

_LEVEL = 0.05


def examine_rows(problem: Problem, at_zero: Integers, pvalue: float | None) -> dict[str, Any]:
    """Warn of copies and of a wrong order. The details then have a `sentence`, where the test's own would reassure.

    `at_zero` are the positions of the rows that the chosen distance cannot tell from a training row.
    """
    pool = problem.whole
    suspicion = Suspicion(pool, SYNTHETIC, TRAINING)
    reused = suspicion.reused_identifiers()
    signs = [suspicion.exact_copies(), suspicion.altered_copies(problem.rng)]
    signs += [suspicion.describe_reuse(name, marked) for name, marked in reused.items()]
    copies = [sign for sign in signs if sign]
    for sign in copies:
        problem.warn(f"{sign} Look at them, whatever the p-value says.")
    wrong_order = sign_of_wrong_order(problem, copies_training=bool(copies))
    if wrong_order:
        problem.warn(
            f"{wrong_order} Give the samples in the order training, held-out, synthetic, and hold out only rows that "
            "the generator never saw. Until then the p-value says nothing about copying."
        )
    if unseen := sum(pool.record.get("dropped_rows", {}).values()):
        problem.warn(
            f"The {unseen:,} rows that were left out for missing values may hold copies. To examine them too, set "
            "nan_policy='keep' (--nan-policy keep)."
        )

    is_synthetic = pool.labels == SYNTHETIC
    exact = suspicion.exact | np.isin(pool.positions, at_zero)
    details: dict[str, Any] = {
        "copies_found": bool(copies),
        "exact_copies": float(exact[is_synthetic].mean()),
        "held_out_exact_copies": float(exact[pool.labels == HELD_OUT].mean()),
        "reused_identifiers": {name: float(marked[is_synthetic].mean()) for name, marked in reused.items()},
    }
    if pvalue is not None and pvalue <= _LEVEL:
        return details
    if copies:
        details["sentence"] = f"The test of distances finds no copying, but the rows show some. {copies[0]}"
    elif wrong_order:
        details["sentence"] = f"Copying cannot be judged, as the samples may be in the wrong order. {wrong_order}"
    return details
