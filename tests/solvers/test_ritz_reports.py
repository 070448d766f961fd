import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator, eigsh

from balancing.solvers.krylov.ritz_reports import reporting_arpack, ritz_values, watching

DIAGONAL = np.r_[1 - np.geomspace(1e-3, 1e-1, 20), np.linspace(0, 0.8, 200)]


@pytest.mark.parametrize("room", [8, 16, 50])
def test_arpacks_basis_is_followed_through_its_restarts(room):
    asked, seen = [], []

    def apply(v):
        asked.append(v.copy())
        return DIAGONAL * v

    with watching(lambda projected: seen.append(ritz_values(projected))):
        operator = LinearOperator((220, 220), reporting_arpack(apply, room), dtype=float)
        (theta,), _ = eigsh(operator, 1, which="LA", v0=np.ones(220), ncv=room, tol=1e-9)
    full = [k for k, values in enumerate(seen) if values.size == room]
    basis = np.array(asked[full[0] + 1 - room : full[0] + 1])
    assert seen[full[0]] == pytest.approx(np.linalg.eigvalsh(basis * DIAGONAL @ basis.T)[::-1])
    assert len(full) > 1 and full[-1] == len(seen) - 1  # ARPACK stops only with a full basis
    assert seen[-1][0] == pytest.approx(theta, abs=1e-10)


def test_unwatched_products_are_left_alone():
    assert reporting_arpack(np.negative, 8) is np.negative
