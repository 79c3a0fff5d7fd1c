"""Which words and phrases of a text became more or less common."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from simframe.plugin import Floats, Labellings, Pool
from simframe_explain.comparable import Comparable
from simframe_explain.features import movers, permuted_scores
from simframe_explain.testing import Testing

_MOST_LISTED = 12
_MOST_ADJUSTED_VALUES = 20_000_000
_SAME_ROWS = 0.8


class _Term(NamedTuple):
    words: set[str]
    rows: set[int]

    def repeats(self, earlier: "_Term") -> bool:
        """Whether this only adds a word to the earlier one, and tells of the same rows."""
        return self.words > earlier.words and len(self.rows & earlier.rows) >= _SAME_ROWS * len(self.rows)


def changed_terms(
    pool: Pool, words: Sequence[str], holds: Any, testing: Testing, comparable: Comparable
) -> tuple[list[dict[str, Any]], Floats, float]:
    """From the sparse N x T matrix of which row holds which term, commonest first, find those that changed.

    Give their records; for each row 1, -1 or 0 if it holds a term that rose, one that fell or none; and the least
    adjusted p-value.
    """
    marks = np.zeros(len(pool.labels))
    if not len(words):
        return [], marks, 1.0
    if comparable.model:
        holds = holds[:, : max(50, _MOST_ADJUSTED_VALUES // len(pool.labels))]
        scores = comparable.model.score_features(holds.toarray().astype(np.float32), testing.n_resamples)
    else:
        scores = _permuted(pool, holds, testing)
    pvalues = testing.pvalues(scores)
    members = (pool.labels == np.arange(len(pool.sizes))[:, None]) * comparable.weights
    shares = (members / members.sum(axis=1, keepdims=True)) @ holds
    by_term = holds.tocsc()

    records: list[dict[str, Any]] = []
    listed: list[_Term] = []
    for place in np.argsort(-scores[0].round(9), kind="stable").tolist():
        if pvalues[place] > testing.level or len(records) == _MOST_LISTED:
            break
        term = _Term(set(words[place].split()), set(by_term[:, [place]].indices.tolist()))
        if not any(map(term.repeats, listed)):
            listed.append(term)
            named_shares = dict(zip(pool.sample_names, shares[:, place].tolist(), strict=True))
            records.append({"term": words[place], "shares": named_shares, "pvalue": float(pvalues[place])})
            marks[list(term.rows)] += np.sign(shares[-1, place] - shares[0, place])
    return records, np.sign(marks), float(pvalues.min())


def _permuted(pool: Pool, holds: Any, testing: Testing) -> Floats:
    """Score each term by Pearson's statistic within the permutation's groups, on rows or on the means of blocks."""
    from scipy import sparse

    labels, groups = movers(pool)
    if pool.blocks is not None:
        holds = sparse.diags_array(1 / pool.blocks.sizes) @ pool.blocks.totals(holds)
    groups = np.zeros(len(labels), np.intp) if groups is None else groups
    n_samples = len(pool.sizes)
    of_groups = sparse.csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))))
    sizes = np.maximum(np.bincount(groups), 1)
    totals = of_groups @ holds
    chances = (of_groups @ (labels[:, None] == np.arange(n_samples))) / sizes[:, None]
    expected = chances.T @ totals
    spreads = of_groups @ holds.power(2) - sparse.diags_array(1 / sizes) @ totals.power(2)
    variances = (chances * (1 - chances)).T @ spreads
    by_term = holds.T.tocsr()

    def measure(labellings: Labellings) -> Floats:
        scores = np.zeros((len(labellings), holds.shape[1]))
        for sample in range(1 if n_samples == 2 else n_samples):
            sums = (by_term @ labellings.counts(sample).T).T
            scores += (sums - expected[sample]) ** 2 / np.maximum(variances[sample], 1e-6)
        return scores.round(9)

    return permuted_scores(pool, measure, testing.seed, testing.n_resamples, holds.shape[1])
