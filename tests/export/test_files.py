import errno
import io
import zipfile
from pathlib import Path

import pytest

from balancing import InputError
from balancing.export.files import to_zip, write_folder


def snapshot(folder):
    return {
        str(path.relative_to(folder)): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }


def failing(error):
    def write(stream):
        stream.write(b"half")
        raise error

    return write


def test_text_bytes_and_streams_give_the_same_files_in_a_folder_and_a_zip(tmp_path):
    files = {"a": "γ\n", "b": b"\x00", "c": lambda stream: stream.write(b"c")}
    expected = {"a": "γ\n".encode(), "b": b"\x00", "c": b"c"}
    folder = tmp_path / "new" / "deep"
    assert write_folder(folder, files) == [folder / name for name in files]
    assert snapshot(folder) == expected
    archive = zipfile.ZipFile(io.BytesIO(to_zip(files)))
    assert {name: archive.read(name) for name in archive.namelist()} == expected


def test_an_existing_file_is_replaced_only_on_request(tmp_path):
    write_folder(tmp_path, {"b": "old"})
    with pytest.raises(InputError, match=r"already exists.*--overwrite"):
        write_folder(tmp_path, {"a": "new", "b": "new"})
    assert snapshot(tmp_path) == {"b": b"old"}
    write_folder(tmp_path, {"b": "new"}, overwrite=True)
    assert snapshot(tmp_path) == {"b": b"new"}


@pytest.mark.parametrize(
    ("error", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
@pytest.mark.parametrize("subfolder", [".", "new/deep"])
def test_a_failure_while_writing_changes_nothing(tmp_path, subfolder, error, raised):
    (tmp_path / "a").write_bytes(b"old")
    with pytest.raises(raised):
        write_folder(tmp_path / subfolder, {"a": "new", "b": failing(error)}, overwrite=True)
    assert snapshot(tmp_path) == {"a": b"old"}


@pytest.mark.parametrize("links", [True, False])
def test_a_locked_file_undoes_the_ones_already_moved_in(tmp_path, monkeypatch, links):
    """As on Windows, when one of the files is open in a spreadsheet."""
    write_folder(tmp_path, {"a": "old", "locked": "old"})
    replace = Path.replace

    def refuse(*_):
        raise PermissionError(errno.EACCES, "In use")

    monkeypatch.setattr(
        Path, "replace", lambda self, to: (refuse if to.name == "locked" else replace)(self, to)
    )
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    with pytest.raises(InputError, match="In use"):
        write_folder(tmp_path, dict.fromkeys(["a", "b", "locked"], "new"), overwrite=True)
    assert snapshot(tmp_path) == {"a": b"old", "locked": b"old"}


def test_a_file_that_appears_during_the_write_is_kept(tmp_path):
    with pytest.raises(InputError):
        write_folder(tmp_path, {"a": "ours", "b": lambda _: (tmp_path / "b").write_text("theirs")})
    assert snapshot(tmp_path) == {"b": b"theirs"}


def test_stale_files_count_as_overwritten(tmp_path):
    write_folder(tmp_path, {"stale": "old", "notes": "mine"})
    with pytest.raises(InputError, match="stale already exists"):
        write_folder(tmp_path, {"a": "new"}, stale=["stale", "absent"])
    write_folder(tmp_path, {"a": "new"}, stale=["a", "stale", "absent"], overwrite=True)
    assert snapshot(tmp_path) == {"a": b"new", "notes": b"mine"}


def test_files_and_folders_in_each_others_place_are_refused(tmp_path):
    write_folder(tmp_path / "folder", {"file": "x"})
    with pytest.raises(InputError, match="not a folder"):
        write_folder(tmp_path / "folder" / "file", {"a": "x"}, overwrite=True)
    with pytest.raises(InputError, match="not a plain file"):
        write_folder(tmp_path, {"folder": "x"}, overwrite=True)
