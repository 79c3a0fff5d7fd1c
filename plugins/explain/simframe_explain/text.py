"""An explanation in words and tables."""

from collections.abc import Iterator

from simframe.plugin import Explanation, Section
from simframe_standard import records_section


def sections(explanation: Explanation) -> Iterator[Section]:
    columns = [
        {
            "column": row.name,
            "effect": _share(row.effect),
            "low": _share(row.low),
            "high": _share(row.high),
            "pvalue": row.pvalue,
            "change": ": ".join(filter(None, (row.change, row.note))) * (row.pvalue <= explanation.level),
        }
        for row in explanation.columns
    ]
    yield records_section("where", columns, explanation.summary)
    if explanation.pairs:
        pairs = [{"samples": " and ".join(r.name), "effect": r.effect, "pvalue": r.pvalue} for r in explanation.pairs]
        yield records_section("pairs of samples", pairs)
    unexplained = explanation.pvalue <= explanation.level < explanation.columns[0].pvalue
    shown = [
        {"columns": " and ".join(row.name), "effect": round(row.effect, 2), "pvalue": row.pvalue, "": row.note}
        for rank, row in enumerate(explanation.column_pairs)
        if row.pvalue <= explanation.level or (unexplained and rank < 3)
    ]
    if shown:
        yield records_section("pairs of columns whose dependence changed most", shown)


def _share(value: float | None) -> str:
    """An explanation that an earlier version stored has no bounds."""
    return "" if value is None else f"{value:.3f}"
