"""The Newton equations, solved by conjugate gradients with the preconditioner that pays."""

import contextlib
from functools import partial

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.kernels.vectors import dot, newton_terms
from balancing.core.problem import Iterate
from balancing.solvers.krylov.conjugate_gradients import conjugate_gradients
from balancing.solvers.newton.laplacian_preconditioner import LaplacianFactor

_EASY_STEPS = 8
_STALE_AFTER = 15  # steps with a factor
_MOST_WITH_FACTOR = 60
_MOST_WITHOUT_ENTRIES = 2000  # a LinearOperator cannot be factored
_FIRST_WEAK, _LAST_WEAK = 1e-2, 1e-6  # if a new factor is slow too, the next keeps more entries
_BELOW_RESIDUAL = 1e-3  # the last digits flow along entries about as small as the residual

# A smaller error in a sum is rounding. Chasing it in rows or columns with large totals would drown
# the real errors of those with small ones. It is also the least damping.
_NOISE = 1e-15


class Hessian:
    """H = diag(colsum + damping) − Pᵀ diag(1/p) P: a graph Laplacian, plus damping.

    With damping |gradient|/radius no entry of the Newton step exceeds the radius, and the damping
    fades as the iteration converges. The unknown is the change of c rather than of log c, which
    saves two passes over the vectors in every product: ``rhs`` is (q − colsum)/c and ``diagonal``
    is (colsum + damping)/c². Unless given, ``weights`` inverts the exact diagonal if the iterate
    has its squares, and else ``diagonal``.
    """

    def __init__(self, x: Iterate, radius: float, weights: Floats | None = None) -> None:
        self.x, n = x, x.c.size
        squares = np.zeros(n) if x.squares is None else x.squares
        terms = self.rhs, self.diagonal, self.weights = np.empty(n), np.empty(n), np.empty(n)
        newton_terms(1 / radius, _NOISE, x.c, x.sums, x.problem.q, squares, *terms)
        if weights is not None:
            self.weights = weights
        self._row_weights = x.r * x.r
        self._row_weights *= x.problem.row_weights

    def times(self, y: Floats) -> Floats:
        return self.x.problem.B.gram(self._row_weights, y, self.diagonal)


class NewtonSystems:
    """Solves one Newton equation after another.

    The preconditioner is the diagonal until that takes too many steps. From then on it is an
    approximate Cholesky factor, which is computed again whenever it stops helping.
    """

    def __init__(self, x: Iterate, seed: int) -> None:
        self._seed = seed
        self._factor: LaplacianFactor | None = None
        self._renew, self._weak = False, _FIRST_WEAK
        self.wants_squares = not isinstance(x.problem.B.matrix, np.ndarray)

    @property
    def factored(self) -> bool:
        return self._factor is not None

    def step(self, H: Hessian, eta: float) -> Floats:
        """The change of log c that leaves the share ``eta`` of the linearised gradient."""
        c = H.x.c
        if self._renew:
            self._factor, self._seed = None, self._seed + 1
            with contextlib.suppress(ValueError):
                self._factor = LaplacianFactor(H.x, H.diagonal * c * c, self._weak, self._seed)
        if self._factor is None:
            factorable = H.x.problem.B.has_entries
            most = _affordable_steps(H.x) if factorable else _MOST_WITHOUT_ENTRIES
            y, steps = conjugate_gradients(H.times, H.rhs, H.weights, eta, most)
            self._renew = factorable and steps == most
            self.wants_squares |= steps > _EASY_STEPS
        else:
            solve = partial(self._factor.solve, c)
            y, steps = conjugate_gradients(H.times, H.rhs, H.weights, eta, _MOST_WITH_FACTOR, solve)
            if self._renew and steps > _STALE_AFTER:
                least = min(_LAST_WEAK, _BELOW_RESIDUAL * H.x.residual)
                self._weak = max(self._weak / 100, least)
            self._renew = steps > _STALE_AFTER
        y /= c
        return y


def _affordable_steps(x: Iterate) -> int:
    """How many diagonal steps cost a third of a factorisation, by rough times in nanoseconds."""
    A, scalings = x.problem.B.matrix, x.r.size + x.c.size
    if isinstance(A, np.ndarray):
        strong = A.size
        if x.squares is not None:  # Σ P² tells over how many entries a row spreads
            width = x.problem.q.sum() / max(dot(x.squares, x.c * x.c), 1e-300)
            strong = int(min(A.size, 10 * width * x.r.size))
        factor, step = 5 * A.size + 400 * strong, 10_000 + A.size // 3
    else:
        factor, step = 400 * (A.nnz + scalings), 10_000 + 2 * A.nnz + 4 * scalings
    return 20 + min(factor // (3 * step), 200)
