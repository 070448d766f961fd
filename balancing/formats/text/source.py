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

import numpy as np

from balancing.errors import InputError
from balancing.formats.fast import is_plain, read_file
from balancing.formats.reading_record import Reading
from balancing.formats.text.encodings import is_iso_2022_jp, to_utf8

Readable: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]

_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_ZERO_RUN = re.compile(rb"((?:0(?:[.,]0{1,20})??|NA)(?:, |[,;\t]| {1,8}?)|[,;\t])\1{7}")
TOKEN = b""  # stands for any word, and any mark between words
_SAMPLE_LINES = 300
_FREE_TEXT = 25
_BYTE_COST, _LINE_COST, _TOKEN_COST = 8, 200, 6  # in the quickest readers
# Each byte as a blank (0), a part of a word (1), or a mark that counts by itself (2).
_KINDS = bytes(0 if k in b" \r\n\0" else 1 if bytes([k]).isalnum() else 2 for k in range(256))
_BINARY = (
    "The file is binary, in no format that can be read, or is damaged text. Save it again as CSV, "
    "Matrix Market or another supported format."
)


@dataclass(eq=False)
class Source:
    """A file's content. Its name decides the format only where the content cannot."""

    name: str
    data: bytes
    reading: Reading
    beside: dict[str, bytes] = field(default_factory=dict)  # NAME_x.txt as x.txt, from an archive

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    @cached_property
    def text(self) -> bytes:
        """The content as UTF-8 with no byte-order mark and with ``\\n`` line ends.

        It stays in bytes so that a clean file of a gigabyte is not copied.
        """
        text = self.data
        self.charge_text({TOKEN: _TOKEN_COST}, skips_zeros=True)
        if self.reading.options.encoding or not is_plain(text) or is_iso_2022_jp(text):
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

    def charge_text(self, costs: Mapping[bytes, int], *, skips_zeros: bool = False) -> None:
        """Charge the text's bytes and lines, and what each of these marks, or a ``TOKEN``, costs.

        Text that is packed no tighter than real data costs what its size warrants, and is free.
        ``skips_zeros`` is for the table reader, which passes quickly over long runs of zeros.
        """
        limits, data = self.reading.limits, self.data
        free = _FREE_TEXT * limits.expansion * limits.size
        if (_BYTE_COST + _LINE_COST + max(costs.values())) * len(data) <= free:
            return
        total = _BYTE_COST * len(data) + _LINE_COST * max(data.count(b"\n"), data.count(b"\r"))
        for mark, cost in costs.items():
            total += cost * (self._tokens if mark == TOKEN else data.count(mark))
        if total > free and skips_zeros:
            total -= _saved_on_zeros(data)
        if total > free:
            limits.charge("text", total)

    @cached_property
    def _tokens(self) -> int:
        tokens = 0
        for start in range(0, len(self.data), 1 << 22):
            kinds = np.frombuffer(self.data[start : start + (1 << 22)].translate(_KINDS), np.uint8)
            word = kinds == 1
            tokens += int(np.count_nonzero(kinds == 2) + np.count_nonzero(word[1:] > word[:-1]))
        return tokens

    def lines(self) -> Iterator[tuple[int, int, str]]:
        """Each line's number, offset and trimmed content, lazily; blank lines are left out."""
        number, start = 1, 0
        for found in re.finditer(rb"\S.*", self.text):
            number, start = number + self.text.count(b"\n", start, found.start()), found.start()
            if line := found[0].decode().strip():
                yield number, start, line


def _saved_on_zeros(data: bytes) -> int:
    """How much less than other text the runs of equal zeros cost."""
    if not (found := _ZERO_RUN.search(data, len(data) // 2, len(data) // 2 + (1 << 16))):
        return 0
    tokens = 8 * len(re.findall(rb"\w+|[^\w\s]", found[1]))
    left = 1 if data.isascii() else 3  # for each byte; other text is converted, and so copied
    return data.count(found[0]) * ((_BYTE_COST - left) * len(found[0]) + _TOKEN_COST * tokens)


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
