"""Each column in its own unit: the samples' means or shares, and for two samples their difference."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from simframe.plugin import Floats, InputError, Integers, Pool, Table
from simframe_explain.comparable import Comparable

_MOST_LEVELS = 12
_MOST_SAMPLES = 40
_VALUES_AT_ONCE = 2**21


class _Moments(NamedTuple):
    """For each sample."""

    means: Floats
    variances: Floats


def differences(comparable: Comparable, level: float) -> list[dict[str, Any]]:
    """Give, for each column, the fields of its finding that are in the column's own unit."""
    pool = comparable.pool
    table = pool.unscaled or pool.table
    found: list[dict[str, Any]] = [{} for _ in table.names]
    if len(pool.sizes) > _MOST_SAMPLES:
        return found
    with np.errstate(all="ignore"):
        for column in range(len(table.names)):
            found[column]["summaries"] = dict(
                zip(pool.sample_names, _summaries(comparable, table, column), strict=True)
            )
        for column, figures in _adjusted_differences(comparable, table, level):
            found[column] |= {name: _finite(value) for name, value in figures.items()}
    return found


def balance(comparable: Comparable) -> list[dict[str, Any]]:
    """List the standardised differences of covariates and columns, before and after adjusting, for two samples."""
    pool = comparable.pool
    if comparable.model is None or len(pool.sizes) != 2:
        return []
    tables = {"covariate": pool.covariates, "column": pool.unscaled or pool.table}
    rows = []
    with np.errstate(all="ignore"):
        for role, table in tables.items():
            for name, values in _as_numbers(table) if table is not None else ():
                plain = _moments(pool, values, np.ones(len(values)))
                weighted = _moments(pool, values, comparable.weights)
                before = np.diff(plain.means)[0] / np.sqrt(plain.variances.mean())
                after = np.diff(weighted.means)[0] / _pooled_deviation(comparable, values)
                rows.append({"name": name, "role": role, "before": _finite(before), "after": _finite(after)})
    return [row for row in rows if None not in row.values()]


def _as_numbers(table: Table) -> Iterator[tuple[str, Floats]]:
    """Give each column, or for a nominal one the indicators of its commonest levels."""
    for name, kind, levels, values in zip(table.names, table.kinds, table.levels, table.values.T, strict=True):
        if kind != "nominal":
            yield name, values
            continue
        codes = _commonest(values)
        for code in codes[1:] if len(levels) == 2 else codes:
            yield f"{name}: {levels[code]}", (values == code).astype(float)


def _commonest(values: Floats) -> list[int]:
    counts = np.bincount(values[~np.isnan(values)].astype(int))
    return sorted(code for code in np.argsort(-counts, kind="stable")[:_MOST_LEVELS].tolist() if counts[code])


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _moments(pool: Pool, values: Floats, weights: Floats) -> _Moments:
    labels = pool.labels
    weights = np.where(np.isnan(values), 0, weights)
    values = np.nan_to_num(values)
    totals = np.bincount(labels, weights)
    means = np.bincount(labels, weights * values) / totals
    squares = np.bincount(labels, weights * (values - means[labels]) ** 2)
    # The weight that is spent on the mean. With equal weights, it is that of one row.
    spent = np.bincount(labels, weights**2 / (1 if pool.counts is None else pool.counts)) / totals
    return _Moments(means, squares / (totals - spent))


def _pooled_deviation(comparable: Comparable, values: Floats) -> float:
    return float(np.sqrt(_moments(comparable.pool, values, comparable.given).variances.mean()))


def _summaries(comparable: Comparable, table: Table, column: int) -> list[dict[str, Any]]:
    pool, values, levels = comparable.pool, table.values[:, column], table.levels[column]
    if not levels:
        means, variances = _moments(pool, values, comparable.weights)
        return [{"mean": _finite(mean), "sd": _finite(sd)} for mean, sd in zip(means, np.sqrt(variances), strict=True)]
    present = ~np.isnan(values)
    places = pool.labels[present] * len(levels) + values[present].astype(int)
    totals = np.bincount(places, comparable.weights[present], len(pool.sizes) * len(levels)).reshape(-1, len(levels))
    shares = totals / totals.sum(axis=1, keepdims=True)
    shown = _commonest(values)
    return [{"shares": {levels[code]: _finite(own[code]) for code in shown}} for own in shares]


