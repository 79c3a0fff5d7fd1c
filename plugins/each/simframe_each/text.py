"""The results of `compare_each`: a sentence, and a line for each comparison."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from simframe.plugin import Result, Section, format_number
from simframe_each.rounds import BY_LARGEST_STATISTIC
from simframe_standard import cell


def sections(results: Sequence[Result]) -> Iterator[Section]:
    first, about = results[0], results[0].data["each"]
    methods = dict.fromkeys(result.method for result in results)
    lines = [_line(result, about["against"], several=len(methods) > 1) for result in results]
    header = [key for key in dict.fromkeys(key for line in lines for key in line) if any(one.get(key) for one in lines)]
    title = ", ".join(filter(None, (about.get("name"), *methods)))
    yield Section(title, about["summary"], header, [[line.get(key, "") for key in header] for line in lines])
    for reason, group in groupby(about["skipped"], lambda one: one["reason"]):
        yield Section(f"skipped {cell([one['name'] for one in group])}", reason)
    for result in results:
        if result.explanation and result.data["each"]["differs"] and len(results) > 1:
            yield Section(" and ".join(result.samples), result.explanation.summary)
    yield Section(sentence=" ".join([*_about_adjustment(results, about["adjust"]), f"Repeat with seed {first.seed}."]))


def _about_adjustment(results: Sequence[Result], adjust: str) -> Iterator[str]:
    if adjust == "none" or all(result.pvalue is None for result in results):
        return
    how = "the largest statistic over all pairs" if adjust == BY_LARGEST_STATISTIC else f"{adjust.title()}'s method"
    yield f"The p-values are adjusted by {how}."
    if results[0].verdict:
        yield "The verdicts are not: each is for its own comparison."


def _line(result: Result, against: str, *, several: bool) -> dict[str, str]:
    own = 0 if against in ("all", "rest") else 1
    details = result.details
    differs = result.data["each"]["differs"]
    size = ("statistic", result.statistic) if result.estimate is None else ("estimate", result.estimate)
    gaps, chance = result.data["gaps"], result.data["chance_gaps"]
    clear = sorted((name for name in gaps if gaps[name] > chance[name]), key=lambda name: -gaps[name])
    return {
        "sample": result.samples[own],
        "against": result.samples[1 - own] if against in ("all", "previous") else "",
        "rows": "" if against == "all" else str(result.sizes[own]),
        "method": result.method if several else "",
        size[0]: _short(size[1]),
        "lower": _short(details.get("lower") or None),
        "upper": _short(details.get("upper")) if details.get("upper") != 1 else "",
        "p-value": _short(result.pvalue),
        "adjusted": _short(result.adjusted_pvalue),
        "verdict": result.verdict or ("differs" if differs else ""),
        "widest gaps": ", ".join(clear[:2]) if differs else "",
    }


def _short(value: Any) -> str:
    return format_number(value, 3) if isinstance(value, float) else cell(value)
