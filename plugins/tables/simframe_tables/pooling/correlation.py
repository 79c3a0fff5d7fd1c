"""How long the rows of a series stay correlated."""

import math

import numpy as np

from simframe.plugin import Floats, Integers, Pool, Table

_MOST_VALUES = 2**22
_MOST_LEVELS = 4
_MOST_LAGS = 20_000
_ROWS_OF_A_MATRIX = 8
_LAGS_OF_EVIDENCE = (1, 4, 16)


def correlation_times(signals: Floats, lengths: Integers) -> Floats:
    """For those of the F x N signals that are correlated, say how many steps tell as much as one independent step.

    The N steps are several series of these `lengths`, one after another.
    """
    correlations = _autocorrelations(signals, lengths)
    n_lags = correlations.shape[1]
    evidence = [
        correlations[:, 1 : 1 + count].sum(axis=1) * math.sqrt(signals.shape[1] / count)
        for count in _LAGS_OF_EVIDENCE
        if count < n_lags
    ]
    beyond_chance = 1 + math.sqrt(2 * math.log(1 + len(signals)))
    correlations = correlations[np.max(evidence, axis=0) > beyond_chance]

    # Geyer's initial sequence: sums of neighbouring lags are positive and falling until noise takes over.
    pairs = correlations[:, ::2] + correlations[:, 1::2]
    pairs = np.maximum(np.minimum.accumulate(pairs, axis=1), 0)
    times = np.maximum(2 * pairs.sum(axis=1) - 1, 1)
    # A weak correlation that lasts, as of volatility, crosses a block's edge like an autoregression of this time.
    mean_lags = pairs @ (np.arange(0, n_lags, 2) + 0.5) - 0.5
    return np.maximum(times, 4 * mean_lags / times)


def _autocorrelations(signals: Floats, lengths: Integers) -> Floats:
    """Give a row for each signal that varies, and an even number of lags from 0."""
    from scipy.fft import irfft, next_fast_len, rfft

    n_lags = max(2, min(int(lengths.max()) // 4, _MOST_LAGS)) * 2
    covariances = np.zeros((len(signals), n_lags))
    for series in np.split(signals, np.cumsum(lengths)[:-1], axis=1):
        size = next_fast_len(series.shape[1] + n_lags)
        spectrum = rfft(series - series.mean(axis=1, keepdims=True), size)
        covariances += irfft(np.abs(spectrum) ** 2, size)[:, :n_lags]
    covariances = covariances[covariances[:, 0] > 1e-9]
    return covariances / covariances[:, :1]


def signals_of_pool(pool: Pool, order: Integers) -> Floats:
    """Give F x N signals with the rows in this order. A distance matrix gives each row's distance to a few others."""
    if pool.matrix is not None:
        others = np.linspace(0, len(order) - 1, _ROWS_OF_A_MATRIX).astype(int)
        return pool.matrix[np.ix_(others, order)] / (pool.matrix.max() or 1)
    table = pool.target_as_column.table
    most_columns = max(8, _MOST_VALUES // len(order))
    columns = np.unique(np.linspace(0, len(table.names) - 1, most_columns).astype(int))
    return np.vstack([_signals_of_column(table, int(column), order) for column in columns])


def _signals_of_column(table: Table, column: int, rows: Integers) -> Floats:
    """Give its ranks and their squares, which no outlier rules; or the indicators of its commonest levels."""
    _, codes, counts = np.unique(table.values[rows, column], return_inverse=True, return_counts=True)
    if table.kinds[column] == "nominal":
        commonest = np.argsort(-counts, kind="stable")[:_MOST_LEVELS]
        return (codes == commonest[:, None]).astype(float)
    ranks = ((np.cumsum(counts) - counts / 2) / len(rows) - 0.5)[codes]
    return np.stack([ranks, ranks**2])
