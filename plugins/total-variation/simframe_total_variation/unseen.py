"""What stands between a low upper bound and the verdict "within": columns that were not read, and the default test."""

import numpy as np

from simframe.plugin import Bench, Problem, Table, listing
from simframe_total_variation.columns import unread_shares
from simframe_total_variation.rows import Rows
from simframe_total_variation.verdict import Size

_USUAL_TOLERANCE = 0.05
_RESAMPLES = 199
_REJECTS_AT = 0.01
_JOINT_COMPONENTS = ("dependence", "local structure")


def columns_left_out(problem: Problem) -> list[str]:
    """Those that were left out unasked, and hold something."""
    return [name for name, reason in problem.record.get("dropped_columns", {}).items() if reason != "empty"]


def unread_text(table: Table, rows: Rows, tolerance: float | None) -> str | None:
    """A clause that names the columns in which more rows than the tolerance cannot be compared."""
    limit = _USUAL_TOLERANCE if tolerance is None else tolerance
    names = [name for name, share in unread_shares(table, rows).items() if share > limit]
    if not names:
        return None
    return (
        f"many values of {listing(names)} occur only once, and so cannot be compared; exclude such a column, or turn "
        "it into categories or numbers"
    )


def default_test_sees_more(problem: Problem, size: Size, rng: np.random.Generator) -> bool:
    """Whether the default test finds a difference that the bounds do not account for.

    Its effect size is never above the true distance, but for noise. The upper bound covers every change in one column,
    so otherwise only a change in how the columns go together can escape it.
    """
    bench = Bench(problem.whole, int(rng.integers(2**31)))
    result = bench.run(bench.request(n_resamples=_RESAMPLES, early_stop=True))
    if result.pvalue is None or result.pvalue > _REJECTS_AT:
        return False
    effect, components = result.estimate or 0.0, result.details.get("components", {})
    is_joint = any(components.get(name, 1) <= _REJECTS_AT for name in _JOINT_COMPONENTS)
    return effect > size.upper or (is_joint and (size.lower == 0 or effect > size.estimate))
