"""The result in words and tables."""

from collections.abc import Iterator

from simframe.plugin import Result, Section, format_number
from simframe_total_variation.verdict import readable


def sections(result: Result) -> Iterator[Section]:
    yield Section(sentence=result.details["sentence"], rows=list(_figures(result)))
    yield from _segments(result)


def _figures(result: Result) -> Iterator[tuple[str, str]]:
    details = result.details
    if result.verdict:
        yield "verdict", result.verdict
    if result.estimate is not None:
        yield "rows that differ", f"about {result.estimate:.2%}"
        # A lower bound of 0 and an upper bound of 1 say nothing.
        bounds = [f"at least {details['lower']:.2%}"] if details["lower"] > 0 else []
        if details["upper"] < 1:
            bounds.append(f"visibly at most {details['upper']:.2%}")
        if bounds:
            yield "95% bounds" if len(bounds) > 1 else "95% bound", ", and ".join(bounds)
    if result.pvalue is not None:
        pvalue = format_number(result.pvalue)
        yield "p-value", f"{pvalue}, tested against the tolerance" if result.verdict else pvalue


def _segments(result: Result) -> Iterator[Section]:
    rows = [
        [readable(segment), *(f"{share:.1%}" for share in segment["shares"]), format_number(segment["pvalue"], 2)]
        for segment in result.details["segments"]
    ]
    if rows:
        yield Section(
            "segments", "The share of each sample that a rule holds.", ["rule", *result.samples, "p-value"], rows
        )
