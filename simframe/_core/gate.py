"""The drift gate behind --fail-below."""

from collections.abc import Sequence

from simframe._core.result import Result
from simframe._engine.pvalues import adjust_pvalues
from simframe._errors import InputError


def trips(results: Sequence[Result], alpha: float, adjust: str) -> bool:
    """Whether the least adjusted p-value is below `alpha`. A gate that never could trip is an error."""
    if not 0 < alpha <= 1:
        raise InputError(f"The gate must be a level between 0 and 1, such as 0.01, not {alpha}.")
    tested = [result for result in results if result.pvalue is not None]
    if not tested:
        raise InputError("The gate has no p-value to look at. Choose a method and a null that make a test.")
    if (least := float(adjust_pvalues([result.least_pvalue for result in tested], adjust).min())) >= alpha:
        needed = int(len(tested) / alpha) + 1
        remedy = "Give it more rows" if all(r.enumerated for r in tested) else f"Set --n-resamples to {needed} or more"
        raise InputError(f"The gate could never trip: no p-value below {least:.3g} is possible. {remedy}, or raise it.")
    return bool(adjust_pvalues([result.pvalue or 0.0 for result in tested], adjust).min() < alpha)
