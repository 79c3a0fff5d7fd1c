"""Cutting each sample's series into blocks that are long enough to be nearly independent."""

import math

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Pool, Table

_TIMES_PER_BLOCK = 10
_FEWEST_TIMES_PER_BLOCK = 3
_MOST_BLOCKS = 50
"""In the smallest sample. More add next to no power, and miss correlation that is too weak to measure."""
_FEWEST_LABELLINGS = 200
_MOST_VALUES = 2**22
_MOST_LEVELS = 4


def cut_series(pool: Pool, times: Floats | Integers, length: int | None) -> Pool:
    """A sample, or its part in a stratum, is one series. Rows of one moment stay in one block."""
    series = pool.labels if pool.strata is None else pool.labels * (pool.strata.max() + 1) + pool.strata
    order = np.lexsort((times, series))
    lengths = np.unique(series, return_counts=True)[1]
    starts = np.repeat(np.cumsum(lengths) - lengths, lengths)
    spans = correlation_times(_signals(pool, order), lengths)
    # What leaks from a block into the next adds up over the columns, of two signals each, faster than their noise does.
    span, leak = float(spans.max(initial=1)), math.sqrt(len(spans) / 2)
    best = _block_length(pool.sizes, max(_TIMES_PER_BLOCK, 3 * leak) * span if span > 1 else 1)
    length = length or best
    is_new = (np.diff(times[order], prepend=np.nan) != 0) | (starts == np.arange(len(order)))
    place = np.maximum.accumulate(is_new * np.arange(len(order))) - starts
    n_blocks = np.maximum(1, np.rint(lengths / length)).astype(np.int64)
    units = np.empty(len(order), np.intp)
    block = starts + place * np.repeat(n_blocks, lengths) // np.repeat(lengths, lengths)
    units[order] = np.unique(block, return_inverse=True)[1]
    warnings = pool.warnings
    if span > 1 and max(length, len(units) / (units.max() + 1)) < max(_FEWEST_TIMES_PER_BLOCK, leak) * span:
        warnings += (_too_short(span, length, chosen=best > length),)
    return attrs.evolve(pool, units=units, time_block=length, warnings=warnings)


def correlation_times(signals: Floats, lengths: Integers) -> Floats:
    """For those of the F x N signals that are correlated, how many rows say as much as one independent row."""
    from scipy.fft import irfft, next_fast_len, rfft

    n_lags = max(2, min(int(lengths.max()) // 4, 20_000)) * 2
    covariances = np.zeros((len(signals), n_lags))
    for part in np.split(signals, np.cumsum(lengths)[:-1], axis=1):
        size = next_fast_len(part.shape[1] + n_lags)
        spectrum = rfft(part - part.mean(axis=1, keepdims=True), size)
        covariances += irfft(np.abs(spectrum) ** 2, size)[:, :n_lags]
    covariances = covariances[covariances[:, 0] > 1e-9]
    correlations = covariances / covariances[:, :1]
    windows = [window for window in (1, 4, 16) if window < n_lags]
    evidence = np.max(
        [correlations[:, 1 : 1 + w].sum(axis=1) * math.sqrt(signals.shape[1] / w) for w in windows], axis=0
    )
    correlations = correlations[evidence > 1 + math.sqrt(2 * math.log(1 + len(signals)))]
    # Geyer's initial sequence: sums of neighbouring lags are positive and falling until noise takes over.
    pairs = np.maximum(np.minimum.accumulate(correlations[:, ::2] + correlations[:, 1::2], axis=1), 0)
    times = np.maximum(2 * pairs.sum(axis=1) - 1, 1)
    # A weak correlation that lasts, as of volatility, crosses a block's edge like an autoregression of this time.
    return np.maximum(times, 4 * (pairs @ (np.arange(0, n_lags, 2) + 0.5) - 0.5) / times)


def _signals(pool: Pool, order: Integers) -> Floats:
    """F x N: each column and its square, in time order. A distance matrix gives each row's distance to a few others."""
    most = max(8, _MOST_VALUES // len(order))
    if pool.matrix is not None:
        return pool.matrix[np.ix_(np.linspace(0, len(order) - 1, 8).astype(int), order)] / (pool.matrix.max() or 1)
    table = pool.target_as_column.table
    columns = np.unique(np.linspace(0, len(table.names) - 1, most).astype(int))
    return np.vstack([signals_of(table, int(column), order) for column in columns])


def signals_of(table: Table, column: int, rows: Integers) -> Floats:
    """A column's ranks and their squares, which no outlier rules; or the indicators of its commonest levels."""
    _, codes, counts = np.unique(table.values[rows, column], return_inverse=True, return_counts=True)
    if table.kinds[column] == "nominal":
        return (codes == np.argsort(-counts, kind="stable")[:_MOST_LEVELS, None]).astype(float)
    ranks = ((np.cumsum(counts) - counts / 2) / len(rows) - 0.5)[codes]
    return np.stack([ranks, ranks**2])


def _block_length(sizes: tuple[int, ...], wanted: float) -> int:
    """As long as wanted, while enough labellings are left for a small p-value."""
    length = min(min(sizes), max(1, min(sizes) // _MOST_BLOCKS, math.ceil(wanted)))
    while length > 1 and _log_labellings([round(size / length) for size in sizes]) < math.log(_FEWEST_LABELLINGS):
        length = min(length - 1, int(0.98 * length))
    return length


def _log_labellings(counts: list[int]) -> float:
    return math.lgamma(sum(counts) + 1) - sum(math.lgamma(count + 1) for count in counts)


def _too_short(span: float, length: int, *, chosen: bool) -> str:
    start = f"Rows stay correlated for about {span:.0f} rows and a block has {length}, so the p-value may be too small."
    if chosen:
        return f"{start} Raise time_block, or leave it out."
    return (
        f"{start} The series is too short for its correlation, as with a trend or a random walk, and no test can tell "
        "drift from wandering there. Use longer stretches, or compare the changes from row to row."
    )
