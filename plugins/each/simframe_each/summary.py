"""The answer of many comparisons: which differ, and the sentence that says so."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice, takewhile

import attrs

from simframe.plugin import Result, Results, Verdict, adjust_pvalues, listing, plural
from simframe_each.rounds import BY_LARGEST_STATISTIC, adjusted_by_largest
from simframe_standard import LEVEL

Samples = tuple[str, ...]


def conclude(runs: Sequence[Sequence[Result]], adjust: str) -> list[Result]:
    """Adjust the p-values over all runs together, and only then say what differs in those of a `Schedule`."""
    results = [result for run in runs for result in run]
    least = 0.0
    if adjust == BY_LARGEST_STATISTIC:
        pvalues = adjusted_by_largest(results).tolist()
        results = [attrs.evolve(result, adjusted_pvalue=own) for result, own in zip(results, pvalues, strict=True)]
    else:
        results = Results(tuple(results)).adjusted(adjust)
        least = min(adjust_pvalues([r.least_pvalue for r in results if r.pvalue is not None], adjust), default=0)
    remaining = iter(results)
    concluded = []
    for run in runs:
        own = list(islice(remaining, len(run)))
        concluded += _judged(own, adjust, least) if own and "each" in own[0].data else own
    return concluded


def _differs(result: Result) -> bool | None:
    if result.verdict:
        return result.verdict is Verdict.BEYOND
    return None if result.adjusted_pvalue is None else result.adjusted_pvalue <= LEVEL


def _judged(results: Sequence[Result], adjust: str, least: float) -> list[Result]:
    about = results[0].data["each"]
    for result in results:
        result.data["each"].update(adjust=adjust, differs=_differs(result))
    odd = _odd_ones(results) if about["against"] == "all" else []
    about.update(odd=odd, summary=_summary(results, about["against"], odd, in_time=bool(about["every"])))
    notes = [*_about_skipped(about["skipped"]), *_about_reach(results, least)]
    return [attrs.evolve(result, warnings=(*result.warnings, *notes)) for result in results]


def _about_skipped(skipped: Sequence[dict[str, str]]) -> list[str]:
    if not skipped:
        return []
    note = f"{skipped[0]['name']!r} was skipped. {skipped[0]['reason']}"
    return [f"{note} {len(skipped) - 1} more could not be compared either." if len(skipped) > 1 else note]


def _about_reach(results: Sequence[Result], least: float) -> list[str]:
    if least > LEVEL:
        return [f"No adjusted p-value below {least:.3g} was possible. It takes more resamples, or rows."]
    # Between samples of one size, the two most extreme labellings tie.
    stuck = [
        result for result in results if not _differs(result) and (result.pvalue or 1) <= 2.01 * result.least_pvalue
    ]
    if not stuck:
        return []
    return [
        f"In {len(stuck)} of the tests, such as that of {stuck[0].data['comparison']}, the p-value is about the "
        "least possible, and too large once adjusted. Give more rows, units or resamples, or compare fewer pairs."
    ]


def _pairs_of(results: Sequence[Result]) -> list[Samples]:
    return list(dict.fromkeys(result.samples for result in results))


def _summary(results: Sequence[Result], against: str, odd: Sequence[str], *, in_time: bool) -> str:
    """With several methods, a comparison differs if any of them says so."""
    judged = [result for result in results if result.verdict]
    tested = judged or [result for result in results if result.adjusted_pvalue is not None]
    pairs = _pairs_of(tested)
    if not pairs:
        return "No test was made, so there are no p-values."
    apart = _pairs_of([result for result in tested if _differs(result)])
    noun = "window" if in_time else "sample"
    subjects = plural(len(pairs), "pair" if against == "all" else noun)
    extent = ""
    if against != "all":
        extent = " from " + {"previous": "the one before", "rest": "the rest"}.get(against, repr(pairs[0][0]))
    if judged:
        extent += f" by more than {100 * judged[0].options['tolerance']:.3g}% of the rows"
    n_open = len(_pairs_of([result for result in judged if result.verdict is Verdict.UNDECIDED]))
    if n_open and not apart:
        sentence = f"For {n_open} of {subjects} it is undecided whether they differ{extent}."
        return sentence if n_open == len(pairs) else f"{sentence} The others are within that."

    verb = "differs" if len(apart) < 2 else "differ"
    sentence = f"{len(apart) or 'None'} of {subjects} {verb}{extent}{_which(pairs, apart, against, in_time=in_time)}."
    if odd:
        verb = "stands" if len(odd) == 1 else "stand"
        sentence += f" {listing(odd)} {verb} apart: no pair of the others was found to differ."
    if n_open:
        return f"{sentence} For {n_open} the rows are too few to decide."
    return sentence if apart or judged else f"{sentence} That does not show that they are alike."


def _which(pairs: Sequence[Samples], apart: Sequence[Samples], against: str, *, in_time: bool) -> str:
    """Name those that differ, if only some do."""
    if against == "all" or not 0 < len(apart) < len(pairs):
        return ""
    names = [first if against == "rest" else second for first, second in apart]
    n_latest = len(list(takewhile(set(apart).__contains__, reversed(pairs))))
    if not in_time or against in ("previous", "rest") or n_latest < 2:
        return f": {listing(names)}"
    since = f"every one since {names[-n_latest]!r}"
    return f": {listing(names[:-n_latest])}, and {since}" if n_latest < len(names) else f": {since}"


def _odd_ones(results: Sequence[Result]) -> list[str]:
    """Set aside the sample that is in most differing pairs until no such pair is left, unless that takes half."""
    apart = _pairs_of([result for result in results if _differs(result)])
    evidence = Counter[str]()
    for result in results:
        evidence.update(dict.fromkeys(result.samples, 1 - (result.pvalue or 0)))
    odd: list[str] = []
    while counts := Counter(name for pair in apart if set(pair).isdisjoint(odd) for name in pair):
        odd.append(max(counts, key=lambda name: (counts[name], evidence[name])))
    return odd if 2 * len(odd) < len(evidence) else []
