"""What the graph-based tests share. A test picks its `EdgeCounts`, and a `Form` of them as its statistic."""

from simframe_edge_counts.counts import Details, EdgeCounts, graph_counts, weight_counts
from simframe_edge_counts.forms import Form, between_cells, quadratic_form, within_cells, z_form
from simframe_edge_counts.matched import matched_counts
from simframe_edge_counts.two_samples import TwoSamples, two_samples

__all__ = [
    "Details",
    "EdgeCounts",
    "Form",
    "TwoSamples",
    "between_cells",
    "graph_counts",
    "matched_counts",
    "quadratic_form",
    "two_samples",
    "weight_counts",
    "within_cells",
    "z_form",
]
