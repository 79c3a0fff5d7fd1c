"""What `find` returns."""

from collections.abc import Mapping, Sequence
from textwrap import wrap
from typing import Any, overload

import attrs

from simframe._catalog.criteria import CRITERIA
from simframe._catalog.discovery import known_catalog
from simframe._text import printable
from simframe_registry.taxonomy import place_of

_MOST_EXCLUDED_SHOWN = 5
_LEADING_COLUMNS = ("method", "installed", "power", "seconds", "reason", "summary")
_COUNTED = ("fulfilled", "conditional", "unfulfilled", "unknown")


@attrs.frozen(kw_only=True)
class Match:
    """One method, and why it is listed or excluded."""

    method: str
    installed: bool
    reason: str
    summary: str = attrs.field(repr=False)
    detects: str | None = attrs.field(default=None, repr=False)
    """The differences that it finds, if that is known."""
    blind_to: str | None = attrs.field(default=None, repr=False)
    """The differences that it misses however many rows there are, if any."""
    fulfilled: int = attrs.field(repr=False)
    """How many criteria it fulfils without condition."""
    conditions: Mapping[str, str] = attrs.field(factory=dict, repr=False)
    """The required criteria that it fulfils only on a condition."""
    options: Mapping[str, Any] = attrs.field(factory=dict, repr=False)
    """Options for `compare` that meet those conditions, as far as options can."""
    power: float | None = attrs.field(default=None, repr=False)
    """Its mean power in the study, on similar data if there is data."""
    seconds: float | None = attrs.field(default=None, repr=False)
    """Its predicted time on the data, with default options."""
    install: str | None = attrs.field(default=None, repr=False)
    """The command that installs it, if it is not installed."""


@attrs.frozen(eq=False)
class Matches(Sequence[Match]):
    """The matching methods, best first."""

    _matches: tuple[Match, ...]
    excluded: tuple[Match, ...]
    """The other methods, the nearest misses first."""

    @overload
    def __getitem__(self, index: int) -> Match: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Match]: ...
    def __getitem__(self, index: int | slice) -> Match | Sequence[Match]:
        return self._matches[index]

    def __len__(self) -> int:
        return len(self._matches)

    def to_dict(self) -> dict[str, Any]:
        return {"matches": list(map(attrs.asdict, self)), "excluded": list(map(attrs.asdict, self.excluded))}

    def to_frame(self) -> Any:
        """A pandas data frame with a row for each match: how it stands on each criterion, its class and its paper."""
        import pandas as pd

        methods = {method.id: method for method in known_catalog().methods()}
        rows = []
        for match in self:
            method = methods[match.method]
            statuses: list[str] = [claim.status for claim in method.criteria.values()]
            place = place_of(method.id, method.spec.get("class"))
            rows.append(
                [
                    *(getattr(match, name) for name in _LEADING_COLUMNS),
                    *statuses,
                    *map(statuses.count, _COUNTED),
                    *(*place, method.spec.get("reference"), match.detects, match.blind_to),
                ]
            )
        columns = [*_LEADING_COLUMNS, *CRITERIA, *_COUNTED, "class", "subclass", "reference", "detects", "blind_to"]
        return pd.DataFrame(rows, columns=columns).astype({"power": float, "seconds": float})

    def __str__(self) -> str:
        return self.describe()

    def describe(self, *, all_excluded: bool = False, top: int | None = None, columns: int | None = None) -> str:
        """The `top` matches as text, with the nearest misses if there are none. `columns` is a terminal's width."""
        shown = self[:top]
        nearest = () if self else self.excluded[:_MOST_EXCLUDED_SHOWN]
        misses = self.excluded if all_excluded else nearest
        width = max((len(match.method) for match in (*shown, *misses)), default=0)
        text = [f"{len(self)} matching, best first:" if self else "No method matches."]
        text += [_entry(match, width, columns) for match in shown]
        if rest := len(self) - len(shown):
            text.append(f"and {rest} more; --all lists them." if columns else f"and {rest} more.")
        if misses:
            text.append("Excluded:" if all_excluded else "The nearest misses:")
            text += [_entry(match, width, columns) for match in misses]
        elif self.excluded:
            text.append(f"{len(self.excluded)} excluded; {'--' if columns else '.'}excluded says why.")
        return "\n".join(text)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def _entry(match: Match, name_width: int, columns: int | None) -> str:
    start = f"  {match.method:{name_width}}  "
    text = printable(match.reason + (f" (not installed: {match.install})" if match.install else ""))
    if not columns:
        return start + text
    text = text.replace("nan_policy='omit'", "--nan-policy omit")
    lines = wrap(text, max(20, columns - len(start)), break_on_hyphens=False)
    return start + ("\n" + " " * len(start)).join(lines)
