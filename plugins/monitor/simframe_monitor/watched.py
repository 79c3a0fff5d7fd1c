"""What `watch` returns."""

import json
from collections.abc import Sequence
from typing import Any, overload

import attrs

from simframe.plugin import Section, printable, render_sections
from simframe_monitor.record import Record
from simframe_monitor.summary import headline
from simframe_monitor.verdicts import Window

_OF_CHARTS = ("counts", "digest", "limit", "start")


@attrs.frozen(eq=False)
class Watched(Sequence[Window]):
    """The windows of a batch, in order, each with its verdict."""

    windows: tuple[Window, ...]
    warnings: tuple[str, ...]
    _record: Record = attrs.field(repr=False)
    _reported: tuple[Window, ...] = attrs.field(repr=False)
    """The windows of the report: these, or all those of the history."""

    @overload
    def __getitem__(self, index: int) -> Window: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Window]: ...
    def __getitem__(self, index: int | slice) -> Window | Sequence[Window]:
        return self.windows[index]

    def __len__(self) -> int:
        return len(self.windows)

    @property
    def alarm(self) -> bool:
        """Whether any window raised an alarm."""
        return any(window.alarm for window in self)

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON."""
        windows = [{key: value for key, value in one.to_dict().items() if key not in _OF_CHARTS} for one in self]
        return {"format_version": 1, "alarm": self.alarm, "windows": windows, "warnings": list(self.warnings)}

    def to_frame(self) -> Any:
        """A pandas data frame with a row for each window, and its first finding."""
        import pandas as pd

        table = self._table()
        return pd.DataFrame(table.rows, columns=table.header)

    def render(self, format: str = "text") -> str:
        """The windows as "text", "json", "csv", "markdown", or the report as "html"."""
        match str(format).casefold():
            case "text":
                return str(self)
            case "json":
                return json.dumps(self.to_dict(), indent=2, allow_nan=False)
            case "html":
                return self._page(embedded=False)
        return render_sections([self._table()], format)

    def _table(self) -> Section:
        measures = list(dict.fromkeys(name for window in self for name in window.loss))
        rows = []
        for window in self:
            first = [window.findings[0].column, window.findings[0].text] if window.findings else [None, None]
            loss = [window.loss.get(name) for name in measures]
            rows.append([window.name, window.n_rows, window.alarm, window.pvalue, *loss, *first])
        header = ["window", "n_rows", "alarm", "pvalue", *measures, "column", "finding"]
        return Section(sentence=f"{headline(self)}.", header=header, rows=rows)

    def _page(self, *, embedded: bool) -> str:
        from simframe_monitor.report import render_page

        return render_page(self._record, self._reported, self.warnings, embedded=embedded)

    def __str__(self) -> str:
        if len(self) == 1:
            return str(self[0])
        return "\n".join([f"{printable(headline(self))}.", *(str(window) for window in self if window.findings)])

    def _repr_html_(self) -> str:
        return self._page(embedded=True)
