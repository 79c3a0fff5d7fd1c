"""The one result type."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from simframe._catalog.discovery import catalog, lookup
from simframe._catalog.documents import check_stored
from simframe._catalog.index import shipped_plugins
from simframe._catalog.manifest import Entry
from simframe._core.dispatch import blaming, call, choose, declared
from simframe._core.explanation import Explanation, as_explanation
from simframe._core.networks import to_network
from simframe._core.plain import to_plain
from simframe._core.pool import Pool
from simframe._engine.graph import Graph
from simframe._engine.verdict import Verdict, released_verdict
from simframe._types import Floats, Integers
from simframe._version import __version__

FORMAT_VERSION = 1
_PARTICULARS = re.compile(r"'[^']*'|\d[\d.,]*")


@attrs.frozen(eq=False, kw_only=True)
class Result:
    """What one method found, and what is needed to repeat the run."""

    method: str
    statistic: float
    pvalue: float | None
    """None where no test was made."""
    adjusted_pvalue: float | None = attrs.field(default=None, repr=False)
    """Adjusted over the methods of a `compare_many` call."""
    estimate: float | None = None
    verdict: Verdict | None = attrs.field(default=None, converter=attrs.converters.optional(Verdict), repr=False)
    """With a tolerance: "within", "beyond" or "undecided"."""
    details: Mapping[str, Any] = attrs.field(factory=dict, repr=False)
    tail: str = attrs.field(repr=False)
    """"upper" if large statistics speak against one distribution, "lower" if small ones do."""
    null: str
    scheme: str | None = attrs.field(default=None, repr=False)
    """How the rows were resampled, in a sentence."""
    n_resamples: int
    """How many resamples were scored; if `enumerated`, the number of labellings, the observed one included."""
    enumerated: bool = attrs.field(default=False, repr=False)
    least_pvalue: float = attrs.field(default=0.0, repr=False)
    """The resamples could not have given less."""
    sizes: tuple[int, ...]
    samples: tuple[str, ...] = attrs.field(repr=False)
    options: Mapping[str, Any] = attrs.field(repr=False)
    """The resolved keywords: `compare(data, method=r.method, rng=r.seed, **r.options)` repeats the run."""
    seed: int
    data: Mapping[str, Any] = attrs.field(factory=dict, repr=False)
    """How the input was read: the columns used, as what, and what was left out."""
    design: Mapping[str, Any] | None = attrs.field(default=None, repr=False)
    """With `units` or `time`: a `sentence`, the `units` in each sample, `n_units` in all, and `time_block`."""
    explanation: Explanation | None = attrs.field(default=None, converter=as_explanation, repr=False)
    """Where the samples differ, with `explain=True`."""
    warnings: tuple[str, ...] = attrs.field(default=(), repr=False)
    plugin: str = attrs.field(repr=False)
    plugin_version: str = attrs.field(repr=False)
    kernel_version: str = attrs.field(default=__version__, repr=False)
    null_distribution: Floats | None = attrs.field(default=None, repr=False)
    _pool: Pool | Callable[[], Pool] | None = attrs.field(default=None, repr=False, metadata={"stored": False})
    _graph: tuple[Graph, Integers | None] | None = attrs.field(default=None, repr=False, metadata={"stored": False})

    @property
    def pool(self) -> Pool | None:
        """The pooled rows. A result that was loaded from JSON has none."""
        return self._pool() if callable(self._pool) else self._pool

    @property
    def graph(self) -> Any:
        """The graph that the method used, as a networkx graph on the rows' positions in the input; or None."""
        if self._graph is None or self.pool is None:
            return None
        return to_network(self._graph[0], self.pool, self._graph[1])

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON, keyed by the attribute names. See specs/result.schema.json."""
        stored = [field.name for field in attrs.fields(Result) if field.metadata.get("stored", True)]
        return {"format_version": FORMAT_VERSION} | {name: to_plain(getattr(self, name)) for name in stored}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Result":
        """Load what `to_dict` gave."""
        check_stored(stored, "result", "a stored result")
        fields = {name: value for name, value in stored.items() if name != "format_version"}
        fields |= {name: float(fields[name]) for name in ("statistic", "estimate") if fields.get(name) is not None}
        if fields.get("null_distribution") is not None:
            fields["null_distribution"] = np.array(list(map(float, fields["null_distribution"])))
        fields |= {name: tuple(fields.get(name, ())) for name in ("sizes", "samples", "warnings")}
        if "verdict" not in fields and fields["options"].get("tolerance") is not None:
            fields["verdict"] = released_verdict(fields.get("details", {}))
        return cls(**fields)

    def render(self, format: str = "text", **options: Any) -> str:
        """This result as a document: "text", "json", "csv", "markdown", or a plugin's format."""
        return render([self], format, **options)

    def to_frame(self) -> Any:
        """A pandas data frame of one row."""
        return results_frame([self])

    def citation(self) -> str:
        """A sentence for a paper's methods section, and the references that it rests on."""
        return self.render("citation")

    def plot(self) -> Any:
        """The report's main pictures as a matplotlib figure. It needs the report plugin."""
        return plot([self])

    def __str__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str | None:
        return notebook_view([self])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self.render())


def render(results: Sequence[Result], format: str = "text", **given: Any) -> str:
    """The results as one document."""
    step = choose("result", format, given)
    with blaming(step.entry):
        return call(step.entry, str, results=results, options=step.options)


def notebook_view(results: Sequence[Result]) -> str | None:
    return render(results, "html", embedded=True) if catalog().get("result", "html") else None


def plot(results: Sequence[Result]) -> Any:
    """The figure that the results' one method declares, or else that of the first format which declares one."""
    methods = {result.method for result in results}
    own = catalog().get("method", methods.pop()) if len(methods) == 1 else None
    drawer = own if own and "figure" in own.spec else _format_with_figure()
    return declared(drawer, "figure")(results)


def _format_with_figure() -> Entry:
    # The index is asked too: it says what to install, and speaks for releases that did not yet declare their figure.
    formats = [entry for plugin in (*shipped_plugins(), *catalog().plugins) for entry in plugin.entries()]
    drawer = next(entry for entry in formats if entry.kind == "result" and "figure" in entry.spec)
    lookup("result", drawer.id)
    return drawer


def distinct_warnings(results: Sequence[Result]) -> list[str]:
    """Each warning once. Of those from `compare_each` that differ only in names and numbers, the first."""
    first: dict[str, str] = {}
    for result in results:
        for message in result.warnings:
            first.setdefault(_PARTICULARS.sub("", message) if "each" in result.data else message, message)
    return list(first.values())


def results_frame(results: Sequence[Result]) -> Any:
    """A row for each result, with its details that are single values."""
    import pandas as pd

    numbers = ("statistic", "estimate", "pvalue", "adjusted_pvalue")
    columns = ("method", *numbers, "null", "n_resamples", "samples", "sizes", "seed")
    rows = []
    for result in results:
        row = {"comparison": result.data["comparison"]} if "comparison" in result.data else {}
        row |= {name: getattr(result, name) for name in columns}
        details = {name: value for name, value in result.details.items() if np.isscalar(value) and name not in row}
        verdict = {"verdict": result.verdict.value} if result.verdict else {}
        rows.append(row | details | verdict)
    return pd.DataFrame(rows, columns=None if rows else numbers).astype(dict.fromkeys(numbers, float))
