"""An explanation in one or two sentences. It names only what is significant."""

from collections.abc import Sequence

from simframe.plugin import Finding, listing, plural

_MOST_PAIRS_NAMED = 3


def summarise(overall: float, columns: Sequence[Finding], column_pairs: Sequence[Finding], level: float) -> str:
    """`overall` is the p-value of all columns together."""
    differing = [row.name for row in columns if row.pvalue <= level]
    clear_pairs = [" and ".join(map(repr, row.name)) for row in column_pairs if row.pvalue <= level]
    pairs = "; ".join(clear_pairs[:_MOST_PAIRS_NAMED])
    if differing:
        verb = "differs" if len(differing) == 1 else "differ"
        sentence = f"{len(differing)} of {plural(len(columns), 'column')} {verb}: {listing(differing)}."
        return f"{sentence} Dependence also changed, between {pairs}." if pairs else sentence
    if overall > level:
        return "No difference was found, in any column or in all together."
    sentence = "The samples differ, but no single column does."
    if pairs:
        return f"{sentence} Dependence changed most between {pairs}."
    return f"{sentence} No pair of columns stands out either." if column_pairs else sentence
