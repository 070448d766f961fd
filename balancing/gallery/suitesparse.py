"""Download a matrix of the SuiteSparse collection, on request only.

The host may set BALANCING_SUITESPARSE_URL to a mirror, or to ``off``. The caller chooses only a
GROUP/NAME, which is checked before it becomes part of an address or a file name.
"""

import gzip
import os
import re
import tarfile
import urllib.request
import zlib
from collections.abc import Callable
from http.client import HTTPException
from pathlib import Path
from threading import Event
from typing import IO, Any, TypeAlias
from urllib.error import HTTPError

from balancing._version import __version__
from balancing.errors import InputError, Interrupted
from balancing.gallery import cache
from balancing.gallery.folder import data_dir

COLLECTION_URL = "https://sparse.tamu.edu/MM"
MAX_BYTES = 512 * 1024**2
MAX_UNPACKED_BYTES = 4 * 1024**3
TIMEOUT_SECONDS = 20.0

Progress: TypeAlias = Callable[[int, int | None], object]

_WORD = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}"
_CHUNK = 1 << 16


def split_name(name: str) -> tuple[str, str]:
    """The group and the matrix of a valid GROUP/NAME."""
    match = re.fullmatch(f"({_WORD})/({_WORD})", name.strip())
    if match is None:
        raise InputError(
            "That is not the name of a SuiteSparse matrix. Write GROUP/NAME, such as HB/can_1072, "
            "using letters, digits, '_', '-' and '.'."
        )
    return match[1], match[2]


def downloads_allowed() -> bool:
    return _base_url().lower() != "off"


def cached(name: str) -> Path | None:
    """The archive of an earlier download, if it is still there."""
    path = _cache_path(name)
    return path if os.path.isfile(path) else None  # noqa: PTH113 (Path.is_file can raise)


def public_url(name: str) -> str:
    return f"{COLLECTION_URL}/{'/'.join(split_name(name))}.tar.gz"


def by_hand(name: str) -> str:
    """Instructions for downloading a matrix by hand: which file to get, and where to put it."""
    folder = data_dir()
    place = f"in {folder}" if folder else "in a folder, and pass that folder as --data-dir"
    return f"Get {public_url(name)} and put it, as it is, {place}."


def describe_progress(done: int, total: int | None) -> str:
    of = f" of {total / 1024**2:.1f}" if total else ""
    return f"{done / 1024**2:.1f}{of} MiB"


def download(name: str, *, progress: Progress | None = None, cancel: Event | None = None) -> Path:
    """Return the cached archive of ``name``, fetching it first if need be.

    ``progress`` gets the bytes so far and the total, if known. Setting ``cancel`` raises
    ``Interrupted``. An archive enters the cache only after it has been unpacked to its end.
    """
    group, matrix = split_name(name)
    name, target, cancel = f"{group}/{matrix}", _cache_path(name), cancel or Event()
    if cached(name):
        return target
    if not downloads_allowed():
        raise InputError(f"Downloads are turned off on this server. {by_hand(name)}")
    try:
        with cache.storing(target) as file:
            _receive(name, file, progress or (lambda done, total: None), cancel)
            _verify(matrix, file, cancel)
    except _Failed as failure:
        raise InputError(f"Could not download {name}: {failure}. {by_hand(name)}") from failure
    except OSError as error:
        raise InputError(
            f"Could not store {name} in {target.parent} ({error.strerror}). Free some space, or "
            "set BALANCING_CACHE_DIR to a folder that can be written."
        ) from error
    return target


class _Failed(Exception):
    """Why a download failed, as a clause."""


def _base_url() -> str:
    return (os.environ.get("BALANCING_SUITESPARSE_URL") or COLLECTION_URL).rstrip("/")


def _cache_path(name: str) -> Path:
    return cache.folder() / ("+".join(split_name(name)) + cache.SUFFIX)


def _open(name: str) -> Any:
    """Ask for the archive. The opener knows HTTP(S) alone, so no redirect can lead elsewhere."""
    opener = urllib.request.OpenerDirector()
    opener.addheaders = [("User-Agent", f"balancing/{__version__}")]
    for handler in (
        urllib.request.ProxyHandler,
        urllib.request.UnknownHandler,
        urllib.request.HTTPHandler,
        urllib.request.HTTPSHandler,
        urllib.request.HTTPRedirectHandler,
        urllib.request.HTTPDefaultErrorHandler,
        urllib.request.HTTPErrorProcessor,
    ):
        opener.add_handler(handler())
    try:
        return opener.open(f"{_base_url()}/{name}.tar.gz", timeout=TIMEOUT_SECONDS)
    except HTTPError as error:
        error.close()
        if error.code in (403, 404):  # a file store may answer 403 for a name that it lacks
            blocked = " If the name is right, a firewall or a proxy may be in the way."
            raise InputError(
                f"The collection has no matrix {name}. Check the group, the name and their "
                "capitals at https://sparse.tamu.edu." + (blocked if error.code == 403 else "")
            ) from error
        raise _Failed(f"the server answered with HTTP status {error.code}") from error
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error)
        raise _Failed(f"the collection cannot be reached from here ({reason})") from error


def _receive(name: str, file: IO[bytes], progress: Progress, cancel: Event) -> None:
    with _open(name) as response:
        total, done = response.length, 0
        while True:
            if cancel.is_set():
                raise Interrupted
            if max(done, total or 0) > MAX_BYTES:
                raise _Failed(f"it is larger than the limit of {MAX_BYTES / 1024**2:,.0f} MiB")
            progress(done, total)
            try:
                chunk = response.read1(_CHUNK)
            except (OSError, HTTPException) as error:
                raise _Failed(f"the connection broke after {done:,} bytes") from error
            if not chunk:
                break
            done += file.write(chunk)
    if total is not None and done < total:
        raise _Failed(f"the connection closed after {done:,} of {total:,} bytes")


def _verify(matrix: str, file: IO[bytes], cancel: Event) -> None:
    """Unpack to the end, where gzip keeps its checksum, and look for NAME/NAME.mtx."""
    file.seek(0)
    wanted = f"{matrix}/{matrix}.mtx"
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as stream:
            while stream.read(16 * _CHUNK):
                if cancel.is_set():
                    raise Interrupted
                if stream.tell() > MAX_UNPACKED_BYTES:
                    raise _Failed(f"it unpacks to more than {MAX_UNPACKED_BYTES / 1024**3:g} GiB")
            stream.seek(0)
            with tarfile.open(fileobj=stream, mode="r:") as archive:
                found = any(member.isfile() and member.name == wanted for member in archive)
    except (gzip.BadGzipFile, EOFError, zlib.error, tarfile.TarError) as error:
        raise _Failed("what arrived is not a whole .tar.gz archive") from error
    if not found:
        raise _Failed(f"the archive does not hold {wanted}")
