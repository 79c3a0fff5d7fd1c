"""A classification tree, grown by scikit-learn and pruned on misclassified rows."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from simframe.plugin import Floats, Integers, UnsuitableDataError

_MOST_RANKS = 2**24  # whole numbers are exact in single precision up to here


class Settings(NamedTuple):
    min_samples_split: int
    min_samples_leaf: int
    max_depth: int
    complexity: float


class Rows(NamedTuple):
    """The pooled rows, encoded once for all trees."""

    columns: Floats
    """(p, N)"""
    ranks: Any
    """(N, p). scikit-learn rounds to single precision and merges values within 1e-7, so it is given these."""
    classes: Integers

    @classmethod
    def encode(cls, points: Floats, classes: Integers) -> "Rows":
        columns = np.ascontiguousarray(points.T)
        ranks = np.empty(points.shape, np.float32)
        for position, values in enumerate(columns):
            levels, ranks[:, position] = np.unique(values, return_inverse=True)
            if len(levels) > _MOST_RANKS:
                raise UnsuitableDataError(f"takes at most {_MOST_RANKS:,} distinct values in a column")
        return cls(columns, ranks, classes.astype(np.int32))


class _Node(NamedTuple):
    members: Integers
    """The rows that were sent down the tree and reach this node."""
    prediction: int
    errors: int
    """The training rows that it misclassifies as a leaf."""
    children: list[int]


class Tree:
    """Grown on the `training` rows. The `sent` rows, by default all pooled ones, are sent down it."""

    def __init__(self, rows: Rows, training: Integers, settings: Settings, sent: Integers | None = None) -> None:
        self._classes = rows.classes
        self._nodes: list[_Node] = []
        splits = _grow(rows, training, settings)
        # Each entry is scikit-learn's number for a node, its training rows and the rows sent; parents come first.
        queue = [(0, training, np.arange(len(rows.classes)) if sent is None else sent)]
        for number, own, members in queue:
            counts = np.bincount(rows.classes[own])
            node = _Node(members, int(counts.argmax()), len(own) - int(counts.max()), [])
            self._nodes.append(node)
            if splits is not None and splits.children_left[number] >= 0:
                column = splits.feature[number]
                values = rows.columns[column]
                own_lower = rows.ranks[own, column].astype(float) <= splits.threshold[number]
                lower, upper = own[own_lower], own[~own_lower]
                goes_lower = values[members] <= _threshold(float(values[lower].max()), float(values[upper].min()))
                node.children.extend((len(queue), len(queue) + 1))
                queue.append((splits.children_left[number], lower, members[goes_lower]))
                queue.append((splits.children_right[number], upper, members[~goes_lower]))

    def leaves(self, complexity: float) -> Integers:
        """The leaf of each pooled row, numbered from 0, after pruning."""
        leaves = np.zeros(len(self._classes), np.int32)
        for number, leaf in enumerate(self._pruned(complexity)):
            leaves[leaf.members] = number
        return leaves

    def misclassified(self, complexity: float) -> int:
        """How many of the rows sent get a wrong class, after pruning."""
        return sum(int((self._classes[leaf.members] != leaf.prediction).sum()) for leaf in self._pruned(complexity))

    def _pruned(self, complexity: float) -> Iterator[_Node]:
        """The leaves of the smallest subtree that minimises errors + complexity * (the root's errors) * leaves."""
        nodes = self._nodes
        price = complexity * nodes[0].errors * (1 + 1e-12)  # a tie collapses, however the product rounds
        errors, n_leaves = [node.errors for node in nodes], [1] * len(nodes)
        for position in reversed(range(len(nodes))):
            if nodes[position].children:
                left, right = nodes[position].children
                below, leaves_below = errors[left] + errors[right], n_leaves[left] + n_leaves[right]
                if errors[position] - below > price * (leaves_below - 1):
                    errors[position], n_leaves[position] = below, leaves_below
        stack = [0]
        while stack:
            position = stack.pop()
            if n_leaves[position] == 1:
                yield nodes[position]
            else:
                stack.extend(reversed(nodes[position].children))


def _grow(rows: Rows, training: Integers, settings: Settings) -> Any:
    """scikit-learn's splits of the ranks, or None if there can be none."""
    from sklearn import config_context
    from sklearn.tree import DecisionTreeClassifier

    classes = rows.classes[training]
    if len(training) < max(settings.min_samples_split, 2 * settings.min_samples_leaf) or (classes == classes[0]).all():
        return None
    model = DecisionTreeClassifier(
        min_samples_split=settings.min_samples_split,
        min_samples_leaf=settings.min_samples_leaf,
        max_depth=min(settings.max_depth, len(training)),
        random_state=0,
    )
    with config_context(skip_parameter_validation=True):  # checking takes longer than fitting a small tree
        return model.fit(rows.ranks[training], classes, check_input=False).tree_


def _threshold(low: float, high: float) -> float:
    """Halfway between two neighbouring training values. A row that is there but for rounding goes to the lower side."""
    rounding = min(2 * math.ulp(max(abs(low), abs(high))), (high - low) / 8)
    return min(low / 2 + high / 2 + rounding, math.nextafter(high, low))
