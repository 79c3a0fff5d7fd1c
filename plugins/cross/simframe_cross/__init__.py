"""Cross-MMD and cross-energy: one half of the rows learns where the samples differ, and the other half tests it."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from simframe.plugin import Problem, Statistic, hookimpl, make_kernel, working_bytes
from simframe_cross.witness import cross_estimates
from simframe_splits import split_statistic

_FEWEST_ROWS_FOR_NORMAL_LIMIT = 50
_BYTES_PER_ROW = 64
"""Of a labelling: its order, weights and witness values, and their copies."""


@hookimpl
def simframe_statistic(name: str, problem: Problem, options: Mapping[str, Any]) -> Statistic:
    if problem.null == "asymptotic" and min(problem.sizes) < _FEWEST_ROWS_FOR_NORMAL_LIMIT:
        problem.warn(
            f"With fewer than {_FEWEST_ROWS_FOR_NORMAL_LIMIT} rows in a sample, the asymptotic null of {name} rejects "
            "too often (at level 5%, 9% for 10 + 10 rows and 7% for 30 + 30). Use null='permutation'."
        )
    if name == "cross-mmd":
        kernel = make_kernel(problem, options)
        estimator, bandwidth = partial(cross_estimates, kernel.block, 1), kernel.bandwidth
    else:
        estimator, bandwidth = partial(cross_estimates, problem.distances.quick_block, -1), None
    # Each batch makes W anew, so the batches are as large as memory allows.
    batch = max(1, working_bytes() // (_BYTES_PER_ROW * problem.n_rows))
    return split_statistic(problem, options["split"], estimator, {"bandwidth": bandwidth}, batch)
