"""The LP graph-based test of Mukhopadhyay and Wang."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simframe.plugin import Integers, Outcome, Problem, Statistic, UnsuitableDataError, adjust_pvalues, hookimpl
from simframe_lp_graph.association import chi_square_tail
from simframe_lp_graph.procedure import Finding, Procedure


@hookimpl
def simframe_statistic(problem: Problem, options: Mapping[str, Any]) -> Statistic:
    k, n_rows = len(problem.sizes), problem.n_rows
    if n_rows <= k:
        raise UnsuitableDataError(f"needs more rows than samples, got {n_rows} rows in {k} samples")
    procedure = Procedure(problem, options)

    def asymptotic(finding: Finding) -> float:
        count = len(procedure.orders)
        if options["combine"] == "kernel":
            return float(adjust_pvalues(finding.pvalues, "benjamini_hochberg").min())
        if options["combine"] == "sum":
            return float(chi_square_tail(n_rows * finding.statistic, count * (k - 1) ** 2))
        return float(chi_square_tail(finding.statistic, 2 * count))

    def details(finding: Finding, outcome: Outcome) -> dict[str, Any]:
        each = zip(procedure.orders, finding.associations.tolist(), finding.pvalues.tolist(), strict=True)
        components = [
            {"order": order, "association": value, "pvalue": pvalue, "selected": order in finding.selected}
            for order, value, pvalue in each
        ]
        found = {"components": components, "selected": list(finding.selected), "centered": finding.centred}
        by_order = [procedure.in_pooled_order(clusters) for clusters in finding.clusters]
        found |= {"component_clusters": np.array(by_order), "clusters": None}
        if finding.joint_clusters is not None:
            found["clusters"] = clusters = procedure.in_pooled_order(finding.joint_clusters)
            found["cluster_table"] = _cluster_table(problem, clusters)
        return found

    return Statistic(
        measure=procedure.measure,
        score=lambda batch: np.array([finding.statistic for finding in batch]),
        tolerance=1e-12,
        details=details,
        asymptotic=asymptotic,
    )


def _cluster_table(problem: Problem, clusters: Integers) -> dict[str, dict[str, int]]:
    names = problem.sample_names
    counts = {number: np.bincount(problem.labels[clusters == number], minlength=len(names)) for number in set(clusters)}
    return {f"cluster {number}": dict(zip(names, counts[number].tolist(), strict=True)) for number in sorted(counts)}
