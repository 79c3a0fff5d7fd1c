import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import log_ndtr
from scipy.stats import chi2, false_discovery_control, rankdata
from sklearn.cluster import AgglomerativeClustering, KMeans

import simframe
from simframe.testing import conformance
from simframe_lp_graph import clustering, spectrum
from simframe_lp_graph.association import log_chi_square_tail

test_conformance = conformance("lp-graph")


def test_reference_case(case, check_case):
    check_case(case)


def run(*samples, **options):
    return simframe.compare(*samples, **{"method": "lp-graph", "rng": 0, **options})


def normal(*sizes, columns=4, shift=0.0):
    rng = np.random.default_rng([*sizes, columns])
    return [rng.normal(size=(size, columns)) + shift * number for number, size in enumerate(sizes)]


def slow_graph(rows, order):
    scores = np.zeros(rows.shape)
    for column, values in enumerate(rows.T):
        if len(set(values)) > order:
            u = (rankdata(values) - 0.5) / len(rows)
            scores[:, column] = np.linalg.qr(np.vander(u - 0.5, order + 1, increasing=True))[0][:, order]
    scores[abs(scores) < 1e-10] = 0
    unit = np.array([row / (np.linalg.norm(row) or 1) for row in scores])
    return (0.5 + unit @ unit.T) ** 2 * (1 - np.eye(len(rows)))


def slow_association(graph, labels):
    k, roots = labels.max() + 1, np.sqrt(graph.sum(axis=1))
    points = np.linalg.eigh(graph / np.outer(roots, roots))[1][:, -k:-1] / roots[:, None]
    if k == 2:
        values = points[:, 0]
        cuts = (values > cut for cut in np.unique(values)[:-1])
        clusters = min(cuts, key=lambda above: sum(side.sum() * values[side].var() for side in (above, ~above)))
    else:
        ward = AgglomerativeClustering(k).fit_predict(points)
        centres = np.array([points[ward == cluster].mean(axis=0) for cluster in range(k)])
        clusters = KMeans(k, init=centres, tol=0).fit_predict(points)
    table = np.array([np.bincount(labels[clusters == cluster], minlength=k) for cluster in set(clusters)])
    return (table**2 / np.outer(table.sum(axis=1), table.sum(axis=0))).sum() - 1


def slow_statistic(samples, combine, level):
    rows, labels = np.vstack(samples), np.repeat(range(len(samples)), list(map(len, samples)))

    def pvalue(association):
        return chi2.sf(len(rows) * association, (len(samples) - 1) ** 2)

    even = rows
    if pvalue(slow_association(slow_graph(rows, 1), labels)) < level:
        even = np.vstack([sample - np.median(sample, axis=0) for sample in samples])
    graphs = np.array([slow_graph(rows if order % 2 else even, order) for order in (1, 2, 3, 4)])
    associations = np.array([slow_association(graph, labels) for graph in graphs])
    if combine != "kernel":
        return associations.sum() if combine == "sum" else -2 * np.log(pvalue(associations)).sum()
    selected = false_discovery_control(pvalue(associations)) <= level
    return slow_association(graphs[selected].sum(axis=0), labels) if selected.any() else 0


@given(
    sizes=st.lists(st.integers(7, 16), min_size=2, max_size=4),
    combine=st.sampled_from(["kernel", "sum", "fisher"]),
    level=st.sampled_from([0.05, 0.7]),
    shift=st.sampled_from([0, 1.5]),
    steps=st.sampled_from([2, 2**20]),
)
def test_agrees_with_slow_twin(sizes, combine, level, shift, steps):
    samples = [np.round(sample * steps) for sample in normal(*sizes, shift=shift)]
    result = run(*samples, combine=combine, selection_level=level, null="none")
    assert result.statistic == pytest.approx(slow_statistic(samples, combine, level), abs=1e-6)


