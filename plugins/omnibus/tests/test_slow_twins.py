"""Each way of measuring a labelling, and the combination, against a twin that reads like its definition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from scipy.stats import norm, rankdata

from simframe.plugin import Distances, Scores
from simframe_omnibus.allocation import Allocation
from simframe_omnibus.bundles import bundled
from simframe_omnibus.combine import conclude
from simframe_omnibus.components import COMPONENTS, Term, Tier
from simframe_omnibus.feature_sums import FeatureSums
from simframe_omnibus.neighbourhoods import among_all
from simframe_omnibus.pair_sums import GraphSums, KernelSums
from simframe_omnibus.ranks import normal_scores, ranked
from simframe_omnibus.sources import Source
from simframe_omnibus.summaries import mean


@st.composite
def designs(draw):
    """Rows, with ties or without; strata; and labellings that permute the first within them."""
    sizes = draw(st.lists(st.sampled_from([2, 3, 7, 20, 90]), min_size=2, max_size=9))
    rng = np.random.default_rng(sizes)
    rows = rng.normal(size=(sum(sizes), 2)).round(draw(st.sampled_from([0, 9])))
    strata = rng.integers(draw(st.integers(1, 3)), size=len(rows))
    labels = np.tile(np.repeat(np.arange(len(sizes)), sizes)[:, None], 5)
    for stratum in set(strata):
        labels[strata == stratum, 1:] = rng.permuted(labels[strata == stratum, 1:], axis=0)
    return rows, strata, labels


def within_strata(values, strata):
    return values - np.array([values[strata == stratum].mean(axis=0) for stratum in strata])


def memberships(labels, strata):
    """For each sample that is scored, the N x B centred membership and its summed variance."""
    for sample in range(1 if labels.max() == 1 else labels.max() + 1):
        centred = within_strata((labels == sample).astype(float), strata)
        yield centred, (centred[:, 0] ** 2).sum() or np.inf


def slow_pair_scores(weights, size, labels, strata):
    n = len(weights)
    weights = weights + np.diag((2 * weights.sum(axis=1) - weights.sum() / (n - 1)) / (n - 2))
    return np.array([np.diag(c.T @ weights @ c) / (v * (size or 1)) for c, v in memberships(labels, strata)])


@given(designs())
def test_features(design):
    rows, strata, labels = design
    sums = FeatureSums(Allocation(labels[:, 0], strata), len(rows))
    sums.add([("rows", lambda: rows.T)])
    centred = within_strata(rows, strata)
    variances = (centred**2).sum(axis=0) / max(1, len(rows) - len(set(strata)))
    variances[variances < 1e-20] = np.inf
    slow = np.stack([(centred.T @ c) ** 2 / (v * variances[:, None]) for c, v in memberships(labels, strata)], axis=1)
    # A feature is held in one byte.
    assert np.sqrt(sums.squared_z(labels)["rows"]) == pytest.approx(np.sqrt(slow), abs=0.04)


@given(designs())
def test_kernels(design):
    rows, strata, labels = design
    lengths = cdist(rows, rows)
    sums = KernelSums(Allocation(labels[:, 0], strata), Distances.from_matrix(lengths), {"k": lambda d: 1 / (1 + d)})
    weights = 1 / (1 + lengths) - np.eye(len(rows))
    slow = slow_pair_scores(weights, np.sqrt((weights**2).mean()), labels, strata)
    for _ in range(2):  # the first batch also finds the row sums
        assert sums.scores(labels)["k"] == pytest.approx(slow, abs=1e-3)  # weights are held in 14 bits


@given(designs(), st.sampled_from([3, 8, 22]))
def test_graphs(design, count):
    rows, strata, labels = design
    lengths = cdist(rows, rows)
    near = among_all(Distances.from_matrix(lengths), 22)[0]
    np.fill_diagonal(lengths, np.inf)
    nearest = np.sort(lengths, axis=1)[:, : min(count + 1, len(rows) - 1)]
    directed = (nearest[:, None, :] > lengths[:, :, None]).sum(axis=2)
    slow = slow_pair_scores(directed + directed.T, 2 * np.sqrt((directed**2).mean()), labels, strata)
    assert GraphSums(Allocation(labels[:, 0], strata), near, near.edge_weights(count)).scores(labels) == pytest.approx(
        slow, abs=1e-10
    )


@pytest.mark.parametrize(("n_samples", "size"), [(2, 2), (2, 20), (3, 20), (8, 3)])
def test_bundles_are_scored_as_their_rows_are(n_samples, size):
    rng, n_items = np.random.default_rng(size), 8 * n_samples + 48 * (size < 20)
    rows = rng.normal(size=(n_items * size, 2))
    labels = rng.permuted(np.tile(np.arange(n_items)[:, None] % n_samples, 5), axis=0)
    allocation, of_rows, strata = Allocation(labels[:, 0], None), np.tile(labels, (size, 1)), np.zeros(n_items)
    in_bundle = np.tile(np.eye(n_items), (size, 1))

    bundles, single = FeatureSums(allocation, len(rows)), FeatureSums(Allocation(of_rows[:, 0], None), len(rows))
    for sums in (bundles, single):
        sums.add([("rows", lambda: rows.T)])
    kept = bundles.families["rows"][0].between_shares
    assert kept == pytest.approx((in_bundle.T @ rows / size).var(axis=0) / rows.var(axis=0), rel=0.02)
    explained = bundles.squared_z(labels)["rows"] / (n_items - 1) * kept[:, None, None]
    assert np.sqrt(explained) == pytest.approx(np.sqrt(single.squared_z(of_rows)["rows"] / (len(rows) - 1)), abs=0.005)

    near = among_all(Distances.from_matrix(cdist(rows, rows)), 8)[0]
    directed = near.graph(near.edge_weights(8)).toarray().astype(float)
    between = in_bundle.T @ (directed + directed.T) @ in_bundle * (1 - np.eye(n_items))
    slow = slow_pair_scores(between, 2 * np.linalg.norm(directed) / n_items, labels, strata)
    assert GraphSums(allocation, near, near.edge_weights(8)).scores(labels) == pytest.approx(slow, abs=1e-10)


def test_bundles_keep_to_one_sample_and_stratum_and_leave_few_rows_out():
    rng = np.random.default_rng(0)
    labels, strata = np.repeat([0, 1, 2], [30_001, 9000, 1777]), rng.integers(3, size=40_778)
    rows = bundled(labels, strata, rng).rows
    assert len(rows) > 1
    assert (labels[rows] == labels[rows[0]]).all()
    assert (strata[rows] == strata[rows[0]]).all()
    assert len(np.unique(rows)) == rows.size
    assert (np.bincount(labels[rows.ravel()]) >= 0.995 * np.bincount(labels)).all()


def test_normal_scores_by_counting_are_close_to_those_by_sorting():
    values = np.random.default_rng(0).normal(size=(3, 6000))
    values[1], values[2] = np.exp(values[1]), 100 + values[2].round()
    assert normal_scores(values) == pytest.approx(norm.ppf((rankdata(values, axis=1) - 0.5) / 6000), abs=0.35)
    assert np.abs(normal_scores(values) - norm.ppf((rankdata(values, axis=1) - 0.5) / 6000)).mean() < 0.002


@given(designs())
def test_ranks(design):
    values = design[0].T.copy()
    ranks, ties, _ = ranked(values)
    assert (ranks == 2 * rankdata(values, axis=1) - 1).all()
    assert (ties == (values[:, :, None] == values[:, None]).sum(axis=2)).all()


def slow_pvalue(score, scores):
    count, descending = len(scores), sorted(scores, reverse=True)
    tail, reached = min(round(count / 5), 50), sum(other >= score for other in scores)
    start = descending[tail]
    if score <= start:
        return reached / count
    scale = max(sum(min(top, descending[1]) - start for top in descending[:tail]) / (tail - 1), 0.4 * np.std(scores))
    return max((tail + 0.5) / count * np.exp((start - score) / scale), (reached - 1) / (3 * count))


@given(count=st.sampled_from([20, 100, 400]), digits=st.sampled_from([0, 9]), lead=st.integers(0, 4))
def test_combination(count, digits, lead):
    scores = np.random.default_rng([count, lead]).chisquare(3, size=(count, 3)).round(digits)
    scores[0, 1] += 3 * lead
    reciprocals = np.array([[1 / slow_pvalue(score, column) for score in column] for column in scores.T])
    parts = {"a": 0.5 * reciprocals[0] + 0.3 * reciprocals[1], "b": 0.2 * reciprocals[2]}
    strongest = np.maximum(*parts.values())
    outcome = conclude(Scores(scores, np.zeros(3)), ["a", "a", "b"], np.array([5, 3, 2]))
    assert outcome.null_distribution == pytest.approx(np.log(strongest), abs=1e-6)
    assert outcome.pvalue == np.mean(strongest >= strongest[0])
    assert outcome.details["components"] == {name: np.mean(strongest >= part[0]) for name, part in parts.items()}


def test_every_source_is_in_some_term_and_no_other_name_can_be():
    assert {source for terms in COMPONENTS.values() for term in terms for source in term.sources} == set(Source)
    with pytest.raises(TypeError):
        Term(Tier.LOW, mean, ("sprad",))
