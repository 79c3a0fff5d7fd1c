"""The gates for CI: on the p-value, and on the size of the difference."""

from collections.abc import Sequence

import attrs

from simframe._catalog.honouring import default_method
from simframe._catalog.index import shipped_plugins
from simframe._core.request import Request
from simframe._core.result import Result
from simframe._engine.pvalues import adjust_pvalues
from simframe._engine.verdict import Verdict
from simframe._errors import InputError

_MOST_BY_DEFAULT = 999
"""No method of this project draws more resamples unasked."""


@attrs.frozen(kw_only=True)
class Gate:
    fail_below: float | None = None
    fail_unless_within: bool = False
    adjust: str = "holm"
    resamples: str = "--n-resamples"
    """How the user sets the number of resamples."""

    def check(self, requests: Sequence[Request], *, draws_enough: bool = False) -> None:
        """Refuse, before the work, a gate that could never trip. With `draws_enough`, unset resamples will suffice."""
        if self.fail_unless_within and all(request.tolerance is None for request in requests):
            raise InputError("fail_unless_within needs a tolerance, such as 0.05 (--tolerance). Add one.")
        if self.fail_below is not None:
            tests = [request for request in requests if _makes_a_test(request)]
            least = [_least_pvalue(request, draws_enough=draws_enough) for request in tests]
            self._check_reach(least, enumerated=False)

    def trips(self, results: Sequence[Result]) -> bool:
        """Whether a verdict is against the samples, or the least adjusted p-value is below the level."""
        verdicts = {result.verdict for result in results}
        if any(result.verdict and result.data.get("each", {}).get("skipped") for result in results):
            verdicts.add(Verdict.UNDECIDED)  # a sample that was too small to compare is not shown to be within
        if Verdict.BEYOND in verdicts or (self.fail_unless_within and Verdict.UNDECIDED in verdicts):
            return True
        if self.fail_below is None:
            return False
        tested = [result for result in results if result.pvalue is not None]
        self._check_reach([result.least_pvalue for result in tested], enumerated=all(r.enumerated for r in tested))
        return bool(adjust_pvalues([result.pvalue or 0.0 for result in tested], self.adjust).min() < self.fail_below)

    def _check_reach(self, least_pvalues: Sequence[float], *, enumerated: bool) -> None:
        alpha = self.fail_below
        if alpha is None or not 0 < alpha <= 1:
            raise InputError(f"The gate must be a level between 0 and 1, such as 0.01, not {alpha}.")
        if not least_pvalues:
            raise InputError("The gate has no p-value to look at. Choose a method and a null that make a test.")
        if (least := float(adjust_pvalues(least_pvalues, self.adjust).min())) >= alpha:
            needed = int(len(least_pvalues) / alpha) + 1
            remedy = "Give it more rows or units" if enumerated else f"Set {self.resamples} to {needed} or more"
            raise InputError(
                f"The gate could never trip: no p-value below {least:.3g} is possible. {remedy}, or raise it."
            )


def require_verdicts(requests: Sequence[Request]) -> None:
    """A tolerance on the command line or in a config is a gate. Another option of that name would let all through."""
    for method in (request.method for request in requests if "tolerance" not in request.method.honours):
        raise InputError(
            f"{method.id} gives no verdict on a tolerance. Use {default_method(['tolerance'])}, or give {method.id} "
            "its own option of that name with --set, or in its entry of the config."
        )


def _makes_a_test(request: Request) -> bool:
    return request.null_name != "none" and request.choices.n_resamples != 0


def _least_pvalue(request: Request, *, draws_enough: bool) -> float:
    """As far as it can be known before the method has run."""
    ours = request.method.plugin.distribution in {plugin.distribution for plugin in shipped_plugins()}
    if not ours or not request.resamples or request.options.get("randomize_ties"):
        return 0.0
    if request.choices.n_resamples is None:
        return 0.0 if draws_enough else 1 / (_MOST_BY_DEFAULT + 1)
    return 1 / (request.choices.n_resamples + 1)
