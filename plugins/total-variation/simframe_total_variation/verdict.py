"""The answer in words."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from simframe.plugin import listing
from simframe_total_variation.rows import Rows
from simframe_total_variation.witness import MOST_FOLDS

_FEWEST_ROWS = 20
_MOST_GROWTH = 1000


@dataclass(frozen=True)
class Size:
    estimate: float
    lower: float
    upper: float


def shortage(rows: Rows, names: Sequence[str], unit: str) -> str | None:
    """Why nothing can be learnt, if that is so."""
    for counts, fewest, noun in ((rows.sizes, _FEWEST_ROWS, "row"), (rows.n_units, MOST_FOLDS, unit)):
        if (count := counts.min()) < fewest:
            return (
                f"The size of the difference is undecided, because there are too few {noun}s to learn from: "
                f"{names[int(counts.argmin())]!r} has {count}, and each sample needs at least {fewest}."
            )
    return None


@dataclass(frozen=True, kw_only=True)
class Context:
    """What the sentence says beside the size."""

    segments: Sequence[Mapping[str, Any]] = ()
    subject: str | None = None
    """Where a closer look saw the difference, if the witness did not."""
    doubt: str | None = None
    """Why the upper bound is higher than the rows at hand would make it."""
    left_out: Sequence[str] = ()
    unit: str = "unit"


def describe(size: Size, tolerance: float | None, rows: Rows, context: Context) -> dict[str, Any]:
    """The details `sentence` and, with a tolerance, `verdict` and perhaps `rows_needed`."""
    if tolerance is None:
        details: dict[str, Any] = {"sentence": _without_tolerance(size, context)}
    else:
        details = _against_tolerance(size, tolerance, rows, context)
    if context.left_out and details.get("verdict") != "beyond":
        details["sentence"] += f" This leaves out the values of {listing(context.left_out)}, which were not compared."
    return details


def _without_tolerance(size: Size, context: Context) -> str:
    lower, upper = _percent(size.lower, math.floor), _percent(size.upper, math.ceil)
    if size.lower > 0:
        return f"At least {lower} of rows differ, and about {_percent(size.estimate)} do{_where(context, size)}."
    if context.doubt:
        return f"No share of the rows is shown to differ, but {context.doubt}."
    if context.segments:
        return f"At most {upper} of rows visibly differ, and some do where {readable(context.segments[0])}."
    if size.upper >= 1:
        return "No share of the rows is shown to differ, and these rows are too few to rule any out."
    return f"No share of the rows is shown to differ, and at most {upper} visibly do."


def _against_tolerance(size: Size, tolerance: float, rows: Rows, context: Context) -> dict[str, Any]:
    lower, upper = _percent(size.lower, math.floor, tolerance), _percent(size.upper, math.ceil, tolerance)
    limit = f"the tolerance of {100 * tolerance:.10g}%"
    if size.lower > tolerance:
        sentence = f"At least {lower} of rows differ, which is beyond {limit}{_where(context, size)}."
        return {"sentence": sentence, "verdict": "beyond"}
    if size.upper <= tolerance:
        return {"sentence": f"At most {upper} of rows visibly differ, which is within {limit}.", "verdict": "within"}
    if context.doubt:
        sentence = f"It is undecided whether the samples are within {limit}, because {context.doubt}."
        return {"sentence": sentence, "verdict": "undecided"}
    if size.upper >= 1:
        start = f"It is undecided whether the samples are within {limit}"
    else:
        bounds = f"Between {lower} and {upper}" if size.lower > 0 else f"At most {upper}"
        start = f"{bounds} of rows visibly differ, so it is undecided whether that is within {limit}"
    growth = _growth(size, tolerance)
    if growth > _MOST_GROWTH:
        end = "the difference may be so near the tolerance that more rows would not decide"
        return {"sentence": f"{start}; {end}.", "verdict": "undecided"}
    needed = _enough(rows.sizes.tolist(), growth)
    has_units = rows.units is not None and context.unit == "unit"
    more = f", in {_enough(rows.n_units.tolist(), growth):,} units," if has_units else ""
    sentence = f"{start}; about {needed:,} rows in each sample{more} would decide."
    return {"sentence": sentence, "verdict": "undecided", "rows_needed": needed}


def readable(segment: Mapping[str, Any]) -> str:
    """The rule, or its description where the rule has to list many values."""
    return str(segment.get("description", segment["rule"]))


def _growth(size: Size, tolerance: float) -> float:
    """By what factor the rows must grow for a bound to clear the tolerance, if the estimate stays."""
    if size.lower == tolerance == 0:  # no number of rows shows that nothing differs
        return math.inf
    room = size.estimate - tolerance
    margin = size.estimate - size.lower if room > 0 and size.lower > 0 else size.upper - size.estimate
    growth = (margin / room) ** 2 if abs(room) > 1e-9 else math.inf
    # An estimate that may be all noise would shrink along with the margin.
    return min(growth, (size.upper / tolerance) ** 2) if size.lower == 0 else growth


def _enough(sizes: Sequence[int], growth: float) -> int:
    """Equal sizes with that much more precision and some to spare, rounded up to two digits."""
    count = 1.5 * max(growth, 1) * 2 / sum(1 / size for size in sizes)
    step = 10 ** max(0, int(math.log10(count)) - 1)
    return math.ceil(count / step) * step


def _where(context: Context, size: Size) -> str:
    if context.subject:
        return f", mostly in {context.subject}"
    if not context.segments:
        return ""
    first, second = context.segments[0]["shares"]
    extent = "mostly" if abs(second - first) > size.estimate / 2 else "partly"
    return f", {extent} where {readable(context.segments[0])}"


def _percent(share: float, rounding: Callable[[float], int] = round, tolerance: float | None = None) -> str:
    """Two digits, or as many as keep it on its side of the tolerance. Bounds are rounded outwards."""
    if share <= 0:
        return "0%"
    least = max(0, 1 - math.floor(math.log10(100 * share)))
    for digits in range(least, least + 8):
        shown = rounding(round(100 * share * 10**digits, 6)) / 10**digits
        if tolerance is None or (shown > round(100 * tolerance, 10)) == (share > tolerance):
            break
    return f"{shown:.{digits}f}%" if shown % 1 else f"{shown:.0f}%"
