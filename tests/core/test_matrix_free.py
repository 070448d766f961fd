"""A LinearOperator in place of a matrix."""

import numpy as np
import pytest
from scipy.signal import fftconvolve
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import balancing
from balancing import InputError, NotBalanceableError, balance
from balancing.export import write_results
from balancing.solvers import METHODS
from tests.solvers.checks import assert_balanced, dense_p, random_matrix, tridiagonal

A = random_matrix(1, 14, 9)


def vectors_only(A):
    """As people write them: no block products, and wrong for an n × 1 array."""
    return LinearOperator(
        A.shape, lambda x: (A * x).sum(1), lambda y: (A.T * y).sum(1), dtype=float
    )


@pytest.mark.parametrize("method", METHODS)
def test_every_method_works_from_products(method):
    result = balance(vectors_only(A), method, gamma=1e-3)
    assert_balanced(A, result)
    np.testing.assert_allclose(result.to_dense(), dense_p(A, result))
    assert "Only products" in result.notes[0]


@pytest.mark.parametrize("hard", [tridiagonal(200), np.triu(np.ones((8, 8))), A * 1e-200])
def test_hard_operators_converge(hard):
    assert_balanced(hard, balance(aslinearoperator(hard)))


def test_totals_of_zero_and_a_ladder():
    rows = np.r_[0, np.arange(1.0, 14)]
    last = balancing.continuation(vectors_only(A), [1, 1e-2], row_sums=rows)[-1]
    assert_balanced(A, last, row_sums=rows, col_sums=np.full(9, rows.sum() / 9))
    np.testing.assert_allclose(last.operator() @ np.ones(9), rows)


def test_an_operator_may_hand_back_its_own_argument():
    same = LinearOperator((3, 3), lambda x: x, lambda y: y, dtype=float)
    assert_balanced(
        np.eye(3),
        balance(same, gamma=0.5, row_sums=[1, 2, 3]),
        row_sums=[1, 2, 3],
        col_sums=[2, 2, 2],
    )


def test_an_operator_that_cannot_be_balanced_says_what_it_can():
    with pytest.raises(NotBalanceableError, match="no usable entry in row 1"):
        balance(aslinearoperator(np.array([[1.0, 1], [0, 0]])))
    star = balance(aslinearoperator(np.array([[0.0, 1, 1], [1, 0, 0], [1, 0, 0]])))
    assert (star.status, star.residual) == ("stalled", pytest.approx(1))
    assert "Perhaps it cannot be balanced" in star.message


@pytest.mark.parametrize(
    ("operator", "cause"),
    [
        (LinearOperator(A.shape, A.dot), "rmatvec"),
        (LinearOperator((9, 9), A[:9].dot, A[:9].dot), "not the transpose"),
        (aslinearoperator(-A), "negative"),
        (aslinearoperator(A * np.nan), "NaN"),
        (aslinearoperator(A * 1j), "complex"),
    ],
)
def test_faulty_operators_are_named(operator, cause):
    with pytest.raises(InputError, match=cause):
        balance(operator)


def test_what_needs_the_entries_says_so(tmp_path):
    operator = aslinearoperator(A)
    for function in (balancing.dmperm, balancing.verdict, balancing.communities):
        with pytest.raises(InputError, match="needs the entries"):
            function(operator)
    with pytest.raises(InputError, match="needs the entries"):
        write_results(tmp_path, balance(operator))


@pytest.mark.parametrize("method", ["auto", "sinkhorn", "skk-l", "arnoldi", "anderson"])
def test_rounding_in_a_product_by_fft_ends_the_run_and_is_named(method):
    n, p = 400, np.linspace(1, 3, 400)
    window = np.exp(-((np.arange(1 - n, n) / 30) ** 2))

    def blur(x):
        return fftconvolve(x.ravel(), window, mode="valid")

    operator, totals = LinearOperator((n, n), blur, blur), {"row_sums": p, "col_sums": p[::-1]}
    result = balance(operator, method, **totals)
    assert (result.status, result.stall) == ("stalled", "rounding") and "FFT" in result.message
    assert min(result.r.min(), result.c.min()) > 0
    assert balance(operator, method, **totals, softness=0.1, tol=1e-8).converged
