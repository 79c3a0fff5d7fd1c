"""A pool with its weights and covariates allowed for. Both the test and `explain` stand on it."""

from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np

from simframe.plugin import Floats, Integers, Pool, Table, stream
from simframe_adjusted.basis import Basis, basis_of
from simframe_adjusted.features import Column, columns_of, in_parts, modified, pairs_among, products
from simframe_adjusted.regression import CrossFit, Strata
from simframe_adjusted.signs import Contrasts, RandomSigns, Terms
from simframe_adjusted.support import Support

_FOLDS = 5
_FOLDS_OF_FEW_ROWS = 10
_FEW_ROWS = 2000
_MOST_LEVELS_FITTED = 30
_NO_SIGNAL = -10.0


class Adjustment:
    """What is left of the samples and of any feature, once the strata and covariates have explained what they can."""

    def __init__(self, pool: Pool, seed: int) -> None:
        self.pool = pool
        self.rng = stream(seed, "adjustment")
        self.weights = _scaled_weights(pool)
        units = np.arange(len(pool.labels)) if pool.units is None else pool.units
        codes, covariates = _strata_and_covariates(pool)
        self._strata = Strata(codes, self.weights)
        n_samples = len(pool.sizes)
        members = (pool.labels[:, None] == np.arange(n_samples)).astype(float)
        contrasted = members[:, 1:] if n_samples == 2 else members

        self.basis: Basis | None = None
        self._fit: CrossFit | None = None
        if covariates is None:
            membership = self._strata.centred(contrasted)
        else:
            from simframe_adjusted.membership import unexplained_membership  # scikit-learn is slow to load

            basis = basis_of(covariates, self.weights, self.rng)
            self._fit = CrossFit(basis.functions, self._strata, _folds(units, self.rng))
            self.basis = attrs.evolve(basis, functions=np.empty((0, 0)))
            n_items = int(units.max()) + 1
            membership = unexplained_membership(contrasted, self.basis, self._fit, self._strata, n_items, self.rng)
        of_all = np.hstack([-membership, membership]) if n_samples == 2 else membership
        self.chances = members - of_all
        """N x k: the chance that a row with these covariates is in each sample."""
        self.support = Support.of(pool, self.weights, of_all, units)
        self.support.check()
        self.contrasts = Contrasts(membership, self.weights, units, codes, self.rng)
        self.signs = RandomSigns(pool.sizes, self.contrasts.n_groups, seed)

    def residuals(self, values: Floats) -> Floats:
        """Take from N x F values what the strata and covariates explain."""
        if self._fit is None:
            return self._strata.centred(values)
        sizes = np.maximum(np.abs(values).max(axis=0), np.finfo(np.float32).tiny)
        return self._fit.residuals(values / sizes) * sizes

    def terms(self, features: Floats) -> Terms:
        """Make the terms of N x F features."""
        return self.contrasts.terms(self.residuals(features))

    def modified_terms(self, features: Floats) -> Terms | None:
        """Make the terms that show a difference whose sign depends on the covariates."""
        if self.basis is None or not self.basis.modifiers.shape[1] or not features.shape[1]:
            return None
        return Terms.joined(list(map(self.contrasts.terms, modified(self.residuals(features), self.basis.modifiers))))

    @cached_property
    def columns(self) -> list[Column]:
        """The features of each compared column."""
        is_adjusted = self._fit is not None or self._strata.codes.any()
        return columns_of(self.pool.table, self.weights, self.residuals if is_adjusted else None)

    def score_features(self, features: Floats, n_resamples: int) -> Floats:
        """Give the (B + 1, F) scores of N x F features, the observed ones first."""
        return self.terms(features).squares(self.signs.draw(0, n_resamples + 1).labels)

    def score_columns(self, n_resamples: int) -> tuple[Floats, list[str]]:
        """Give (B + 1, p) scores, the observed ones first, and what differs most in each column."""
        flips = self.signs.draw(0, n_resamples + 1).labels
        named = [(place, change, own) for place, one in enumerate(self.columns) for change, own in one.aspects.items()]
        named = [(place, change, own) for place, change, own in named if own.shape[1]]
        found: list[dict[str, Floats]] = [{"none": np.full(len(flips), _NO_SIGNAL)} for _ in self.columns]
        squares = self._squares([own for _, _, own in named], flips)
        for (place, change, _), own in zip(named, squares, strict=True):
            found[place][change] = _on_normal_scale(own)
        for place, column in enumerate(self.columns):
            if terms := self.modified_terms(column.factors):
                found[place]["dependence on the covariates"] = _on_normal_scale(terms.squares(flips))
        scores = np.column_stack([np.max(list(own.values()), axis=0) for own in found])
        return scores, [max(own, key=lambda change: own[change][0]) for own in found]

    def score_pairs(self, columns: Sequence[int], n_resamples: int) -> tuple[Floats, list[tuple[int, int]], Floats]:
        """Give (B + 1, P) scores of pairs of these columns, the pairs, and the size of each one's change."""
        flips = self.signs.draw(0, n_resamples + 1).labels
        pairs = pairs_among(self.columns, columns)
        if not pairs:
            return np.empty((len(flips), 0)), [], np.empty(0)
        factors = [(self.columns[first].factors, self.columns[second].factors) for first, second in pairs]
        terms = Terms.joined(list(map(self.terms, in_parts(products(*both) for both in factors))))
        starts = np.cumsum([0, *(first.shape[1] * second.shape[1] for first, second in factors)])[:-1]
        effects = np.maximum.reduceat(np.abs(terms.effects).max(axis=0), starts)
        return np.maximum.reduceat(terms.squares(flips), starts, axis=1), pairs, effects

    def _squares(self, features: list[Floats], flips: Integers) -> list[Floats]:
        if not features:
            return []
        squares = np.hstack([self.terms(part).squares(flips) for part in in_parts(iter(features))])
        return np.split(squares, np.cumsum([own.shape[1] for own in features])[:-1], axis=1)


