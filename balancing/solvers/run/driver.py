"""The one loop that starts, stops, times and records every method."""

import contextlib
import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.inputs import Checked, Seed, as_checked, as_seed
from balancing.core.kernels.operators import make_operator
from balancing.core.kernels.patterns import has_long_rows
from balancing.core.problem import Iterate, Problem
from balancing.core.reduction import Reduction
from balancing.core.soft_totals import SoftProblem, usable_totals
from balancing.core.totals import check_totals, given_totals
from balancing.errors import InputError, Interrupted
from balancing.result import Record, Result, Status
from balancing.solvers import find_method
from balancing.solvers.run.certification import Scalings, certify, proves_exact
from balancing.solvers.run.outcome import outcome
from balancing.solvers.run.progress import (
    History,
    Meter,
    Progress,
    hilbert_distance,
    iteration_limit,
    step_size,
)
from balancing.solvers.run.settings import SolveSettings

_EASY_ITERATIONS = 12  # a run that needs more no longer puts off examining the pattern


class Run:
    """A solve that can be advanced a little at a time, so that several can share one thread.

    It takes the arguments of ``balance``, except ``weight``. Only time spent inside it counts,
    on ``clock``.

    With γ = 0 a run first examines the pattern. For a symmetric sparse matrix with long rows that
    takes as long as solving, and the solution usually proves that it was needless. With
    ``may_restart`` the run puts it off, and starts again if some entries do turn out to vanish.
    """

    def __init__(
        self,
        A: Any,
        method: str = "auto",
        *,
        row_sums: Any = None,
        col_sums: Any = None,
        rescale_totals: bool = False,
        start: Result | None = None,
        seed: Seed = 0,
        callback: Callable[[Record], object] | None = None,
        cancel: threading.Event | None = None,
        clock: Callable[[], float] = time.perf_counter,
        may_restart: bool = False,
        **settings: Any,
    ) -> None:
        self.method = find_method(method)
        self.settings = SolveSettings(seed=as_seed(seed), **settings)
        self._meter = Meter(clock, self.settings.time_limit, cancel)
        self._callback, self._cancel = callback, cancel
        self._result: Result | None = None
        with self._meter, np.errstate(all="ignore"):
            self._input = as_checked(A, operators=True)
            if self.settings.softness:
                given = given_totals(self._input, row_sums, col_sums)
                self._totals = usable_totals(self._input, given, self.settings.gamma)
                self._grand_total = float(given.rows.sum())
            else:
                self._totals = check_totals(self._input, row_sums, col_sums, rescale_totals)
            self._reduction = reduction = Reduction(self._input, self._totals)
            self._whole, self._start = self._problem(reduction.A), self._warm_start(start)
            self._unexamined = not (self.settings.gamma or self.settings.softness)
            postpone = may_restart and self.method.by_blocks and self._whole.symmetric
            if not (postpone and has_long_rows(reduction.A.matrix)):
                self._examine()
            self._begin()

    @property
    def history(self) -> tuple[Record, ...]:
        return tuple(self._history.records)

    @property
    def seconds(self) -> float:
        return self._meter.spent

    @property
    def latest(self) -> tuple[int, int, float]:
        """The iterations and products so far, and the residual of the newest iterate."""
        return self._progress.iteration, self._meter.products, self._progress.current.residual

    def logs(self) -> tuple[Floats, Floats]:
        """log r and log c of the newest iterate, for the caller's matrix. It makes no products."""
        logs = self._progress.current.logs()
        if self._split is not None:
            logs = self._split.separate_blocks(*logs, self.settings.tol)
        return self._reduction.restore_dropped(*logs, -np.inf)

    def advance(self, seconds: float = math.inf) -> bool:
        """Work for about this long, and for one iterate at least. False once the run is over."""
        if self._result is None:
            with self._meter, np.errstate(all="ignore"):
                self._work(self._meter.spent + seconds)
        return self._result is None

    def result(self) -> Result:
        """The outcome, after finishing the run if need be."""
        while self._result is None:
            self.advance()
        return self._result

    def _examine(self) -> bool:
        """Examine the pattern if that is still to do. True if it showed entries that vanish."""
        if not self._unexamined:
            return False
        self._unexamined = False
        with contextlib.suppress(Interrupted):  # the next product will end the run
            self._reduction.examine(self._cancel)
        return self._reduction.vanishing is not None

    def _begin(self) -> None:
        core, reduction = self._whole, self._reduction
        self._split = reduction if self.method.by_blocks and reduction.vanishing else None
        if self._split:
            core = self._problem(replace(reduction.A, matrix=reduction.diagonal_blocks()))
        opening = core.first_iterate(self._start)
        self._iterates: Iterator[Iterate] = self.method.iterates(opening, self.settings)
        self._progress, self._history = Progress(opening, self.method), History()
        self._limit = iteration_limit(self.method, self.settings)
        self._recheck_below = math.inf
        self._record()

    def _problem(self, A: Checked) -> Problem:
        ones = A.smallest == A.largest == 1
        B = make_operator(A.matrix, self.settings.gamma, self._meter.tally, ones=ones)
        totals, softness = self._reduction.totals, float(self.settings.softness)
        symmetric = A.symmetric and np.array_equal(totals.rows, totals.cols)
        if softness:
            return SoftProblem(B, totals, symmetric, softness, self._grand_total)
        return Problem(B, totals.rows, totals.cols, symmetric)

    def _warm_start(self, start: Result | None) -> Floats | None:
        if start is None:
            return None
        if not isinstance(start, Result) or start.matrix.shape != self._input.matrix.shape:
            raise InputError("start must be the result of balancing a matrix of the same shape.")
        log_c = start.log_c[self._reduction.cols]
        return np.where(np.isfinite(log_c), log_c, 0.0)

    def _work(self, until: float) -> None:
        progress = self._progress
        while not self._is_over():
            x = self._meter.next_iterate(self._iterates)
            if isinstance(x, str):
                return self._finish(x)
            progress.add(x)
            if progress.iteration == _EASY_ITERATIONS and self._examine():
                return self._begin()
            if self._history.wants(progress.iteration):
                self._record()
            if until < math.inf and self._meter.now() >= until:
                return None
        return None

    def _is_over(self) -> bool:
        progress, settings = self._progress, self.settings
        x = progress.current
        if x.residual <= self._recheck_below and progress.meets(settings):
            scalings = self._certify(x)
            if scalings.residual <= settings.tol or (
                settings.stop != "residual" and x.residual > settings.tol
            ):
                self._finish("small_step", scalings)
                return True
            self._recheck_below = x.residual / 2
        if progress.stalled() or self._recheck_below < 1e-16:
            self._finish("stalled")
        elif progress.iteration >= self._limit:
            self._finish("max_iter")
        else:
            return False
        return True

    def _certify(self, x: Iterate) -> Scalings:
        return certify(x, self._whole, self._split, self.settings.tol)

    def _record(self) -> None:
        x, previous = self._progress.current, self._progress.previous
        step = hilbert = math.nan
        if previous is not None:
            step, hilbert = step_size(x, previous, self.method.eigen), hilbert_distance(x, previous)
        cost = self._meter.products, self._meter.now()
        record = Record(self._progress.iteration, x.residual, step, hilbert, x.theta, *cost)
        self._history.add(record)
        if self._callback:
            self._meter.uncounted(self._callback, record)

    def _finish(self, status: Status, scalings: Scalings | None = None) -> None:
        """End with these scalings or the best; or restart, if entries turn out to vanish."""
        progress, settings, reduction = self._progress, self.settings, self._reduction
        final = progress.current if scalings else progress.best
        scalings = scalings or self._certify(final)
        if self._unexamined and not proves_exact(scalings, reduction) and self._examine():
            return self._begin()
        if self._history.records[-1].iteration != progress.iteration:
            self._record()
        if final is progress.current:
            last = self._history.records[-1]
            self._history.records[-1] = Record(last.iteration, scalings.residual, *last[2:])
        case = self._input, self._totals, reduction, self.method, settings
        cost = self._meter.products, self._meter.now()
        self._result = outcome(*case, scalings, status, self._history.records, *cost)
        self._iterates = iter(())  # frees the method's workspace
        return None
