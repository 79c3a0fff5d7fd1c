"""The five hooks. An implementation lists only the arguments it needs. specs/hooks.md is the full contract.

A `Problem` and a `Result` call hooks themselves, so they cannot be imported here.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pluggy

from simframe._core.table import Table
from simframe._engine.distances import Distances
from simframe._engine.graph import Graph
from simframe._engine.statistic import Outcome, Statistic
from simframe._engine.trial import Trial
from simframe._types import Floats

hookspec = pluggy.HookspecMarker("simframe")
hookimpl = pluggy.HookimplMarker("simframe")


@hookspec(firstresult=True)
def simframe_distance(name: str, table: Table, options: Mapping[str, Any]) -> Distances | Floats | None:
    """Return the distances between the table's rows, lazily or as an N x N array."""


@hookspec(firstresult=True)
def simframe_graph(
    name: str, distances: Distances, k: int, rng: np.random.Generator, options: Mapping[str, Any]
) -> Graph | None:
    """Return a graph of `k` layers. Break ties with `rng`, never by row order."""


@hookspec(firstresult=True)
def simframe_statistic(name: str, problem: Any, options: Mapping[str, Any]) -> Statistic | None:
    """Do all the work on the `Problem` that does not depend on the labels, and return what scores labellings."""


@hookspec(firstresult=True)
def simframe_null(name: str, trial: Trial, options: Mapping[str, Any]) -> Outcome | None:
    """Judge the observed statistic."""


@hookspec(firstresult=True)
def simframe_result(name: str, results: Sequence[Any], options: Mapping[str, Any]) -> str | None:
    """Return one or more `Result`s as a document."""
