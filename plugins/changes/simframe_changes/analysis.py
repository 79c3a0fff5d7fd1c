"""From a series to its cuts and patterns."""

import attrs

from simframe_changes.patterns import without_patterns
from simframe_changes.records import Pattern
from simframe_changes.search import Cut, Search
from simframe_changes.series import Series


@attrs.frozen(eq=False)
class Analysis:
    searched: Series
    """The series without its patterns."""
    cuts: list[Cut]
    patterns: list[Pattern]


def analyse(series: Series, *, n_resamples: int, alpha: float, seed: int) -> Analysis:
    """Search, look for patterns that the cuts may be steps of, and if there are any, search again without them."""

    def cuts_of(one: Series) -> list[Cut]:
        return Search(one, n_resamples=n_resamples, alpha=alpha, seed=seed).cuts()

    cuts = cuts_of(series)
    searched, patterns = without_patterns(series, [cut.place.step for cut in cuts])
    return Analysis(searched, cuts if searched is series else cuts_of(searched), patterns)
