"""What stands between a low upper bound and the verdict "within": columns that were not read, and the default test."""

from collections.abc import Iterator

import numpy as np

from simframe.plugin import Bench, Floats, Pool, Problem
from simframe_total_variation.closer import Sighting
from simframe_total_variation.gaps import measure_gap
from simframe_total_variation.rows import Mask, Rows
from simframe_total_variation.verdict import Size

_SHOWN_AT = 0.001
_FEWEST_REPEATS = 10
_FILLER_SHARE = 0.01
"""An identifier that fills more of a sample than this stands for none."""
_RESAMPLES = 199
_REJECTS_AT = 0.01
_JOINT_COMPONENTS = ("dependence", "local structure")


def columns_left_out(pool: Pool) -> list[str]:
    """Those that were left out unasked, and hold something."""
    return [name for name, reason in pool.record.get("dropped_columns", {}).items() if reason != "empty"]


def broken_identifiers(pool: Pool, rows: Rows) -> Iterator[Sighting]:
    """The values of a column that was left out are bound to differ. Whether it is filled in is not."""
    if pool.left_out is None:
        return
    reasons = pool.record.get("dropped_columns", {})
    for name, values in zip(pool.left_out.names, pool.left_out.values.T, strict=True):
        if name not in reasons:
            continue
        rules = {f"the blanks of {name!r}": np.isnan(values)}
        if "time" not in reasons[name]:  # a batch may well have one date
            rules[f"the repeats of {name!r}"] = _is_filler(values, rows)
        for subject, held in rules.items():
            gap = measure_gap(held, rows)
            if gap.value < 0:
                gap, held = measure_gap(~held, rows), ~held
            if gap.pvalue() < _SHOWN_AT:
                first, second = np.where(held, gap.shares[:, None], 1 - gap.shares[:, None]) + 1 / len(rows)
                yield Sighting(subject, gap, np.log(second / first))


def _is_filler(values: Floats, rows: Rows) -> Mask:
    """Whether a row's value is so common in its own sample that it identifies nothing."""
    codes = 2 * np.unique(values, return_inverse=True)[1] + rows.labels
    # One bar for both samples, or the larger would seem to have more such values.
    bar = max(_FILLER_SHARE, _FEWEST_REPEATS / rows.sizes.min())
    return (np.bincount(codes)[codes] > bar * rows.sizes[rows.labels]) & ~np.isnan(values)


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
