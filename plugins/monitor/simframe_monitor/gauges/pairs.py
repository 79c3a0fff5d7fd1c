"""The gauge of two columns that go together, and the choice of such pairs."""

from collections.abc import Mapping
from typing import Any, ClassVar

import attrs
import numpy as np

from simframe.plugin import Floats, Integers
from simframe_monitor.converters import as_tuple
from simframe_monitor.gauges.base import Gauge, Profiles, Quantity, shares
from simframe_monitor.log import Log

_ROWS_TO_SCREEN = 2000
_GROUPS_TO_SCREEN = 3
_CANDIDATES = 6
_PARTNERS = 2
_LIFTS = (0.1, 0.4, 0.8)
"""How many times its share under independence a cell may hold, and be rare. The best of these is taken."""
_CLEAR_DEFICIT = 2.5
"""In standard errors. Cells that were rare by chance would flatter the baseline's own windows."""
_LEAST_GAIN = 0.05
_LEAST_SPREAD = 0.04
"""Links between columns wander with the seasons, and a wrong join moves the share much further."""
_USUAL, _RARE, _BLANK = range(3)


@attrs.frozen
class Pair(Gauge):
    """The share of rows whose two values seldom go together. Its counts are the other complete rows, and these."""

    tag: ClassVar = "pair"
    first: str
    second: str
    rare: tuple[str, ...] = attrs.field(converter=as_tuple)
    """For each bin of the first column, a 0 or a 1 for each bin of the second."""
    unrelated: float
    """The share that there would be if the columns had nothing to do with each other."""

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.first, self.second)

    @property
    def width(self) -> int:
        return 2

    @property
    def quantities(self) -> list[Quantity]:
        title = f"{self.first} and {self.second} have values that seldom go together"
        return [Quantity(title, "pair", side=1, least_spread=_LEAST_SPREAD)]

    def count(self, log: Log) -> Floats:
        is_rare = np.array([list(map(int, row)) for row in self.rare], np.uint8)
        states = np.pad(is_rare, (0, 1), constant_values=_BLANK)
        cells = log.bins[self.first] * np.uint16(states.shape[1])
        cells += log.bins[self.second]
        of_row = states.ravel().take(cells)
        return np.column_stack([log.count(of_row == _USUAL), log.count(of_row == _RARE)]).astype(float)

    def measure(self, counts: Floats) -> Profiles:
        return shares((counts[:, 1:], counts.sum(axis=1)))


def learn_pairs(log: Log, n_bins: Mapping[str, int], sample: Integers) -> list[Pair]:
    """Pair each column with the two whose link to it would show best if it were broken."""
    names = list(n_bins)
    if len(names) < 2:
        return []
    bins = [log.bins[name][sample].astype(np.intp) for name in names]
    tried: dict[tuple[int, int], tuple[float, Pair]] = {}
    chosen: set[Any] = set()
    for column, candidates in enumerate(_candidates(bins)):
        keys = [(min(column, other), max(column, other)) for other in candidates]
        for first, second in set(keys).difference(tried):
            shape = (n_bins[names[first]] + 1, n_bins[names[second]] + 1)
            cells = np.bincount(bins[first] * shape[1] + bins[second], minlength=shape[0] * shape[1])
            tried[first, second] = _best_pair(names[first], names[second], cells.reshape(shape)[:-1, :-1])
        keys.sort(key=lambda key: -tried[key][0])
        chosen.update(key for key in keys[:_PARTNERS] if tried[key][0] >= _LEAST_GAIN)
    return [tried[key][1] for key in sorted(chosen)]


def _candidates(bins: list[Integers]) -> list[list[int]]:
    """For each column, those most related to it in a few rows. Only this one product is quadratic in the columns."""
    indicators = np.vstack([_indicators(own[:: 1 + len(own) // _ROWS_TO_SCREEN]) for own in bins])
    indicators -= indicators.mean(axis=1, keepdims=True)
    indicators /= np.maximum(np.linalg.norm(indicators, axis=1, keepdims=True), 1e-6)
    squares = np.square(indicators @ indicators.T)
    related = squares.reshape(len(bins), _GROUPS_TO_SCREEN, len(bins), _GROUPS_TO_SCREEN).sum(axis=(1, 3))
    np.fill_diagonal(related, -1)
    return np.argsort(-related, axis=1, kind="stable")[:, : min(_CANDIDATES, len(bins) - 1)].tolist()


def _indicators(bins: Integers) -> Any:
    """Mark the rows in each of a few groups of neighbouring bins, of about equal size."""
    counts = np.bincount(bins)
    middles = (np.cumsum(counts) - counts / 2) / len(bins)
    groups = (middles * _GROUPS_TO_SCREEN).astype(int)
    return (groups[bins] == np.arange(_GROUPS_TO_SCREEN)[:, None]).astype(np.float32)


def _best_pair(first: str, second: str, seen: Integers) -> tuple[float, Pair]:
    """Choose the rare cells, and say how far their share would move if the columns were unrelated."""
    n_rows = max(1, seen.sum())
    expected = np.outer(seen.sum(axis=1), seen.sum(axis=0)) / n_rows
    is_short = seen < expected - _CLEAR_DEFICIT * np.sqrt(expected)
    masks = np.array([is_short & (seen <= lift * expected) for lift in _LIFTS])
    unrelated = (masks * expected).sum(axis=(1, 2)) / n_rows
    usual = (masks * seen).sum(axis=(1, 2)) / n_rows
    gains = np.arcsin(np.sqrt(unrelated)) - np.arcsin(np.sqrt(usual))
    best = gains.argmax()
    rows = [row.tobytes().decode() for row in masks[best].astype(np.uint8) + ord("0")]
    return float(gains[best]), Pair(first, second, rows, float(unrelated[best]))
