"""A graph from the user's function."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from simframe.plugin import Distances, Graph, InputError, Integers


def from_function(function: Callable[..., Any], distances: Distances, k: int, rng: np.random.Generator) -> Graph:
    """The function sees the rows shuffled, so the test is valid even if it breaks ties by position."""
    n_rows, order = distances.n_rows, rng.permutation(distances.n_rows)
    matrix = distances.matrix()[np.ix_(order, order)]
    parameters = list(inspect.signature(function).parameters.values())[1:2]
    takes_k = any(
        one.name.lower() == "k" or (one.default is one.empty and one.kind <= one.POSITIONAL_OR_KEYWORD)
        for one in parameters
    )
    try:
        made = function(matrix, k) if takes_k else function(matrix)
    except Exception as error:
        raise InputError(
            f"Your graph function failed ({type(error).__name__}: {error}). It must take the matrix of distances, "
            "and may take k."
        ) from error
    pairs = _pairs(made, n_rows)
    pairs = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)
    if not len(pairs):
        raise InputError("Your graph function gave no edge between two rows. Make it return some.")
    edges = np.unique(np.sort(pairs, axis=1), axis=0)
    # Lists of neighbours start at every row, and are not all mutual. A tree that lists each edge once misses a row.
    are_neighbours = len(np.unique(pairs[:, 0])) == n_rows and len(pairs) < 2 * len(edges)
    directed = made.is_directed() if hasattr(made, "is_directed") else are_neighbours
    sources, targets = (pairs if directed else edges).T
    lengths = distances.matrix()[order[sources], order[targets]]
    return Graph(n_rows, order[sources], order[targets], lengths, np.ones(len(sources), int), directed)


def _pairs(made: Any, n_rows: int) -> Integers:
    """E x 2 row numbers."""
    with suppress(TypeError, ValueError):
        given = made.edges() if hasattr(made, "edges") else made
        if not sparse.issparse(given):
            given = np.asarray(given if hasattr(given, "shape") else list(given), float)
        if given.shape == (n_rows, n_rows) and np.isfinite(given.sum()):
            return np.column_stack(given.nonzero()).astype(np.intp)
        if not given.size or (given.shape[1:] == (2,) and np.isin(given, np.arange(n_rows)).all()):
            return given.reshape(-1, 2).astype(np.intp)
    raise InputError(
        f"Your graph function must return pairs of row numbers from 0 to {n_rows - 1}, a {n_rows} x {n_rows} "
        f"adjacency matrix or a networkx graph, not {' '.join(repr(made).split())[:60]}."
    )
