"""The bytes of a file, and the one place where they become text."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import IO, TypeAlias

from balancing.errors import InputError
from balancing.formats.fast import count_words, is_plain, read_file
from balancing.formats.limits import ENTRY_COST
from balancing.formats.reading_record import Reading
from balancing.formats.text.encodings import is_iso_2022_jp, to_utf8

Readable: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
WORD = b""  # among the marks that a format charges for: a run of anything but blanks
_SAMPLE_LINES = 300
_COPY_COST = 2  # of each byte of a text that is converted, or is decoded by a reader
_QUOTED = re.compile(rb'(?<!\S)"[^"\n]*+"')
_BINARY = (
    "The file is binary, in no format that can be read, or is damaged text. Save it again as CSV, "
    "Matrix Market or another supported format."
)


@dataclass(eq=False)
class Source:
    """A file's name and content. The name decides the format only where the content cannot.

    ``companions`` are the files that an archive keeps beside a matrix: NAME_x.txt under the key
    x.txt.
    """

    name: str
    data: bytes
    reading: Reading
    companions: dict[str, bytes] = field(default_factory=dict)

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    @cached_property
    def text(self) -> bytes:
        """The content as UTF-8 with no byte-order mark and with ``\\n`` line ends.

        It stays in bytes so that a clean file of a gigabyte is not copied.
        """
        text, limits = self.data, self.reading.limits
        if not self._cannot_exceed(ENTRY_COST):  # the quickest readers make an entry of a line
            limits.charge("entries", ENTRY_COST * max(text.count(b"\n"), text.count(b"\r")))
        if self.reading.options.encoding or not is_plain(text) or is_iso_2022_jp(text):
            limits.charge("text", _COPY_COST * len(text))
            text = _with_unix_line_ends(to_utf8(text, self.reading))
        if len(_CONTROL.findall(text, 0, 4096)) > 4:
            raise InputError(_BINARY)
        if text.endswith((b"\x1a", b"\x1a\n")):  # the end-of-file mark of DOS
            text = text.rstrip(b"\x1a\n")
        if text.startswith(b"```") and text.rstrip().endswith(b"\n```"):  # pasted with its fence
            text = text[text.index(b"\n") :].rstrip().removesuffix(b"```")
        lines = text[:8192].decode(errors="ignore").split("\n")[:12]
        self.reading.preview = "\n".join(line[:200] for line in lines)
        return text

    @cached_property
    def head(self) -> str:
        """The start of the text, for telling formats apart."""
        return self.text[:65536].decode(errors="ignore")

    def first_lines(self, comment: str | tuple[str, ...]) -> list[str]:
        """The top lines, without blank ones and those that start with ``comment``.

        A line that ``head`` cuts short is left out, unless it is the only one.
        """
        lines = self.head.split("\n")
        wanted = (line for line in lines if line.strip() and not line.lstrip().startswith(comment))
        kept = list(islice(wanted, _SAMPLE_LINES))
        if len(kept) > 1 and kept[-1] is lines[-1] and len(self.head.encode()) < len(self.text):
            kept.pop()
        return kept

    def charge_marks(self, costs: Mapping[bytes, int], *, quotes: bool = False) -> None:
        """Charge what a reader spends on each byte, and on each of these marks or ``WORD``.

        With ``quotes``, the reader takes a quoted text as one word, whatever is in it.
        """
        limits, text = self.reading.limits, self.text
        if self._cannot_exceed(_COPY_COST + sum(map(abs, costs.values()))):
            return
        if quotes:
            limits.charge("text", costs[WORD] * text.count(b' "'))
            text = _QUOTED.sub(b"q", text)
        counts = {mark: text.count(mark) if mark else count_words(text) for mark in costs}
        marks = sum(costs[mark] * count for mark, count in counts.items())
        limits.charge("text", _COPY_COST * len(self.text) + marks)

    def _cannot_exceed(self, cost: int) -> bool:
        """Whether even this cost for every byte would leave most of the budget unspent."""
        return 2 * cost * len(self.data) <= self.reading.limits.total

    def lines(self) -> Iterator[tuple[int, int, str]]:
        """Each line's number, offset and trimmed content, lazily; blank lines are left out."""
        number, start = 1, 0
        for found in re.finditer(rb"\S.*", self.text):
            number, start = number + self.text.count(b"\n", start, found.start()), found.start()
            if line := found[0].decode().strip():
                yield number, start, line


def open_source(origin: Readable, name: str, reading: Reading) -> Source:
    """Read a path or an open file, or wrap bytes."""
    if isinstance(origin, str | os.PathLike):
        data, name = _read_path(Path(origin), reading), name or Path(origin).name
    elif isinstance(origin, bytes | bytearray | memoryview):
        data = bytes(origin)
    elif hasattr(origin, "read"):
        content = origin.read()
        data = content.encode() if isinstance(content, str) else content
        name = name or Path(str(getattr(origin, "name", ""))).name
    else:
        raise InputError(
            f"Cannot read a {type(origin).__name__}. Pass a path, bytes or an open file."
        )
    reading.limits = reading.limits.for_file(len(data))
    return Source(name, data, reading)


def _read_path(path: Path, reading: Reading) -> bytes:
    try:
        if not path.exists():  # a file may well be called ~x.csv
            with suppress(RuntimeError):
                path = path.expanduser()
        if path.is_file():
            reading.limits.check_file(size := path.stat().st_size)
            return read_file(path, size)
        with path.open("rb") as stream:  # a pipe or a device has no size to check
            data = bytearray()
            while chunk := stream.read(1 << 20):
                data += chunk
                reading.limits.check_file(len(data))
            return bytes(data)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error


def _with_unix_line_ends(text: bytes) -> bytes:
    if b"\0" in text:
        raise InputError(_BINARY)
    text = text.replace(b"\r\n", b"\n")
    if b"\r" in text:  # of the old Macintosh, or doubled by a careless conversion
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text
