"""The results of `compare_each`: a sentence, and a line for each comparison."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from simframe.plugin import Result, Section, format_number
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
    adjusted = f"The p-values are adjusted by {about['adjust'].title()}'s method. "
    tested = about["adjust"] != "none" and any(result.pvalue is not None for result in results)
    if first.verdict:
        adjusted += "The verdicts are not: each is for its own comparison. "
    yield Section(sentence=f"{adjusted * tested}Repeat with seed {first.seed}.")


def _line(result: Result, against: str, *, several: bool) -> dict[str, str]:
    own, details, differs = int(against not in ("all", "rest")), result.details, result.data["each"]["differs"]
    gaps, chance = result.data["gaps"], result.data["chance_gaps"]
    clear = sorted((name for name in gaps if gaps[name] > chance[name]), key=lambda name: -gaps[name])
    return {
        "sample": result.samples[own],
        "against": result.samples[1 - own] if against in ("all", "previous") else "",
        "rows": "" if against == "all" else str(result.sizes[own]),
        "method": result.method * several,
        "statistic" if result.estimate is None else "estimate": _short(
            result.statistic if result.estimate is None else result.estimate
        ),
        "lower": _short(details.get("lower")),
        "upper": _short(details.get("upper")),
        "p-value": _short(result.pvalue),
        "adjusted": _short(result.adjusted_pvalue),
        "verdict": result.verdict or ("differs" if differs else ""),
        "widest gaps": ", ".join(clear[:2]) if differs else "",
    }


def _short(value: Any) -> str:
    return format_number(value, 3) if isinstance(value, float) else cell(value)
