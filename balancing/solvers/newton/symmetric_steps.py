"""Newton's method with r = c, for a symmetric problem, used while it converges quickly."""

from collections.abc import Generator
from functools import partial

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.kernels.operators import Operator
from balancing.core.kernels.vectors import deviation
from balancing.core.problem import Iterate, Problem
from balancing.solvers.krylov.conjugate_gradients import conjugate_gradients, forcing

_SWEEPS = 3
_MOST_STEPS = 40
_LEAST_GAIN = 0.3  # an entry that is on its way to 0 shrinks by only 1/e a step


def symmetric_steps(x: Iterate, tol: float) -> Generator[Iterate, None, Iterate]:
    """Solves diag(z)Bz = p, whose Hessian diag(colsum) + P costs one product a step.

    It is well conditioned unless P has eigenvalues near −1, however many lie near +1. Pendant
    nodes and nearly bipartite parts put them there; then this returns its last iterate.
    """
    problem = x.problem
    x = _at(problem, np.sqrt(x.r * x.c))
    for _ in range(_SWEEPS):
        yield x
        x = _at(problem, x.c / np.sqrt(x.sums))
    yield x
    going_well = x.residual < 1
    while going_well:
        z, share = x.c, problem.p / x.c
        diagonal = x.sums * share / z
        H, eta = partial(_hessian_times, problem.B, diagonal), forcing(x.residual, tol)
        y, steps = conjugate_gradients(H, (1 - x.sums) * share, 1 / diagonal, eta, _MOST_STEPS)
        trial = _at(problem, z * np.exp(y / z))
        if not trial.residual < x.residual:
            break
        going_well = trial.residual < _LEAST_GAIN * x.residual and steps < _MOST_STEPS
        x = trial
        yield x
    return x


def _at(problem: Problem, z: Floats) -> Iterate:
    sums = problem.B.times(z)
    sums *= z
    sums /= problem.p
    return Iterate(problem, z, z, sums, deviation(sums))


def _hessian_times(B: Operator, diagonal: Floats, y: Floats) -> Floats:
    image = B.times(y)
    image += diagonal * y
    return image
