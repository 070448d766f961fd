"""The fast path for large, regular files, which runs on several threads.

``scanner`` is the compiled module, or None if the install found no C compiler or
BALANCING_NO_COMPILED is set. Arrow and SciPy then do the same work, more slowly.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from balancing.core.arrays import Ints
from balancing.core.environment import optional_extension, usable_cores

T = TypeVar("T")

THREADS = min(usable_cores(), 4)
_BLOCK = 1 << 20
_LEAST_SHARED = 100_000

scanner = optional_extension("balancing.formats.fast._scanner")


def shares(size: int) -> list[slice]:
    """``range(size)`` in one piece for each thread, unless it is too small to be worth it."""
    count = THREADS if size > _LEAST_SHARED else 1
    return [slice(a, b) for a, b in pairwise(size * k // count for k in range(count + 1))]


def in_threads(work: Callable[..., T], tasks: Iterable[Iterable[Any]]) -> list[T]:
    """``work(*task)`` for each task, at the same time."""
    first, *rest = tasks
    with ThreadPoolExecutor(THREADS) as pool:
        others = [pool.submit(work, *task) for task in rest]
        return [work(*first), *(other.result() for other in others)]


def line_end(text: bytes, at: int) -> int:
    found = text.find(b"\n", at)
    return len(text) if found < 0 else found


def whole_lines(text: bytes, start: int, end: int, lengths: Iterable[int]) -> list[tuple[int, int]]:
    """Spans that cover ``text[start:end]``, cut at the line ends about ``lengths`` bytes in."""
    cuts = sorted({end, *(line_end(text, start + length - 1) for length in lengths)})
    return [(a + 1, b) for a, b in pairwise([start - 1, *cuts])]


def read_file(path: Path, size: int) -> bytes:
    """``path.read_bytes()``, for a file that is ``size`` bytes long."""
    pieces = shares(size)
    if scanner is None or len(pieces) == 1:
        return path.read_bytes()
    data, view = scanner.unfilled(size)

    def fill(piece: slice) -> int:
        with path.open("rb") as file:
            file.seek(piece.start)
            return file.readinto(view[piece])

    whole = sum(in_threads(fill, [(piece,) for piece in pieces])) == size
    return data if whole else path.read_bytes()


def is_plain(data: bytes) -> bool:
    """Whether these bytes are ASCII with no zero and no carriage return, so need no conversion."""
    if scanner is None:
        return data.isascii() and b"\0" not in data and b"\r" not in data
    pieces = [(data, piece.start, piece.stop) for piece in shares(len(data))]
    return all(in_threads(scanner.is_plain, pieces))


def count_words(text: bytes) -> int:
    """The runs of anything but blanks, counted with no object for each."""
    codes, count = np.frombuffer(text, np.uint8), 0
    for start in range(0, len(text), _BLOCK):
        filled = codes[start : start + _BLOCK + 1] > ord(" ")
        count += int(np.count_nonzero(filled[1:] > filled[:-1]))
    return count + (text[:1] > b" ")


def spell(numbers: Ints) -> list[str]:
    """Nonnegative 32-bit numbers as labels."""
    if scanner is None:
        return [str(number) for number in numbers.tolist()]
    return scanner.spell(np.ascontiguousarray(numbers, np.int32))
