"""What the report shows of one reading of the data, with the tests that were made on it."""

from collections.abc import Sequence
from typing import Any

import attrs

from simframe.plugin import Explanation, Pool, Result
from simframe_report import wording
from simframe_report.balance import balance_picture
from simframe_report.charts import Picture
from simframe_report.columns import MOST_OVERLAID, column_picture, furthest_columns
from simframe_report.dependence import dependence_picture
from simframe_report.encoded import term_picture
from simframe_report.findings import Findings, find
from simframe_report.matrix import Spread, spread
from simframe_report.size import size_pictures
from simframe_report.view import sample_view
from simframe_tables import rows_by_weight

_MOST_COLUMNS = 12
_MOST_PAIRS = 3
_MOST_WEIGHTED_ROWS = 5000


@attrs.frozen(kw_only=True)
class Single:
    results: Sequence[Result]
    verdict: wording.Verdict
    where: Sequence[str]
    """Sentences that follow the verdict."""
    findings: Findings
    leading: Sequence[Picture]
    cards: Sequence[Picture]
    view: Picture | None


def single(results: Sequence[Result], seconds: float) -> Single:
    first, findings = results[0], find(results, seconds)
    explanation, pool = findings.explanation, first.pool
    columns = pool and pool.target_as_column
    if columns and columns.unscaled is not None:
        columns = attrs.evolve(columns, table=columns.unscaled)
    if columns:
        columns, findings = _as_they_count(columns, findings)
    balance = balance_picture(explanation) if explanation else None
    among = spread(first, columns, explanation) if len(first.samples) > MOST_OVERLAID else Spread()
    verdict = wording.verdict(results)
    where = [among.sentence] if verdict.differs else []
    where += [explanation.summary] if explanation and (verdict.differs or findings.differs) else []
    return Single(
        results=results,
        verdict=verdict,
        where=list(filter(None, where)),
        findings=findings,
        leading=[
            *(picture for result in results for picture in size_pictures(result)),
            *among.pictures,
            *filter(None, [balance]),
        ],
        cards=_cards(columns, explanation, first.seed) if columns and columns.matrix is None else [],
        view=sample_view(columns, first.seed, among.odd) if columns else None,
    )


def _as_they_count(pool: Pool, findings: Findings) -> tuple[Pool, Findings]:
    """Repeat each row by its weight or count, for drawing, and say what the pictures allow for."""
    remarks = [findings.remark]
    if pool.covariates is not None:
        remarks.append("The tests are adjusted for the covariates, but the pictures of columns are not.")
    weights: Any = pool.roles["weights"].values[:, 0] if "weights" in pool.roles else None
    if weights is not None:
        remarks.append("The pictures are weighted.")
    if pool.counts is not None:
        weights = pool.counts if weights is None else weights * pool.counts
    if weights is not None and pool.matrix is None:
        pool = rows_by_weight(pool, weights, min(_MOST_WEIGHTED_ROWS, 20 * max(pool.totals)))
    return pool, findings._replace(remark=" ".join(filter(None, remarks)))


def _cards(pool: Pool, explanation: Explanation | None, seed: int) -> list[Picture]:
    """What differs, the largest effect first; with no explanation, the columns that look furthest apart."""
    if explanation is None:
        return [column_picture(pool, column, None, seed) for column in furthest_columns(pool, seed)]
    names = pool.table.names
    columns = [row for row in explanation.columns if row.pvalue <= explanation.level and row.name in names]
    pairs = [row for row in explanation.column_pairs if row.pvalue <= explanation.level and set(row.name) <= set(names)]
    pictures = [
        column_picture(pool, names.index(row.name), row, seed)
        if isinstance(row.name, str)
        else dependence_picture(pool, row, seed)
        for row in sorted([*columns[:_MOST_COLUMNS], *pairs[:_MOST_PAIRS]], key=lambda row: -row.effect)
    ]
    words = [term_picture(row) for row in explanation.columns if row.terms]
    return [picture for picture in [*words, *pictures] if picture]
