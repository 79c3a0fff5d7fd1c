"""The criteria by which methods are described and found."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import attrs

from simframe._catalog.options import Declared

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
class Claim:
    """How a method stands on one criterion. See specs/criteria.md."""

    status: Status
    condition: str | None = None
    """The whole condition, in words."""
    value: float | str | None = None
    options: Mapping[str, Sequence[Any]] = attrs.field(factory=dict)
    """For each option that the condition names, the values that meet it."""
    unchecked: str | None = None
    """The part of the condition that no option settles."""
    manual: bool = False
    """Whether only the user can meet the condition, for instance by taking the root of the result."""

    @classmethod
    def read(cls, stated: Any) -> "Claim":
        if not isinstance(stated, dict):
            return cls(_PLAIN[stated])
        if "if" not in stated:
            return cls("fulfilled", value=stated.get("value"))
        claim = cls("conditional", stated["if"], stated.get("value"))
        when = stated.get("when")
        if not isinstance(when, dict):
            return attrs.evolve(claim, unchecked=claim.condition, manual=when == "manual")
        options = {name: values if isinstance(values, list) else [values] for name, values in when.items()}
        return attrs.evolve(claim, options=options, unchecked=stated.get("also"))

    @property
    def met(self) -> bool:
        return self.status in ("fulfilled", "conditional")

    def holds_by_default(self, declared: Declared) -> bool:
        """Whether it is sure to hold when the `declared` options are left alone."""
        by_default = all(declared[name].get("default") in values for name, values in self.options.items())
        return self.met and by_default and not self.unchecked

    def __str__(self) -> str:
        text = f"if {self.condition}" if self.condition else self.status
        return text if self.value is None else f"{text}: {self.value}"


def options_meeting(claims: Mapping[str, Claim], declared: Declared) -> dict[str, Any] | None:
    """Values of options that meet all the claims, the defaults where those do. None if the claims contradict."""
    allowed: dict[str, list[Any]] = {}
    for claim in claims.values():
        for name, values in claim.options.items():
            allowed[name] = [value for value in allowed.get(name, values) if value in values]
    if not all(allowed.values()):
        return None
    defaults = {name: declared[name].get("default") for name in allowed}
    return {name: defaults[name] if defaults[name] in values else values[0] for name, values in allowed.items()}
