"""How far apart the samples are in one column, with bounds that hold for all columns at once.

The effect is the largest gap between two samples' shares of a set of values: of those up to a cut, or of any levels.
So a lower bound on the gap of any set is one on the effect, and the effect's margin above is at most the widest set's.
"""

import math
from typing import Any

import numpy as np

from simframe.plugin import Floats, Integers, Pool
from simframe_explain.features import Coded

_CUTS = np.array([0.01, 0.04, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 0.99])
_MOST_LEVELS = 12
_MOST_CORRELATION = 0.9
"""Paired units may happen to agree in all samples, which does not show that all units do."""


class Effects:
    def __init__(self, pool: Pool, level: float) -> None:
        self._pool, self._sizes = pool, np.array(pool.sizes, float)[:, None]
        self._level = level / 2 / len(pool.table.names)  # for one side of one column
        self._freedom = 1e9
        if (blocks := pool.blocks) is not None and pool.units is not None:
            self._weights = blocks.sizes / self._sizes[blocks.labels, 0]
            # Units count as fewer than they are if their sizes differ.
            self._n_units = 1 / np.bincount(blocks.labels, self._weights**2)[:, None]
            self._freedom = max(float(self._n_units.min()) - 1, 1)
            self._unit_of_block = np.empty(len(blocks), np.intp)
            self._unit_of_block[blocks.of_row] = pool.units

    def of(self, coded: Coded, *, graded: bool) -> tuple[float, float, float]:
        """The Kolmogorov-Smirnov or total variation distance of the two samples furthest apart, and its bounds."""
        from scipy.special import ndtri, ndtri_exp, stdtrit

        k, count = len(self._sizes), len(coded.distinct)
        shares = np.bincount(self._pool.labels * count + coded.codes, minlength=k * count).reshape(k, -1) / self._sizes
        effect, sets, held = _cuts(shares, coded) if graded else _level_sets(shares, coded)
        level = self._level / (len(sets) * k * (k - 1))
        errors = np.full(len(sets), -stdtrit(self._freedom, level))
        if not graded:  # the last set was chosen from all sets of levels
            errors[-1] *= ndtri_exp(math.log(level) - (count - 1) * math.log(2)) / ndtri(level)
        sizes, correlations = (self._sizes, 0.0) if self._pool.blocks is None else self._of_units(sets, coded, held)
        low = (held[:, None] - held - _margins(held, sizes, correlations, errors)).max()
        high = effect + _margins(held, sizes, correlations, -stdtrit(self._freedom, self._level)).max()
        return effect, min(max(float(low), 0.0), effect), min(float(high), 1.0)

    def _of_units(self, sets: Integers, coded: Coded, held: Floats) -> tuple[Floats, Floats]:
        """How many independent rows each share is worth, by leaving out one unit at a time, and their correlations."""
        blocks, n_units = self._pool.blocks, self._n_units
        assert blocks is not None
        own = np.column_stack([np.bincount(blocks.of_row, members[coded.codes]) for members in sets])
        factors = (
            self._weights / np.maximum(1 - self._weights, 1e-9) * np.sqrt(1 - 1 / n_units[blocks.labels, 0] + 1e-9)
        )
        changes = np.zeros((len(sets), len(held), self._unit_of_block.max() + 1))
        gaps = own / blocks.sizes[:, None] - held[blocks.labels]
        changes[:, blocks.labels, self._unit_of_block] = gaps.T * factors
        covariances = (changes @ changes.transpose(0, 2, 1)).transpose(1, 2, 0)
        variances, spreads = np.diagonal(covariances).T, held * (1 - held)
        # A share near 0 or 1 says little about how alike a unit's rows are, so the whole column sets a floor. One
        # more unit is imagined, whose rows are all alike.
        imagined = (0.25 / n_units**2).sum()
        likeness = (variances.sum() + imagined) / ((spreads / n_units).sum() + imagined)
        sizes = np.minimum(np.minimum(self._sizes, n_units / likeness), (spreads + 1e-12) / (variances + 1e-24))
        sizes = np.where(n_units > 1.5, sizes, 1)
        deviations = np.sqrt(spreads / sizes) + 1e-12
        return sizes, np.clip(covariances / (deviations[:, None] * deviations), -1, _MOST_CORRELATION)


def _cuts(shares: Floats, coded: Coded) -> tuple[float, Any, Floats]:
    """The effect; S x D, whether each set holds each distinct value; and k x S, the samples' shares of the sets."""
    below = np.cumsum(shares, axis=1).clip(0, 1)
    places = np.searchsorted(np.cumsum(coded.counts), _CUTS * len(coded.codes))
    # The last cut sets missing values apart.
    cuts = np.unique(np.minimum(np.append(places, len(coded.counts)), max(len(coded.counts) - 2, 0)))
    return float(np.ptp(below, axis=0).max()), cuts[:, None] >= np.arange(below.shape[1]), below[:, cuts]


def _level_sets(shares: Floats, coded: Coded) -> tuple[float, Integers, Floats]:
    """As `_cuts`, for the commonest levels singly and last for the set that shows the effect."""
    distances = np.array([np.abs(shares - own).sum(axis=1) / 2 for own in shares])
    first, second = np.unravel_index(distances.argmax(), distances.shape)
    commonest = np.argsort(-coded.counts, kind="stable")[:_MOST_LEVELS]
    sets = np.vstack([commonest[:, None] == np.arange(shares.shape[1]), shares[first] > shares[second]])
    return min(float(distances.max()), 1.0), sets, (shares @ sets.T).clip(0, 1)


def _margins(shares: Floats, sizes: Floats, correlations: Floats | float, errors: Floats) -> Floats:
    """k x k x S: how far one sample's share may fall below another's, from Agresti and Coull's limits for each."""
    padded = sizes + errors**2
    centres = (shares * sizes + errors**2 / 2) / padded
    reach = errors * np.sqrt(centres * (1 - centres) / padded)
    falls = np.minimum(shares - centres + reach, shares)[:, None]
    rises = np.minimum(centres + reach - shares, 1 - shares)
    others = ~np.eye(len(shares), dtype=bool)[..., None]
    return others * np.sqrt(np.maximum(falls**2 + rises**2 - 2 * correlations * falls * rises, 0))
