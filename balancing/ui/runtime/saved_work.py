"""What a visitor brought for one matrix, in the form that a link or their browser keeps.

Work is saved as the files that came in, never as the matrix that came out, so opening it again
goes through the same reader and the same limits as an upload.

Version 1 is a manifest, which is one line of JSON, and the contents of the files that it lists.
A link has "1." and then, in URL-safe base64, the zlib stream of that line and those contents.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from balancing.errors import InputError
from balancing.formats.options import ABOUT, Options
from balancing.ui.runtime.matrix_choice import UPLOAD

VERSION = 1
LONGEST_LINK = 4000  # characters; common proxies refuse an address of twice that
LARGEST_IN_LINK = 100_000  # bytes before compression
LARGEST_IN_BROWSER = 100 * 10**6  # bytes
KINDS = ("groups", "row", "col")  # of second files, in the order in which they are applied

_NONE = type(None)
_DAMAGED = "It is damaged or was cut short."
_NEWER = "It was made by a later version of this app."


class File(NamedTuple):
    name: str
    content: bytes | Path
    size: int
    digest: str

    def read(self) -> bytes:
        return self.content.read_bytes() if isinstance(self.content, Path) else self.content


def as_file(name: str, content: bytes | Path) -> File:
    """This hashes the content, which takes a moment for a large file."""
    if isinstance(content, bytes):
        return File(name, content, len(content), hashlib.sha256(content).hexdigest())
    with content.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
        return File(name, content, stream.tell(), digest)


class Upload(NamedTuple):
    """``agreed`` is None if there was nothing to ask. ``outcome`` sums up the matrix as read."""

    file: File
    options: dict[str, Any]
    repeatable: bool
    agreed: bool | None
    outcome: str


class Attachment(NamedTuple):
    """A second file, and the column that the visitor chose in it."""

    file: File
    column: str | None


class TypedTotals(NamedTuple):
    """None stands for the side's second file, or else for the default."""

    rows: list[float] | None
    cols: list[float] | None
    rescale: bool


@dataclass(frozen=True, eq=False)
class Work:
    """``matrix`` is the link's parameter of that name. With no ``totals`` it has its usual ones."""

    matrix: str
    upload: Upload | None = None
    attachments: dict[str, Attachment] = field(default_factory=dict)
    totals: TypedTotals | None = None

    @property
    def empty(self) -> bool:
        return not (self.upload or self.attachments or self.totals)

    @property
    def files(self) -> list[File]:
        return [part.file for part in self._parts().values()]

    def _parts(self) -> dict[str, Upload | Attachment]:
        parts: dict[str, Upload | Attachment] = {"upload": self.upload} if self.upload else {}
        parts.update((kind, self.attachments[kind]) for kind in KINDS if kind in self.attachments)
        return parts

    @property
    def size(self) -> int:
        return sum(file.size for file in self.files)

    @cached_property
    def manifest(self) -> str:
        entries: dict[str, Any] = {"version": VERSION, "matrix": self.matrix}
        for role, part in self._parts().items():
            entries[role] = {**part._asdict(), "file": [part.file.name, part.file.size]}
        if self.totals:
            entries["totals"] = self.totals._asdict()
        return json.dumps(entries, separators=(",", ":"), sort_keys=True)

    @cached_property
    def id(self) -> str:
        """Equal work has the same id in every browser, and other work never has."""
        parts = [self.manifest, *(file.digest for file in self.files)]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:24]

    @cached_property
    def link_text(self) -> str | None:
        """All of the work, for a link; None if it is too long."""
        if len(self.manifest) + 1 + self.size > LARGEST_IN_LINK:
            return None
        whole = b"".join([self.manifest.encode(), b"\n", *(file.read() for file in self.files)])
        text = f"{VERSION}.{base64.urlsafe_b64encode(zlib.compress(whole, 9)).decode()}".rstrip("=")
        return text if len(text) <= LONGEST_LINK else None


def from_link(text: str) -> Work:
    """The work whose ``link_text`` this is. Anything else raises ``InputError``."""
    version, _, packed = text.partition(".")
    if version != str(VERSION):
        raise InputError(_NEWER if packed and version.isdecimal() else _DAMAGED)
    if len(text) > LONGEST_LINK:
        raise InputError(f"It has more than the {LONGEST_LINK:,} characters that a link may carry.")
    inflater = zlib.decompressobj()
    try:
        whole = inflater.decompress(base64.urlsafe_b64decode(f"{packed}=="), LARGEST_IN_LINK + 1)
    except (ValueError, zlib.error):
        raise InputError(_DAMAGED) from None
    if len(whole) > LARGEST_IN_LINK:
        raise InputError(
            f"It unpacks to more than the {LARGEST_IN_LINK // 1000} kB that a link may carry."
        )
    if not inflater.eof:
        raise InputError(_DAMAGED)
    manifest, _, contents = whole.partition(b"\n")
    return from_manifest(manifest.decode(errors="replace"), contents)


def from_manifest(manifest: str, contents: bytes) -> Work:
    """``contents`` are those of the work's files, one after another. Neither is trusted."""
    try:
        entries = _checked(json.loads(manifest), dict)
        json.dumps(entries, ensure_ascii=False).encode()  # refuses half of a surrogate pair
        if _checked(entries["version"], int) != VERSION:
            raise InputError(_NEWER)
        return _work(entries, contents)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise InputError(_DAMAGED) from None


def _work(entries: dict[str, Any], contents: bytes) -> Work:
    roles = [role for role in ("upload", *KINDS) if role in entries]
    files = dict(zip(roles, _cut(contents, [entries[x]["file"] for x in roles]), strict=True))
    upload = totals = None
    if file := files.pop("upload", None):
        about = entries["upload"]
        upload = Upload(
            file,
            _options(about["options"]),
            _checked(about["repeatable"], bool),
            _checked(about["agreed"], bool, _NONE),
            _checked(about["outcome"], str),
        )
    if (upload is not None) != (entries["matrix"] == UPLOAD):
        raise ValueError("an upload is the matrix")
    attachments = {
        kind: Attachment(file, _checked(entries[kind]["column"], str, _NONE))
        for kind, file in files.items()
    }
    if typed := entries.get("totals"):
        rows, cols = (
            None if typed[side] is None else [float(x) for x in _checked(typed[side], list)]
            for side in ("rows", "cols")
        )
        totals = TypedTotals(rows, cols, _checked(typed["rescale"], bool))
    return Work(_checked(entries["matrix"], str), upload, attachments, totals)


def _cut(contents: bytes, listed: Sequence[tuple[str, int]]) -> list[File]:
    ends = [0, *accumulate(_checked(size, int) for _, size in listed)]
    if ends != sorted(ends) or ends[-1] != len(contents):
        raise ValueError("the sizes do not add up")
    return [
        as_file(_checked(name, str), contents[start:end])
        for (name, _), (start, end) in zip(listed, pairwise(ends), strict=True)
    ]


def _options(given: Any) -> dict[str, Any]:
    for name, value in _checked(given, dict).items():
        kind = ABOUT[name]["kind"]
        _checked(value, kind, int if kind is float else kind)
    Options(**given)
    return {name: tuple(x) if isinstance(x, list) else x for name, x in given.items()}


def _checked(value: Any, *kinds: type) -> Any:
    if type(value) not in kinds:
        raise TypeError(value)
    return value
