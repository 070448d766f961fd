"""The paper's claims."""

import numpy as np
import pytest
import scipy.sparse as sp

from balancing import balance, continuation, dmperm, spectrum
from balancing.core.kernels.operators import make_operator
from balancing.core.problem import Problem
from balancing.solvers.krylov.jacobian import Jacobian
from balancing.solvers.run.progress import LONGEST
from tests.solvers.checks import assert_balanced, dense_p, random_matrix

PUBLISHED = [16, 46, 132, 391, 1139, 3312, 9563, 27360, 77413, 216017]
BY_L2_RULE = [15, 45, 132, 389, 1139, 3312, 9562, 27359, 77412, 216016]
BY_PRINTED_RULE = [14, 41, 110, 291, 738, 1758, 3752, 6458, 8056, 8370]
LADDER = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14]


def slow(eps):
    return sp.csr_array([[1, eps], [1, 1]])


def off_diagonal(eps):
    return eps**0.5 / (1 + eps**0.5)


@pytest.mark.parametrize("k", range(10))
def test_table_1(k):
    A = slow(10.0 ** -(k + 1))
    by_l2 = balance(A, "sinkhorn", tol=1e-8, stop="residual-l2")
    assert by_l2.iterations == BY_L2_RULE[k] == pytest.approx(PUBLISHED[k], abs=2)
    assert_balanced(A, by_l2, 1e-8)
    assert len(by_l2.history) <= LONGEST + 1
    assert by_l2.history[-1].iteration == by_l2.iterations
    assert balance(A, "sinkhorn", tol=1e-8, stop="step").iterations == BY_PRINTED_RULE[k]


def test_printed_rule_stops_with_an_entry_six_times_too_small():
    result = balance(slow(1e-10), "sinkhorn", tol=1e-8, stop="step")
    assert (result.status, result.converged) == ("small_step", False)
    assert round(off_diagonal(1e-10) / dense_p(slow(1e-10), result)[0, 1]) == 6


@pytest.mark.parametrize("method", ["arnoldi", "block-arnoldi"])
def test_example_2(method):
    result = balance(slow(1e-8), method, tol=1e-15)
    assert result.iterations == 12
    assert_balanced(slow(1e-8), result, 1e-15)
    excess = [record.theta - 1 for record in result.history[1:]]
    assert excess[0] == pytest.approx(0.178, abs=5e-4)
    assert (np.diff(excess) < 0).all()
    assert dense_p(slow(1e-8), result)[0, 1] == pytest.approx(off_diagonal(1e-8), rel=1e-10)
    thirteenth = balance(slow(1e-8), method, tol=1e-15, stop="step", start=result)
    assert thirteenth.iterations == 1
    assert thirteenth.history[-1].hilbert < 1e-11


@pytest.mark.parametrize("seed", range(4))
def test_jacobian_against_finite_differences(seed):
    rng, gamma = np.random.default_rng(seed), 0.01 * seed
    A = random_matrix(seed, 6, 8)
    p, q, c = rng.uniform(1, 2, 6), rng.uniform(1, 2, 8), rng.uniform(1, 2, 8)

    def T(c):
        return q / ((A + gamma).T @ (p / ((A + gamma) @ c)))

    expected = np.column_stack([(T(c + h) - T(c - h)) / 2e-6 for h in 1e-6 * np.eye(8)])
    J = Jacobian(Problem(make_operator(sp.csr_array(A), gamma), p, q).at(c))
    np.testing.assert_allclose(
        np.column_stack([J.times(e) for e in np.eye(8)]), expected, atol=1e-8
    )
    np.testing.assert_allclose(J.times(c), T(c))
    similar = J.scale[:, None] * J.symmetric_times(np.eye(8)) / J.scale
    np.testing.assert_allclose(similar, expected, atol=1e-8)


@pytest.mark.parametrize(("method", "ell"), [("sinkhorn", 1), ("skk-l", 1), ("skk-l", 3)])
def test_contraction_by_sigma_2(method, ell):
    result = balance(slow(1e-3), method, ell=ell)
    observed = result.history[-3].residual / result.history[-4].residual
    assert observed == pytest.approx((1 - 2 * off_diagonal(1e-3)) ** (2 * ell), rel=1e-4)
    assert spectrum(result).rate ** ell == pytest.approx(observed, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "blocks"),
    [("jazz", 11), ("mbeause", 28), ("email", 99), ("oregon", 1306), ("can_1072", 1)],
)
def test_block_counts(paper_matrix, name, blocks):
    assert dmperm(paper_matrix(name)).n_blocks == blocks


def test_coarse_parts_of_mbeause(paper_matrix):
    blocks = dmperm(paper_matrix("mbeause"))
    assert blocks.structural_rank == 447
    assert list(np.diff(blocks.coarse_row_bounds)) == [419, 26, 51]
    assert list(np.diff(blocks.coarse_col_bounds)) == [468, 26, 2]


@pytest.mark.parametrize(
    ("name", "size", "jump"),
    [
        ("jazz", 11, (9.5e-4, 4.7e-2)),
        ("mbeause", 27, (2.2e-3, 1.9e-2)),
        ("email", 98, (1.1e-2, 5.3e-2)),
    ],
)
def test_cluster_sizes(paper_matrix, name, size, jump):
    found = spectrum(balance(paper_matrix(name), gamma=1e-12), k=120)
    assert (found.cluster_size, found.cluster_exceeds_k) == (size, False)
    assert 1 - found.values[size - 1 : size + 1] == pytest.approx(jump, rel=0.05)


@pytest.mark.parametrize(
    ("name", "method", "m"),
    [
        ("jazz", "arnoldi", 1),
        ("email", "arnoldi", 1),
        ("oregon", "arnoldi", 1),
        ("jazz", "block-arnoldi", 16),
        ("mbeause", "block-arnoldi", 32),
    ],
)
def test_down_the_ladder(paper_matrix, name, method, m):
    A = paper_matrix(name)
    results = continuation(A, LADDER, method, block_size=m)
    assert [result.gamma for result in results] == LADDER
    for result in results:
        assert_balanced(A, result)


def test_algorithm_2_wins_as_gamma_falls(paper_matrix):
    def ratio(gamma):
        one, two = (balance(paper_matrix("jazz"), m, gamma=gamma) for m in ("sinkhorn", "arnoldi"))
        return one.products / two.products

    assert ratio(1e-2) < 1 < ratio(1e-8) < ratio(1e-12) / 5
