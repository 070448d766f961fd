"""What the installation and the machine provide: app files, C extensions and processor cores."""

import importlib
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from threadpoolctl import ThreadpoolController

_PACKAGE = Path(__file__).resolve().parents[1]
_BUNDLED = _PACKAGE / "_app"

APP_ROOT = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent
"""The folder of the app's scripts, in an installed wheel or a checkout."""

DATA = APP_ROOT / "data"


def optional_extension(name: str) -> Any:
    """The module, or None if the install found no compiler or BALANCING_NO_COMPILED is set."""
    try:
        return None if os.environ.get("BALANCING_NO_COMPILED") else importlib.import_module(name)
    except ImportError:
        return None


def usable_cores() -> int:
    """The cores that the process is allowed on, which a container or ``taskset`` may restrict."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


class _SharedBlasLimit:
    """The number of BLAS threads belongs to the process, so overlapping users share one limit."""

    def __init__(self) -> None:
        self._lock, self._users, self._limit = threading.Lock(), 0, ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._limit.enter_context(_thread_pools().limit(limits=1, user_api="blas"))
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._limit.close()


_thread_pools = cache(ThreadpoolController)
one_blas_thread = _SharedBlasLimit()
"""Hold BLAS to one thread in a ``with`` block. On many thin products, more threads only wait."""
