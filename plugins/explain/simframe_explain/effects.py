"""How far apart the samples are in one column, with bounds that hold for all columns at once.

The effect is the largest gap between two samples' shares of a set of values: of those up to a cut, or of any levels.
So a lower bound on the gap of any set is one on the effect, and the effect's margin above is at most the widest set's.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from simframe.plugin import Blocks, Floats
from simframe_explain.comparable import Comparable
from simframe_explain.features import Tally

_CUTS = np.array([0.01, 0.04, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 0.99])
_MOST_LEVELS = 12
_MOST_CORRELATION = 0.9
"""Paired units may happen to agree in all samples, which does not show that all units do."""
_ENDLESS_FREEDOM = 1e9


class _Sets(NamedTuple):
    """The S sets of a column's D distinct values on which the samples are compared."""

    effect: float
    members: Any
    """S x D: whether each set holds each value."""
    shares: Floats
    """k x S: each sample's share of each set."""


class Effects:
    """The effects of one pool's columns."""

    def __init__(self, comparable: Comparable, level: float) -> None:
        self._pool = pool = comparable.pool
        self._has_bounds = comparable.has_overlap
        self._weights = comparable.weights
        self._totals = np.bincount(pool.labels, self._weights)[:, None]
        squares = self._weights**2 / (1 if pool.counts is None else pool.counts)
        self._sizes = self._totals**2 / np.bincount(pool.labels, squares)[:, None]
        """k x 1: as how many equal rows each sample counts."""
        self._level = level / 2 / len(pool.table.names)  # for one side of one column
        self._freedom = _ENDLESS_FREEDOM
        if pool.blocks is not None:
            self._block_totals = np.bincount(pool.blocks.of_row, self._weights)
            self._block_shares = self._block_totals / self._totals[pool.blocks.labels, 0]
            # Units count as fewer than they are if their sizes differ.
            self._n_units = 1 / np.bincount(pool.blocks.labels, self._block_shares**2)[:, None]
            self._freedom = max(float(self._n_units.min()) - 1, 1)

    def of(self, column: int) -> tuple[float, float | None, float | None]:
        """Give the Kolmogorov-Smirnov or total variation distance of the two samples furthest apart, with bounds."""
        from scipy.special import ndtri, ndtri_exp, stdtrit

        pool = self._pool
        tally = Tally.of(np.ascontiguousarray(pool.table.values[:, column]))
        is_nominal = pool.table.kinds[column] == "nominal"
        n_samples, n_values = len(pool.sizes), len(tally.distinct)
        totals = np.bincount(pool.labels * n_values + tally.codes, self._weights, n_samples * n_values)
        shares = totals.reshape(n_samples, -1) / self._totals
        sets = _level_sets(shares, tally) if is_nominal else _cuts(shares, tally)
        if not self._has_bounds:
            return sets.effect, None, None

        level_of_set = self._level / (len(sets.members) * n_samples * (n_samples - 1))
        n_errors = np.full(len(sets.members), -stdtrit(self._freedom, level_of_set))
        if is_nominal:  # the last set was chosen from all sets of levels
            log_n_sets = (n_values - 1) * math.log(2)
            n_errors[-1] *= ndtri_exp(math.log(level_of_set) - log_n_sets) / ndtri(level_of_set)
        sizes, correlations = (self._sizes, 0.0) if pool.blocks is None else self._of_units(pool.blocks, sets, tally)
        gaps = sets.shares[:, None] - sets.shares
        low = (gaps - _margins(sets.shares, sizes, correlations, n_errors)).max()
        high = sets.effect + _margins(sets.shares, sizes, correlations, -stdtrit(self._freedom, self._level)).max()
        return sets.effect, min(max(float(low), 0.0), sets.effect), min(float(high), 1.0)

    def _of_units(self, blocks: Blocks, sets: _Sets, tally: Tally) -> tuple[Floats, Floats]:
        """Find how many independent rows each share is worth, and the shares' correlations between the samples."""
        n_units = self._n_units
        covariances = self._jackknife(blocks, sets, tally)
        variances = np.diagonal(covariances).T
        of_one_row = sets.shares * (1 - sets.shares)
        # A share near 0 or 1 says little about how alike a unit's rows are, so the whole column sets a floor. One
        # more unit is imagined, whose rows are all alike.
        imagined = (0.25 / n_units**2).sum()
        likeness = (variances.sum() + imagined) / ((of_one_row / n_units).sum() + imagined)
        sizes = np.minimum(self._sizes, n_units / likeness)
        sizes = np.minimum(sizes, (of_one_row + 1e-12) / (variances + 1e-24))
        sizes = np.where(n_units > 1.5, sizes, 1)
        deviations = np.sqrt(of_one_row / sizes) + 1e-12
        return sizes, np.clip(covariances / (deviations[:, None] * deviations), -1, _MOST_CORRELATION)

    def _jackknife(self, blocks: Blocks, sets: _Sets, tally: Tally) -> Floats:
        """Give the k x k x S covariances of the shares, by leaving out one unit at a time."""
        unit_of_block = np.empty(len(blocks), np.intp)
        assert self._pool.units is not None
        unit_of_block[blocks.of_row] = self._pool.units
        held = [np.bincount(blocks.of_row, members[tally.codes] * self._weights) for members in sets.members]
        gaps = np.column_stack(held) / np.maximum(self._block_totals, 1e-300)[:, None] - sets.shares[blocks.labels]
        leverage = self._block_shares / np.maximum(1 - self._block_shares, 1e-9)
        factors = leverage * np.sqrt(1 - 1 / self._n_units[blocks.labels, 0] + 1e-9)
        changes = np.zeros((len(sets.members), len(sets.shares), unit_of_block.max() + 1))
        changes[:, blocks.labels, unit_of_block] = gaps.T * factors
        return (changes @ changes.transpose(0, 2, 1)).transpose(1, 2, 0)


