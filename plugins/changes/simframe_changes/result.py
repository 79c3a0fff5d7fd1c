"""The result of `changes`, and its stored form."""

import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, overload

import attrs

from simframe.plugin import InputError, Section, check_stored, format_number, plural, render_sections
from simframe_changes import wording
from simframe_changes.records import Change, Finding, Pattern
from simframe_changes.traces import Trace

FORMAT_VERSION = 1
_SCHEMA = Path(__file__).with_name("changes.schema.json")
_FRAME = ("position", "time", "pvalue", "earliest", "latest", "columns", "description")


@attrs.frozen(kw_only=True, repr=False)
class Changes(Sequence[Change]):
    """The changes of a table, in time order."""

    changes: tuple[Change, ...]
    patterns: tuple[Pattern, ...]
    """The trends, seasons and random walks, which are no changes."""
    n_rows: int
    n_steps: int
    """The number of rows, moments or windows between which a cut could fall."""
    time_column: str | None
    axis: str
    """What the times are: "date", "number" or "position"."""
    options: Mapping[str, Any]
    seed: int
    plugin_version: str
    data: Mapping[str, Any]
    """How the input was read."""
    traces: tuple[Trace, ...]
    """What `plot` draws."""
    warnings: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.changes)

    @overload
    def __getitem__(self, index: int) -> Change: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Change]: ...
    def __getitem__(self, index: int | slice) -> Change | Sequence[Change]:
        return self.changes[index]

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        from simframe_changes.report import render_page

        return render_page(self, embedded=True)

    @property
    def headline(self) -> str:
        steps = ""
        if self.n_steps < self.n_rows:
            steps = f" in {plural(self.n_steps, 'window')}" if self.options["every"] else f" at {self.n_steps} times"
        return f"{wording.headline(len(self), len(self.patterns))} in {self.n_rows} rows{steps}"

    def to_frame(self) -> Any:
        """A pandas table with a row for each change. `earliest` and `latest` are the ends of its `position_range`."""
        import pandas as pd

        return pd.DataFrame(self._rows(), columns=list(_FRAME))

    def _rows(self) -> list[list[Any]]:
        return [
            [change.position, change.time, change.pvalue, *change.position_range, change.columns, change.description]
            for change in self
        ]

    def plot(self) -> Any:
        """A matplotlib figure of the columns that changed, with each change and its range."""
        from simframe_changes.picture import draw  # matplotlib is slow to import

        return draw(self)

    def render(self, format: str = "text") -> str:
        """The result as "text", "markdown", "csv", "json" or "html"."""
        if format == "json":
            return json.dumps(self.to_dict(), indent=2, allow_nan=False)
        if format == "html":
            from simframe_changes.report import render_page

            return render_page(self, embedded=False)
        if format == "csv":
            rows = [[*row[:5], ", ".join(row[5]), row[6]] for row in _plain(self._rows())]
            return render_sections([Section(header=_FRAME, rows=rows)], format)
        return render_sections(self._sections(), format)

    def _sections(self) -> list[Section]:
        sections = [Section(sentence=f"{self.headline}.")]
        for change in self:
            position = "" if change.time is None else f"position {change.position}, "
            figures = f"{position}p = {format_number(change.pvalue, 3)}, range {wording.span(change)}"
            title = f"{wording.when(change)} ({figures})"
            findings = [["-", text] for text in wording.leading_findings(change)]
            sections.append(Section(sentence=f"At {title}:", rows=findings))
        if self.patterns:
            rows = [[one.column, one.kind, one.aspect, one.treatment] for one in self.patterns]
            sections.append(Section(header=("column", "pattern", "in its", "treatment"), rows=rows))
        return [*sections, Section(sentence=f"Repeat with seed {self.seed}.")]

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON, which `simframe.load` reads back."""
        stored = _plain(attrs.asdict(self))
        for entry, change in zip(stored["changes"], self, strict=True):
            entry |= {"columns": list(change.columns), "description": change.description}
        return {"format_version": FORMAT_VERSION, **stored}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Changes":
        check_stored(stored, _SCHEMA, "a stored result of changes")
        return _record(
            cls,
            stored,
            changes=tuple(_change(entry, has_dates=stored["axis"] == "date") for entry in stored["changes"]),
            patterns=tuple(_record(Pattern, entry) for entry in stored["patterns"]),
            traces=tuple(_record(Trace, entry) for entry in stored["traces"]),
            warnings=tuple(stored["warnings"]),
        )


def _plain(value: Any) -> Any:
    def spelt(other: Any) -> Any:
        return other.isoformat() if isinstance(other, datetime) else str(other)

    return json.loads(json.dumps(value, default=spelt))


def _record(kind: Any, stored: Mapping[str, Any], **converted: Any) -> Any:
    """Keys that a later version added are passed over."""
    return kind(**{name: stored[name] for name in attrs.fields_dict(kind) if name in stored} | converted)


def _change(stored: Mapping[str, Any], *, has_dates: bool) -> Change:
    def time(value: Any) -> Any:
        try:
            return datetime.fromisoformat(value) if has_dates else value
        except (TypeError, ValueError):
            raise InputError(f"This is not a stored result of changes: {repr(value)[:80]} is no date.") from None

    return _record(
        Change,
        stored,
        time=time(stored["time"]),
        position_range=tuple(stored["position_range"]),
        time_range=stored["time_range"] and tuple(map(time, stored["time_range"])),
        findings=tuple(_record(Finding, entry) for entry in stored["findings"]),
    )
