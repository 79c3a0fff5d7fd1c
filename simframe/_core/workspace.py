"""What the methods of one call share: the pool, the seed, distances, graphs and permutations."""

from typing import Any

import numpy as np

from simframe._catalog.manifest import Method
from simframe._core.dispatch import Step, blaming, call, choose, split_choice
from simframe._core.pool import Pool
from simframe._core.table import Table
from simframe._engine.distances import Distances
from simframe._engine.graph import Graph
from simframe._engine.streams import stream
from simframe._errors import InputError, PluginError
from simframe._types import Integers


def default_distance(method: Method, table: Table) -> str:
    if (declared := method.spec.get("distance", "auto")) != "auto":
        return declared
    kinds = set(table.kinds)
    if table.has_missing:
        return "gower"
    if kinds <= {"numeric", "date"}:
        return "euclidean"
    return "hamming" if kinds <= {"nominal", "boolean"} else "gower"


def choose_distance(distance: Any) -> Step:
    if callable(distance):
        return choose("distance", "callable", {"function": distance})
    if hasattr(distance, "shape"):
        raise InputError("To use your own distances, pass the matrix as the data, with distance='precomputed' and by=.")
    return choose("distance", *split_choice("distance", distance))


class Workspace:
    def __init__(self, pool: Pool, seed: int, *, shared: bool = False) -> None:
        self.pool = pool
        self.seed = seed
        self._labellings: dict[Pool, dict[Any, Any]] | None = {} if shared else None
        self._distances: dict[Any, Distances] = {}
        self._graphs: dict[Any, Graph] = {}

    def labellings(self, pool: Pool) -> dict[Any, Any] | None:
        """Where the methods that run on these rows keep their permutations."""
        return None if self._labellings is None else self._labellings.setdefault(pool, {})

    def distances(self, pool: Pool, step: Step) -> Distances:
        key = (pool.table, step.key)
        if key not in self._distances:
            table = pool.table if pool.matrix is None else Table.of_numbers(pool.matrix)
            self._distances[key] = make_distances(table, step)
            if self._labellings is not None:
                self._distances[key].keep_tiles()
        return self._distances[key]

    def graph(self, distances: Distances, step: Step, k: int, rows: Integers | None) -> Graph:
        key = (distances, step.key, k, None if rows is None else rows.tobytes())
        if key not in self._graphs:
            distances = distances if rows is None else distances.take(rows)
            rng = stream(self.seed, "graph")
            with blaming(step.entry):
                graph = call(step.entry, Graph, distances=distances, k=k, rng=rng, options=step.options)
            if graph.n_rows != distances.n_rows or (graph.sources == graph.targets).any():
                raise PluginError(f"The graph {step.entry.id!r} must have a node for each row, and no loops.")
            self._graphs[key] = graph
        return self._graphs[key]


def make_distances(table: Table, step: Step) -> Distances:
    with blaming(step.entry):
        made = call(step.entry, Distances | np.ndarray, table=table, options=step.options)
    shape = made.shape if isinstance(made, np.ndarray) else (made.n_rows, made.n_rows)
    if shape != (len(table), len(table)):
        raise PluginError(f"The distance {step.entry.id!r} must give {len(table)} x {len(table)} distances.")
    return Distances.from_matrix(made) if isinstance(made, np.ndarray) else made
