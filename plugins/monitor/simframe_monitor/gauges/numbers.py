"""The gauge of a column of numbers or dates."""

from itertools import pairwise
from typing import Any, ClassVar

import attrs
import numpy as np

from simframe.plugin import Floats, Integers
from simframe_monitor.converters import as_tuple
from simframe_monitor.gauges.base import Gauge, Profiles, Quantity, shares
from simframe_monitor.log import Column, Log

_QUANTILES = (0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)
_BEYOND_RANGE = 0.1
"""The share of windows that reach past each end of the usual range, so that no bad window sets it."""
_MOSTLY_ROUND = 0.6
_ROUND_WITHIN = 1e-3
"""Of a step. It allows for numbers that were stored in single precision."""
_N_STEPS = 2
_FINEST_STEP = 1e-3
"""Of the column's standard deviation. Rounding that is finer loses nothing."""
_ROWS_FOR_STEPS = 2000
_SECONDS_IN_A_DAY = 86_400


@attrs.frozen
class Numbers(Gauge):
    """Where a column's values lie, and whether they are stuck or rounded.

    Its counts are the rows in each bin, the repeats of the window's commonest value, and the multiples of each step.
    The bins are: below `low`, up to each of the edges in turn, and above the last, which ends the usual range.
    """

    tag: ClassVar = "numbers"
    column: str
    form: str
    """"number" or "date"; "time" for the time of day; "lag" for the days after the date that cuts the windows."""
    low: float
    edges: tuple[float, ...] = attrs.field(converter=as_tuple)
    steps: tuple[float, ...] = attrs.field(converter=as_tuple)

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,)

    @property
    def n_bins(self) -> int:
        return len(self.edges) + 2

    @property
    def width(self) -> int:
        return self.n_bins + 1 + len(self.steps)

    @property
    def quantities(self) -> list[Quantity]:
        name = self.column
        edges = self._labels(self.edges)
        return [
            Quantity(f"{name} is below its usual range", "below", side=1),
            Quantity(f"{name} is above its usual range", "above", side=1),
            *(Quantity(f"{name} is above {edge}") for edge in edges[:-1]),
            *(Quantity(f"{name} is above {start} and at most {end}") for start, end in pairwise(edges)),
            Quantity(f"{name} repeats one value", "stuck", side=1),
            *(Quantity(f"{name} is a multiple of {step:.12g}", "rounded") for step in self.steps),
        ]

    def bins(self, values: Floats) -> Integers:
        """Give each value its bin, and a blank the number after the last bin."""
        bins = (values >= self.low).view(np.uint8)
        for edge in self.edges:  # for so few edges this is several times faster than a search
            bins += (values > edge).view(np.uint8)
        bins[np.isnan(values)] = self.n_bins
        return bins

    def count(self, log: Log) -> Floats:
        values = values_in_form(log, self.column, self.form)
        log.bins[self.column] = self.bins(values)
        in_bins = log.tally(log.bins[self.column], self.n_bins + 1)[:, :-1]
        multiples = [log.count(_is_multiple(values, step)) for step in self.steps]
        return np.column_stack([in_bins, _most_repeats(log, values), *multiples]).astype(float)

    def measure(self, counts: Floats) -> Profiles:
        in_bins = counts[:, : self.n_bins]
        present = in_bins.sum(axis=1)
        above_edges = present[:, None] - np.cumsum(in_bins, axis=1)[:, 1:-2]
        hits = [in_bins[:, :1], in_bins[:, -1:], above_edges, in_bins[:, 2:-1], counts[:, self.n_bins :]]
        return shares((np.hstack(hits), present))

    def example(self, log: Log, window: int, quantity: Quantity) -> str | None:
        if quantity.kind not in ("below", "above", "stuck"):
            return None
        values = values_in_form(log, self.column, self.form, log.spans[window])
        values = values[~np.isnan(values)]
        if quantity.kind == "stuck":
            distinct, counts = np.unique(values, return_counts=True)
            return f"The value is {self._labels([distinct[counts.argmax()]])[0]}"
        extreme = values.min() if quantity.kind == "below" else values.max()
        reached, low, high = self._labels([extreme, self.low, self.edges[-1]])
        return f"It reaches {reached}, and its usual range is {low} to {high}"

    def _labels(self, values: Any) -> list[str]:
        """Write values in the column's units, with enough digits to tell them apart."""
        if self.form in ("date", "time"):
            moments = [str(np.datetime64(round(value * _SECONDS_IN_A_DAY), "s")) for value in values]
            if self.form == "time":
                return [moment.partition("T")[2] for moment in moments]
            return [moment.removesuffix("T00:00:00").replace("T", " ") for moment in moments]
        for digits in range(4, 18):
            labels = [_number(value, digits) for value in values]
            if len(set(labels)) == len(set(values)):
                break
        return [f"{label} days after its row's date" for label in labels] if self.form == "lag" else labels


