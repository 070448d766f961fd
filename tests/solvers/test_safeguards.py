"""Each method's own device does its job. Bounds are in iterations and products, never in time."""

import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.spatial.distance import cdist

import balancing
from balancing import balance
from balancing.core.kernels.operators import make_operator
from balancing.core.problem import Problem
from balancing.solvers.anderson import anderson
from balancing.solvers.krylov.jacobian import Jacobian
from balancing.solvers.krylov.lanczos import dominant_block
from balancing.solvers.newton import laplacian_preconditioner
from balancing.solvers.run.settings import SolveSettings
from tests.solvers.checks import assert_balanced, random_matrix, tridiagonal


def weighted_grid(side):
    path = sp.diags_array([np.ones(side - 1)] * 2, offsets=[-1, 1])
    grid = sp.csr_array(sp.kronsum(path, path) + sp.eye_array(side * side))
    grid.data *= np.random.default_rng(0).lognormal(size=grid.nnz)
    return grid


@pytest.mark.parametrize("m", [1, 3, 8])
def test_block_arnoldi_multiplies_m_vectors_at_once(m, monkeypatch):
    widths, times = [], Jacobian.symmetric_times
    monkeypatch.setattr(
        Jacobian, "symmetric_times", lambda J, w: widths.append(w.shape[1]) or times(J, w)
    )
    assert balance(random_matrix(0, 60), "block-arnoldi", block_size=m).converged
    assert widths[0] == max(widths) == m


def test_a_block_narrower_than_the_cluster_still_finds_the_dominant_pair():
    values = 1 - np.linspace(0, 1, 2000) ** 2 * 0.9 - 1e-4 * (np.arange(2000) > 0)
    start, products = np.random.default_rng(0).standard_normal((2000, 16)), []

    def apply(block):
        products.append(block.shape[1])
        return values[:, None] * block

    found, vectors = dominant_block(apply, start, 1e-9)
    assert found[0] == pytest.approx(1, abs=1e-12) and abs(vectors[0, 0]) == pytest.approx(1)
    assert sum(products) < 3000


@pytest.mark.parametrize("name", ["oscil_dcop_19", "cavity02"])
def test_block_arnoldi_keeps_up_with_arnoldi(data_dir, name):
    A = balancing.load(data_dir / "hard" / f"{name}.mtx", absolute=True).matrix
    block = balance(A, "block-arnoldi", gamma=1e-8, max_iter=80)
    assert_balanced(A, block)
    assert block.products < 6 * balance(A, "arnoldi", gamma=1e-8).products


@pytest.mark.parametrize("seed", range(5))
def test_anderson_never_raises_the_objective(seed):
    A = random_matrix(seed, 15, density=0.15) ** 8
    ones = np.ones(15)
    opening = Problem(make_operator(A, 0.0), ones, ones).first_iterate(None)
    iterates = anderson(opening, SolveSettings())
    scalings = [opening.c, *(next(iterates).c for _ in range(150))]
    objective = [np.log(A @ c).sum() - np.log(c).sum() for c in scalings]
    assert np.diff(objective).max() < 1e-11


def test_newton_switches_preconditioner_on_a_long_graph():
    A = tridiagonal(3000)
    result = balance(A, max_iter=40)
    assert_balanced(A, result)
    assert result.products < 1000


@pytest.mark.parametrize("seed", range(3))
def test_newtons_last_digits_come_as_quickly_as_the_first(seed):
    digits = pytest.importorskip("sklearn.datasets").load_digits().data[:900]
    K = np.exp(-cdist(digits, digits, "sqeuclidean") / 2)
    np.fill_diagonal(K, 0)
    result = balance(sp.csr_array(K), seed=seed, max_iter=60)
    assert_balanced(K, result)
    assert result.products < 2 * next(r.products for r in result.history if r.residual < 1e-7)


@pytest.mark.parametrize("most_fill", [10**7, 0], ids=["exact", "forest"])
@pytest.mark.parametrize("A", [tridiagonal(3000), weighted_grid(40)], ids=["chain", "grid"])
def test_newton_without_approx_chol(A, most_fill, monkeypatch):
    monkeypatch.setattr(laplacian_preconditioner, "approx_chol", None)
    monkeypatch.setattr(laplacian_preconditioner, "_MOST_FILL", most_fill)
    result = balance(A, max_iter=60)
    assert_balanced(A, result)
    assert result.products < (1000 if most_fill else 4000)


def test_the_package_imports_without_approx_chol():
    code = (
        "import sys; sys.modules['approx_chol'] = None; import balancing; "
        "assert balancing.balance([[1, 1e-8], [1, 1]]).converged"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("seed", range(3))
def test_anderson_is_far_quicker_than_the_sweeps_that_it_extrapolates(seed):
    A = random_matrix(seed, 30, density=0.05) ** 2
    result = balance(A, "anderson")
    assert_balanced(A, result)
    assert result.products < 130 < balance(A, "sinkhorn").products / 4


def test_a_symmetric_chain_needs_no_factor():
    A = sp.csr_array(tridiagonal(2000) + tridiagonal(2000).T) * 1e3
    result = balance(A)
    assert_balanced(A, result)
    assert result.products < 50
