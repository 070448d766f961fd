"""What ``balance`` accepts and refuses."""

import itertools
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from balancing import InputError, NotBalanceableError, balance
from balancing.core.environment import APP_ROOT
from balancing.solvers.run.driver import Run
from tests.solvers.checks import assert_balanced, random_matrix, tridiagonal

A = np.array([[1, 2, 0], [0, 3, 4], [5, 0, 6]])


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda A: A.astype(np.float32),
        lambda A: sp.csr_matrix(A.astype(np.int8)),
        sp.csc_array,
        sp.dok_array,
        sp.dia_array,
        sp.lil_matrix,
        sp.bsr_array,
        pd.DataFrame,
        lambda A: pd.DataFrame(A).astype(pd.SparseDtype(float, 0)),
        lambda A: nx.from_numpy_array(A, create_using=nx.DiGraph),
    ],
)
def test_containers(convert):
    assert_balanced(A, balance(convert(A)))


def test_duplicates_and_stored_zeros_leave_the_input_as_it_was():
    data, indices = np.array([0.0, 1, 2, 4]), np.array([1, 0, 0, 1], np.int64)
    messy = sp.csr_array((data, indices, np.array([0, 3, 4], np.int64)), shape=(2, 2))
    result = balance(messy)
    assert_balanced(np.diag([3, 4]), result)
    assert result.vanishing[0].size == 0
    assert (list(messy.data), list(messy.indices)) == ([0, 1, 2, 4], [1, 0, 0, 1])


def test_small_integers_do_not_overflow_when_summed():
    twice = sp.coo_array((np.array([100, 100], np.int8), ([0, 0], [0, 0])))
    assert_balanced(np.array([[200]]), balance(twice))


@pytest.mark.parametrize("container", [np.asarray, sp.csr_array])
@pytest.mark.parametrize(
    ("bad", "words"),
    [(-2, "2 negative.*-2 at row 1, column 0.*abs"), (np.nan, "2 NaN"), (np.inf, "2 infinite")],
)
def test_bad_entries(container, bad, words):
    with pytest.raises(InputError, match=words):
        balance(container(np.array([[1, 1], [bad, bad]], float)))


@pytest.mark.parametrize(
    "matrix", [[1, 2], [[1, 2], [3]], [["a"]], np.empty((0, 3)), [[1j]], "A.mtx", None, nx.Graph()]
)
def test_not_a_matrix(matrix):
    with pytest.raises(InputError):
        balance(matrix)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("method", "fast"),
        ("stop", "never"),
        ("tol", -1),
        ("tol", np.nan),
        ("gamma", np.inf),
        ("block_size", 0),
        ("ell", 1.5),
        ("max_iter", -1),
        ("time_limit", "1"),
        ("start", np.ones(3)),
    ],
)
def test_bad_settings_are_named(name, value):
    with pytest.raises(InputError, match=name):
        balance(A, **{name: value})


@pytest.mark.parametrize("totals", [[1, 2], [1, -1, 3], [0, 0, 0], [1, np.nan, 1], ["a", 1, 1]])
def test_bad_totals(totals):
    with pytest.raises(InputError, match="row"):
        balance(A, row_sums=totals)


def test_totals_with_different_sums():
    rows, cols = np.array([2.0, 3, 3]), np.array([4.0, 6, 6])
    with pytest.raises(InputError, match=r"up to 8 but.* to 16.*rescale_totals"):
        balance(A, row_sums=rows, col_sums=cols)
    for options in ({"col_sums": cols, "rescale_totals": True}, {"col_sums": rows + 1e-13}):
        result = balance(A, row_sums=rows, **options)
        assert_balanced(A, result, row_sums=rows, col_sums=rows)
        assert "multiplied" in result.notes[0]


def test_labels_reach_totals_and_errors():
    table = pd.DataFrame([[1, 2], [3, 4]], index=["a", "b"], columns=["x", "y"])
    result = balance(table, row_sums=pd.Series({"b": 3, "a": 1}))
    assert_balanced(table.to_numpy(), result, row_sums=[1, 3], col_sums=[2, 2])
    with pytest.raises(InputError, match="does not match"):
        balance(table, row_sums=pd.Series({"b": 3, "c": 1}))
    with pytest.raises(NotBalanceableError, match=r"leaf, twig.*hub.*γ > 0"):
        balance(nx.star_graph(["hub", "leaf", "twig"]))


def test_a_large_sparse_result_is_not_densified():
    with pytest.raises(InputError, match="operator"):
        balance(sp.eye_array(3000)).to_dense()


def test_a_run_counts_only_its_own_time():
    ticks = itertools.count()

    def rival(_=None):
        for _ in range(10_000):
            next(ticks)

    run = Run(tridiagonal(50), "sinkhorn", max_iter=5, clock=lambda: next(ticks), callback=rival)
    while run.advance(0):
        rival()
    assert run.result().iterations == 5
    assert 0 < run.result().seconds < 1000


def test_same_seed_same_result():
    first, second = (balance(random_matrix(0, 90), "block-arnoldi", seed=3) for _ in range(2))
    assert np.array_equal(first.c, second.c)


def test_import_is_light():
    code = (
        "import sys, balancing; "
        "print(*{'streamlit', 'plotly', 'matplotlib', 'pandas', 'networkx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=APP_ROOT).split() == []
