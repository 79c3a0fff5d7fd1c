"""What the statistic hook is given."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from simframe._catalog.options import check_value
from simframe._core.dispatch import Step, choose, split_choice
from simframe._core.networks import from_network, is_network
from simframe._core.pool import Pool
from simframe._core.request import Request
from simframe._core.table import Table
from simframe._core.workspace import Workspace, choose_distance, default_distance
from simframe._engine.blocks import Blocks
from simframe._engine.distances import Distances
from simframe._engine.graph import Graph
from simframe._engine.streams import stream
from simframe._errors import InputError, listing
from simframe._types import Integers

_SCALE_SHARE = 0.9
_VALUES_LOOKED_AT = 2**15


@attrs.define
class Usage:
    """What a method used and said while it was prepared."""

    warnings: list[str] = attrs.field(factory=list)
    choices: dict[str, Any] = attrs.field(factory=dict)
    """The distance and the graph, as they would be given again."""
    graph: tuple[Graph, Integers | None] | None = None


class Problem:
    """The pooled rows and the user's choices, for one method."""

    def __init__(self, workspace: Workspace, pool: Pool, request: Request, usage: Usage) -> None:
        self.null = request.null_for_method
        """The null's name, as the method's manifest has it."""
        self._workspace = workspace
        self._pool = pool
        self._method = method = request.method
        self._usage = usage
        self._given_distance = request.choices.distance
        self._given_graph = request.choices.graph
        if self._given_distance is not None and "distance" not in method.spec:
            raise InputError(f"{method.id} uses no distance. Leave distance out, or choose another method.")
        if self._given_graph is not None and method.spec.get("graph", {"fixed": True}).get("fixed"):
            raise InputError(
                f"{method.id} takes no graph. Leave graph out, or choose a method on graphs from `simframe find`."
            )

    @property
    def table(self) -> Table:
        """The pooled rows, sample after sample."""
        return self._pool.table

    @property
    def unscaled_table(self) -> Table:
        """The same in the user's units, whatever `scale_columns` says."""
        return self._pool.unscaled or self._pool.table

    @property
    def pool(self) -> Pool:
        """The rows of this test with all that is known of them, for code that a task shares."""
        return self._pool

    @cached_property
    def whole(self) -> Pool:
        """The pool with what this method was spared: the rows that were omitted unasked, and the `left_out` columns."""
        return self._workspace.pool.keeping("always").target_as_column

    @property
    def inputs(self) -> Sequence[Any]:
        """The data frames or paths as they were given, for an answer in their own spelling. There may be none."""
        return self._workspace.pool.inputs

    @property
    def sizes(self) -> tuple[int, ...]:
        return self._pool.sizes

    @property
    def n_rows(self) -> int:
        return len(self._pool.labels)

    @property
    def labels(self) -> Integers:
        """The observed labelling. Whatever is shared between labellings must not depend on it."""
        return self._pool.labels

    @property
    def sample_names(self) -> tuple[str, ...]:
        return self._pool.sample_names

    @property
    def positions(self) -> Integers:
        """Where each pooled row stood in the input, from 0."""
        return self._pool.positions

    @property
    def n_given(self) -> int:
        """The number of rows in the input, before any was left out."""
        return self._pool.n_given

    @property
    def record(self) -> Mapping[str, Any]:
        """How the input was read, as in the result's `data`."""
        return self._pool.record

    @property
    def strata(self) -> Integers | None:
        """Each row's stratum, if permutations stay within strata. The kernel does the permuting."""
        return self._pool.strata

    @property
    def units(self) -> Integers | None:
        """Each row's unit, from 0, if rows are not independent. Whatever splits the rows must keep a unit together."""
        return self._pool.units

    @property
    def blocks(self) -> Blocks | None:
        """With units, the sets of rows that the kernel permutes."""
        return self._pool.blocks

    @property
    def roles(self) -> Mapping[str, Table]:
        """The rows' values for each role that was given, except `by`."""
        return self._pool.roles

    @property
    def covariates(self) -> Table | None:
        """The columns to adjust for, for a method that honours `covariates`."""
        return self._pool.covariates

    @property
    def target(self) -> Table | None:
        """The target, as a table of one column, for a method that claims the `target` criterion."""
        return self._pool.target

    @property
    def seed(self) -> int:
        """The call's seed, for a `stream` that a task must be able to draw again."""
        return self._workspace.seed

    @cached_property
    def rng(self) -> np.random.Generator:
        """The method's own stream, for splits, subsamples and tie-breaks."""
        return stream(self._workspace.seed, "method")

    def warn(self, message: str) -> None:
        """Tell the user, and record it in the result."""
        self._usage.warnings.append(message)

    @property
    def distance_name(self) -> str:
        return self._distance.entry.id

    @property
    def distance_was_given(self) -> bool:
        return self._given_distance is not None

    @cached_property
    def distances(self) -> Distances:
        """The distances that the user chose, or the default ones for this table."""
        self._usage.choices["distance"] = self._distance.as_given
        if self._distance.entry.spec.get("depends_on_units"):
            self._warn_of_dominant_column()
        return self._workspace.distances(self._pool, self._distance)

    @property
    def graph_name(self) -> str | None:
        """The graph's id; None for a networkx graph."""
        return None if is_network(self._given_graph) else self._graph_step[0].entry.id

    def graph(self, *, k: int = 1, rows: Integers | None = None) -> Graph:
        """The graph that the user chose, or the manifest's, with `k` layers unless the user said otherwise.

        With `rows` it is built on these rows alone, numbered from 0, and its layers may run out of pairs.
        """
        if is_network(self._given_graph):
            if rows is not None or "choices" in self._method.spec["graph"]:
                raise InputError(f"{self._method.id} builds its own graph. Give graph a name, not a networkx graph.")
            graph = from_network(self._given_graph, self._pool)
            self._usage.choices["graph"] = self._given_graph
        else:
            step, given_k = self._graph_step
            k = given_k or k
            if rows is None:
                self._check_layers(step, k)
            graph = self._workspace.graph(self.distances, step, k, rows)
            if not self._method.spec["graph"].get("fixed"):
                self._usage.choices["graph"] = {"name": step.entry.id, "k": k, **step.options}
        self._usage.graph = graph, rows
        return graph

    @cached_property
    def _distance(self) -> Step:
        given = self._given_distance
        return choose_distance(default_distance(self._method, self.table) if given is None else given)

    @cached_property
    def _graph_step(self) -> tuple[Step, int | None]:
        declared = self._method.spec["graph"]
        given = declared["default"] if self._given_graph is None else self._given_graph
        name, options = split_choice("graph", {"name": declared["default"], **given} if _nameless(given) else given)
        if callable(name):
            name, options = "callable", {"function": name, **options}
        k = check_value("The graph's k", options.pop("k", None), {"type": "integer", "minimum": 1})
        step = choose("graph", name, options)
        if step.entry.id not in declared.get("choices", [step.entry.id]):
            raise InputError(f"{self._method.id} takes the graph {listing(declared['choices'])}, not {name!r}.")
        return step, k

    def _check_layers(self, step: Step, k: int) -> None:
        most = {"N/2": self.n_rows // 2, "N-1": self.n_rows - 1}.get(step.entry.spec.get("max_layers", ""), k)
        if k > most:
            raise InputError(
                f"On {self.n_rows} rows the graph {step.entry.id!r} can have k from 1 to {most}, not {k}. Lower k."
            )

    def _warn_of_dominant_column(self) -> None:
        values = self.table.values
        if values.shape[1] < 2 or self.table.has_missing or self._pool.shape.nominal:
            return
        n_looked_at = max(32, min(512, _VALUES_LOOKED_AT // values.shape[1]))
        some = values[:: max(1, len(values) // n_looked_at)]
        some = some - some[0]
        variances = (some / (np.abs(some).max() or 1)).var(axis=0)
        if np.count_nonzero(variances) < 2:
            return
        widest = int(variances.argmax())
        share = variances[widest] / variances.sum()
        if share > _SCALE_SHARE:
            self.warn(
                f"The column {self.table.names[widest]!r} has {share:.0%} of the variance, so it dominates the "
                f"{self.distance_name} distance. Set scale_columns=True (--scale-columns) to give all equal weight."
            )


def _nameless(graph: Any) -> bool:
    return isinstance(graph, Mapping) and "name" not in graph
