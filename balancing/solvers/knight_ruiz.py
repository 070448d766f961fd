"""The inexact Newton method of Knight and Ruiz, with their constants."""

from collections.abc import Callable, Iterator

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.kernels.vectors import cg_advance, cg_turn, deviation, dot
from balancing.core.problem import Iterate
from balancing.solvers.run.settings import SolveSettings

_LOW, _HIGH = 0.1, 3.0  # one step multiplies each scaling by a factor in this box
_ETA_MAX, _ETA_GAIN = 0.1, 0.9


def knight_ruiz(opening: Iterate, settings: SolveSettings) -> Iterator[Iterate]:
    """Solves diag(x)Mx = e by Newton's method, with conjugate gradients kept inside a box.

    M is B if that is symmetric, and otherwise [[0, B], [Bᵀ, 0]] with x = (r, c).
    """
    problem = opening.problem
    B, m, n = problem.B, problem.p.size, problem.q.size
    if problem.symmetric:
        M, x, totals = B.times, np.sqrt(opening.r * opening.c), problem.p
    else:
        x, totals = np.concatenate([opening.r, opening.c]), np.concatenate([problem.p, problem.q])

        def M(z: Floats) -> Floats:  # type: ignore[misc]
            return np.concatenate([B.times(z[m:]), B.transpose_times(z[:m])])

    def targets(x: Floats, sums: Floats) -> Floats:
        """Soft totals move with the scalings."""
        if problem.firmness == 1:
            return totals
        logs = np.log(x[:m]) + problem.row_shift, np.log(x[m:]) + problem.col_shift
        moved = problem.targets(logs, sums[:m], sums[m:])
        return np.concatenate([moved.rows, moved.cols])

    sums, eta = x * M(x), _ETA_MAX
    defect = targets(x, sums) - sums
    norm2 = dot(defect, defect)
    while True:
        if norm2 > 0:
            x = x * _factors(M, x, sums, defect, eta, problem.firmness)
            sums = x * M(x)
        totals = targets(x, sums)
        relative = sums / totals
        residual = deviation(relative)
        yield Iterate(problem, x[:m], x[-n:], relative[-n:], residual)
        defect = totals - sums
        previous, norm2 = norm2, dot(defect, defect)
        if not (previous > 0 and residual > 0):
            return
        floor = _ETA_GAIN * eta**2
        eta = max(_ETA_GAIN * norm2 / previous, floor if floor > 0.1 else 0.0)
        eta = max(min(eta, _ETA_MAX), min(0.5, 0.5 * max(settings.tol, 1e-15) / residual))


def _factors(
    M: Callable[[Floats], Floats],
    x: Floats,
    sums: Floats,
    defect: Floats,
    eta: float,
    firmness: float,
) -> Floats:
    """Solve (λ diag(x) M diag(x) + diag(sums))(y − e) = defect until y would leave the box."""
    y, weights, left = np.ones(x.size), 1 / sums, firmness * x
    direction = weights * defect
    rho = dot(defect, direction)
    goal = eta**2 * rho
    for _ in range(10 * x.size + 100):
        image = M(x * direction)
        image *= left
        image += sums * direction
        curvature = dot(direction, image)
        if not curvature > 0:
            break
        inside, previous = y.copy(), rho
        rho = cg_advance(rho / curvature, direction, image, weights, y, defect)
        if y.min() <= _LOW or y.max() >= _HIGH:  # stop where the step leaves the box
            room = np.where(direction < 0, _LOW, _HIGH) - inside
            return np.asarray(inside + np.abs(room / direction).min() * direction)
        if not rho > goal:
            break
        cg_turn(rho / previous, weights, defect, direction)
    return y
