import numpy as np
import pytest

from balancing import balance
from balancing.core.inputs import as_checked
from balancing.core.kernels import native
from balancing.solvers.run.driver import Run
from balancing.solvers.run.settings import SolveSettings
from balancing.solvers.shortcut import by_sweeps_alone
from tests.solvers.checks import assert_balanced


def untimed(result):
    history = [record[:-1] for record in result.history]
    return vars(result) | {"seconds": 0, "history": history}


@pytest.mark.parametrize("tol", [1e-10, 1e-3, 10])
@pytest.mark.parametrize("shape", [(20, 20), (9, 31), (1, 4)])
def test_the_shortcut_gives_what_the_driver_gives(shape, tol):
    rng = np.random.default_rng(0)
    for spread in (0.1, 0.5, 1, 3):
        A = rng.lognormal(0, spread, shape)
        result = balance(A, tol=tol)
        assert_balanced(A, result, tol)
        np.testing.assert_equal(untimed(result), untimed(Run(A, tol=tol).result()))


@pytest.mark.skipif(native is None, reason="the C kernels are not built")
def test_it_takes_easy_matrices_and_leaves_hard_ones():
    easy = np.random.default_rng(0).random((20, 20))
    assert by_sweeps_alone(as_checked(easy), SolveSettings()).converged
    assert by_sweeps_alone(as_checked([[1, 1e-8], [1, 1]]), SolveSettings()) is None
