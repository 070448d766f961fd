"""Long work as a page sees it: start it, wait for it, follow it, stop it.

A page asks for its jobs on every run. A job lives in a named slot, and is dropped when the slot is
asked for with other work, when a run of the app no longer asks for it, or when the tab closes.
So whatever a page holds always belongs to the present settings.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, TypeVar
from uuid import uuid4

import streamlit as st

from balancing.errors import Interrupted
from balancing.ui.runtime import cache
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.visitor import changed, visitor
from balancing.ui.runtime.workers import Pool, Task

T = TypeVar("T")

TICK = 0.25  # seconds between two drawings of a live view
_PATIENCE = 0.35  # a run of the app waits this long, in all, before it shows progress bars
_WIND_UP = 0.15  # a stopped worker gets this long to hand in its best result
# Full races and sweeps have workers of their own, so that they cannot hold up everything else.
POOL, RACE_POOL = Pool(cache.SHARED), Pool(cache.SHARED)
_pages_running: set[int] = set()  # by their threads
_page_ended = 0.0


class Job(Generic[T]):
    """One visitor's hold on a task that others may be waiting for too."""

    def __init__(
        self, slot: str, key: str, work: "partial[T]", label: str, cached: bool, pool: Pool
    ) -> None:
        self.slot, self.key, self.label = slot, key, label
        self.keep = False
        # About the present run of the app. A page that saw the job running is out of date once it
        # ends, so a live view has to follow it.
        self.asked, self.seen_running, self.followed = True, False, False
        self.stopped = False
        self._frozen: Any = None
        self._pool = pool
        self.task = pool.watch(key, work, self, _tab_closed(), cached)

    @property
    def running(self) -> bool:
        running = not self.stopped and not self.task.finished.is_set()
        self.seen_running |= running
        return running

    @property
    def queued(self) -> bool:
        return self.running and self.task.started is None

    @property
    def done(self) -> bool:
        """The work ran to its end."""
        return not self.running and not self.stopped and self.error is None

    @property
    def value(self) -> T | None:
        """What the work returned: None while it runs, or if it failed or broke off."""
        return None if self.running else self.task.value

    @property
    def snapshot(self) -> Any:
        """The last snapshot that the work reported."""
        return self._frozen if self.stopped else self.task.snapshot

    @property
    def latest(self) -> Any:
        """The value if there is one, else the last snapshot."""
        return self.snapshot if self.value is None else self.value

    @property
    def error(self) -> BaseException | None:
        return None if self.running else self.task.error

    @property
    def abandoned(self) -> bool:
        """Cancelled without the visitor's say, as after a dropped connection."""
        return self.task.cancel.is_set() and not self.stopped

    @property
    def winding_up(self) -> bool:
        """Stopped, but the worker has yet to hand in its best result."""
        return self.stopped and self.task.cancel.is_set() and not self.task.finished.is_set()

    def wait(self, longest: float = _PATIENCE) -> T | None:
        """The result if the work runs to its end within a moment, and otherwise None.

        The short wait spares the page a flash of progress bar. To show the progress of a job
        that takes longer, call ``progress.result`` instead.
        """
        began, me = time.monotonic(), visitor()
        if not self.stopped:
            self.task.finished.wait(max(0.0, min(me.patience, longest)))
        me.patience -= time.monotonic() - began
        return self.value if self.done else None

    def release(self) -> None:
        self._pool.leave(self.task, self)

    def stop(self) -> None:
        if not self.running:
            return
        self.release()
        if self.task.cancel.is_set():
            self.task.finished.wait(_WIND_UP)
        else:  # it goes on for another visitor; keep this one's view as it is now
            shared, self.task = self.task, Task(self.task.key, None, cached=False)
            self.task.snapshot = shared.snapshot
        self.stopped, self._frozen = True, self.task.snapshot

    def progress(self) -> tuple[float | None, str]:
        """The fraction done, if the work knows it, and a line of plain text."""
        task = self.task
        if task.started is None:
            return 0.0, f"{self.label}: waiting for a free worker"
        detail = f": {task.text}" if task.text else ""
        return task.fraction, f"{self.label}{detail} ({time.monotonic() - task.started:.0f} s)"


def start(
    slot: str,
    work: "partial[T]",
    *,
    label: str,
    keep: bool = False,
    cached: bool = True,
    pool: Pool = POOL,
) -> Job[T]:
    """Run ``work`` in the background, unless the same call is running or cached already.

    ``work`` is a module-level function with its arguments, from which the key is derived. It runs
    on another thread and must not call Streamlit. If it has a parameter ``task`` or ``cancel``, it
    is given its ``Task`` or that task's cancel event. With ``keep`` the job goes on while the
    visitor is on other pages, until a sidebar setting changes.
    """
    slots, key = visitor().jobs, fingerprint(work)
    job = slots.get(slot)
    if job is None or job.key != key or job.abandoned:
        forget(slot)
        job = slots[slot] = Job(slot, key, work, label, cached, pool)
    job.asked, job.keep = True, keep
    return job


def forget(slot: str) -> None:
    """Drop the job in ``slot``, so that the next ``start`` begins anew."""
    if job := visitor().jobs.pop(slot, None):
        job.release()


def on_a_worker(work: "partial[T]") -> Callable[[], T]:
    """For a download's click: a call that has the pool do ``work``, until this tab closes."""
    closed = _tab_closed()

    def call() -> T:
        task = POOL.watch(uuid4().hex, work, call, closed, cached=False)
        task.finished.wait()
        if task.error is not None or task.cancel.is_set():
            raise task.error or Interrupted()
        return task.value

    return call


def live(job: Job[Any], draw: Callable[[], object]) -> None:
    """Call ``draw`` now and again while the job runs, and rerun the page once it is over."""
    was_running, first = job.running or job.seen_running, True
    job.followed |= was_running

    def view() -> None:
        nonlocal first
        # Even a job that ended a moment ago gets its first drawing: a rerun from here would
        # discard the widgets further down the page.
        if was_running and not job.running and not first:
            st.rerun()
        first = False
        draw()

    st.fragment(view, run_every=TICK if was_running else None)()


def idle_for(seconds: float) -> bool:
    """Whether no job is running, and no visitor's page has been for so long."""
    busy = _pages_running or POOL.is_busy or RACE_POOL.is_busy
    return not busy and time.monotonic() - _page_ended >= seconds


@contextmanager
def page_run() -> Iterator[None]:
    """Surrounds a whole run of the app."""
    global _page_ended
    visitor().patience = _PATIENCE
    for job in visitor().jobs.values():
        job.asked = job.seen_running = job.followed = False
    _pages_running.add(threading.get_ident())
    try:
        yield
    finally:
        _pages_running.discard(threading.get_ident())
        _page_ended = time.monotonic()


def end_run(settings: object) -> None:
    """Drop the jobs that this run of the app did not ask for, and follow the others."""
    unchanged = not changed("settings of the jobs", settings)
    for slot, job in list(visitor().jobs.items()):
        if not job.asked and not (job.keep and unchanged):
            forget(slot)
        elif job.seen_running and not job.followed:
            live(job, lambda: None)
        elif job.winding_up:
            st.fragment(_rerun_once_handed_in, run_every=TICK)(job)


def _rerun_once_handed_in(job: Job[Any]) -> None:
    if not job.winding_up:
        st.rerun()


@st.cache_resource(scope="session", on_release=threading.Event.set, show_spinner=False)
def _tab_closed() -> threading.Event:
    """Set, for any thread to see, when this visitor's connection ends."""
    return threading.Event()
