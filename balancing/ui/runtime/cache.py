"""One cache for all visitors, bounded in bytes and in entries.

A key names a function and the content of its arguments, so a value can only be found by somebody
who holds the same input, names included.
"""

import sys
import threading
from collections import OrderedDict
from collections.abc import Callable
from functools import partial
from types import FunctionType, MethodType, ModuleType
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from balancing.errors import check_cancel
from balancing.ui.runtime.keys import fingerprint, remember

T = TypeVar("T")

MAX_BYTES = 1_500_000_000
MAX_ENTRIES = 4096
MISSING: Any = object()
_POLL_SECONDS = 0.05
_SAMPLE = 16  # items weighed in a long list


class Cache:
    """A thread-safe mapping that forgets what was used least recently."""

    def __init__(self, max_bytes: int = MAX_BYTES, max_entries: int = MAX_ENTRIES) -> None:
        self._max_bytes, self._max_entries = max_bytes, max_entries
        self._values: OrderedDict[str, Any] = OrderedDict()
        self._sizes: dict[str, int] = {}
        self._used: set[str] = set()  # since they were last weighed; a cached property may be new
        self._making: WeakValueDictionary[str, threading.RLock] = WeakValueDictionary()
        self._lock = threading.Lock()
        self._waiting = 0

    @property
    def is_awaited(self) -> bool:
        """Whether a thread is waiting for a value that another is making."""
        return self._waiting > 0

    def get(self, key: str) -> Any:
        """The value under ``key``, or ``MISSING``."""
        with self._lock:
            if key not in self._values:
                return MISSING
            self._values.move_to_end(key)
            self._used.add(key)
            return self._values[key]

    def put(self, key: str, value: Any) -> None:
        remember(value, key)
        size = weigh(value)
        if size > self._max_bytes:
            return
        with self._lock:
            self._sizes |= {used: weigh(self._values[used]) for used in self._used}
            self._values[key], self._sizes[key], self._used = value, size, {key}
            self._values.move_to_end(key)
            total = sum(self._sizes.values())
            while total > self._max_bytes or len(self._values) > self._max_entries:
                total -= self._sizes.pop(self._values.popitem(last=False)[0])

    def memo(self, function: Callable[..., T], *arguments: Any, **keywords: Any) -> T:
        """The value of this call, which is made in the calling thread unless it is known already.

        The key is that of a job for the same call. The keywords ``cancel`` and ``task`` are no part
        of it, and a cancelled call raises ``Interrupted``.
        """
        cancel = keywords["task"].cancel if "task" in keywords else keywords.get("cancel")
        inputs = {name: x for name, x in keywords.items() if name not in ("cancel", "task")}
        key = fingerprint(partial(function, *arguments, **inputs))
        with self._lock:
            making = self._making.setdefault(key, threading.RLock())
        if not making.acquire(blocking=False):
            self._wait_for(making, cancel)
        try:
            value = self.get(key)
            if value is MISSING:
                value = function(*arguments, **keywords)
                check_cancel(cancel)
                self.put(key, value)
        finally:
            making.release()
        return value

    def _wait_for(self, making: threading.RLock, cancel: threading.Event | None) -> None:
        with self._lock:
            self._waiting += 1
        try:
            while not making.acquire(timeout=_POLL_SECONDS):
                check_cancel(cancel)
        finally:
            with self._lock:
                self._waiting -= 1


def weigh(value: Any, seen: set[int] | None = None) -> int:
    """Roughly the bytes that ``value`` keeps alive."""
    seen = set() if seen is None else seen
    if id(value) in seen or isinstance(value, type | ModuleType | FunctionType | MethodType):
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        if isinstance(value.base, np.ndarray):  # a view keeps all of its base alive
            return weigh(value.base, seen)
        return value.nbytes + (_weigh_items(value.ravel(), seen) if value.dtype == object else 0)
    size = sys.getsizeof(value)
    if isinstance(value, list | tuple):
        return size + _weigh_items(value, seen)
    fields = value if isinstance(value, dict) else getattr(value, "__dict__", {})
    return size + _weigh_items(list(fields.values()), seen, sample=isinstance(value, dict))


def _weigh_items(items: Any, seen: set[int], sample: bool = True) -> int:
    chosen = items[:: max(1, len(items) // _SAMPLE) if sample else 1]
    return sum(weigh(item, seen) for item in chosen) * len(items) // max(1, len(chosen))


SHARED = Cache()
memo = SHARED.memo
