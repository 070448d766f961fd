"""A bounded pool of threads whose work is shared by key and ends when nobody waits for it."""

import inspect
import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from balancing.errors import InputError, Interrupted, NotBalanceableError
from balancing.ui.runtime.cache import MISSING, SHARED, Cache

T = TypeVar("T")

MAX_WORKERS = 6
_PATROL_SECONDS = 0.5
_LOGGER = logging.getLogger(__name__)


class Task:
    """One piece of work. The worker checks ``cancel`` and calls ``report`` as it goes."""

    def __init__(self, key: str, work: Callable[..., Any] | None, cached: bool) -> None:
        self.key, self.work, self.cached = key, work, cached
        self.cancel = threading.Event()
        self.finished = threading.Event()
        self.started: float | None = None
        self.watchers: dict[object, threading.Event] = {}
        self.value: Any = None
        self.error: BaseException | None = None
        self.snapshot: Any = None
        self.fraction: float | None = None
        self.text = ""

    def report(
        self, snapshot: Any = None, *, fraction: float | None = None, text: str | None = None
    ) -> None:
        """Publish progress. Other threads read ``snapshot``, so it must not change later."""
        if snapshot is not None:
            self.snapshot = snapshot
        if fraction is not None:
            self.fraction = fraction
        if text is not None:
            self.text = text

    def memo(self, work: "partial[T]") -> T:
        """Do ``work`` as a part of this task, and share its value with a job for the same call."""
        return SHARED.memo(work.func, *work.args, **work.keywords, **self.arguments_for(work))

    def arguments_for(self, work: Callable[..., Any]) -> dict[str, Any]:
        """This task and its cancel event, as far as ``work`` has parameters for them."""
        wanted = inspect.signature(work).parameters
        offered = {"task": self, "cancel": self.cancel}
        return {name: value for name, value in offered.items() if name in wanted}


class Pool:
    """Runs at most ``size`` tasks at once, on daemon threads so that Ctrl-C ends the server."""

    def __init__(self, cache: Cache, size: int = MAX_WORKERS) -> None:
        self._cache, self._size = cache, size
        self._lock = threading.Lock()
        self._tasks: dict[str, Task] = {}
        self._queue: deque[Task] = deque()
        self._workers = 0
        self._patrolling = False

    @property
    def is_busy(self) -> bool:
        return self._workers > 0

    def watch(
        self,
        key: str,
        work: Callable[..., Any],
        watcher: object,
        gone: threading.Event,
        cached: bool = True,
    ) -> Task:
        """Join or start the task for ``key``, until ``gone`` is set."""
        with self._lock:
            if cached and (value := self._cache.get(key)) is not MISSING:
                task = Task(key, None, cached)
                task.value = value
                task.finished.set()
                return task
            if key not in self._tasks:
                self._tasks[key] = Task(key, work, cached)
                self._queue.append(self._tasks[key])
                self._hire()
            self._tasks[key].watchers[watcher] = gone
            return self._tasks[key]

    def leave(self, task: Task, watcher: object) -> None:
        """Stop waiting for ``task``. The last to leave cancels it."""
        with self._lock:
            task.watchers.pop(watcher, None)
            if task.watchers or self._tasks.get(task.key) is not task:
                return
            del self._tasks[task.key]
            task.cancel.set()
            if task in self._queue:
                self._queue.remove(task)
                task.finished.set()

    def _hire(self) -> None:
        if self._workers < self._size:
            self._workers += 1
            threading.Thread(target=self._serve, name="balancing-worker", daemon=True).start()
        if not self._patrolling:
            self._patrolling = True
            threading.Thread(target=self._patrol, name="balancing-patrol", daemon=True).start()

    def _serve(self) -> None:
        while True:
            with self._lock:
                if not self._queue:
                    self._workers -= 1
                    return
                task = self._queue.popleft()
            self._run(task)

    def _run(self, task: Task) -> None:
        assert task.work is not None
        task.started = time.monotonic()
        try:
            task.value = task.work(**task.arguments_for(task.work))
            if task.cached and not task.cancel.is_set():
                self._cache.put(task.key, task.value)
        except Interrupted:
            task.cancel.set()
        except (InputError, NotBalanceableError) as error:
            task.error = error.with_traceback(None)
        except BaseException as error:  # a panic in a Rust extension is no Exception
            _LOGGER.exception("A background job failed")
            task.error = error.with_traceback(None)
        with self._lock:
            if self._tasks.get(task.key) is task:
                del self._tasks[task.key]
            task.work = None
            task.finished.set()

    def _patrol(self) -> None:
        """Drop the watchers whose tab has closed."""
        while True:
            time.sleep(_PATROL_SECONDS)
            with self._lock:
                watches = [(t, *w) for t in self._tasks.values() for w in t.watchers.items()]
                if not watches:
                    self._patrolling = False
                    return
            for task, watcher, gone in watches:
                if gone.is_set():
                    self.leave(task, watcher)
