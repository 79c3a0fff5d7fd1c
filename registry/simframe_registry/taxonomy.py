"""Where each method stands in the taxonomy of Stolte, Kappenberg, Rahnenführer and Bommert (2024)."""

from typing import NamedTuple


class Place(NamedTuple):
    """A class of the review and one of its subclasses, under the names that R's DataSimilarity uses."""

    review_class: str | None
    subclass: str | None


def _undivided(name: str) -> Place:
    return Place(name, name)


_FUNCTIONS = "Comparison of CDFs, density or characteristic functions"
_DISCREPANCY = "Discrepancy measure for distributions"
_CDFS = Place(_FUNCTIONS, "Comparison of CDFs")
_METRIC = Place(_DISCREPANCY, "Probability metric")
_GRAPH = _undivided("Graph-based")
_KERNEL = _undivided("Kernel-based")
_TESTING = _undivided("Testing approach")

_BY_CLASS = {
    "classifier": _undivided("Method based on binary classification"),
    "clustering": _TESTING,
    "combined": _TESTING,
    "dependence": _TESTING,
    "distance": _undivided("Comparison based on inter-point distances"),
    "distribution-function": _CDFS,
    "graph": _GRAPH,
    "kernel": _KERNEL,
    "partition": Place(_FUNCTIONS, "Comparison of density functions"),
    "summary-statistic": _undivided("Comparison based on summary statistics"),
    "transport": _METRIC,
}
"""By the `class` in a manifest."""

_BY_METHOD = {
    "ball": _TESTING,
    "biau-gyorfi": _CDFS,
    "characteristic": Place(_FUNCTIONS, "Comparison of characteristic functions"),
    "engineer": _METRIC,
    "jeffreys": Place(_DISCREPANCY, "Divergence"),
    "kmd": _KERNEL,
    "lp-graph": _GRAPH,
    "otdd": _undivided("Distance/ similarity measure for datasets"),
    **dict.fromkeys(
        ("barakat", "lisi", "precision-recall", "schilling-henze"), Place("Graph-based", "Graph-based (NN)")
    ),
    **dict.fromkeys(
        ("block-mmd", "cross-mmd", "gpk", "kid", "mmd", "mmd-fuse"), Place("Kernel-based", "Kernel-based (MMD)")
    ),
}
"""The methods whose place does not follow from their `class`."""


def place_of(method: str, manifest_class: str | None) -> Place:
    """The review's place for a method that it covers, and that of its nearest relatives for any other."""
    return _BY_METHOD.get(method) or _BY_CLASS.get(manifest_class or "other", Place(None, None))
