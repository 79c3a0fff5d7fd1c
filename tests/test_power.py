import numpy as np
import pytest
from scipy import stats

import simframe

T_TEST = {"method": "manova", "null": "asymptotic", "rng": 0}


def shifted(rng, n):
    return rng.normal(size=n), rng.normal(0.8, size=n)


def test_power_matches_the_t_test():
    measured = simframe.power(shifted, n=20, replicates=600, **T_TEST)
    exact = stats.nct(38, 0.8 * np.sqrt(10)).sf(stats.t(38).isf(0.025))
    assert measured.power == pytest.approx(exact, abs=3 * measured.standard_error)


def test_sample_size_matches_the_textbook():
    found = simframe.power(shifted, power=0.8, replicates=300, **T_TEST)
    assert (found.n, found.power >= 0.8) == (pytest.approx(26, abs=4), True)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "either n= to measure or power= to reach"),
        ({"power": 0.99, "max_n": 12, "replicates": 20}, "Raise max_n"),
        ({"n": 10, "null": "none"}, "makes no test"),
    ],
)
def test_bad_requests(keywords, message):
    with pytest.raises(simframe.InputError, match=message):
        simframe.power(shifted, **T_TEST | keywords)
