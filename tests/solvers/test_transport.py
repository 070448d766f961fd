import json
import pickle
import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp
from scipy.optimize import linear_sum_assignment, linprog
from scipy.spatial.distance import cdist
from scipy.special import logsumexp

import balancing
from balancing import InputError, NotBalanceableError, export, transport


def problem(kind, m=40, n=50):
    rng = np.random.default_rng(0)
    p, q = rng.lognormal(0, 1, m), rng.lognormal(0, 1, n)
    x, y = np.linspace(0, 1, m), np.linspace(0, 1, n)
    if kind == "plane":
        cost = cdist(rng.random((m, 2)), rng.normal(size=(n, 2))) ** 2
    elif kind == "tails":  # totals down to 1e-55
        cost, p, q = (
            abs(x[:, None] - y),
            np.exp(-200 * (x - 0.2) ** 2),
            np.exp(-50 * (y - 0.6) ** 2),
        )
    elif kind == "islands":  # a millionth of the mass has to cross between them
        cost = rng.random((m, n)) + 100 * ((x < 0.5)[:, None] != (y < 0.5))
        p, q = np.ones(m) + 1e-6 * (x < 0.5), np.ones(n)
    else:
        cost = np.where(rng.random((m, n)) < 0.4, np.inf, rng.normal(size=(m, n)))
    return cost, p / p.sum(), q / q.sum()


def by_formula(result, cost):
    return np.exp(result.log_r[:, None] + result.log_c - cost / result.reg)


def cheapest(cost, p, q):
    (m, n), finite = cost.shape, np.isfinite(cost).ravel()
    sums = sp.vstack([sp.kron(sp.eye(m), np.ones(n)), sp.kron(np.ones(m), sp.eye(n))]).tocsc()
    return linprog(cost.ravel()[finite], A_eq=sums[:, finite], b_eq=np.append(p, q)).fun


