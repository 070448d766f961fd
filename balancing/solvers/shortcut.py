"""Balance a small, easy array without the driver, whose overhead would cost more than the work."""

import math
from time import perf_counter

from balancing.core.inputs import Checked
from balancing.core.kernels.operators import is_small_array, make_operator
from balancing.core.kernels.vectors import filled
from balancing.core.problem import Problem
from balancing.core.reduction import Reduction
from balancing.core.totals import check_totals
from balancing.result import Record, Result
from balancing.solvers import METHODS
from balancing.solvers.newton.steps import opening_sweeps
from balancing.solvers.run.certification import certify
from balancing.solvers.run.outcome import outcome
from balancing.solvers.run.progress import hilbert_distance, step_size
from balancing.solvers.run.settings import SolveSettings

_MODERATE = 1e10  # with entries between its inverse and this, no sweep can overflow


def by_sweeps_alone(A: Checked, settings: SolveSettings) -> Result | None:
    """What a ``Run`` of "auto" returns, bit for bit, if it needs only its opening sweeps."""
    began = perf_counter()
    moderate = A.smallest > 1 / _MODERATE and A.largest < _MODERATE
    if not (moderate and is_small_array(A.matrix)) or A.symmetric:
        return None
    tol, totals = settings.tol, check_totals(A, None, None)
    problem = Problem(make_operator(A.matrix, 0.0), totals.rows, totals.cols)
    x, products = problem.at(filled(totals.cols.size, 1.0)), 2
    history: list[Record] = []
    step = hilbert = math.nan
    sweeps = opening_sweeps(x)
    while x.residual > tol:
        seconds = perf_counter() - began
        history.append(Record(len(history), x.residual, step, hilbert, x.theta, products, seconds))
        if (swept := next(sweeps, None)) is None:
            return None
        previous, x, products = x, swept, products + 2
        step, hilbert = step_size(x, previous, False), hilbert_distance(x, previous)
    scalings = certify(x, problem, None, tol)
    if not scalings.residual <= tol:
        return None
    seconds = perf_counter() - began
    history.append(
        Record(len(history), scalings.residual, step, hilbert, x.theta, products, seconds)
    )
    case = A, totals, Reduction(A, totals), METHODS["newton"], settings
    return outcome(*case, scalings, "converged", history, products + 2, seconds)
