"""Cutting series into stretches of time that are long enough to be nearly independent."""

import math
from typing import Any

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Pool
from simframe_tables.pooling.correlation import correlation_times, signals_of_pool

_SPANS_PER_STRETCH = 10
_FEWEST_SPANS_PER_STRETCH = 3
_MOST_STRETCHES = 50
"""In the smallest sample. More add next to no power, and miss correlation that is too weak to measure."""
_FEWEST_LABELLINGS = 200
_MOMENTS_IN_A_RUN = 16
_FEWEST_RUNS = 12
_CLEAR_SPAN_OF_RUNS = 3


@attrs.frozen(eq=False)
class Timeline:
    """The pool's rows, series after series and each in time order. All arrays but `lengths` follow that order."""

    order: Integers
    lengths: Integers
    starts_series: Any
    starts_moment: Any
    starts_cycle: Any = None
    """If strata are seasons, where they begin anew."""

    @classmethod
    def of(cls, series: Integers, times: Floats | Integers) -> "Timeline":
        order = np.lexsort((times, series))
        starts_series = np.diff(series[order], prepend=-1) != 0
        starts_moment = starts_series | (np.diff(times[order], prepend=np.nan) != 0)
        return cls(order, np.unique(series, return_counts=True)[1], starts_series, starts_moment)

    def count(self, starts: Any) -> Integers:
        """Count these starts in each series."""
        return np.add.reduceat(starts, np.flatnonzero(self.starts_series), dtype=np.intp)

    def spread(self, of_series: Any) -> Any:
        """Give each row its series' value."""
        return np.repeat(of_series, self.lengths)


def in_stretches(pool: Pool, timeline: Timeline, length: int | None, strands: Integers | None = None) -> Pool:
    """Make the pool's units stretches of about `length` rows, or as long as the correlation calls for.

    `strands` are the strata or units that run through each stretch. Their own levels are no correlation.
    """
    signals = signals_of_pool(pool, timeline.order)
    if strands is not None:
        signals = _centred(signals, strands[timeline.order])
    span, n_correlated = _span_in_rows(signals, timeline)
    # What leaks into the next stretch adds up over the columns, of two signals each, faster than their noise does.
    leak = math.sqrt(n_correlated / 2)
    wanted = max(_SPANS_PER_STRETCH, 3 * leak) * span if n_correlated else 1
    best = _stretch_length(pool.sizes, wanted)
    length = length or best
    units = _stretch_of_row(timeline, length)

    warnings = pool.warnings
    mean_length = len(units) / (units.max() + 1)
    if n_correlated and max(length, mean_length) < max(_FEWEST_SPANS_PER_STRETCH, leak) * span:
        warnings += (_too_short(span, length, is_chosen=best > length),)
    return attrs.evolve(pool, units=units, time_block=length, warnings=warnings)


def _centred(signals: Floats, groups: Integers) -> Floats:
    sizes = np.maximum(np.bincount(groups), 1)
    return np.array([signal - (np.bincount(groups, signal) / sizes)[groups] for signal in signals])


def _span_in_rows(signals: Floats, timeline: Timeline) -> tuple[float, int]:
    """Find for how many rows the correlation over time lasts, and how many signals have any."""

    def spans(starts: Any, least: float = 1) -> Floats:
        """Measure on the means of the steps that begin at these rows."""
        firsts = np.flatnonzero(starts)
        means = np.add.reduceat(signals, firsts, axis=1) / np.diff(firsts, append=len(starts))
        n_steps = timeline.count(starts)
        in_steps = correlation_times(means, n_steps)
        return in_steps[in_steps > least] * (timeline.lengths / n_steps).max()

    found = [spans(timeline.starts_moment)]
    if timeline.starts_cycle is not None:
        found.append(spans(timeline.starts_cycle))
    # Slow series that take turns are not alike from one moment to the next, but their means over runs of moments are.
    n_moments = timeline.count(timeline.starts_moment)
    if n_moments.max() >= _FEWEST_RUNS * _MOMENTS_IN_A_RUN and found[0].max(initial=1) < _MOMENTS_IN_A_RUN:
        moment = np.cumsum(timeline.starts_moment) - 1 - timeline.spread(np.cumsum(n_moments) - n_moments)
        found.append(spans(timeline.starts_moment & (moment % _MOMENTS_IN_A_RUN == 0), _CLEAR_SPAN_OF_RUNS))
    longest = max(found, key=lambda own: own.max(initial=1))
    return float(longest.max(initial=1)), len(longest)


def _stretch_of_row(timeline: Timeline, length: int) -> Integers:
    """Number the stretches. The rows of one moment, or of one cycle, stay in one."""
    may_start = timeline.starts_moment if timeline.starts_cycle is None else timeline.starts_cycle
    lengths = timeline.lengths
    first_of_series = timeline.spread(np.cumsum(lengths) - lengths)
    place = np.maximum.accumulate(may_start * np.arange(len(may_start))) - first_of_series
    n_stretches = np.maximum(1, np.rint(lengths / length)).astype(np.int64)
    stretch = first_of_series + place * timeline.spread(n_stretches) // timeline.spread(lengths)
    of_row = np.empty(len(stretch), np.intp)
    of_row[timeline.order] = np.unique(stretch, return_inverse=True)[1]
    return of_row


def _stretch_length(sizes: tuple[int, ...], wanted: float) -> int:
    """Choose a length as long as is wanted, while enough labellings are left for a small p-value."""
    length = min(min(sizes), max(1, min(sizes) // _MOST_STRETCHES, math.ceil(wanted)))
    while length > 1 and log_labellings([round(size / length) for size in sizes]) < math.log(_FEWEST_LABELLINGS):
        length = min(length - 1, int(0.98 * length))
    return length


def log_labellings(counts: list[int]) -> float:
    """Give the logarithm of the number of ways to deal items into samples of these sizes."""
    return math.lgamma(sum(counts) + 1) - sum(math.lgamma(count + 1) for count in counts)


def _too_short(span: float, length: int, *, is_chosen: bool) -> str:
    start = f"Rows stay correlated for about {span:.0f} rows and a block has {length}, so the p-value may be too small."
    if is_chosen:
        return f"{start} Raise time_block, or leave it out."
    return (
        f"{start} The series is too short for its correlation, as with a trend or a random walk, and no test can tell "
        "drift from wandering there. Use longer stretches, or compare the changes from row to row."
    )
