from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from simframe._engine import tiles
from simframe._engine.schemes import Bootstrap, Layout
from simframe._engine.schemes import permutations as scheme_of
from simframe.plugin import Moments, Weights

SIZES = st.lists(st.integers(1, 12), min_size=2, max_size=4).map(tuple)


def all_forms(n_rows, seed):
    features = np.random.default_rng(seed).normal(size=(n_rows, 3)) * (np.arange(n_rows) % 3 > 0)[:, None]
    matrix = features @ features.T
    tiled = Weights.tiled(n_rows, lambda rows, columns: matrix[rows, columns])
    return matrix, [Weights.dense(matrix), Weights.sparse(sparse.coo_array(matrix)), tiled, Weights.gram(features)]


@given(sizes=SIZES, scheme=st.sampled_from(["permutations", "bootstraps"]), side=st.integers(1, 20))
def test_every_form_gives_the_sums_of_the_definition(sizes, scheme, side):
    matrix, forms = all_forms(sum(sizes), side)
    labellings = {"permutations": scheme_of, "bootstraps": Bootstrap}[scheme](Layout(sizes, seed=0)).draw(0, 5)
    members = [np.split(rows, np.cumsum(sizes)[:-1]) for rows in labellings.rows]
    totals = [[[matrix[np.ix_(a, b)].sum() for b in samples] for a in samples] for samples in members]
    traces = [[matrix[a, a].sum() for a in samples] for samples in members]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tiles, "_SIDE", side)
        for weights in forms:
            sums = weights.block_sums(labellings)
            assert sums.totals == pytest.approx(np.array(totals), abs=1e-9)
            assert sums.traces == pytest.approx(np.array(traces), abs=1e-9)


@pytest.mark.parametrize("sizes", [(3, 2, 3), (2, 2, 2, 3), (2, 7), (1, 4), (1, 2)])
def test_moments_are_those_of_all_labellings(sizes):
    matrix, forms = all_forms(sum(sizes), 0)
    design = scheme_of(Layout(sizes, seed=0))
    labellings = design.listed(0, design.count(10**4))
    counts = Weights.dense(matrix - np.diag(np.diag(matrix))).block_sums(labellings).edge_counts()
    cells = list(combinations_with_replacement(range(len(sizes)), 2))
    covariance = np.cov([counts[:, a, b] for a, b in cells], bias=True)
    for weights in forms:
        moments = weights.moments(sizes)
        assert moments.mean == pytest.approx(counts.mean(axis=0), abs=1e-10)
        assert moments.covariance(cells) == pytest.approx(covariance, abs=1e-10)
        form = moments.quadratic(cells)
        assert form(counts).mean() == pytest.approx(form.df)
        assert form.df == np.linalg.matrix_rank(covariance, tol=1e-9)


@pytest.mark.parametrize(("first", "n_rows"), list(product([2, 10**5], [10**6, 10**8])))
def test_variance_of_a_path_does_not_cancel_at_large_sizes(first, n_rows):
    second = n_rows - first
    path = Moments.from_sums(
        (first, second), total=2 * (n_rows - 1), squares=2 * (n_rows - 1), degree_spread=2 - 4 / n_rows
    )
    runs = 2 * first * second * (2 * first * second - n_rows) / (n_rows**2 * (n_rows - 1))
    assert path.linear({(0, 1): 1}).variance == pytest.approx(runs, rel=1e-6)


def test_regular_graph_loses_a_degree_of_freedom():
    matching = Moments.from_sums((8, 12), total=20, squares=20, degree_spread=0)
    assert matching.quadratic([(0, 0), (1, 1)]).df == 1
    assert matching.linear({(0, 0): 1, (1, 1): -1}).variance == 0
