"""The common null distributions."""

from simframe.plugin import InputError, Outcome, Trial, hookimpl


@hookimpl
def simframe_null(name: str, trial: Trial) -> Outcome:
    if name == "none":
        return Outcome()
    if name in ("permutation", "bootstrap"):
        return trial.resample("permutation" if name == "permutation" else "bootstrap")
    formula = trial.statistic.asymptotic if name == "asymptotic" else trial.statistic.exact
    if formula is None:
        raise InputError(f"With this data and these options the method has no {name} null. Use null='permutation'.")
    outcome = formula(trial.observed)
    return outcome if isinstance(outcome, Outcome) else Outcome(pvalue=outcome)
