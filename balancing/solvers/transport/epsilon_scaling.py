"""Newton's method on the kernel, for a regularisation that falls towards the one asked for."""

import math
import threading
import time
from collections.abc import Iterator

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.kernels.operators import Operator
from balancing.core.problem import Iterate, Problem
from balancing.result import Record, Status
from balancing.solvers import find_method
from balancing.solvers.run.progress import History, Meter, Progress, iteration_limit
from balancing.solvers.run.settings import SolveSettings
from balancing.solvers.transport.costs import AllowedPairs
from balancing.solvers.transport.kernel import RegularisedCosts

_NEWTON = find_method("newton")
_EASY = 120.0  # with costs that span no more than this times reg, the plain kernel will do
_FACTOR = 4.0
_LOOSE = 0.1  # the residual that a stage on the way has to reach


class EpsilonScaling:
    """A solve by ε-scaling. ``status`` tells why it ended, and ``history`` is its last stage's."""

    def __init__(self, settings: SolveSettings, cancel: threading.Event | None) -> None:
        self.settings, self.history, self.iterations = settings, History(), 0
        self.meter = Meter(time.perf_counter, settings.time_limit, cancel)
        self.status: Status = "converged"

    def run(self, allowed: AllowedPairs, reg: float) -> Iterate:
        """The best iterate at ``reg``. Its problem is a plain one only if no entry was altered."""
        C, p, q = allowed.costs, allowed.reduction.totals.rows, allowed.reduction.totals.cols
        span, tol = (allowed.most - allowed.least) / reg, self.settings.tol
        if (
            span <= _EASY
            and isinstance(C, np.ndarray)
            and max(-allowed.least, allowed.most) < 2 * _EASY * reg
        ):
            K = np.divide(C, -reg)
            problem = Problem(Operator(np.exp(K, out=K), 0.0, self.meter.tally), p, q)
            return self._solve(problem.first_iterate(None), tol, record=True)
        potential = np.zeros(q.size)  # reg·log(c/q), which changes little from stage to stage
        for power in range(math.ceil(math.log(max(span / _EASY, 1), _FACTOR)), 0, -1):
            eta = reg * _FACTOR**power
            stage = RegularisedCosts(C, eta, p, q, _LOOSE, self.meter.tally)
            x = self._solve(stage.at(potential / eta + np.log(q)), _LOOSE, record=False)
            potential = _centred(eta * (x.logs()[1] - np.log(q)))
            if self.status not in ("converged", "stalled"):
                break
        stage = RegularisedCosts(C, reg, p, q, tol, self.meter.tally)
        # Half of the tolerance is left for the rounding of large logarithms.
        return self._solve(stage.at(potential / reg + np.log(q)), tol / 2, record=True)

    def _solve(self, x: Iterate, tol: float, record: bool) -> Iterate:
        progress = Progress(x, _NEWTON)
        iterates = _NEWTON.iterates(x, SolveSettings(tol=tol))
        limit = iteration_limit(_NEWTON, self.settings)
        while True:
            if record and self.history.wants(self.iterations):
                self.record(progress.current.residual)
            if progress.current.residual <= tol:
                self.status = "converged"
            elif self.iterations >= limit:
                self.status = "max_iter"
            elif progress.stalled():
                self.status = "stalled"
            elif self._step(iterates, progress):
                continue
            return progress.best

    def _step(self, iterates: Iterator[Iterate], progress: Progress) -> bool:
        x = self.meter.next_iterate(iterates)
        if isinstance(x, str):
            self.status = x
            return False
        progress.add(x)
        self.iterations += 1
        return True

    def record(self, residual: float) -> None:
        cost = self.meter.products, self.meter.now()
        self.history.add(Record(self.iterations, residual, math.nan, math.nan, math.nan, *cost))


def _centred(values: Floats) -> Floats:
    return np.asarray(values - (values.max() + values.min()) / 2)
