"""What a reader must know before trusting a p-value."""

from collections.abc import Iterator

import numpy as np

from simframe._core.intake import intake
from simframe._core.pool import Pool
from simframe._core.request import Request
from simframe._core.table import Table
from simframe._engine.statistic import Outcome

_USUAL_LEVEL = 0.05
_EXTREME = 1e8
"""Times the usual distance from the median."""


def caveats(request: Request, pool: Pool, outcome: Outcome) -> Iterator[str]:
    if outcome.pvalue is None:
        return
    if outcome.least_pvalue > _USUAL_LEVEL:
        remedy = f"It needs more {_what_is_permuted(pool)}." if outcome.enumerated else "Raise n_resamples."
        yield (
            f"No p-value below {outcome.least_pvalue:.3g} was possible, so this test could not have rejected "
            f"at {_USUAL_LEVEL}. {remedy}"
        )
    if caution := request.method.spec.get("cautions", {}).get(request.null_name):
        yield f"The {request.null_name} null of {request.method.id} {caution}"
    if outcome.tied >= 0.1 and (extreme := _extreme_value(pool.table)):
        yield (
            f"Beside the extreme value {extreme}, the other rows are lost in rounding, so the p-value of "
            f"{outcome.pvalue:.3g} means nothing. Correct that value, or use the default test, which ranks it."
        )
    elif outcome.tied >= 0.9:
        yield (
            f"Nearly all permutations give {request.method.id} the same statistic, to rounding, so the p-value of "
            f"{outcome.pvalue:.3g} says nothing, unless the rows are all equal. Try the default test."
        )
    if outcome.pvalue <= _USUAL_LEVEL and (sign := intake().sign_of_dependence(pool)):
        yield f"The p-value may be too small, as the rows may not be independent: {sign}"


def _what_is_permuted(pool: Pool) -> str:
    if pool.units is None:
        return "rows" if pool.strata is None else "rows, or coarser strata"
    return "units" if pool.time_block is None else "blocks"


def _extreme_value(table: Table) -> str | None:
    if not table.values.size:
        return None
    values = table.values[:: max(1, len(table) // 1000)]
    with np.errstate(all="ignore"):
        centre = np.median(np.nan_to_num(values), axis=0)
        usual = np.median(np.abs(np.nan_to_num(values - centre)), axis=0)
        ends = np.stack([np.fmin.reduce(table.values), np.fmax.reduce(table.values)])
        reach = np.nan_to_num(np.abs(ends - centre))
    end, column = np.unravel_index(reach.argmax(), reach.shape)
    return f"{ends[end, column]:.3g} in {table.names[column]!r}" if 0 < _EXTREME * usual.max() < reach.max() else None
