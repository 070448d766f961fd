"""Unpack gzip, bz2, xz, zip and tar in memory, within the limits. Nothing is written to disk."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from balancing.core.wording import counted, quoted
from balancing.errors import InputError
from balancing.formats.options import hint
from balancing.formats.parser_errors import decoding
from balancing.formats.reading_record import Reading
from balancing.formats.suitesparse_extras import FIELDS
from balancing.formats.text.source import Readable, Source, open_source

_MOST_LAYERS = 4
_MOST_MEMBERS = 10_000
_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_SYSTEM_FILES = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|Thumbs\.db$)")
_DOCUMENTATION = re.compile(
    r"^readme|^(licen[cs]e|citation)([._-][\w.-]*txt)?$|\.(md|html?|pdf|png|jpe?g|bib|cff|docx?)$",
    re.I,
)
_EDGES = re.compile(r"(?<![a-z])(edge|links)|Edge|Links|EDGE|LINKS|edges|edgelist")


def open_unpacked(origin: Readable, name: str, reading: Reading) -> Source:
    """Open a file and take it out of any archives. An empty file is refused."""
    source = _unpack(open_source(origin, name, reading))
    reading.name = source.name
    if not source.data or (
        len(source.data) < 4096 and not source.data.strip(b"\xef\xbb\xbf \t\r\n")
    ):
        raise InputError("The file is empty. Check that it was saved or downloaded in full.")
    return source


def _unpack(source: Source) -> Source:
    """The file inside any layers of packing, or ``source`` itself."""
    for _ in range(_MOST_LAYERS + 1):
        inner = _open_layer(source)
        if inner is None:
            return source
        source = inner
    raise InputError(
        f"The file is packed more than {_MOST_LAYERS} layers deep, which is the limit. "
        "Unpack it and open the file inside."
    )


@decoding()
def open_zip(source: Source) -> zipfile.ZipFile | None:
    """The content as a zip archive whose members are safe to read, if it is one."""
    if not source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    members = archive.infolist()
    _check_count(len(members))
    source.reading.limits.charge_unpacked(sum(m.file_size for m in members), len(source.data))
    if any(member.flag_bits & 1 for member in members):
        raise InputError("The archive has a password. Unpack it and open the file inside.")
    # zipfile bounds its output only for these two methods.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError(
            "The zip archive uses a method other than deflate. Unpack it and open the file inside."
        )
    return archive


@decoding()
def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    """A member, read no further than the size it declares, which ``open_zip`` has checked."""
    with archive.open(name) as stream:
        return stream.read(archive.getinfo(name).file_size + 1)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def is_npz(archive: zipfile.ZipFile) -> bool:
    names = archive.namelist()
    return bool(names) and all(name.endswith(".npy") for name in names)


def _open_layer(source: Source) -> Source | None:
    """The file inside one layer of packing, or None if ``source`` is no archive."""
    data, reading = source.data, source.reading
    for magic, opener in _STREAMS.items():
        if re.match(magic, data):
            name = re.sub(r"\.(gz|bz2|xz|tgz)$", "", source.name, flags=re.I)
            return Source(name, _decompress(data, opener, reading), reading)
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        return _from_tar(source)
    archive = open_zip(source)
    if archive is None or is_workbook(archive) or is_npz(archive):
        return None
    if {"mimetype", "[Content_Types].xml"} & set(archive.namelist()):
        raise InputError(
            "The file is an office document other than an .xlsx workbook. Save it as .xlsx or CSV."
        )
    names = [member.filename for member in archive.infolist() if not member.is_dir()]
    return _member_source(names, partial(read_member, archive), reading)


@decoding()
def _decompress(data: bytes, opener: Callable[[io.BytesIO], Any], reading: Reading) -> bytes:
    packed, unpacked = io.BytesIO(data), io.BytesIO()
    with opener(packed) as stream:
        while chunk := stream.read(1 << 20):
            reading.limits.charge_unpacked(unpacked.tell() + len(chunk), packed.tell())
            unpacked.write(chunk)
    return unpacked.getvalue()


def _from_tar(source: Source) -> Source:
    members = {}
    with decoding(), tarfile.open(fileobj=io.BytesIO(source.data), mode="r:") as archive:
        for count, member in enumerate(archive, 1):
            _check_count(count)
            if member.isfile() and not member.issparse():
                members[member.name] = member

    def content(name: str) -> bytes:
        start = members[name].offset_data
        return source.data[start : start + members[name].size]

    return _member_source(list(members), content, source.reading)


def _member_source(names: list[str], content: Callable[[str], bytes], reading: Reading) -> Source:
    """The file to read, with those that the SuiteSparse collection keeps beside a matrix."""
    name = _choose_member(names, reading)
    path = PurePosixPath(name)
    prefix = name.removesuffix(path.suffix) + "_"
    companions = {
        other.removeprefix(prefix): content(other)
        for other in names
        if path.suffix in (".mtx", ".rb")
        and other.removesuffix(PurePosixPath(other).suffix) in [prefix + f for f in FIELDS]
    }
    return Source(path.name, content(name), reading, companions)


def _check_count(members: int) -> None:
    if members > _MOST_MEMBERS:
        raise InputError(
            f"The archive holds more than the limit of {_MOST_MEMBERS:,} files. "
            "Unpack it and open the one you want."
        )


def _choose_member(names: list[str], reading: Reading) -> str:
    """The member that the user named, or else the one that is likely to be the matrix."""
    names = [name for name in names if not _SYSTEM_FILES.search(name)]
    if not names:
        raise InputError("The archive holds no files. Check that it is the one you meant.")
    if len(names) == 1:
        return names[0]
    guess = _likely_member(names)
    name = reading.choose("member", names, guess)
    if reading.options.member is None:
        other = next(other for other in names if other != name)
        reading.note(
            f"Read {quoted(name)} of the archive's {counted(len(names), 'file')}; "
            f"another can be chosen {hint(member=other)}."
        )
    return name


def _likely_member(names: list[str]) -> str | None:
    """The one member that a collection's convention marks as the matrix."""
    paths = {name: PurePosixPath(name) for name in names}
    paths = {name: path for name, path in paths.items() if not _DOCUMENTATION.search(path.name)}
    rules: list[Callable[[PurePosixPath], bool]] = [
        lambda path: path.stem == path.parent.name and path.suffix in (".mtx", ".rb"),
        lambda path: path.name.startswith("out."),
        lambda path: (
            path.suffix.lower() not in (".txt", ".nodes", ".clu", ".vec", ".names")
            and not any(
                other.suffix == ".txt" and other.stem != path.stem for other in paths.values()
            )
        ),
        lambda path: bool(_EDGES.search(path.name)),
        lambda path: True,
    ]
    for rule in rules:
        if len(found := [name for name, path in paths.items() if rule(path)]) == 1:
            return found[0]
    return None
