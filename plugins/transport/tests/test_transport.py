import math
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.spatial.distance import cdist
from scipy.special import logsumexp

import simframe
from simframe_transport import sinkhorn, transport_cost


def random_costs(n_rows, n_columns, digits=9):
    rng = np.random.default_rng([n_rows, n_columns])
    return cdist(rng.normal(size=(n_rows, 2)).round(digits), rng.normal(size=(n_columns, 2)).round(digits))


def gaps(first, second):
    return np.abs(np.subtract.outer(first, second)).astype(float)


def linear_programme(costs):
    n, m = costs.shape
    sums = np.vstack([np.kron(np.eye(n), np.ones(m)), np.kron(np.ones(n), np.eye(m))])
    return linprog(costs.ravel(), A_eq=sums, b_eq=[1 / n] * n + [1 / m] * m).fun


@given(n=st.integers(1, 8), m=st.integers(1, 8), digits=st.integers(0, 2), order=st.sampled_from([1, 1.5, 2]))
def test_exact_cost_solves_the_linear_programme(n, m, digits, order):
    costs = random_costs(n, m, digits)
    assert transport_cost(costs, order) ** order == pytest.approx(linear_programme(costs**order), rel=1e-9)


@pytest.mark.filterwarnings("ignore:numItermax")
def test_iteration_cap_raises():
    costs = random_costs(50, 50)
    with pytest.raises(simframe.ComputationError, match="did not converge within 20 steps"):
        transport_cost(costs, max_steps=20)
    assert transport_cost(costs, max_steps=10**5) == pytest.approx(transport_cost(costs), rel=1e-12)


@pytest.mark.parametrize("shape", [(30, 30), (30, 41)])
@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1e9, 1e200])
def test_solver_tolerances_do_not_depend_on_the_unit(shape, unit):
    costs = random_costs(*shape)
    assert transport_cost(costs * unit, 2) / unit == pytest.approx(transport_cost(costs, 2), rel=1e-12)


def test_far_clusters_do_not_drown_the_near_moves():
    near = random_costs(12, 17)
    far = np.full_like(near, 1e9)
    both = np.block([[near, far], [far, near]])
    assert transport_cost(both, 2) == pytest.approx(transport_cost(near, 2), rel=1e-12)


def test_high_order_does_not_underflow():
    assert transport_cost(gaps([0, 10, 1000], [1001, 11, 1]), 500) == pytest.approx(1)


def test_weights_that_do_not_add_up_in_floating_point():
    assert transport_cost(gaps(np.zeros(10), np.ones(3)).astype(np.float32)) == pytest.approx(1, rel=1e-15)


def test_matching_is_not_greedy():
    assert 2 * transport_cost(gaps([0, 2.1], [2, 4.1])) == pytest.approx(4)


def slow_sinkhorn(costs, strength):
    n, m = costs.shape
    rows = np.zeros(n)
    for _ in range(5000):
        columns = math.log(n) - logsumexp(rows[:, None] - costs / strength, axis=0)
        plan = np.exp(rows[:, None] + columns - costs / strength) / (n * m)
        if np.abs(plan.sum(axis=1) - 1 / n).sum() < 1e-12:
            cost = (plan * costs).sum()
            return cost, cost + strength * (plan * np.log(plan * n * m)).sum()
        rows = math.log(m) - logsumexp(columns - costs / strength, axis=1)
    raise AssertionError("The twin did not converge.")


@given(n=st.integers(1, 8), m=st.integers(1, 8), strength=st.sampled_from([0.3, 2]))
def test_sinkhorn_agrees_with_slow_twin(n, m, strength):
    costs = random_costs(n, m)
    assert sinkhorn(costs, strength) == pytest.approx(slow_sinkhorn(costs, strength), rel=1e-7)


def test_sinkhorn_does_not_underflow():
    assert sinkhorn(gaps([0, 1], [100, 101]), 0.01).cost == pytest.approx(100)


def test_entropic_cost_of_a_copy_is_positive():
    assert sinkhorn(gaps([0, 1], [0, 1]), 1).cost == pytest.approx(1 / (1 + math.e))


@pytest.mark.parametrize("shape", [(20, 20), (25, 18)])
@pytest.mark.parametrize("strength", [0.05, 0.003])
def test_weak_regularization_converges_close_to_the_exact_cost(shape, strength):
    costs = random_costs(*shape) ** 2
    exact, entropic = transport_cost(costs), sinkhorn(costs, strength)
    assert exact - 1e-7 <= entropic.cost <= entropic.objective <= exact + strength * math.log(min(shape))


def test_sinkhorn_raises_at_its_cap():
    with pytest.raises(simframe.ComputationError, match="did not converge within 3 steps"):
        sinkhorn(random_costs(20, 30), 0.01, max_steps=3)


@pytest.mark.parametrize("solve", [transport_cost, lambda costs: sinkhorn(costs, 1)])
def test_infinite_costs_raise(solve):
    with pytest.raises(simframe.ComputationError, match="overflow"):
        solve(np.array([[0, np.inf], [1, 2]]))


def test_no_deep_learning_framework_is_imported(tmp_path):
    for name in ("torch", "jax", "cupy", "tensorflow"):
        (tmp_path / f"{name}.py").write_text(f"raise SystemExit('{name} was imported')")
    program = (
        f"import os, sys; sys.path.insert(0, {str(tmp_path)!r}); import numpy, simframe_transport\n"
        "assert 'ot' not in sys.modules\n"
        "simframe_transport.transport_cost(numpy.ones((2, 3)))\n"
        "assert 'ot' in sys.modules and not any(name.startswith('POT_') for name in os.environ)"
    )
    environment = {name: value for name, value in os.environ.items() if not name.startswith("POT_")}
    subprocess.run([sys.executable, "-c", program], check=True, env=environment)
