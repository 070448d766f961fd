"""What the installation and the machine provide: app files, C extensions and processor cores."""

import importlib
import os
from pathlib import Path
from typing import Any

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
