"""The compiled kernels against NumPy, and the library without them."""

import os
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp

from balancing.core.environment import APP_ROOT
from balancing.core.kernels import native, operators, patterns, vectors

compiled = pytest.mark.skipif(native is None, reason="the C kernels are not built")

ARGUMENTS = {  # n: a number, v: a vector
    "dot": "vv",
    "total": "v",
    "deviation": "v",
    "spread": "v",
    "ratio_range": "vv",
    "distance": "nvnv",
    "excess_along": "vvv",
    "combine": "nvnv",
    "cg_advance": "nvvvvv",
    "cg_turn": "nvvv",
    "newton_terms": "nnvvvvvvv",
}


@compiled
@pytest.mark.parametrize("size", [1, 15, 1024, 2500])
@pytest.mark.parametrize("name", vectors.PORTABLE)
def test_vector_loops_match_their_twins(name, size):
    outcomes = []
    for loop in (vectors.PORTABLE[name], getattr(native, name)):
        rng = np.random.default_rng(size)
        args = [
            rng.lognormal(size=size) if kind == "v" else rng.random() for kind in ARGUMENTS[name]
        ]
        outcomes.append(np.hstack([loop(*args) or 0, *args]))
    np.testing.assert_allclose(*outcomes, rtol=1e-11)


@pytest.mark.parametrize("at", [0, 17, 1499])
def test_a_nan_is_never_a_small_residual(at):
    x = np.ones(1500)
    x[at] = np.nan
    for name in ("deviation", "spread"):
        assert getattr(vectors, name)(x) == vectors.PORTABLE[name](x) == np.inf


@compiled
@pytest.mark.parametrize("ones", [False, True])
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("large", [False, True])
def test_products_match_dense_ones(monkeypatch, ones, threads, large):
    monkeypatch.setattr(operators, "usable_cores", lambda: threads)
    monkeypatch.setattr(operators, "_THREADS_FROM", 0)
    monkeypatch.setattr(operators, "_LARGE_FROM", 0 if large else 10_000)
    rng = np.random.default_rng(0)
    A = (rng.random((50, 40)) < rng.random((50, 1)) ** 2) * (1.0 if ones else rng.random((50, 40)))
    operator, B = operators.make_operator(sp.csr_array(A), 0.25, ones=ones), A + 0.25
    x, d, y, X = rng.random(40), rng.random(40), rng.random(50), rng.random((40, 7))
    r = y / (B @ x)
    for found, expected in [
        (operator.times(x), B @ x),
        (operator.transpose_times(y), B.T @ y),
        (operator.gram(y, x, d), B.T @ (y * (B @ x)) + d * x),
        (operator.gram_block(y, X), B.T @ (y[:, None] * (B @ X))),
        (np.hstack(operator.sweep(x, y, True)), np.hstack([r, B.T @ r, (A**2).T @ (r**2 / y)])),
    ]:
        np.testing.assert_allclose(found, expected, rtol=1e-13)


@pytest.mark.parametrize("container", [np.asarray, sp.csr_array])
def test_symmetry(container):
    rng = np.random.default_rng(0)
    A = rng.random((300, 300)) * (rng.random((300, 300)) < 0.02)
    A += A.T
    assert patterns.is_symmetric(container(A))
    for i, j in [(299, 0), (0, 299), *np.argwhere(np.triu(A, 1))[[0, -1]]]:
        changed = A.copy()
        changed[i, j] += 1e-9
        assert not patterns.is_symmetric(container(changed))


@pytest.mark.slow
@compiled
def test_the_library_works_without_a_compiler():
    suites = [
        "tests/solvers/test_every_method.py",
        "tests/solvers/test_auto.py",
        "tests/analysis/test_dmperm.py",
        "tests/core/test_feasibility.py",
    ]
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-qx",
        "-k",
        "not (slashdot or hessenberg or long_matching)",
    ]
    env = os.environ | {"BALANCING_NO_COMPILED": "1"}
    done = subprocess.run(
        [*command, *suites], cwd=APP_ROOT, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
