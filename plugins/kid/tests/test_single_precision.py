import numpy as np
import pytest

import simframe


def test_single_precision_products_leave_the_statistic_as_it_is():
    x, y = np.abs(np.random.default_rng(0).normal(size=(2, 4000, 32))).astype(np.float32)
    quick = simframe.compare(x, y + np.float32(0.1), method="kid", null="none")
    exact = simframe.compare(x, y + np.float32(0.1), method="kid", null="permutation", n_resamples=1)
    assert quick.statistic == pytest.approx(exact.statistic, abs=1e-9)
