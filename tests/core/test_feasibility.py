"""The shortcuts and the tolerances of the verdict never change its answer."""

import numpy as np
import pytest
import scipy.sparse as sp

import balancing
from balancing import balance, verdict
from balancing.core.feasibility import obstructing_nodes


def test_a_symmetric_pattern_with_a_diagonal_still_depends_on_its_totals():
    assert verdict(np.eye(2), row_sums=[1, 2], col_sums=[2, 1]).kind == "impossible"
    path = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]
    assert verdict(path, row_sums=[2, 1, 1], col_sums=[1, 1, 2]).kind == "limit"


def corner(m, n, rng):
    """Two blocks that meet their own totals, so that the corner between them must vanish."""
    P = rng.integers(1, 100, (2 * m, 2 * n)) / 10
    P[m:, :n] = P[:m, n:] = 0
    A = P > 0
    A[:m, n:] = True
    return A, {"row_sums": P.sum(axis=1), "col_sums": P.sum(axis=0)}


@pytest.mark.parametrize(("m", "n"), [(2, 3), (40, 70), (300, 200)])
def test_a_flow_of_rounding_errors_does_not_join_blocks(m, n):
    rng = np.random.default_rng(0)
    for _ in range(8):
        A, totals = corner(m, n, rng)
        assert verdict(A, **totals).vanishing[0].size == m * n


def test_a_small_flow_that_is_real_does():
    found = verdict([[1, 1], [0, 1]], row_sums=[1 + 1e-12, 1], col_sums=[1, 1 + 1e-12])
    assert found.kind == "exact"


def test_default_totals_that_are_no_binary_fraction(data_dir):
    grow22 = balancing.load(data_dir / "hard" / "lp_grow22.mtx")
    assert verdict(grow22).vanishing[0].size == 420
    assert balance(grow22).converged


def test_default_totals_are_exact_however_many_there_are():
    A = sp.block_diag([np.ones((3, 30_011))] * 2, format="csr")
    link = sp.csr_array(([1.0], ([0], [60_021])), shape=A.shape)
    for matrix in (A + link, (A + link)[::-1, ::-1]):
        assert verdict(matrix).vanishing[0].size == 1


def with_outsiders(count, partners):
    """A clique of 60, and ``count`` nodes that are linked only to the same few of its members."""
    A = np.zeros((60 + count, 60 + count))
    A[:60, :60] = 1 - np.eye(60)
    A[60:, :partners] = 1
    return sp.csr_array(np.maximum(A, A.T))


@pytest.mark.parametrize(("count", "kind"), [(4, "exact"), (5, "limit"), (6, "impossible")])
def test_long_rows_do_not_hide_a_bottleneck(count, kind):
    A = with_outsiders(count, 5)
    found = verdict(A)
    assert found.kind == kind
    assert obstructing_nodes(A).tolist() == ([] if kind == "exact" else [*range(60, 60 + count)])
    for tol in (1e-10, 0.1):
        if kind == "impossible":
            with pytest.raises(balancing.NotBalanceableError):
                balance(A, tol=tol)
            continue
        result, watched = balance(A, tol=tol), balance(A, tol=tol, callback=id)
        np.testing.assert_array_equal(result.vanishing, found.vanishing)
        np.testing.assert_array_equal(result.log_c, watched.log_c)
        assert result.converged and len(result.history) == len(watched.history)


def test_the_shortfall_is_what_a_tiny_gamma_carries():
    A = with_outsiders(30, 4)
    found = verdict(A)
    assert found.shortfall == pytest.approx(26 / 90)
    assert balance(A, gamma=1e-14).gamma_share == pytest.approx(26 / 90, abs=1e-4)
    assert "carry 29% of the result" in found.message