def _on_normal_scale(squares: Floats) -> Floats:
    """Combine (B + 1, F) squares. The cube root of their sum is nearly normal, and all B + 1 give its scale."""
    roots = np.cbrt(squares.sum(axis=1))
    deviation = roots.std()
    return (roots - roots.mean()) / deviation if deviation > 1e-9 else np.full(len(roots), _NO_SIGNAL)


def _scaled_weights(pool: Pool) -> Floats:
    """Scale each sample's weights to add up to its effective size, so that only their ratios within it matter."""
    if "weights" not in pool.roles:
        return np.ones(len(pool.labels))
    weights = pool.roles["weights"].values[:, 0]
    largest = np.maximum.reduceat(weights, np.cumsum(pool.sizes) - pool.sizes)
    weights = weights / np.where(largest > 0, largest, 1)[pool.labels]
    factors = np.bincount(pool.labels, weights) / np.maximum(np.bincount(pool.labels, weights**2), 1)
    return weights * factors[pool.labels]


def _strata_and_covariates(pool: Pool) -> tuple[Integers, Table | None]:
    """A nominal covariate with many levels joins the strata, and one that never varies is dropped."""
    codes = np.zeros(len(pool.labels), np.intp) if pool.strata is None else pool.strata
    covariates = pool.covariates
    if covariates is None:
        return codes, None
    n_levels = np.array(list(map(len, covariates.levels))) * (np.array(covariates.kinds) == "nominal")
    is_kept = np.ptp(covariates.values, axis=0) > 0
    if pool.strata is None and n_levels.max() > _MOST_LEVELS_FITTED:
        codes = np.unique(covariates.values[:, n_levels.argmax()], return_inverse=True)[1]
        is_kept[n_levels.argmax()] = False
    return codes, covariates.select(np.flatnonzero(is_kept)) if is_kept.any() else None


def _folds(units: Integers, rng: np.random.Generator) -> Integers:
    n_folds = _FOLDS if len(units) > _FEW_ROWS else _FOLDS_OF_FEW_ROWS
    return rng.permutation(int(units.max()) + 1)[units] % n_folds
