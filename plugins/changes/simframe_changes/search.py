"""Finding all changes: split where a scan is significant, then check each cut between its neighbours."""

from functools import lru_cache

import attrs
import numpy as np

from simframe.plugin import thread_map
from simframe_changes.cells import Cells
from simframe_changes.features import Stretch
from simframe_changes.place import Place, locate
from simframe_changes.scan import FEWEST_CHUNKS, MOST_CHUNKS, Peak, find_peak
from simframe_changes.series import Series

FEWEST_STEPS = 12
LEAST_SHARE = 0.25
_CHUNKS_ON_A_SIDE = 4
_TIMES_IN_A_CHUNK = 3
_CLEAR_CORRELATION_TIME = 2
_STRETCHES_KEPT = 8


@attrs.frozen
class Cut:
    place: Place
    pvalue: float
    found_pvalue: float
    """Of the scan that found it. A later look at a stretch that was chosen by the data may raise it, never lower it."""


class Search:
    def __init__(self, series: Series, *, n_resamples: int, alpha: float, seed: int) -> None:
        self.series = series
        self.n_resamples = n_resamples
        self.alpha = alpha
        self.seed = seed
        self._cells = lru_cache(_STRETCHES_KEPT)(lambda start, stop: Cells(Stretch(series, start, stop)))
        self._peak = lru_cache(None)(self._scan)
        self._check = lru_cache(None)(self._between)

    def cuts(self) -> list[Cut]:
        return self._confirmed(self._candidates())

    def _level(self, start: int, stop: int) -> float:
        """A stretch gets its share of the error rate, or each true change would bring a chance of false ones."""
        return self.alpha * max((stop - start) / self.series.n_steps, LEAST_SHARE)

    def _scan(self, start: int, stop: int, most_chunks: int | None) -> Peak:
        if stop - start < FEWEST_STEPS:
            return Peak(1.0)
        return find_peak(self._cells(start, stop), self.n_resamples, self._level(start, stop), self.seed, most_chunks)

    def _candidates(self) -> list[Cut]:
        cuts: list[Cut] = []
        stretches = [(0, self.series.n_steps)]
        while stretches:
            found = list(thread_map(lambda ends: self._split(*ends), stretches, f"searching, {len(cuts)} found"))
            parts = []
            for (start, stop), cut in zip(stretches, found, strict=True):
                if cut is not None:
                    cuts.append(cut)
                    parts += [(start, cut.place.step), (cut.place.step, stop)]
            stretches = parts
        return sorted(cuts, key=lambda cut: cut.place.step)

    def _split(self, start: int, stop: int) -> Cut | None:
        """Cut at the sharper end of the peak. If the other end is a change too, a later scan finds it."""
        peak = self._peak(start, stop, None)
        if peak.pvalue > self._level(start, stop):
            return None
        cells = self._cells(start, stop)
        ends = [(0, peak.low, peak.high), (peak.low, peak.high, len(cells.sizes))]
        sharper = max((end for end in ends if end[0] < end[1] < end[2]), key=lambda end: _sharpness(cells, *end))
        return Cut(locate(cells, *sharper), peak.pvalue, peak.pvalue)

    def _confirmed(self, cuts: list[Cut]) -> list[Cut]:
        """Move each cut to its best place between its neighbours, and drop those that are no change there."""
        while cuts:
            for parity in (0, 1):  # neighbours never move at once, so they cannot cross
                steps = [0, *(cut.place.step for cut in cuts), self.series.n_steps]
                trios = list(zip(steps, steps[1:], steps[2:], strict=False))[parity::2]
                checked = thread_map(lambda trio: self._check(*trio), trios, "checking changes")
                cuts[parity::2] = [
                    Cut(place, max(pvalue, cut.found_pvalue), cut.found_pvalue)
                    for cut, (place, pvalue) in zip(cuts[parity::2], checked, strict=True)
                ]
            doubts = [(cut.pvalue, number) for number, cut in enumerate(cuts)]
            kept = [
                cut
                for number, cut in enumerate(cuts)
                if cut.pvalue <= self.alpha or doubts[number] < max(doubts[max(0, number - 1) : number + 2])
            ]
            if len(kept) == len(cuts):
                break
            cuts = kept
        return cuts

    def _between(self, start: int, step: int, stop: int) -> tuple[Place, float]:
        """The place and p-value of the one change from `start` to `stop`, which is near `step`."""
        cells = self._cells(start, stop)
        n_cells = len(cells.sizes)
        near = int(np.clip(np.searchsorted(cells.edges, step), 1, n_cells - 1))
        place = locate(cells, 0, near, n_cells)
        if min(near, n_cells - near) < 2:
            place = Place(step, min(step, place.earliest), max(step, place.latest))
        shorter_share = min(place.step - start, stop - place.step) / (stop - start)
        return place, self._peak(start, stop, _chunks_allowed(place, shorter_share)).pvalue


def _sharpness(cells: Cells, low: int, cut: int, high: int) -> float:
    """The largest standardised score, among the families, of a cut between two runs of cells."""
    scores = []
    for family in cells.innovations:
        difference = family[cut:high].mean(axis=0) - family[low:cut].mean(axis=0)
        score = difference @ difference * (cut - low) * (high - cut) / (high - low)
        expected = family.var(axis=0).sum() + 1e-12
        scores.append((score - expected) / np.sqrt(expected))
    return max(scores)


def _chunks_allowed(place: Place, shorter_share: float) -> int | None:
    """Fewer and longer chunks, if the series stays correlated for long on both sides of its change."""
    if place.correlation_time < _CLEAR_CORRELATION_TIME:
        return None
    wanted = place.n_cells / (_TIMES_IN_A_CHUNK * place.correlation_time)
    count = int(max(wanted, FEWEST_CHUNKS, _CHUNKS_ON_A_SIDE / shorter_share))
    return count if count < min(MOST_CHUNKS, place.n_cells) else None
