"""A result's answer, in one sentence."""

from simframe.plugin import Result, format_number

LEVEL = 0.05


def answer_of(result: Result) -> str:
    """Give the method's own sentence, or else say what the p-value shows."""
    if isinstance(result.details.get("sentence"), str):
        return result.details["sentence"]
    if result.pvalue is None:
        return "No test was made, so there is no p-value."
    shown = shown_pvalue(result)
    claim = result.details.get("alternative")
    if _deciding_pvalue(result) <= LEVEL:
        return f"The test finds that {claim} ({shown})." if claim else f"The samples differ ({shown})."
    if claim:
        return f"There is no evidence that {claim} ({shown}). That does not rule it out."
    return f"No difference was found ({shown}). That does not show that there is none."


def shown_pvalue(result: Result) -> str:
    """Write the p-value that decides, and say if the resamples could not have given less."""
    assert result.pvalue is not None
    pvalue = _deciding_pvalue(result)
    name = "p" if pvalue == result.pvalue else "adjusted p"
    shown = f"{name} = {format_number(pvalue, 3)}"
    is_least = result.n_resamples and result.pvalue <= result.least_pvalue * (1 + 1e-9)
    return f"{shown}, the least that these resamples can give" if is_least and pvalue <= LEVEL else shown


def _deciding_pvalue(result: Result) -> float:
    assert result.pvalue is not None
    return result.pvalue if result.adjusted_pvalue is None else result.adjusted_pvalue
