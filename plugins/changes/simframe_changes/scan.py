"""Does a stretch hold a change? The scan over intervals, repeated on shuffled chunks of cells."""

from collections.abc import Sequence

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Scores
from simframe_changes.cells import Cells
from simframe_changes.series import even_edges

MOST_CHUNKS = 128
FEWEST_CHUNKS = 20
BROAD_SHARE = 0.8
"""The part of the error rate that goes to the broad scan, where a fine one follows it."""
_SHORTEST = 2
_FINE_WIDTHS = (4, 6, 8, 12, 16, 24)
_VALUES_IN_A_BATCH = 2**18
_LOOKS = (39, 199)
_HOPELESS_ERRORS = 3
_ROUNDING = 1e-3


@attrs.frozen
class Peak:
    """The interval of cells that differs most from the rest of its stretch."""

    pvalue: float
    low: int = 0
    high: int = 0


@attrs.frozen
class Intervals:
    """Intervals of one width, which start at every `stride`-th chunk."""

    width: int
    stride: int

    def sums(self, running: Floats) -> Floats:
        return running[self.width :: self.stride] - running[: -self.width : self.stride]


def inner_intervals(widths: Sequence[int]) -> list[Intervals]:
    return [Intervals(width, max(1, width // 3)) for width in widths]


def broad_widths(n_chunks: int) -> list[int]:
    widths = np.unique(np.rint(_SHORTEST * np.sqrt(2) ** np.arange(2 * n_chunks.bit_length())).astype(int))
    return widths[widths <= n_chunks - 2 * _SHORTEST].tolist()


@attrs.frozen(eq=False)
class Scan:
    families: list[Floats]
    """For each family, centred chunks by features."""
    inner: list[Intervals]
    has_cuts: bool
    """Whether the intervals that begin with the stretch are scanned too, as a group of their own."""

    def scores(self, chunks: Floats, orders: Integers) -> list[Floats]:
        """For each group, intervals by orders: |sum|^2 / (n_in (1 - n_in / n))."""
        count = len(chunks)
        running = np.zeros((count + 1, len(orders), chunks.shape[1]), chunks.dtype)
        chunks.take(orders.T, axis=0, out=running[1:], mode="clip")
        for place in range(1, count):  # several times as fast as cumsum along a leading axis
            running[place + 1] += running[place]
        groups: list[Floats] = [
            np.vstack([_squared(one.sums(running)) / _variance(one.width, count) for one in self.inner])
        ]
        if self.has_cuts:
            cuts = np.arange(_SHORTEST, count - _SHORTEST + 1)
            groups.append(_squared(running[cuts[0] : cuts[-1] + 1]) / _variance(cuts, count)[:, None])
        return groups

    def peaks(self, orders: Integers) -> Floats:
        """Orders by (family, group): the largest score."""
        peaks = []
        for chunks in self.families:
            size = max(16, _VALUES_IN_A_BATCH // chunks.size)
            batches = (self.scores(chunks, orders[low : low + size]) for low in range(0, len(orders), size))
            peaks.append(np.hstack([[group.max(axis=0) for group in groups] for groups in batches]))
        return np.vstack(peaks).T

    def test(self, n_resamples: int, alpha: float, rng: np.random.Generator) -> Peak:
        """Calibrate the largest standardised peak. Shuffling stops once the p-value is clearly above `alpha`."""
        in_order = np.arange(len(self.families[0]))[None]
        peaks = self.peaks(in_order)
        for look in [*(look for look in _LOOKS if look < n_resamples), n_resamples]:
            orders = rng.permuted(np.repeat(in_order, look + 1 - len(peaks), axis=0), axis=1)
            peaks = np.vstack([peaks, self.peaks(orders)])
            standard = (peaks - peaks.mean(axis=0)) / (peaks.std(axis=0) + 0.02 * peaks.mean(axis=0) + 1e-12)
            pvalue = Scores(standard.max(axis=1, keepdims=True), np.array([_ROUNDING])).pvalue()
            if pvalue > alpha + (1 + _HOPELESS_ERRORS * np.sqrt(alpha * look)) / look:
                break
        family, group = divmod(int(standard[0].argmax()), 1 + self.has_cuts)
        best = self.scores(self.families[family], in_order)[group].argmax()
        return Peak(pvalue, *self.bounds(group)[best])

    def bounds(self, group: int) -> list[tuple[int, int]]:
        """The first chunk and the end of each interval, in the order of the scores."""
        count = len(self.families[0])
        if group == 1:
            return [(0, cut) for cut in range(_SHORTEST, count - _SHORTEST + 1)]
        return [(low, low + one.width) for one in self.inner for low in range(0, count - one.width + 1, one.stride)]


def _squared(sums: Floats) -> Floats:
    return np.einsum("ibf,ibf->ib", sums, sums)


def _variance(width: int | Integers, count: int) -> Floats:
    return np.asarray(width * (1 - width / count), "f4")


def _chunks(cells: Floats, edges: Integers) -> Floats:
    chunks = np.add.reduceat(cells, edges[:-1]) / np.sqrt(np.diff(edges))[:, None]
    chunks -= chunks.mean(axis=0)
    if chunks.shape[1] > len(chunks):  # the same lengths of all sums, in fewer coordinates
        chunks = np.transpose(np.linalg.qr(chunks.T, mode="r"))
    return np.ascontiguousarray(chunks, "f4")


def _chunk_length(correlation: float) -> int:
    """In cells. Taking out a correlation leaves some behind, and more where there was more."""
    return round((1 + correlation) / (1 - min(correlation, 0.8)))


def find_peak(cells: Cells, n_resamples: int, alpha: float, seed: int, most_chunks: int | None = None) -> Peak:
    """Scan broadly, and if that finds nothing, scan the cells themselves for brief changes.

    `most_chunks` asks for long chunks, and so for the broad scan alone.
    """
    if not cells.innovations:
        return Peak(1.0)
    rng = np.random.default_rng([seed, cells.stretch.start, cells.stretch.stop])
    n_cells = len(cells.sizes)
    length = _chunk_length(cells.correlation)
    n_fine_chunks = n_cells // length
    has_fine_scan = n_fine_chunks > 2 * MOST_CHUNKS
    share = BROAD_SHARE if has_fine_scan else 1.0
    edges = even_edges(0, n_cells, min(most_chunks or MOST_CHUNKS, max(n_fine_chunks, FEWEST_CHUNKS)))
    families = [_chunks(family, edges) for family in cells.innovations]
    broad = Scan(families, inner_intervals(broad_widths(len(edges) - 1)), has_cuts=True)
    found = broad.test(n_resamples, share * alpha, rng)
    peak = Peak(min(1.0, found.pvalue / share), int(edges[found.low]), int(edges[found.high]))
    if peak.pvalue <= alpha or not has_fine_scan or most_chunks:
        return peak
    edges = even_edges(0, n_cells, n_fine_chunks)
    families = [_chunks(family, edges) for family in cells.innovations]
    found = Scan(families, inner_intervals(_FINE_WIDTHS), has_cuts=False).test(n_resamples, (1 - share) * alpha, rng)
    brief = Peak(found.pvalue / (1 - share), int(edges[found.low]), int(edges[found.high]))
    return min(peak, brief, key=lambda one: one.pvalue)
