"""The learners that a witness is chosen from. Each gives the log odds of the second sample, were both equally large."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from scipy.special import log_expit
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from simframe.plugin import Floats
from simframe_total_variation.bins import Bins, Codes
from simframe_total_variation.rows import Rows
from simframe_total_variation.terms import Terms

Model = Callable[[Codes], Floats]
_ROUNDS = (6, 24, 80)
_CALM_SHARES = (0.0, 0.7, 0.85, 0.95)
_MOST_TREE_COLUMNS = 60
_MOST_PAIRED = 40
_MOST_CHOSEN = 40


@dataclass(frozen=True, eq=False)
class Training:
    """Rows to learn from."""

    codes: Codes
    rows: Rows
    bins: Bins
    terms: Terms

    def log_likelihood(self, log_odds: Floats) -> float:
        return float(self.rows.balance @ log_expit(np.where(self.rows.labels, log_odds, -log_odds)))

    @cached_property
    def features(self) -> Any:
        return self.terms.of(self.codes)

    @cached_property
    def contrast(self) -> Any:
        """Its product with a term of variance 1 is the z score of that term's gap."""
        signed = np.where(self.rows.labels, 1, -1) / self.rows.sizes[self.rows.labels]
        return (signed / np.linalg.norm(signed)).astype(np.float32)

    @cached_property
    def evidence(self) -> Floats:
        return np.abs(self.contrast @ self.features)


def all_terms(training: Training) -> Model:
    """Ridge regression on the plain terms, for a shift that is spread over many columns."""
    plain = np.flatnonzero(training.terms.is_plain)
    # The prior variance of a coefficient is what the z scores have beyond chance.
    excess = max(float(np.mean(training.evidence[plain] ** 2)) - 1, 0.1)
    model = _regression(training.features[:, plain], training.rows, 4 * excess / training.rows.balance.sum())
    return lambda codes: model(training.terms.of(codes, plain))


def few_terms(training: Training) -> Model:
    """Regression on the terms and products that stand out, for a change in a few means, spreads or correlations."""
    terms, evidence = training.terms, training.evidence
    plain = np.flatnonzero(terms.is_plain)
    paired = plain[np.argsort(-evidence[plain], kind="stable")[:_MOST_PAIRED]]
    factors = training.features[:, paired]
    weighted = factors * training.contrast[:, None]
    products = np.abs(weighted.T @ factors) / np.sqrt((weighted**2).T @ factors**2 + 0.1)
    first, second = np.nonzero(terms.columns[paired, None] < terms.columns[paired])
    pairs = _outstanding(products[first, second], 0)
    first, second = paired[first[pairs]], paired[second[pairs]]
    # A correlation's log odds hold the squares of both columns, though neither column has changed.
    partners = np.flatnonzero(np.isin(terms.columns, terms.columns[[*first, *second]]) & terms.is_graded)
    single = np.union1d(_outstanding(evidence, 0 if len(pairs) else 1), partners)

    def features(codes: Codes) -> Any:
        return np.hstack([terms.of(codes, single), terms.of(codes, first) * terms.of(codes, second)])

    model = _regression(features(training.codes), training.rows, 1.0)
    return lambda codes: model(features(codes))


def _outstanding(evidence: Floats, at_least: int) -> Any:
    count = np.count_nonzero(evidence > np.sqrt(2 * np.log(2 * len(evidence) + 2)))
    return np.argsort(-evidence, kind="stable")[: np.clip(count, at_least, _MOST_CHOSEN)]


def _regression(features: Any, rows: Rows, prior_variance: float) -> Callable[[Any], Floats]:
    # Any rule gives a valid bound, so a loose fit costs only power.
    model = LogisticRegression(tol=3e-4, max_iter=1000)
    # Heavier rows are a weaker penalty. The keyword for the penalty differs between releases of scikit-learn.
    model.fit(features.astype(float), rows.labels, sample_weight=prior_variance * rows.balance)
    return lambda new: (new @ model.coef_[0] + model.intercept_[0]).astype(float)


class Boosting:
    """Boosted trees, for everything else."""

    def __init__(self, training: Training, seed: int) -> None:
        self._seed = seed
        strongest = np.zeros(len(training.bins.nominal))
        np.maximum.at(strongest, training.terms.columns, training.evidence)
        self._columns = np.sort(np.argsort(-strongest, kind="stable")[:_MOST_TREE_COLUMNS])
        self._nominal = training.bins.nominal[self._columns]
        self._rounds, self._calm = _ROUNDS[0], 0.0

    def tune(self, training: Training, checking: Training) -> Floats:
        """Grow while the checking rows gain, and return their log odds at the best round."""
        model, points, checked = self._model(training), self._points(training.codes), self._points(checking.codes)
        for rounds in _ROUNDS:
            model.set_params(max_iter=rounds).fit(points, training.rows.labels, sample_weight=training.rows.balance)
            stages = [np.ravel(stage) for stage in model.staged_decision_function(checked)]
            self._rounds = int(np.argmax([checking.log_likelihood(stage) for stage in stages])) + 1
            if self._rounds < 0.8 * rounds:
                break
        guess = stages[self._rounds - 1]
        fitted = next(islice(model.staged_decision_function(points), self._rounds - 1, None)).ravel()
        rivals = {share: _calming(fitted, training.rows, share)(guess) for share in _CALM_SHARES}
        self._calm = max(rivals, key=lambda share: checking.log_likelihood(rivals[share]))
        return rivals[self._calm]

    def __call__(self, training: Training) -> Model:
        model = self._model(training).set_params(max_iter=self._rounds)
        points = self._points(training.codes)
        model.fit(points, training.rows.labels, sample_weight=training.rows.balance)
        calm = _calming(model.decision_function(points), training.rows, self._calm)
        return lambda codes: calm(model.decision_function(self._points(codes)))

    def _model(self, training: Training) -> Any:
        return HistGradientBoostingClassifier(
            learning_rate=0.4,
            max_leaf_nodes=int(np.clip(np.sqrt(training.rows.balance.sum()) / 8, 5, 31)),
            min_samples_leaf=10,
            l2_regularization=3.0,
            categorical_features=self._nominal if self._nominal.any() else None,
            early_stopping=False,
            warm_start=True,
            random_state=self._seed,
        )

    def _points(self, codes: Codes) -> Floats:
        """A missing number lies beyond the largest, where one split can set it apart."""
        return codes[:, self._columns].astype(float)


def _calming(fitted: Floats, rows: Rows, share: float) -> Callable[[Floats], Floats]:
    """Give one value to this share of the rows, those nearest to even odds.

    Where only a few rows differ, the trees split the others at random, which adds nothing to the gap but noise.
    """
    if not share:
        return lambda log_odds: log_odds
    limit = np.quantile(np.abs(fitted), share)
    first, second = np.bincount(rows.labels, rows.balance * (np.abs(fitted) <= limit)) + 1
    return lambda log_odds: np.where(np.abs(log_odds) <= limit, np.log(second / first), log_odds)
