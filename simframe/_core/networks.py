"""Graphs to and from networkx, where a node is a row's position in the input."""

from typing import Any

import numpy as np

from simframe._core.pool import Pool
from simframe._engine.graph import Graph
from simframe._errors import InputError
from simframe._types import Integers


def is_network(value: Any) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "edges")


def from_network(network: Any, pool: Pool) -> Graph:
    """Edges count 1 each. Those of rows that were left out, and loops, are dropped."""
    positions = pool.positions.tolist()
    nodes = set(network.nodes)
    if nodes >= set(positions) and nodes <= set(range(pool.n_given)):
        row_of = {position: row for row, position in enumerate(positions)}
    elif len(nodes) == pool.n_given:
        in_order = list(network.nodes)
        row_of = {in_order[position]: row for row, position in enumerate(positions)}
    else:
        raise InputError(
            f"The graph has {len(nodes)} nodes, but there are {pool.n_given} rows. "
            f"Give it one node for each row, numbered 0 to {pool.n_given - 1} through the samples."
        )
    edges = [
        (row_of[source], row_of[target], data.get("layer", 1), data.get("length", data.get("weight", 1.0)))
        for source, target, data in network.edges(data=True)
        if source in row_of and target in row_of and source != target
    ]
    if not edges:
        raise InputError("The graph has no edge between two of the rows. Add edges, or name a graph such as 'mst'.")
    sources, targets, layers, lengths = map(np.array, zip(*edges, strict=True))
    return Graph(len(positions), sources, targets, lengths.astype(float), layers, network.is_directed())


def to_network(graph: Graph, pool: Pool, rows: Integers | None) -> Any:
    """`rows` are the pooled rows that the graph's nodes stand for, if not all."""
    import networkx as nx

    rows = np.arange(graph.n_rows) if rows is None else rows
    positions = pool.positions[rows]
    network = nx.DiGraph() if graph.directed else nx.Graph()
    for node in np.argsort(positions):
        network.add_node(int(positions[node]), sample=pool.sample_names[pool.labels[rows[node]]])
    columns = (positions[graph.sources], positions[graph.targets], graph.lengths, graph.layers)
    for source, target, length, layer in zip(*(column.tolist() for column in columns), strict=True):
        network.add_edge(source, target, length=length, layer=layer)
    return network