@pytest.mark.parametrize("share", [1, 1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize("kind", ["plane", "tails", "islands", "forbidden"])
def test_the_plan_meets_its_totals_and_nears_the_cheapest(kind, share):
    cost, p, q = problem(kind)
    reg = share * np.ptp(cost[np.isfinite(cost)])
    result = transport(cost, reg, p, q)
    P = by_formula(result, cost)
    assert result.status == "converged" and result.history[-1].residual == result.residual
    np.testing.assert_allclose(np.append(P.sum(1), P.sum(0)), np.append(p, q), rtol=1e-9)
    np.testing.assert_allclose(result.plan, P, rtol=1e-12)
    assert -1e-6 <= result.cost - cheapest(cost, p, q) <= reg * np.log(cost.size) + 1e-6


def test_agrees_with_sinkhorn_in_logarithms_where_the_kernel_underflows():
    cost, p, q = problem("plane", 8, 9)
    cost, reg, g = cost + 40 * np.arange(8)[:, None], 0.2, np.zeros(9)
    assert not np.exp(-cost / reg).all()
    for _ in range(600):
        f = reg * (np.log(p) - logsumexp((g - cost) / reg, axis=1))
        g = reg * (np.log(q) - logsumexp((f[:, None] - cost) / reg, axis=0))
    result = transport(cost, reg, p, q)
    np.testing.assert_allclose(result.plan, np.exp((f[:, None] + g - cost) / reg), rtol=1e-6)
    np.testing.assert_allclose(np.add.outer(*result.potentials), np.add.outer(f, g), atol=1e-6)


def test_a_small_reg_finds_the_assignment():
    cost = np.random.default_rng(1).random((60, 60))
    assert (transport(cost, 1e-6).plan.argmax(axis=1) == linear_sum_assignment(cost)[1]).all()


@pytest.mark.parametrize("reg", [0.5, 1e-4])
def test_every_method_of_a_result_gives_the_plan(reg, tmp_path):
    cost, p, q = problem("plane", 6, 7)
    frame = pd.DataFrame(cost, index=list("abcdef"), columns=range(10, 17))
    result = transport(frame, reg, pd.Series(p, frame.index)[::-1], q)
    P = by_formula(result, cost)
    np.testing.assert_allclose(P.sum(axis=1), p)
    export.write_results(tmp_path, result)
    assert result.to_frame().columns.equals(frame.columns)
    for found in (
        result.balanced(),
        result.to_dense(),
        result.to_frame(),
        result.operator() @ np.eye(7),
        pickle.loads(pickle.dumps(result)).to_dense(),
        sp.coo_array(scipy.io.mmread(tmp_path / "balanced.mtx")).toarray(),
        pd.read_csv(tmp_path / "balanced.csv", index_col=0),
    ):
        np.testing.assert_allclose(found, P, rtol=1e-11, atol=1e-300)
    assert json.loads((tmp_path / "record.json").read_text("utf-8"))["outcome"]["converged"]
    values = np.linalg.svdvals(P / np.sqrt(np.outer(p, q)))
    np.testing.assert_allclose(balancing.spectrum(result).values, values, atol=1e-9)
    assert f"cost {(P * cost).sum():.10g}" in repr(result)


def test_sparse_costs_stay_sparse_and_keep_their_zeros():
    cost, p, q = problem("forbidden")
    cost[np.isfinite(cost) & (cost < 0)] = 0
    i, j = np.nonzero(np.isfinite(cost))
    result = transport(sp.coo_array((cost[i, j], (i, j)), cost.shape), 1e-3, p, q)
    assert sp.issparse(result.plan) and "forbidden" in result.notes[0]
    np.testing.assert_allclose(result.to_dense(), transport(cost, 1e-3, p, q).plan, atol=1e-9)


def test_a_long_sparse_band():
    n, rng = 3000, np.random.default_rng(2)
    cost = sp.diags_array([rng.random(n - abs(k)) for k in range(-2, 3)], offsets=range(-2, 3))
    result = transport(cost, 1e-2)
    assert result.converged and result.plan.nnz == cost.nnz


def test_pairs_that_the_totals_rule_out_carry_nothing():
    cost = np.where(np.tri(6, k=-1), np.inf, -np.arange(36.0).reshape(6, 6) % 7)
    result = transport(cost, 1e-3)
    assert result.converged and result.vanishing[0].size == 15
    np.testing.assert_allclose(by_formula(result, cost), np.eye(6), atol=1e-9)


@pytest.mark.parametrize("reg", [1, 1e-3])
@pytest.mark.parametrize("corner", [3, np.inf])
def test_zero_totals(reg, corner):
    cost = np.array([[0, 1, corner], [5, 5, 5], [2, 0, 1]])
    result = transport(cost, reg, [1, 0, 2], [2, 1, 0])
    assert result.converged and not result.plan[1].any() and not result.plan[:, 2].any()
    assert result.plan.sum(axis=0) == pytest.approx([2, 1, 0])


def test_no_plan_is_refused_without_advising_gamma():
    with pytest.raises(NotBalanceableError, match="No plan avoids") as caught:
        transport([[1, np.inf], [1, np.inf]], 0.1)
    assert "γ" not in str(caught.value) and caught.value.cols == ["1"]


def test_limits_and_rounding_are_never_called_converged():
    cost, p, q = problem("plane")
    cancel = threading.Event()
    cancel.set()
    for status, costs, options in (
        ("max_iter", cost, {"max_iter": 2}),
        ("time_limit", cost, {"time_limit": 0}),
        ("cancelled", cost, {"cancel": cancel}),
        ("stalled", cost + 1e7, {}),
    ):
        result = transport(costs, 1e-4, p, q, **options)
        P = by_formula(result, costs)
        true = abs(np.append(P.sum(1) / p, P.sum(0) / q) - 1).max()
        assert (result.status, result.converged) == (status, False)
        assert result.residual == pytest.approx(true)
    assert result.stall == "rounding"


@pytest.mark.parametrize(
    ("cost", "reg", "words"),
    [
        ([[1, np.nan]], 1, "row 0, column 1 is nan"),
        (sp.csr_array([[0, -np.inf]]), 1, "column 1 is -inf"),
        ([[1, 2]], 0, "reg is 0"),
        ([[1, 2]], "1", "reg is '1'"),
        ([[1, 1e300]], 1, "write inf"),
        ([1, 2], 1, "2 dimensions"),
        (np.empty((0, 2)), 1, "empty"),
        (sp.csr_array(([1.0], [5], [0, 1]), shape=(1, 2)), 1, "ind"),
        (balancing.Dataset(sp.csr_array(1 - np.eye(2)), ["a", "b"], ["a", "b"]), 1, "cost of 0"),
    ],
)
def test_bad_input(cost, reg, words):
    with pytest.raises(InputError, match=words):
        transport(cost, reg)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_of_parallel_edges_the_cheapest_counts(kind):
    graph = kind()
    graph.add_weighted_edges_from([("a", "b", 9), ("a", "b", 1), ("b", "a", 1), ("b", "a", 4)])
    result = transport(graph, 0.1)
    assert result.cost == pytest.approx(2) and "cheapest" in result.notes[0]
    assert graph.number_of_edges() == 4


def test_repeated_positions_of_a_sparse_matrix_are_pointed_out():
    costs = sp.coo_array(([1.0, 9, 2], ([0, 0, 1], [0, 0, 1])))
    assert "more than once" in transport(costs, 0.1).notes[0] and costs.nnz == 3
    assert not any("once" in note for note in transport(sp.coo_array(np.eye(2)), 0.1).notes)
