"""The table that opens a clinical paper, and the balance before and after adjusting."""

from collections.abc import Mapping
from typing import Any

from simframe.plugin import Explanation, Finding
from simframe_report.charts import Picture, Range, Ranges
from simframe_report.drawing import Axis
from simframe_report.tables import Table, brief

_BALANCED = 0.1
"""The customary limit on a standardised difference."""
_MOST_BALANCED = 12
_MOST_SAMPLES = 6
_MOST_LEVELS = 8


def summary_table(explanation: Explanation) -> Table | None:
    """Give each sample's mean and deviation or shares, and for two samples their difference."""
    described = [row for row in explanation.columns if row.summaries]
    samples = list(described[0].summaries) if described else []
    if not described or len(samples) > _MOST_SAMPLES:
        return None
    header = ["", *samples]
    rows = [[row.name, *(_summary(row.summaries.get(sample, {})) for sample in samples)] for row in described]
    caption = "Numbers are means, with standard deviations in brackets."
    if any(row.difference is not None for row in described):
        header += ["difference", f"{100 * (1 - explanation.level):g}% interval", "standardised"]
        rows = [[*cells, *_difference(row)] for cells, row in zip(rows, described, strict=True)]
        caption += " A difference is the second sample's mean less the first's, and its interval is for it alone."
    if explanation.balance:
        caption += " All figures are adjusted. With covariates, the difference also allows for imbalance that remains."
    return Table("The samples, column by column", header, rows, caption)


def _summary(figures: Mapping[str, Any]) -> str:
    if shares := figures.get("shares"):
        common = sorted(shares, key=lambda level: -shares[level])[:_MOST_LEVELS]
        parts = [f"{level} {share:.1%}" for level, share in shares.items() if level in common]
        return ", ".join(parts if len(common) == len(shares) else [*parts, "…"])
    if figures.get("mean") is None:
        return ""
    return f"{brief(figures['mean'])} ({brief(figures.get('sd'))})"


def _difference(row: Finding) -> list[Any]:
    has_interval = row.difference_low is not None and row.difference_high is not None
    interval = f"{brief(row.difference_low)} to {brief(row.difference_high)}" if has_interval else ""
    standardised = None if row.standardized_difference is None else round(row.standardized_difference, 2)
    return [brief(row.difference), interval, standardised]


def balance_picture(explanation: Explanation) -> Picture | None:
    """Draw the size of the standardised differences before and after: of the covariates, or else of the columns."""
    known = [row for row in explanation.balance if row["before"] is not None and row["after"] is not None]
    covariates = [row for row in known if row["role"] == "covariate"]
    shown = sorted(covariates or known, key=lambda row: -max(abs(row["before"]), abs(row["after"])))[:_MOST_BALANCED]
    if not shown:
        return None
    ranges = [
        Range(f"{row['name']}, {when}", abs(row[when]), line=(0, abs(row[when])), marked=when == "after")
        for row in shown
        for when in ("before", "after")
    ]
    widest = max(2 * _BALANCED, *(one.value or 0 for one in ranges))
    return Picture(
        title="Balance of the covariates" if covariates else "The columns, before and after weighting",
        charts=[Ranges(rows=ranges, axis=Axis(0, widest, 0.02, 0.96), limit=_BALANCED)],
        caption="Each dot is a difference of means, in standard deviations and without its sign. "
        f"The red line is at {_BALANCED}, below which it is customary to call samples balanced.",
    )
