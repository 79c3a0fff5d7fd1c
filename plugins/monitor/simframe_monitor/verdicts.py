"""What `watch` says of one window."""

from collections.abc import Mapping
from typing import Any

import attrs

from simframe.plugin import printable
from simframe_monitor.converters import as_tuple
from simframe_monitor.wording import counted

_MOST_FINDINGS_SHOWN = 5


@attrs.frozen(kw_only=True)
class Finding:
    """One thing that is unusual about a window. `str()` gives its sentence."""

    text: str
    kind: str
    """What sort of thing it is, such as "blank", "new level" or "missing column". The manual lists them."""
    column: str | None = None
    """The column that is most likely at fault."""
    columns: tuple[str, ...] = attrs.field(default=(), converter=as_tuple)
    """All the columns that it concerns."""
    alarm: bool = True
    """Whether it would raise the alarm on its own."""
    strength: float | None = None
    """Its distance from the ordinary, where 1 is the limit for an alarm. Broken data has none."""
    value: float | None = None
    usual: tuple[float, ...] | None = attrs.field(default=None, converter=attrs.converters.optional(as_tuple))
    """The range of `value` in nine ordinary windows of ten."""
    cause: str | None = None
    """For a model's loss, what moved: "inputs", "label rate" or "label given prediction"."""
    quantity: int | None = attrs.field(default=None, repr=False)
    """The number of the baseline's quantity, for the report's charts."""

    def __str__(self) -> str:
        return self.text


@attrs.frozen(kw_only=True)
class Window:
    """The verdict on one window."""

    name: str
    n_rows: int
    alarm: bool
    pvalue: float
    """The share of the baseline's windows, with this one added, that are at least as strange."""
    findings: tuple[Finding, ...] = attrs.field(converter=as_tuple)
    """Broken data first, and then the strongest first."""
    alarm_rate: float
    loss: Mapping[str, float] = attrs.field(factory=dict)
    """The model's "log_loss" and "auc", its "accuracy", or its "absolute_error", once labels are in."""
    n_labels: int = 0
    start: float | None = attrs.field(default=None, repr=False)
    """In days since 1970, if the window is a period of time."""
    limit: float = attrs.field(repr=False)
    """The strangeness above which it would alarm."""
    counts: tuple[float, ...] = attrs.field(converter=as_tuple, repr=False)
    """What all the baseline's gauges counted, one after another."""
    digest: str = attrs.field(repr=False)
    """Of those counts that do not depend on labels. It tells apart windows that have the same name."""

    def to_dict(self) -> dict[str, Any]:
        return attrs.asdict(self, value_serializer=lambda _, __, value: list(value) if type(value) is tuple else value)

    def __str__(self) -> str:
        verdict = "ALARM" if self.alarm else "ordinary"
        lines = [f"{self.name}: {verdict} (p = {self.pvalue:.2g}, {counted(self.n_rows, 'row')})"]
        lines += [f"  - {finding}" for finding in self.findings[:_MOST_FINDINGS_SHOWN]]
        if len(self.findings) > _MOST_FINDINGS_SHOWN:
            lines.append(f"  and {len(self.findings) - _MOST_FINDINGS_SHOWN} more")
        return "\n".join(map(printable, lines))


def window_from(document: Mapping[str, Any]) -> Window:
    """Read what `to_dict` wrote. Keys that a later release has added are passed over."""
    findings = [Finding(**known_fields(Finding, one)) for one in document["findings"]]
    fields: dict[str, Any] = known_fields(Window, document) | {"findings": findings}
    return Window(**fields)


def known_fields(cls: type, document: Mapping[str, Any]) -> dict[str, Any]:
    return {name: document[name] for name in attrs.fields_dict(cls) if name in document}
