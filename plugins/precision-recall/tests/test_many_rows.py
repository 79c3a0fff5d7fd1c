import numpy as np
import pytest

import simframe


@pytest.mark.parametrize("form", ["distinct", "some copies", "mostly copies"])
def test_many_wide_rows_give_the_measures_of_all_exact_distances(form):
    """Whole numbers make the products exact, and tie many distances."""
    x, y = np.random.default_rng(0).integers(0, 9, (2, 2100, 128)).astype(float)
    n_copied = {"distinct": 0, "some copies": 40, "mostly copies": 1800}[form]
    x[:n_copied] = x[0]

    def squares(first, second):
        return (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T

    of_x, of_y = (np.partition(squares(own, own), 3, axis=1)[:, 3] for own in (x, y))
    between = squares(x, y)
    details = simframe.compare(x, y, method="precision-recall", k=3, null="none").details
    assert details["precision"] == (between < of_x[:, None]).any(axis=0).mean()
    assert details["recall"] == (between < of_y).any(axis=1).mean()
    assert details["coverage"] == (between < of_x[:, None]).any(axis=1).mean()
