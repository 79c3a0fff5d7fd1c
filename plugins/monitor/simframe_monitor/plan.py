"""How a log is read and cut. The baseline keeps it, so that every later batch is read alike."""

from collections.abc import Mapping
from typing import Any, Literal

import attrs

from simframe_monitor.converters import as_tuple

Cut = Literal["periods", "runs", "labels", "whole"]


@attrs.frozen(kw_only=True)
class Plan:
    cut: Cut
    """Into periods of time, runs of a number of rows, one window for each label or file, or not at all."""
    by: str | None = None
    every: str | int | None = None
    origin: float | None = None
    """When a period starts, in days since 1970."""
    prediction: str | None = None
    target: str | None = None
    schema: Mapping[str, Any] = attrs.field(factory=dict, repr=False)
    """The names and types of the columns, as the intake stores them."""
    ignored: tuple[str, ...] | None = attrs.field(default=(), converter=attrs.converters.optional(as_tuple))
    """The columns that were there and are not watched. None if the user listed the columns: no other is then news."""
    keywords: Mapping[str, Any] = attrs.field(factory=dict)
    """What the user said of how to read the files."""

    @property
    def sizes_vary(self) -> bool:
        """Whether a window's number of rows is a fact about the data."""
        return self.cut in ("periods", "labels")
