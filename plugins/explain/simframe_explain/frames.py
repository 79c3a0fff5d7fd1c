"""An explanation's parts as data frames."""

from typing import Any

import attrs

from simframe.plugin import Explanation, Finding, InputError, listing

_PARTS = ("columns", "pairs", "column_pairs", "balance", "terms")
_COMMON = ("name", "effect", "pvalue", "change", "note", "low", "high")
_OF_COLUMNS = ("difference", "difference_low", "difference_high", "standardized_difference", "variance_ratio")
_TEXT = ("name", "change", "note")


def to_frame(explanation: Explanation, part: str) -> Any:
    """Give a row to each item of the part. That of the columns ends with each sample's mean and deviation or shares."""
    import pandas as pd

    if part not in _PARTS:
        raise InputError(f"An explanation has the parts {listing(_PARTS)}, not {part!r}.")
    if part == "balance":
        return pd.DataFrame(list(explanation.balance), columns=["name", "role", "before", "after"])
    if part == "terms":
        terms = [{"column": row.name, **term} for row in explanation.columns for term in row.terms]
        return pd.DataFrame(terms, columns=["column", "term", "shares", "change", "pvalue"])
    findings = getattr(explanation, part)
    fields = _COMMON + _OF_COLUMNS if part == "columns" else _COMMON
    frame = pd.DataFrame([attrs.asdict(row, recurse=False) for row in findings], columns=fields)
    frame = frame.astype({name: float for name in fields if name not in _TEXT})
    return frame.join(pd.DataFrame(list(map(_summary_cells, findings))))


def _summary_cells(finding: Finding) -> dict[str, Any]:
    summaries = finding.summaries.items()
    return {f"{figure} ({sample})": value for sample, own in summaries for figure, value in own.items()}
