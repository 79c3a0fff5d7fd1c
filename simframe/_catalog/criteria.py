"""The criteria by which methods are described and found."""

from typing import Any, Literal

import attrs

CRITERIA = {
    "target": "makes use of a target column",
    "numeric": "takes numeric columns",
    "categorical": "takes categorical columns",
    "mixed": "takes numeric and categorical columns together",
    "unequal_sizes": "takes samples of different sizes",
    "high_dimensional": "takes more columns than rows",
    "multiple_samples": "takes more than two samples",
    "test": "gives a p-value",
    "no_training": "holds out no rows for training",
    "no_assumptions": "assumes nothing about the distributions",
    "no_parameters": "has nothing to choose or tune",
    "implemented": "has another implementation to check against",
    "complexity": "has a known cost",
    "interpretable_units": "has a value whose unit means something",
    "lower_bound": "is bounded below",
    "upper_bound": "is bounded above",
    "rotation_invariant": "keeps its value when all rows are rotated",
    "location_invariant": "keeps its value when all rows are shifted",
    "scale_invariant": "keeps its value when all columns are scaled alike",
    "positive_definite": "is 0 for equal distributions and positive otherwise",
    "symmetric": "keeps its value when the samples are swapped",
    "triangle_inequality": "obeys the triangle inequality",
    "consistent": "finds any difference as the rows grow",
    "hdlss_consistent": "finds differences as the columns grow, with few rows",
}

Status = Literal["fulfilled", "conditional", "unfulfilled", "not applicable", "unknown"]
_PLAIN: dict[object, Status] = {True: "fulfilled", False: "unfulfilled", "n/a": "not applicable", "unknown": "unknown"}


@attrs.frozen
class Verdict:
    """How a method stands on one criterion."""

    status: Status
    condition: str | None = None
    value: float | str | None = None

    @classmethod
    def read(cls, claim: Any) -> "Verdict":
        if isinstance(claim, dict):
            return cls("conditional" if "if" in claim else "fulfilled", claim.get("if"), claim.get("value"))
        return cls(_PLAIN[claim])

    @property
    def met(self) -> bool:
        return self.status in ("fulfilled", "conditional")

    def __str__(self) -> str:
        text = f"if {self.condition}" if self.condition else self.status
        return text if self.value is None else f"{text}: {self.value}"
