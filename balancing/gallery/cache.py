"""The folder of downloads: its size is bounded, and a file in it is never half written."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import platformdirs

MAX_BYTES = 2 * 1024**3
SUFFIX = ".tar.gz"

_PARTIAL = ".part"
_ABANDONED_SECONDS = 3600


def folder() -> Path:
    """Where downloads are kept. It is a subfolder, so that pruning cannot delete other files."""
    chosen = os.environ.get("BALANCING_CACHE_DIR")
    root = Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("balancing")
    return root / "suitesparse-downloads"


@contextmanager
def storing(target: Path) -> Iterator[IO[bytes]]:
    """Yield a private file that becomes ``target`` only if the block ends without an error."""
    target.parent.mkdir(parents=True, exist_ok=True)
    descriptor, name = tempfile.mkstemp(suffix=_PARTIAL, dir=target.parent)
    partial = Path(name)
    try:
        with os.fdopen(descriptor, "w+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        try:
            partial.replace(target)
        except PermissionError:  # on Windows, another download won and its file is being read
            if not target.is_file():
                raise
    finally:
        partial.unlink(missing_ok=True)
    _prune(keep=target)


def _prune(keep: Path) -> None:
    """Drop what killed processes left behind, then the oldest downloads past MAX_BYTES."""
    archives = []
    for path in keep.parent.iterdir():
        with suppress(OSError):  # another process may be pruning too
            status = path.stat()
            if path.suffix == _PARTIAL and time.time() - status.st_mtime > _ABANDONED_SECONDS:
                path.unlink()
            elif path.name.endswith(SUFFIX):
                archives.append((status.st_mtime, status.st_size, path))
    excess = sum(size for _, size, _ in archives) - MAX_BYTES
    for _, size, path in sorted(archives):
        if excess > 0 and path != keep:
            with suppress(OSError):
                path.unlink()
                excess -= size
