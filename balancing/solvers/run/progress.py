"""Follow a run: what it has cost, its iterates, and whether it is still getting anywhere."""

import math
import threading
from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from balancing.core.arrays import Floats
from balancing.core.kernels.vectors import distance, dot, ratio_range, total
from balancing.core.problem import Iterate
from balancing.errors import Interrupted, check_cancel
from balancing.result import Record, Status
from balancing.solvers import Method
from balancing.solvers.run.settings import SolveSettings

LONGEST = 2000
"""The most records that a history keeps."""

ROUNDING_LEVEL = 1e-12
"""Below this residual, a short spell without progress is put down to rounding."""


class Meter:
    """Counts a run's products and seconds. The clock runs only inside ``with meter``."""

    def __init__(
        self, clock: Callable[[], float], limit: float | None, cancel: threading.Event | None
    ) -> None:
        self.products = 0
        self.spent = 0.0
        self._reason: Literal["cancelled", "time_limit"] = "cancelled"
        self._clock, self._limit, self._cancel = clock, limit, cancel
        self._origin = 0.0
        self._armed = False

    def __enter__(self) -> None:
        self._origin = self._clock() - self.spent

    def __exit__(self, *exception: object) -> None:
        self.spent = self.now()

    def now(self) -> float:
        return self._clock() - self._origin

    def tally(self, products: int) -> None:
        if self._armed:
            check_cancel(self._cancel)
            if self._limit is not None and self.now() >= self._limit:
                self._reason = "time_limit"
                raise Interrupted
        self.products += products

    def next_iterate(self, iterates: Iterator[Iterate]) -> Iterate | Status:
        """The method's next iterate, or the reason why there is none.

        Only here can a limit or a cancel interrupt a product, so the final check always finishes.
        """
        self._armed = True
        try:
            x = next(iterates, None)
        except Interrupted:
            return self._reason
        except (ArithmeticError, np.linalg.LinAlgError):
            return "stalled"
        finally:
            self._armed = False
        return x if x is not None and math.isfinite(x.residual) else "stalled"

    def uncounted(self, function: Callable[[Record], object], argument: Record) -> None:
        """Call the function with the clock stopped."""
        before = self._clock()
        function(argument)
        self._origin += self._clock() - before


class Progress:
    """The latest two iterates and the best one."""

    def __init__(self, opening: Iterate, method: Method) -> None:
        self.current = self.best = opening
        self.previous: Iterate | None = None
        self.iteration = self._best_at = 0
        self._method = method

    def add(self, x: Iterate) -> None:
        self.previous, self.current = self.current, x
        self.iteration += 1
        if x.residual < self.best.residual:
            self.best, self._best_at = x, self.iteration

    def meets(self, settings: SolveSettings) -> bool:
        x = self.current
        if settings.stop == "residual":
            return x.residual <= settings.tol
        if self.previous is None:
            return False
        if settings.stop == "residual-l2":  # as in Table 1: the errors that this iteration met
            errors = self.previous.sums - 1
            return max(dot(errors, errors) ** 0.5, x.residual) <= settings.tol
        return step_size(x, self.previous, self._method.eigen) <= settings.tol

    def stalled(self) -> bool:
        """Whether the residual has not improved for long, relative to the iterations before."""
        idle = self.iteration - self._best_at
        if self.best.residual < ROUNDING_LEVEL:
            return idle > (200 if self._method.sweeps else 5) + self._best_at // 20
        return idle > (20_000 if self._method.sweeps else 400) + self._best_at


def iteration_limit(method: Method, settings: SolveSettings) -> float:
    """The caller's limit on iterations, or a default one if there is no time limit either."""
    if settings.max_iter is not None:
        return settings.max_iter
    if settings.time_limit is not None:
        return math.inf
    return 2_000_000 if method.sweeps else 5_000


class History:
    """Every iterate at first; when full, every second one, then every fourth, and so on.

    The earliest records are always kept, since most happens there.
    """

    _HEAD = 200

    def __init__(self) -> None:
        self.records: list[Record] = []
        self.stride = 1

    def wants(self, iteration: int) -> bool:
        return iteration % self.stride == 0

    def add(self, record: Record) -> None:
        if len(self.records) >= LONGEST:
            self.stride *= 2
            later = [old for old in self.records[self._HEAD :] if self.wants(old.iteration)]
            self.records = self.records[: self._HEAD] + later
        self.records.append(record)


def step_size(x: Iterate, previous: Iterate, eigen: bool) -> float:
    """The printed rules, with z = c/sum(c): ‖Tz − z‖ in Algorithm 2, else the change in z."""
    c, before = x.c, previous.c
    if x.problem.original or previous.problem.original:
        c, before = _original_c(x), _original_c(previous)
    scale = 1 / total(c)
    if eigen:
        return distance(scale, c, scale, c / x.sums)
    return distance(scale, c, 1 / total(before), before)


def hilbert_distance(x: Iterate, previous: Iterate) -> float:
    if x.problem is not previous.problem:
        return float(np.ptp(x.logs()[1] - previous.logs()[1]))
    return math.log(ratio_range(x.c, previous.c))


def _original_c(x: Iterate) -> Floats:
    """The column scaling of the original matrix, up to a factor."""
    log_c = x.logs()[1]
    return np.asarray(np.exp(log_c - log_c.max()))
