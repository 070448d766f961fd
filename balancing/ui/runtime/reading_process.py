"""Read uploads in a child process, which is killed if it takes too much or is no longer wanted.

The child is a fresh interpreter that is watched from outside, so nothing here needs fork or
resource limits. It takes a second to start, so one is kept waiting and is used again.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from balancing.errors import InputError, check_cancel
from balancing.formats.reading_record import Reading

T = TypeVar("T")

MAX_BYTES = min(4 * 10**9, psutil.virtual_memory().total // 2)
MAX_SECONDS = 120.0
_AT_ONCE = 3
_REUSABLE_BYTES = 400 * 10**6  # a child that has grown beyond this is not kept
_POLL_SECONDS = 0.02
_WARM_UP_DELAY = 1.5  # lets a page be drawn first
_ADVICE = "Use a smaller part of it, or read it with the library or the command line."

_turns = threading.Semaphore(_AT_ONCE)
_lock = threading.Lock()
_waiting: list["_Child"] = []
_warming = threading.Event()


class _Child:
    def __init__(self) -> None:
        self._started = subprocess.Popen(
            [sys.executable, "-P", "-m", "balancing.ui.runtime.reading_child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
        self._reader: psutil.Process | None = None

    @property
    def alive(self) -> bool:
        return self._started.poll() is None

    def memory(self) -> int:
        with suppress(psutil.Error):
            return self._reader.memory_info().rss if self._reader else 0
        return 0

    def exchange(self, request: Any, answers: list[Any]) -> None:
        """Append the answer, unless the child dies first."""
        requests, replies = self._started.stdin, self._started.stdout
        assert requests and replies
        with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError, psutil.Error):
            # On Windows, the Python of a virtual environment only launches the real one.
            self._reader = self._reader or psutil.Process(pickle.load(replies))
            pickle.dump(request, requests, pickle.HIGHEST_PROTOCOL)
            requests.flush()
            answers.append(pickle.load(replies))

    def end(self) -> None:
        if self._reader:
            with suppress(psutil.Error):
                self._reader.kill()
        with suppress(OSError), self._started:  # closes the pipes and waits
            self._started.kill()


def run(
    function: Callable[..., T], *arguments: Any, reading: Reading, cancel: threading.Event
) -> T:
    """``function(*arguments, reading)`` in a child. ``reading`` is filled in, on failure too."""
    while not _turns.acquire(timeout=_POLL_SECONDS):
        check_cancel(cancel)
    try:
        value, error, filled = _ask((function, arguments, reading, 2 * MAX_SECONDS), cancel)
    finally:
        _turns.release()
    vars(reading).update(vars(filled))
    if error is not None:
        raise error
    return value


def warm_up() -> None:
    """Have a child waiting soon."""
    if not (_waiting or _warming.is_set()):
        _warming.set()
        timer = threading.Timer(_WARM_UP_DELAY, _start_spare)
        timer.daemon = True
        timer.start()


def _start_spare() -> None:
    with _lock:
        _warming.clear()
        if not _waiting:
            _waiting.append(_Child())


def _ask(request: Any, cancel: threading.Event) -> Any:
    with _lock:
        _waiting[:] = [child for child in _waiting if child.alive]
        child = _waiting.pop() if _waiting else _Child()
    answers: list[Any] = []
    talk = threading.Thread(target=child.exchange, args=(request, answers), daemon=True)
    talk.start()
    try:
        _watch(child, talk, cancel)
    finally:
        with _lock:
            keep = answers and len(_waiting) < _AT_ONCE and child.memory() <= _REUSABLE_BYTES
            if keep:
                _waiting.append(child)
        if not keep:
            child.end()
            warm_up()
    if not answers:
        raise InputError(
            "The reader crashed on this file, which is probably damaged. Save or download it again."
        )
    return answers.pop()


def _watch(child: _Child, talk: threading.Thread, cancel: threading.Event) -> None:
    deadline = time.monotonic() + MAX_SECONDS
    while talk.is_alive():
        check_cancel(cancel)
        if child.memory() > MAX_BYTES:
            raise InputError(
                f"Reading the file took more than the {MAX_BYTES / 1e6:,.0f} MB of memory that "
                f"this server allows. {_ADVICE}"
            )
        if time.monotonic() > deadline:
            raise InputError(
                f"Reading the file took longer than the {MAX_SECONDS:g} s that this server "
                f"allows. {_ADVICE}"
            )
        talk.join(_POLL_SECONDS)