def _cuts(shares: Floats, tally: Tally) -> _Sets:
    """Take the values up to each of a few quantiles. The last cut sets missing values apart."""
    below = np.cumsum(shares, axis=1).clip(0, 1)
    n_values = len(tally.counts)
    places = np.searchsorted(np.cumsum(tally.counts), _CUTS * len(tally.codes))
    cuts = np.unique(np.minimum(np.append(places, n_values), max(n_values - 2, 0)))
    return _Sets(float(np.ptp(below, axis=0).max()), cuts[:, None] >= np.arange(n_values), below[:, cuts])


def _level_sets(shares: Floats, tally: Tally) -> _Sets:
    """Take the commonest levels singly, and last the set that shows the effect."""
    distances = np.array([np.abs(shares - own).sum(axis=1) / 2 for own in shares])
    first, second = np.unravel_index(distances.argmax(), distances.shape)
    commonest = np.argsort(-tally.counts, kind="stable")[:_MOST_LEVELS]
    members = np.vstack([commonest[:, None] == np.arange(shares.shape[1]), shares[first] > shares[second]])
    return _Sets(min(float(distances.max()), 1.0), members, (shares @ members.T).clip(0, 1))


def _margins(shares: Floats, sizes: Floats, correlations: Floats | float, n_errors: Floats) -> Floats:
    """k x k x S: how far one sample's share may fall below another's, from Agresti and Coull's limits for each."""
    padded = sizes + n_errors**2
    centres = (shares * sizes + n_errors**2 / 2) / padded
    reach = n_errors * np.sqrt(centres * (1 - centres) / padded)
    falls = np.minimum(shares - centres + reach, shares)[:, None]
    rises = np.minimum(centres + reach - shares, 1 - shares)
    others = ~np.eye(len(shares), dtype=bool)[..., None]
    squared_margins = falls**2 + rises**2 - 2 * correlations * falls * rises
    return others * np.sqrt(np.maximum(squared_margins, 0))
