"""Keep a page steady while a setting moves.

A page says with ``expect`` what it needs before it can draw. When a setting changes, that is
computed first, and until it is ready the page goes on showing the last problem, whole. For a small
matrix the neighbouring stops of the sliders are computed ahead, whenever the server is idle.
"""

import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

from balancing.errors import Interrupted, check_cancel
from balancing.ui.runtime import cache, jobs
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.settings import SETTINGS, Values
from balancing.ui.runtime.state import CurrentProblem, Variant
from balancing.ui.runtime.visitor import Scoped, visitor
from balancing.ui.runtime.workers import Pool, Task

T = TypeVar("T")
# A module-level function, or a partial of one, that computes through ``Task.memo``.
Analysis = Callable[[CurrentProblem, Task], T]

_BRIEFLY = 0.25  # seconds that a run waits for the new answer before it shows the last one again
_SMALL_SIDE, _SMALL_NONZEROS = 2_000, 200_000  # a larger matrix is not computed ahead
_STOPS_AHEAD = 3  # on either side, for the slider that moved last; the others get 1
_SECONDS_AHEAD = 3.0  # of processor time for one stop
_QUIET = 0.1  # seconds without other work, after which the server counts as idle
_POOL = Pool(cache.SHARED, size=1)


class _Expected(NamedTuple):
    essential: Analysis[object]
    optional: Analysis[object] | None


_WAS_BEHIND = Scoped[bool]("the page was behind its settings")


def expect(essential: Analysis[object], optional: Analysis[object] | None = None) -> None:
    """Declare what this page waits for when a setting changes, and what else to compute ahead."""
    _expected().set(_Expected(essential, optional))


def evaluate(analysis: Analysis[T], variant: Variant, task: Task) -> T:
    """The analysis of a problem at other settings."""
    return analysis(variant.build(task), task)


def catching_up(last: CurrentProblem | None, wanted: Values) -> jobs.Job[Any] | None:
    """The job for the ``wanted`` settings, if the page has to stay with ``last`` until it is done.

    Call this before the page runs. ``last`` is None if more than the settings have changed.
    """
    expected, held = _expected().get(), visitor().jobs
    solved = "balanced" in held and held["balanced"].done
    if last and expected and solved and last.settings != wanted:
        work = partial(evaluate, expected.essential, last.at(wanted))
        job = jobs.start("next", work, label="Computing", cached=False)
        job.task.finished.wait(_BRIEFLY)
        if job.running or job.stopped:
            _WAS_BEHIND.set(True)
            for slot, stale in held.items():
                if slot != "next" and not slot.startswith("ahead"):
                    stale.stop()
            return job
        jobs.forget("next")
    if _WAS_BEHIND.take():
        for slot in [slot for slot, job in held.items() if job.stopped]:
            jobs.forget(slot)
    return None


def compute_ahead(now: CurrentProblem, wanted: Values) -> None:
    """Queue the stops around the ``wanted`` settings, the nearest first. Call after the page."""
    expected, matrix = _expected().get(), now.dataset.matrix
    if not expected or max(matrix.shape) > _SMALL_SIDE or matrix.nnz > _SMALL_NONZEROS:
        return
    moved, _ = visitor().link.gesture or (None, None)
    names = sorted(now.adjustable(), key=lambda name: name != moved)
    around = [wanted] if wanted != now.settings else []  # it may be half done
    for distance in range(1, _STOPS_AHEAD + 1):
        for name in (x for x in names if distance == 1 or x == moved):
            stops = SETTINGS[name].neighbours(wanted[name], distance)
            around += [wanted | {name: stop} for stop in stops]
    for settings in around:
        calls = [partial(evaluate, step, now.at(settings)) for step in filter(None, expected)]
        when_idle(*calls)


def when_idle(*calls: "partial[Any]") -> None:
    """Put the values of these calls into the cache while the server has nothing else to do.

    As with any job, this ends when a run of the page no longer asks for it.
    """
    if os.environ.get("BALANCING_COMPUTE_AHEAD") == "off":
        return
    work = partial(_giving_way, calls)
    jobs.start(f"ahead {fingerprint(work)}", work, label="", pool=_POOL)


def _expected() -> Scoped[_Expected]:
    return Scoped("what the page needs", visitor().page)


def _giving_way(calls: Sequence["partial[Any]"], task: Task) -> None:
    modest = Task(task.key, None, cached=False)
    modest.cancel = _GivingWay(task.cancel)
    with suppress(Interrupted):  # work that ran out of time is not tried again
        for call in calls:
            check_cancel(modest.cancel)
            modest.memo(call)


class _GivingWay(threading.Event):
    """A cancel event that holds up whoever asks it while the server has other work.

    Threads share the interpreter, so a low priority from the system would slow the others too.
    """

    def __init__(self, cancel: threading.Event) -> None:
        super().__init__()
        self._cancel, self._deadline = cancel, time.thread_time() + _SECONDS_AHEAD

    def is_set(self) -> bool:
        # Somebody who waits for a value may be waiting for the one that is being computed here.
        while not (self._cancel.is_set() or cache.SHARED.is_awaited or jobs.idle_for(_QUIET)):
            time.sleep(_QUIET / 5)
        return self._cancel.is_set() or time.thread_time() > self._deadline
