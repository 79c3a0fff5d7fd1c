"""Several results that belong together."""

import json
from collections.abc import Sequence
from typing import Any, overload

import attrs

from simframe._catalog.discovery import lookup
from simframe._core.result import Result, notebook_view, plot, render, results_frame
from simframe._engine.pvalues import adjust_pvalues


@attrs.frozen(eq=False)
class Results(Sequence[Result]):
    """A sequence of results that is shown and stored as one. A task may derive its own from it."""

    results: tuple[Result, ...]

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Result]: ...
    def __getitem__(self, index: int | slice) -> Result | Sequence[Result]:
        return self.results[index]

    def __len__(self) -> int:
        return len(self.results)

    def adjusted(self, adjust: str) -> list[Result]:
        """The results, each with its p-value adjusted for the number of tests among them."""
        tested = {result: result.pvalue for result in self if result.pvalue is not None}
        adjusted = dict(zip(tested, adjust_pvalues(list(tested.values()), adjust).tolist(), strict=True))
        return [attrs.evolve(result, adjusted_pvalue=adjusted.get(result)) for result in self]

    def to_dict(self) -> Any:
        """Plain JSON."""
        return [result.to_dict() for result in self]

    def to_frame(self) -> Any:
        """A pandas data frame with a row for each result."""
        return results_frame(self.results)

    def render(self, format: str = "text", **options: Any) -> str:
        """These results as a document: "text", "json", "csv", "markdown", or a plugin's format."""
        if lookup("result", format).id == "json" and not options:
            return json.dumps(self.to_dict(), indent=2, allow_nan=False)
        return render(self.results, format, **options)

    def plot(self) -> Any:
        """The report's main pictures as a matplotlib figure. It needs the report plugin."""
        return plot(self.results)

    def __str__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str | None:
        return notebook_view(self.results) if self.results else None