def _number(value: float, digits: int) -> str:
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:.{digits}g}"


def values_in_form(log: Log, name: str, form: str, rows: Any = slice(None)) -> Floats:
    """The values that a gauge of this form puts into bins."""
    values = column_of(log, name).values[rows]
    if form == "time":
        return _to_the_second(values % 1)
    if form == "lag":
        return _to_the_second(values - log.times.values[rows]) if log.times else np.full(len(values), np.nan)
    return values


def column_of(log: Log, name: str) -> Column:
    return log.times if log.times and name == log.times.name else log.columns[name]


def _to_the_second(days: Floats) -> Floats:
    """The rounding error of a date changes over the years, and must not move it across an edge."""
    return np.rint(days * _SECONDS_IN_A_DAY) / _SECONDS_IN_A_DAY


def learn_numbers(log: Log, name: str, form: str, sample: Integers) -> Numbers:
    """Fix the bins from a sample of rows, and the usual range from each window's extremes."""
    values = values_in_form(log, name, form)
    low = np.nanquantile(log.reduce(np.fmin, values, np.nan), _BEYOND_RANGE, method="lower")
    high = np.nanquantile(log.reduce(np.fmax, values, np.nan), 1 - _BEYOND_RANGE, method="higher")
    some = values[sample]
    some = some[(some >= low) & (some <= high)]
    ordered = np.sort(np.append(some, high))
    inner = ordered[(np.array(_QUANTILES) * len(ordered)).astype(int)]
    steps = _steps(ordered[:: 1 + len(ordered) // _ROWS_FOR_STEPS]) if form == "number" else []
    return Numbers(name, form, float(low), np.unique(np.append(inner, high)).tolist(), steps)


def _steps(ordered: Floats) -> list[float]:
    """The finest powers of ten of which most values are not multiples. Rounding would make them so."""
    largest = np.abs(ordered).max()
    if ordered[0] == ordered[-1] or not 1e-100 < largest < 1e100:
        return []
    spread = ordered.std()
    powers = range(int(np.floor(np.log10(spread * _FINEST_STEP))), int(np.floor(np.log10(spread))) + 2)
    steps = [float(f"1e{power}") for power in powers]
    distinct = np.unique(ordered)
    return [step for step in steps if _is_multiple(distinct, step).mean() < _MOSTLY_ROUND][:_N_STEPS]


def _is_multiple(values: Floats, step: float) -> Any:
    """Zero is left out: it is a multiple of everything, and its share often moves for other reasons."""
    with np.errstate(over="ignore", invalid="ignore"):
        scaled = values / step
        scaled -= np.rint(scaled)
    return (np.abs(scaled, out=scaled) < _ROUND_WITHIN) & (values != 0)


def _most_repeats(log: Log, values: Floats) -> Floats:
    """How often each window's commonest value occurs again."""
    repeats = np.zeros(len(log.sizes))
    for window, span in enumerate(log.spans):
        ordered = np.sort(values[span])
        is_new = ordered[1:] != ordered[:-1]
        if not is_new.all():
            ends = np.concatenate([[-1], is_new.nonzero()[0], [len(is_new)]])
            repeats[window] = (ends[1:] - ends[:-1]).max() - 1
    return repeats
