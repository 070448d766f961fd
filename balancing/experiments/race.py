"""Several methods on one problem, taking turns on one thread.

Only one method runs at a time, so none is slowed by a rival on the same core. The one that has
used least time goes next, so their curves grow side by side.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from balancing.core.inputs import as_checked
from balancing.errors import InputError, NotBalanceableError
from balancing.result import Record, Result
from balancing.solvers.run.driver import Run

TURN = 0.02  # seconds
_ONE_THREAD_BELOW = 200_000  # stored entries; a larger problem may use several cores


@dataclass(frozen=True)
class Lane:
    """One method's progress in a race. ``refusal`` says why it cannot solve this problem."""

    method: str
    history: tuple[Record, ...] = ()
    seconds: float = 0.0
    result: Result | None = None
    refusal: str = ""

    @property
    def over(self) -> bool:
        return self.result is not None or bool(self.refusal)


def race(
    A: Any, methods: Sequence[str], *, cancel: threading.Event | None = None, **options: Any
) -> Iterator[tuple[Lane, ...]]:
    """Yield every method's progress at the start and after each turn.

    ``options`` are those of ``balance``. A time limit applies to each method's own time. After a
    cancel, every method that has started returns its best iterate.
    """
    checked = as_checked(A)
    clock = fair_clock(checked.matrix.size)
    lanes = {method: Lane(method) for method in methods}
    runs: dict[str, Run] = {}
    yield tuple(lanes.values())
    while True:
        cancelled = cancel is not None and cancel.is_set()
        waiting = [x for x in lanes.values() if not x.over and (x.method in runs or not cancelled)]
        if not waiting:
            return
        method = min(waiting, key=lambda lane: lane.seconds).method
        try:
            if method not in runs:
                runs[method] = Run(checked, method, clock=clock, cancel=cancel, **options)
            lanes[method] = _turn(method, runs[method])
        except (InputError, NotBalanceableError) as error:
            lanes[method] = Lane(method, refusal=str(error))
        if lanes[method].over:
            runs.pop(method, None)  # frees its work space
        yield tuple(lanes.values())


def fair_clock(entries: int) -> Callable[[], float]:
    """This thread's processor time, which drawing and other visitors cannot inflate.

    The wall clock is used instead on Windows, where the thread's clock ticks only 64 times a
    second, and on large problems, where it would miss the work of helper threads.
    """
    if sys.platform == "win32" or entries >= _ONE_THREAD_BELOW:
        return time.perf_counter
    return time.thread_time


def _turn(method: str, run: Run) -> Lane:
    """Let a method run for ``TURN`` seconds."""
    if run.advance(TURN):
        return Lane(method, run.history, run.seconds)
    result = run.result()
    return Lane(method, tuple(result.history), result.seconds, result)
