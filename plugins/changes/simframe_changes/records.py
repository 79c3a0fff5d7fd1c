"""A change, what changed at it, and a pattern that is no change."""

from typing import Any

import attrs


def _names(names: Any) -> tuple[str, ...]:
    return tuple(names)


@attrs.frozen
class Finding:
    """One way in which the rows after a change differ from those before it, up to the neighbouring changes."""

    columns: tuple[str, ...] = attrs.field(converter=_names)
    aspect: str
    """"level", "spread", "category", "missing" or "dependence"."""
    before: float | None
    after: float | None
    """The median, the standard deviation, the share of rows, or the rank correlation."""
    text: str
    category: str | None = None
    """The category whose share moved most."""


@attrs.frozen(kw_only=True)
class Change:
    position: int
    """The index, in time order, of the first row after the change."""
    time: Any
    """That row's time: a `datetime`, a number or a label. None if the rows' order counted."""
    pvalue: float
    """It allows for the search."""
    position_range: tuple[int, int]
    """The earliest and the latest position that fit the data, at about 95% confidence."""
    time_range: tuple[Any, Any] | None
    window: str | None
    """With `every`, the name of the first window after the change."""
    findings: tuple[Finding, ...]
    """The clearest first."""

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns that changed, the clearest first."""
        return tuple(dict.fromkeys(name for finding in self.findings for name in finding.columns))

    @property
    def description(self) -> str:
        """What changed, in words."""
        return "; ".join(finding.text for finding in self.findings) or "no one column stands out"


@attrs.frozen
class Pattern:
    """A way in which a column moves without any one change."""

    column: str
    kind: str
    """"trend", "season" or "random walk"."""
    aspect: str
    """What moves: "level", "spread" or "categories"."""
    treatment: str
    """Before the search, the pattern was "removed" or "kept", or the column was "differenced" or "left out"."""
    period: float | None = None
    """Of a season: in days for dates, in the time column's units for numbers, and otherwise in rows or moments."""
