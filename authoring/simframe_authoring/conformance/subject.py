"""A method under test, and data that it accepts."""

import math
import warnings
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import attrs
import numpy as np

from simframe._catalog.manifest import Method
from simframe._core.dispatch import call
from simframe._core.job import plan_call
from simframe._core.problem import Problem, Usage
from simframe._core.result import Result
from simframe._core.workspace import Workspace
from simframe._engine.statistic import Statistic
from simframe._errors import SimframeWarning
from simframe._tasks.compare import compare
from simframe._types import Floats

FEW_RESAMPLES = 19


class NotApplicable(Exception):
    """The check does not apply to this method, or the manifest excuses it."""


def expect(holds: object, advice: str) -> None:
    if not holds:
        raise AssertionError(advice)


def close(first: float, second: float, tolerance: float = 1e-7) -> bool:
    return math.isclose(first, second, rel_tol=tolerance, abs_tol=1e-9)


@attrs.frozen
class Subject:
    """A method with the options under which it is checked."""

    method: Method
    options: Mapping[str, Any]

    def meeting(self, criterion: str) -> list["Subject"]:
        """The method under each combination of options that its condition for this criterion allows."""
        allowed = self.method.criteria[criterion].options
        settings = (dict(zip(allowed, values, strict=True)) for values in product(*allowed.values()))
        return [Subject(self.method, {**self.options, **setting}) for setting in settings]

    @property
    def testing_null(self) -> str:
        """The default null, or the first that makes a test if the default makes none."""
        return next((null for null in self.method.nulls if null != "none"), "none")

    @property
    def settings(self) -> dict[str, Any]:
        return self.method.spec.get("conformance", {})

    @property
    def n_columns(self) -> int:
        return min(3, self.method.limits.get("max_columns", 3))

    def claims(self, criterion: str) -> bool:
        claim = self.method.criteria[criterion]
        return claim.met and not claim.manual

    def require(self, criterion: str) -> None:
        if not self.claims(criterion):
            raise NotApplicable(f"{criterion} is not claimed")

    def normal(self, seed: int, sizes: Sequence[int] = (30, 36), shift: float = 0, columns: int = 0) -> list[Floats]:
        """Normal samples; each lies `shift` beyond the one before. Any more that the method needs go in front."""
        rng = np.random.default_rng(seed)
        shape = columns or self.n_columns
        drawn = [(size, shift * number) for number, size in enumerate(self.sized(sizes))]
        drawn = drawn[-1:] * (self.method.least_samples - len(drawn)) + drawn
        return [rng.normal(size=(size, shape)) + centre for size, centre in drawn]

    def sized(self, sizes: Sequence[int]) -> Sequence[int]:
        equal = self.method.criteria["unequal_sizes"].status == "unfulfilled"
        return [max(sizes)] * len(sizes) if equal else sizes

    def target_of(self, samples: Sequence[Floats]) -> Any:
        """Classes that follow the first column by one rule in all samples, if the method needs a target."""
        if not self.method.uses_target:
            return None
        first = np.concatenate([np.asarray(sample)[:, 0] for sample in samples])
        return np.where(first > np.median(first), "high", "low")

    def run(self, samples: Sequence[Any], **keywords: Any) -> Result:
        samples, keywords = self._completed(samples, keywords)
        if "target" not in keywords:
            keywords["target"] = self.target_of(samples)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SimframeWarning)
            given = {"rng": 0, "workers": 1, **self.options, **keywords}
            return compare(*samples, method=self.method.id, **given)

    def prepared(self, result: Result) -> Statistic:
        """What the statistic hook returns for the rows of a result."""
        assert result.pool is not None
        request = plan_call([self.method.id], {**self.options, "null": result.null}).requests[0]
        problem = Problem(Workspace(result.pool, result.seed), result.pool, request, Usage())
        return call(self.method, Statistic, problem=problem, options=request.options)

    def test(self, samples: Sequence[Any], n_resamples: int = FEW_RESAMPLES, **keywords: Any) -> Result:
        resamples = self.method.nulls[self.testing_null] in ("permutation", "bootstrap")
        resampled = {"n_resamples": n_resamples} if resamples else {}
        return self.run(samples, null=self.testing_null, **resampled, **keywords)

    def statistic(self, samples: Sequence[Any], **keywords: Any) -> float:
        if "none" in self.method.nulls:
            return self.run(samples, null="none", **keywords).statistic
        return self.test(samples, **keywords).statistic

    def _completed(self, samples: Sequence[Any], keywords: dict[str, Any]) -> tuple[Sequence[Any], dict[str, Any]]:
        """Where a check made its own samples, and too few, put normal ones in front, with a unit for each row."""
        by = keywords.get("by")
        missing = self.method.least_samples - (len(samples) if by is None else len(np.unique(by)))
        if missing <= 0:
            return samples, keywords
        leading = np.random.default_rng(0).normal(size=(missing, *samples[-1].shape))
        numbers = np.arange(-missing * len(samples[-1]), 0)
        codes = {"units": numbers, "by": numbers // len(samples[-1]), "strata": numbers // len(samples[-1])}
        longer = {name: np.concatenate([codes[name], keywords[name]]) for name in codes if name in keywords}
        tables = [*leading, *samples] if by is None else [np.concatenate([*leading, *samples])]
        return tables, keywords | longer