@pytest.mark.parametrize("combine", ["kernel", "sum"])
def test_enumerated_null_is_the_slow_twin_on_every_split(combine):
    (pooled,) = normal(8, columns=9)
    splits = [(pooled[list(rows)], np.delete(pooled, rows, axis=0)) for rows in combinations(range(8), 3)]
    result = run(*splits[0], combine=combine, selection_level=0.4)
    expected = sorted(slow_statistic(split, combine, 0.4) for split in splits)
    assert np.sort(result.null_distribution) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("sizes", "columns", "steps"), [((150, 170), 30, 1e6), ((99, 110, 120), 3, 1), ((150, 170), 2, 1)]
)
def test_lanczos_finds_the_dense_solvers_clusters(sizes, columns, steps, monkeypatch):
    samples = [np.round(sample * steps) for sample in normal(*sizes, columns=columns, shift=0.4)]
    with monkeypatch.context() as patch:
        patch.delattr(spectrum, "_dense")
        quick = run(*samples, null="none").details["components"]
    monkeypatch.setattr(spectrum, "_ROWS_FOR_LANCZOS", 10**6)
    for found, expected in zip(quick, run(*samples, null="none").details["components"], strict=True):
        assert found == pytest.approx(expected)


@pytest.mark.parametrize("null", ["permutation", "asymptotic"])
def test_level_with_fewer_distinct_rows_than_samples(null):
    def pvalue(seed):
        samples = np.random.default_rng(seed).integers(2, size=(4, 12))
        return run(*samples, null=null, rng=seed, n_resamples=19 if null == "permutation" else None).pvalue

    assert sum(pvalue(seed) <= 0.05 for seed in range(100)) <= 11


def test_centring_keeps_a_shift_from_posing_as_scale():
    samples = normal(30, 30, 30, columns=20, shift=1.5)
    centred, raw = (run(*samples, components=[2], center=center, null="asymptotic") for center in (True, False))
    assert (centred.details["centered"], centred.details["selected"], centred.statistic) == (True, [], 0)
    assert (raw.details["centered"], raw.details["selected"]) == (False, [2])


def test_centring_that_leaves_no_scores():
    result = run([1] * 9, [2] * 9, [3] * 9, null="asymptotic")
    assert result.details["components"][1]["association"] == 0


def test_orders_end_with_the_distinct_values():
    assert len(run(*normal(15, 16), max_order=10**6, null="none").details["components"]) == 30


def test_a_graph_that_falls_apart_splits_into_its_parts():
    # In one column the cosines are 1 or -1, so this offset removes every edge across the median.
    assert run(range(10), range(50, 60), kernel_offset=1, max_order=1, null="none").statistic == 1


@pytest.mark.parametrize("method", ["kmeans", "gaussian_mixture"])
def test_clusters_come_in_pooled_order(method):
    samples = [x + 50 * (np.arange(21) % 3 == number) for number, x in enumerate(normal(10, 12, 14, columns=21))]
    details = run(*samples, clustering=method, null="none").details
    assert np.flatnonzero(np.diff(details["clusters"])).tolist() == [9, 21]
    assert sorted(max(row.values()) for row in details["cluster_table"].values()) == [10, 12, 14]


def test_fisher_survives_underflow():
    values = np.array([10.0, 5000.0])
    assert log_chi_square_tail(values, 1) == pytest.approx(math.log(2) + log_ndtr(-np.sqrt(values)))
    assert log_chi_square_tail(values, 4) == pytest.approx(np.log1p(values / 2) - values / 2)


def test_a_mixture_that_stops_short_raises(monkeypatch):
    monkeypatch.setattr(clustering, "_MOST_ROUNDS", 1)
    with pytest.raises(simframe.SimframeError, match="did not converge"):
        run(*normal(20, 20), clustering="gaussian_mixture")


def test_orders_without_scores_are_dropped():
    with pytest.warns(simframe.SimframeWarning, match="orders above 1"):
        result = run([0, 1] * 5, [1, 1, 0] * 4, components=[1, 3])
    assert [row["order"] for row in result.details["components"]] == [1]
    with pytest.raises(ValueError, match="more distinct values"):
        run(np.ones(6), np.ones(6))


@pytest.mark.parametrize("components", [[], [0], [1, 1], [1.5], [[1]]])
def test_bad_components(components):
    with pytest.raises(ValueError, match="distinct whole numbers"):
        run(*normal(9, 9), components=components)


def test_components_and_max_order_exclude_each_other():
    with pytest.raises(ValueError, match="only one"):
        run(*normal(9, 9), components=[1], max_order=2)
