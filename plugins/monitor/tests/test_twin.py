"""The fast counts and bands against slow ones that read like their definitions."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from scipy.stats import f_oneway

from simframe_monitor.bands import fit_bands, quantile
from simframe_monitor.gauges.base import Profiles


def test_counts(baseline, today):
    today.loc[:9, "price"] = np.nan
    today.loc[10:30, "price"] = 20
    today.loc[:4, "shop"] = "moon"
    gauges = baseline.to_dict()["gauges"]

    def bin_of(column, value):
        gauge = next(one for one in gauges if one.get("column") == column and one["type"] != "blanks")
        if gauge["type"] == "categories":
            return gauge["common"].index(value) if value in gauge["common"] else len(gauge["common"]) + 1
        sides = [np.nextafter(gauge["low"], -np.inf), *gauge["edges"]]
        return next(n for n, (low, high) in enumerate(pairwise([-np.inf, *sides, np.inf])) if low < value <= high)

    expected = []
    for gauge in gauges:
        if gauge["type"] == "rows":
            expected.append(len(today))
        elif gauge["type"] == "blanks":
            expected += [today[gauge["column"]].isna().sum(), today[gauge["column"]].count()]
        elif gauge["type"] == "pair":
            first, second = gauge["first"], gauge["second"]
            rows = today[[first, second]].dropna().to_numpy()
            marks = Counter(gauge["rare"][bin_of(first, x)][bin_of(second, y)] for x, y in rows)
            expected += [marks["0"], marks["1"]]
        else:
            values = today[gauge["column"]].dropna()
            bins = Counter(bin_of(gauge["column"], value) for value in values)
            expected += [bins[n] for n in range(2 + len(gauge.get("edges", gauge.get("common"))))]
            if gauge["type"] == "numbers":
                expected.append(values.value_counts().max() - 1)
                expected += [sum(abs(x / step - round(x / step)) < 1e-3 for x in values) for step in gauge["steps"]]
    assert baseline.watch(today)[0].counts == tuple(expected)


def test_a_band_is_the_mean_and_variance_without_the_worst_window():
    values = np.random.default_rng(0).normal(size=(41, 3))
    values[40] = 50
    values[:40] -= values[:40].reshape(4, 10, 3).mean(axis=1).repeat(10, axis=0) - 7  # nothing drifts
    bands = fit_bands(Profiles(values, np.full(values.shape, 0.1)), np.zeros(41, int), 1, np.zeros(3))
    assert bands.centres[0] == pytest.approx([7, 7, 7])
    assert bands.variance == pytest.approx(values[:40].var(axis=0, ddof=1) - 0.1)


def test_a_phase_is_trusted_as_far_as_an_analysis_of_variance_allows():
    values = np.array([1.0, 4.0, 2.0, 6.0, 3.5, 5.0])
    groups = values[::2], values[1::2]
    ratio = f_oneway(*groups).statistic
    trust = (ratio - 1) / (ratio + 1)
    bands = fit_bands(Profiles(values[:, None], np.ones((6, 1))), np.arange(6) % 2, 2, np.zeros(1))
    assert bands.centres[:, 0] == pytest.approx(
        [values.mean() + trust * (own.mean() - values.mean()) for own in groups]
    )


def test_quantiles_agree_with_numpy():
    values = np.random.default_rng(0).normal(size=(30, 8))
    values[values > 1] = np.nan
    assert quantile(values, 0.85).tolist() == np.nanquantile(values, 0.85, axis=0, method="nearest").tolist()
