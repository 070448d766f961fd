"""Writing files so that nothing is overwritten unasked and nothing is left half written."""

import io
import os
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, TypeAlias

from balancing.errors import InputError

# A callable streams into the file that it is given, so a large file is never held in memory.
Content: TypeAlias = bytes | str | Callable[[IO[bytes]], object]
PathLike: TypeAlias = str | os.PathLike[str]


def to_bytes(content: Content) -> bytes:
    buffer = io.BytesIO()
    write_content(content, buffer)
    return buffer.getvalue()


def to_zip(files: Mapping[str, Content]) -> bytes:
    buffer = io.BytesIO()
    # Digits barely shrink further at higher levels, which take several times as long.
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            with archive.open(name, "w", force_zip64=callable(content)) as member:
                write_content(content, member)
    return buffer.getvalue()


def require_free(paths: Iterable[PathLike], *, overwrite: bool = False) -> None:
    """Refuse paths that cannot or may not be written. Call it before long work, too."""
    taken = []
    for path in map(Path, paths):
        parent = next((p for p in path.parents if os.path.lexists(p)), None)
        if parent is not None and not parent.is_dir():
            raise InputError(f"{parent} is not a folder. Choose another place for the output.")
        if os.path.lexists(path):
            if path.is_symlink() or not path.is_file():
                raise InputError(f"{path} exists and is not a plain file. Choose another name.")
            taken.append(path)
    if taken and not overwrite:
        others = f" (and {len(taken) - 1} more of the files to write)" if taken[1:] else ""
        raise InputError(
            f"{taken[0]} already exists{others}. Choose another place, or pass --overwrite "
            "(overwrite=True in Python).",
            remedy={"overwrite": True},
        )


def write_folder(
    folder: PathLike,
    files: Mapping[str, Content],
    *,
    overwrite: bool = False,
    stale: Iterable[str] = (),
) -> list[Path]:
    """Write all of ``files`` or none. Other files in the folder are left alone.

    ``stale`` names files that an earlier run may have left and that would mislead beside the new
    ones. They count as overwritten: refused without ``overwrite``, removed with it.
    """
    folder = Path(folder)
    stale = [name for name in stale if name not in files]
    try:
        require_free([folder / name for name in (*files, *stale)], overwrite=overwrite)
        with ExitStack() as undo:
            _make_folder(folder, undo)
            _stage_and_swap(folder, files, stale if overwrite else [], overwrite)
            undo.pop_all()
    except OSError as error:
        raise InputError(
            f"Could not write to {folder}: {error.strerror or error}. Nothing was changed. "
            "Check the permissions and the free space, or choose another place."
        ) from error
    return [folder / name for name in files]


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for missing in reversed([p for p in (folder, *folder.parents) if not p.exists()]):
        missing.mkdir(exist_ok=True)
        undo.callback(_remove_if_empty, missing)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _stage_and_swap(
    folder: Path, files: Mapping[str, Content], stale: list[str], overwrite: bool
) -> None:
    """Write everything to a hidden folder on the same disk, then move it in by renaming."""
    staging = Path(tempfile.mkdtemp(prefix=".partial-", dir=folder))
    try:
        for index, content in enumerate(files.values()):
            with (staging / f"new{index}").open("wb") as stream:
                write_content(content, stream)
                stream.flush()
                os.fsync(stream.fileno())
        with ExitStack() as undo:
            for index, name in enumerate((*files, *stale)):
                target, old = folder / name, staging / f"old{index}"
                if overwrite and target.exists():
                    _keep(target, old)
                    undo.callback(old.replace, target)
                elif name in files:
                    # Fails if another process has taken the name since the first check.
                    target.touch(exist_ok=False)
                    undo.callback(target.unlink)
                if name in files:
                    (staging / f"new{index}").replace(target)
                else:
                    target.unlink(missing_ok=True)
            undo.pop_all()
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _keep(path: Path, backup: Path) -> None:
    """Make a backup while the file stays in place, so that a crash cannot lose it."""
    try:
        backup.hardlink_to(path)
    except OSError:  # FAT and some network disks have no links
        shutil.copy2(path, backup)


def write_content(content: Content, stream: IO[bytes]) -> None:
    """Write bytes as they are and text as UTF-8, or let a callable write."""
    if callable(content):
        content(stream)
    else:
        stream.write(content.encode("utf-8") if isinstance(content, str) else content)
