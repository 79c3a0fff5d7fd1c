"""Centring, selecting and combining the orders, for each labelling."""

from collections.abc import Mapping, Sequence
from threading import Semaphore
from typing import Any, NamedTuple

import numpy as np

from simframe.plugin import (
    Floats,
    InputError,
    Integers,
    Labellings,
    Problem,
    UnsuitableDataError,
    adjust_pvalues,
    require_memory,
    thread_map,
    working_bytes,
)
from simframe_lp_graph.association import association, chi_square_tail, log_chi_square_tail
from simframe_lp_graph.clustering import split
from simframe_lp_graph.scores import count_distinct, score_directions, summed_graph
from simframe_lp_graph.spectrum import embed

_DEFAULT_MAX_ORDER = 4


class Finding(NamedTuple):
    statistic: float
    associations: Floats
    pvalues: Floats
    selected: tuple[int, ...]
    centred: bool
    clusters: Sequence[Integers]
    """One for each order."""
    joint_clusters: Integers | None
    """Those of the selected orders' summed graph."""


class Procedure:
    """Works on shuffled rows, so that no tie among eigenvalues or clusters is decided by the samples' stacking."""

    def __init__(self, problem: Problem, options: Mapping[str, Any]) -> None:
        self._options = options
        self._k, self._n_rows = len(problem.sizes), problem.n_rows
        self._shuffle = problem.rng.permutation(problem.n_rows)
        self._start = problem.rng.normal(size=(self._k - 1, problem.n_rows))
        self._points = problem.table.coordinates()[self._shuffle]
        self.orders = _usable_orders(problem, self._points, options)
        self._even = [order for order in self.orders if order % 2 == 0] if options["center"] else []
        bytes_each = 32 * problem.n_rows**2 + 16 * (self.orders[-1] + 3) * self._points.size
        require_memory(bytes_each, f"a graph on all {problem.n_rows:,} rows")
        self._room = Semaphore(max(1, 4 * working_bytes() // bytes_each))  # how many graphs may exist at once
        needed = sorted({*self.orders, 1}) if self._even else self.orders
        self._directions = score_directions(self._points, needed)
        self._known: dict[tuple[int, ...], Integers] = {}
        self._learn([(order,) for order in needed])

    def in_pooled_order(self, clusters: Integers) -> Integers:
        return clusters[np.argsort(self._shuffle)]

    def measure(self, labellings: Labellings) -> list[Finding]:
        labels = labellings.labels[:, self._shuffle]
        raw = {order: association(labels, self._known[order,], self._k) for order in self._directions}
        associations = np.column_stack([raw[order] for order in self.orders])
        shifted = np.zeros(len(labels), bool)
        if self._even:
            shifted = self._pvalues(raw[1]) < self._options["selection_level"]

        def examine(row: int) -> Finding:
            return self._examine(labels[row], associations[row], centre=bool(shifted[row]))

        costly = np.flatnonzero(shifted).tolist()
        findings = dict(zip(costly, thread_map(examine, costly, "graphs"), strict=True))
        return [findings.get(row) or examine(row) for row in range(len(labels))]

    def _examine(self, labels: Integers, associations: Floats, *, centre: bool) -> Finding:
        options, k = self._options, self._k
        centred = score_directions(_less_medians(self._points, labels, k), self._even) if centre else {}
        clusters = [self._clusters((order,), centred) for order in self.orders]
        for position in map(self.orders.index, centred):
            associations[position] = association(labels[None], clusters[position], k)[0]
        pvalues = self._pvalues(associations)
        chosen = np.flatnonzero(adjust_pvalues(pvalues, options["adjust"]) <= options["selection_level"])
        selected, joint, statistic = tuple(self.orders[position] for position in chosen), None, 0.0
        if options["combine"] == "sum":
            statistic = associations.sum()
        elif options["combine"] == "fisher":
            statistic = -2 * log_chi_square_tail(self._n_rows * associations, (k - 1) ** 2).sum()
        elif selected:
            joint = clusters[chosen[0]] if len(selected) == 1 else self._clusters(selected, centred)
            statistic = association(labels[None], joint, k)[0]
        return Finding(float(statistic), associations, pvalues, selected, centre, clusters, joint)

    def _pvalues(self, associations: Floats) -> Floats:
        return chi_square_tail(self._n_rows * associations, (self._k - 1) ** 2)

    def _clusters(self, orders: tuple[int, ...], centred: Mapping[int, Floats]) -> Integers:
        if not centred.keys().isdisjoint(orders):
            return self._cluster([centred.get(order, self._directions[order]) for order in orders])
        if orders not in self._known:
            self._learn([orders])
        return self._known[orders]

    def _learn(self, subsets: Sequence[tuple[int, ...]]) -> None:
        graphs = [[self._directions[order] for order in orders] for orders in subsets]
        self._known.update(zip(subsets, thread_map(self._cluster, graphs, "graphs"), strict=True))

    def _cluster(self, directions: Sequence[Floats]) -> Integers:
        if not any(vectors.any() for vectors in directions):  # centring left no scores, so all rows are alike
            return np.zeros(self._n_rows, np.intp)
        with self._room:
            points = embed(summed_graph(directions, self._options["kernel_offset"]), self._start)
            return split(points, self._k, self._options["clustering"])


def _less_medians(points: Floats, labels: Integers, k: int) -> Floats:
    return points - np.array([np.median(points[labels == sample], axis=0) for sample in range(k)])[labels]


def _usable_orders(problem: Problem, points: Floats, options: Mapping[str, Any]) -> list[int]:
    highest, given = int(count_distinct(points).max()) - 1, options["components"]
    if given is None:
        orders = list(range(1, min(options["max_order"], highest) + 1))
    else:
        wanted = np.asarray(list(given), object).tolist()
        whole = all(isinstance(order, int | np.integer) and not isinstance(order, bool) for order in wanted)
        if not wanted or not whole or min(wanted) < 1 or len(set(wanted)) < len(wanted):
            raise InputError(f"components must list distinct whole numbers from 1, not {repr(given)[:80]}.")
        if options["max_order"] != _DEFAULT_MAX_ORDER:
            raise InputError("components takes the place of max_order. Give only one of them.")
        orders = sorted(int(order) for order in wanted if order <= highest)
        if len(orders) < len(wanted):
            problem.warn(
                f"No column has more than {highest + 1} distinct values, so orders above {highest} are left out."
            )
    if not orders:
        raise UnsuitableDataError(
            f"needs a column with more distinct values than the lowest order, but none has more than {highest + 1}"
        )
    return orders