def _adjusted_differences(comparable: Comparable, table: Table, level: float) -> Iterator[tuple[int, dict[str, float]]]:
    """Give the figures of each numeric or 0/1 column, on the rows in which it has a value."""
    if len(comparable.pool.sizes) != 2:
        return
    by_gaps: dict[bytes, list[int]] = {}
    for column in table.of_kind("numeric", "boolean", "date").tolist():
        by_gaps.setdefault(np.packbits(np.isnan(table.values[:, column])).tobytes(), []).append(column)
    for columns in by_gaps.values():
        rows = np.flatnonzero(~np.isnan(table.values[:, columns[0]]))
        if len(np.unique(comparable.pool.labels[rows])) < 2:
            continue
        with suppress(InputError):  # the rows that have a value may not overlap
            own = comparable if len(rows) == len(table) else comparable.among(rows)
            contrast = _Contrast(own, level)
            step = max(1, _VALUES_AT_ONCE // len(rows))
            for some in (columns[start : start + step] for start in range(0, len(columns), step)):
                values = table.values[np.ix_(rows, np.array(some, int))]
                residuals = own.residuals(values)
                for column, *pair in zip(some, values.T, residuals.T, strict=True):
                    yield column, contrast.figures(*map(np.ascontiguousarray, pair))


class _Contrast:
    """The second sample less the first, among rows that are alike: a regression of residuals on residuals."""

    def __init__(self, comparable: Comparable, level: float) -> None:
        self._comparable = comparable
        self._level = level
        pool = comparable.pool
        self._membership = pool.labels - comparable.chances()[:, 1]
        weighted = comparable.given * self._membership
        self._coefficients = weighted / (weighted @ self._membership)
        self._n_rows = np.ones(len(weighted)) if pool.counts is None else pool.counts
        self._n_items, self._sample_of_item = _items(pool)
        self._freedom = float(self._n_items.sum() - 1 - (comparable.strata.max() + 1))

    def figures(self, values: Floats, residuals: Floats) -> dict[str, float]:
        """Give the difference with its interval, and the standardised figures."""
        from scipy.special import stdtrit

        comparable = self._comparable
        difference = float(self._coefficients @ residuals)
        variance, freedom = self._variance(self._coefficients * (residuals - difference * self._membership))
        margin = stdtrit(freedom, 1 - self._level / 2) * np.sqrt(variance) if variance else 0.0
        variances = _moments(comparable.pool, values, comparable.weights).variances
        return {
            "difference": difference,
            "difference_low": difference - margin,
            "difference_high": difference + margin,
            "standardized_difference": np.divide(difference, _pooled_deviation(comparable, values)),
            "variance_ratio": variances[1] / variances[0],
        }

    def _variance(self, influence: Floats) -> tuple[float, float]:
        """From each row's part in the error, give the variance and its degrees of freedom."""
        pool = self._comparable.pool
        squares = influence**2 / self._n_rows if pool.units is None else np.bincount(pool.units, influence) ** 2
        n_items = self._n_items
        if self._sample_of_item is None:  # paired
            return squares.sum() * len(squares) / np.float64(len(squares) - 1), len(squares) - 1
        for_strata = (n_items.sum() - 2) / np.float64(self._freedom)
        if "weights" in pool.roles:
            weights = self._comparable.given
            n_effective = (np.bincount(pool.labels, weights) ** 2 / np.bincount(pool.labels, weights**2)).sum()
            variance = squares.sum() * len(squares) / (len(squares) - 1)
            return variance * for_strata, min(self._freedom, n_effective - 2)
        each = np.bincount(self._sample_of_item, squares) * n_items / (n_items - 1)
        welch = each.sum() ** 2 / (each**2 / (n_items - 1)).sum()
        return each.sum() * for_strata, min(self._freedom, welch)


def _items(pool: Pool) -> tuple[Integers, Integers | None]:
    """Count each sample's independent items, and give each item's sample unless some are in both."""
    if pool.units is None or pool.blocks is None:
        return np.array(pool.totals), pool.labels
    if len(pool.blocks) > pool.units.max() + 1:
        return np.bincount(pool.blocks.labels), None
    sample_of_unit = np.empty(len(pool.blocks), np.intp)
    sample_of_unit[pool.units] = pool.labels
    return np.bincount(sample_of_unit), sample_of_unit
