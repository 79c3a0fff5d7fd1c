import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from simframe.plugin import euclidean_distances
from simframe_balls import closed_balls


@given(n_rows=st.sampled_from([1, 2, 7, 30, 800]), columns=st.integers(1, 3), digits=st.integers(0, 1))
def test_each_ball_holds_the_rows_that_are_no_farther(n_rows, columns, digits):
    distances = euclidean_distances(np.random.default_rng(n_rows).normal(size=(n_rows, columns)).round(digits))
    order, ends = closed_balls(distances)
    for centre in {0, n_rows // 2, n_rows - 1}:
        row = distances.block(np.array([centre]))[0]
        assert sorted(order[centre]) == list(range(n_rows))
        assert (np.diff(row[order[centre]]) >= 0).all()
        assert (ends[centre] == (row <= row[order[centre], None]).sum(axis=1)).all()
