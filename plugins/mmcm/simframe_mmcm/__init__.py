"""The Mahalanobis cross-match test: how far the counts of matched pairs between samples are from their means."""

from simframe.plugin import Problem, Statistic, hookimpl
from simframe_edge_counts import between_cells, matched_counts, quadratic_form


@hookimpl
def simframe_statistic(problem: Problem) -> Statistic:
    edges, details = matched_counts(problem)
    form = quadratic_form(edges.moments, between_cells(len(problem.sizes)))
    return edges.statistic(form, details=lambda counts: {**details(counts), "df": form.df})
