"""The five hooks. An implementation lists only the arguments it needs. specs/hooks.md is the full contract."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pluggy

from simframe._data.table import Table
from simframe._engine.distances import Distances
from simframe._engine.graph import Graph
from simframe._engine.statistic import Outcome, Statistic
from simframe._engine.trial import Trial
from simframe._types import Floats

if TYPE_CHECKING:
    from simframe._core.problem import Problem
    from simframe._core.result import Result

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
def simframe_statistic(name: str, problem: "Problem", options: Mapping[str, Any]) -> Statistic | None:
    """Do all the work that does not depend on the labels, and return what scores labellings."""


@hookspec(firstresult=True)
def simframe_null(name: str, trial: Trial, options: Mapping[str, Any]) -> Outcome | None:
    """Judge the observed statistic."""


@hookspec(firstresult=True)
def simframe_result(name: str, results: Sequence["Result"], options: Mapping[str, Any]) -> str | None:
    """Return one or more results as a document."""
