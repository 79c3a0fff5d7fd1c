"""Making the samples comparable: the weight of each row under counts, weights, strata and covariates."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Pool
from simframe_tables import rows_by_weight

_FEWEST_DESCRIBED = 20_000
_MOST_DESCRIBED_VALUES = 2**24


class Model(Protocol):
    """What a method's `adjustment` makes of a pool and a seed. specs/tasks.md has the contract."""

    chances: Floats
    weights: Floats

    def residuals(self, values: Floats) -> Floats: ...
    def score_features(self, features: Floats, n_resamples: int) -> Floats: ...
    def score_columns(self, n_resamples: int) -> tuple[Floats, list[str]]: ...
    def score_pairs(self, columns: Sequence[int], n_resamples: int) -> tuple[Floats, list[Any], Floats]: ...


Fit = Callable[[Pool, int], Model]


class Comparable:
    """The weights of a pool's rows, before and after allowing for its strata and covariates."""

    def __init__(self, pool: Pool, fit: Fit | None = None, seed: int = 0) -> None:
        self.pool = pool
        self._fit, self._seed = fit, seed
        self.model = fit(pool, seed) if fit else None
        self.given = self.model.weights if self.model else _given_weights(pool)
        """The sampling weights or counts, or ones."""
        self.strata = np.zeros(len(pool.labels), np.intp) if pool.strata is None else pool.strata
        self.weights = self.given
        """Those under which the samples have like strata and covariates."""
        self.warnings: list[str] = []
        is_adjusted = pool.strata is not None or "covariates" in pool.roles
        self.is_plain = not is_adjusted and pool.counts is None and "weights" not in pool.roles
        self.has_overlap = True
        if is_adjusted:
            self._weigh_by_overlap()

    def chances(self) -> Floats:
        """Give the N x k chances that a row like this one is in each sample."""
        if self.model:
            return self.model.chances
        return _stratum_shares(self.pool.labels, self.strata, self.given)[self.strata]

    def residuals(self, values: Floats) -> Floats:
        """Take from N x F values what the strata and covariates explain."""
        if self.model:
            return self.model.residuals(values)
        totals = np.maximum(np.bincount(self.strata, self.given), 1e-300)
        means = np.column_stack([np.bincount(self.strata, own * self.given) / totals for own in values.T])
        return values - means[self.strata]

    def among(self, rows: Integers) -> "Comparable":
        """Give the same for some of the rows."""
        return Comparable(attrs.evolve(self.pool, left_out=None).take(rows), self._fit, self._seed)

    def described(self) -> Pool:
        """Give a pool whose plain medians and shares are the weighted ones."""
        pool = self.pool
        if self.is_plain:
            return pool
        affordable = _MOST_DESCRIBED_VALUES // (len(pool.table.names) * len(pool.sizes))
        return rows_by_weight(pool, self.weights, max(100, min(max(_FEWEST_DESCRIBED, *pool.sizes), affordable)))

    def _weigh_by_overlap(self) -> None:
        """Weigh most the rows that might have been in any sample (Li and Li's overlap weights, 2019)."""
        labels = self.pool.labels
        chances = self.chances().clip(1e-9, 1)
        overlap = 1 / (1 / chances).sum(axis=1) / chances[np.arange(len(labels)), labels]
        weights = self.given * np.where(overlap > 1e-8, overlap, 0)
        self.has_overlap = bool(np.bincount(labels, weights).all())
        if self.has_overlap:
            self.weights = weights
        else:
            self.warnings.append(
                "No stratum has rows of every sample, so the columns' effects are not those within the strata, and "
                "have no bounds. The p-values do allow for the strata. Explain two samples at a time to get both."
            )


def comparable_weights(pool: Pool) -> Floats:
    """Give each row its weight under the pool's counts, weights and strata. Covariates are not allowed for."""
    roles = {role: own for role, own in pool.roles.items() if role != "covariates"}
    return Comparable(attrs.evolve(pool, roles=roles)).weights


def _given_weights(pool: Pool) -> Floats:
    if pool.counts is not None:
        return pool.counts.astype(float)
    if "weights" not in pool.roles:
        return np.ones(len(pool.labels))
    weights = pool.roles["weights"].values[:, 0]
    return weights * (pool.sizes / np.bincount(pool.labels, weights))[pool.labels]


def _stratum_shares(labels: Integers, strata: Integers, weights: Floats) -> Floats:
    n_samples = int(labels.max()) + 1
    totals = np.bincount(strata * n_samples + labels, weights, (int(strata.max()) + 1) * n_samples)
    totals = totals.reshape(-1, n_samples)
    return totals / np.maximum(totals.sum(axis=1, keepdims=True), 1e-300)
