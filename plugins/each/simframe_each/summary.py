"""The answer of many comparisons: which differ, and the sentence that says so."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice, takewhile

import attrs

from simframe.plugin import Result, Results, Verdict, adjust_pvalues, listing

LEVEL = 0.05


def conclude(runs: Sequence[Sequence[Result]], adjust: str) -> list[Result]:
    """Adjust the p-values over all runs together, and only then say what differs in those of a `Schedule`."""
    results = Results(tuple(result for run in runs for result in run)).adjusted(adjust)
    least = adjust_pvalues([result.least_pvalue for result in results if result.pvalue is not None], adjust)
    remaining, concluded = iter(results), []
    for run in runs:
        own = list(islice(remaining, len(run)))
        concluded += _judged(own, adjust, min(least, default=0)) if own and "each" in own[0].data else own
    return concluded


def _judged(results: Sequence[Result], adjust: str, least: float) -> list[Result]:
    about, notes = results[0].data["each"], []
    if skipped := about["skipped"]:
        more = f" {len(skipped) - 1} more could not be compared either." * (len(skipped) > 1)
        notes.append(f"{skipped[0]['name']!r} was skipped. {skipped[0]['reason']}{more}")
    for result in results:
        pvalue, verdict = result.adjusted_pvalue, result.verdict
        differs = verdict is Verdict.BEYOND if verdict else None if pvalue is None else pvalue <= LEVEL
        result.data["each"].update(adjust=adjust, differs=differs)
    # Between samples of one size, the two most extreme labellings tie.
    stuck = [r for r in results if not r.data["each"]["differs"] and (r.pvalue or 1) <= 2.01 * r.least_pvalue]
    if least > LEVEL:
        notes.append(f"No adjusted p-value below {least:.3g} was possible. It takes more resamples, or rows.")
    elif stuck:
        notes.append(
            f"In {len(stuck)} of the tests, such as that of {stuck[0].data['comparison']}, the p-value is about the "
            "least possible, and too large once adjusted. Give more rows, units or resamples, or compare fewer pairs."
        )
    odd = _odd_ones(results) if about["against"] == "all" else []
    about.update(odd=odd, summary=_summary(results, about["against"], odd, in_time=bool(about["every"])))
    return [attrs.evolve(result, warnings=(*result.warnings, *notes)) for result in results]


def _summary(results: Sequence[Result], against: str, odd: Sequence[str], *, in_time: bool) -> str:
    """With several methods, a comparison differs if any of them says so."""
    noun = "pair" if against == "all" else "window" if in_time else "sample"
    other = {"previous": "the one before", "rest": "the rest"}.get(against, repr(results[0].samples[0]))
    judged = [result for result in results if result.verdict]
    tested = judged or [result for result in results if result.adjusted_pvalue is not None]
    pairs = list(dict.fromkeys(result.samples for result in tested))
    if not pairs:
        return "No test was made, so there are no p-values."
    apart = list(dict.fromkeys(result.samples for result in tested if result.data["each"]["differs"]))
    sentence = f"{len(apart) or 'None'} of {len(pairs)} {noun}{'s' * (len(pairs) > 1)} differ{'s' * (len(apart) < 2)}"
    sentence += "" if against == "all" else f" from {other}"
    sentence += f" by more than {100 * judged[0].options['tolerance']:.3g}% of the rows" if judged else ""
    if against == "all":
        stand = f" {listing(odd)} stand{'s' * (len(odd) == 1)} apart: no pair of the others was found to differ."
        sentence += "." + stand * bool(odd)
    elif 0 < len(apart) < len(pairs):
        names = [pair[against != "rest"] for pair in apart]
        last = len(list(takewhile(set(apart).__contains__, reversed(pairs))))
        if in_time and against not in ("previous", "rest") and last > 1:
            sentence += f": {f'{listing(names[:-last])}, and ' * (last < len(names))}every one since {names[-last]!r}."
        else:
            sentence += f": {listing(names)}."
    else:
        sentence += "."
    if open_ := sum(result.verdict is Verdict.UNDECIDED for result in judged):
        return f"{sentence} For {open_} the rows are too few to decide."
    return sentence if apart or judged else f"{sentence} That does not show that they are alike."


def _odd_ones(results: Sequence[Result]) -> list[str]:
    """Set aside the sample that is in most differing pairs until no such pair is left, unless that takes half."""
    apart = list(dict.fromkeys(result.samples for result in results if result.data["each"]["differs"]))
    odd, evidence = list[str](), Counter[str]()
    for result in results:
        evidence.update(dict.fromkeys(result.samples, 1 - (result.pvalue or 0)))
    while counts := Counter(name for pair in apart if not set(pair) & set(odd) for name in pair):
        odd.append(max(counts, key=lambda name: (counts[name], evidence[name])))
    return odd if 2 * len(odd) < len(evidence) else []
