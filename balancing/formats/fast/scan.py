"""Read the columns of a regular text, or give up so that the general reader can mend or explain."""

import re
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from balancing.formats import fast
from balancing.formats.fast.arrow_scan import scan_with_arrow

_MOST_COLUMNS = 50
_END_COMMENT = re.compile(rb"\d[ \t]+#")
_READ, _IRREGULAR, _TABLE_FULL = range(3)
_SLOT_BYTES = 32
_TYPES = {"i": np.int32, "n": np.int32, "c": np.int32, "d": np.float64}


class Scanned(NamedTuple):
    """The columns that were read, with None for a skipped one. Names are positions in ``names``."""

    columns: list[Any]
    names: list[str]


def scan(
    text: bytes, start: int, delimiter: str, kinds: str, *, mark: str = ".", base: int = 0
) -> Scanned | None:
    """Read every line from ``start`` on, or return None if one is not as ``kinds`` says.

    A kind is ``i`` for an integer, less ``base``; ``d`` for a decimal; ``n`` for a name; ``c`` for
    the code of the cell's first letter; and ``-`` for a cell to skip. A space as the delimiter
    stands for any run of spaces and tabs.
    """
    end = len(text)
    while end > start and text[end - 1] in b"\n \t":
        end -= 1
    if end == start or len(kinds) > _MOST_COLUMNS or mark == delimiter:
        return None
    if delimiter == " " and text.find(b"#", start) >= 0 and _END_COMMENT.search(text, start):
        return None
    read = scan_with_arrow if fast.scanner is None else _scan_compiled
    found = read(text, start, fast.line_end(text, end), delimiter, kinds, mark, base)
    if found is None:
        return None
    letters = [column for column, kind in zip(found[0], kinds, strict=True) if kind == "c"]
    if any(column.astype("int8").min() < 0 for column in letters):  # perhaps a Unicode blank
        return None
    return Scanned(*found)


class _Names:
    """The memory in which one thread numbers the names that it meets."""

    def __init__(self, slots: int, text_bytes: int) -> None:
        self.slots = np.zeros(slots * _SLOT_BYTES, np.uint8)
        self.list = np.empty(text_bytes + 1 if slots else 0, np.uint8)
        self.state = np.zeros(32, np.int64)  # padded, so that threads do not share a cache line

    def __len__(self) -> int:
        return int(self.state[0])

    def text(self) -> bytes:
        return self.list[: self.state[1]].tobytes()


def _scan_compiled(
    text: bytes, start: int, end: int, delimiter: str, kinds: str, mark: str, base: int
) -> tuple[list[Any], list[str]] | None:
    """The columns and the names, read by the compiled loops with a share of the lines a thread."""
    spans = fast.whole_lines(text, start, end, [share.stop for share in fast.shares(end - start)])
    counts = fast.in_threads(fast.scanner.count_line_ends, [(text, *span) for span in spans])
    bounds = np.cumsum([0, *(count + 1 for count in counts)]).tolist()
    if bounds[-1] * len(kinds) > end - start + 1:  # mostly blank lines: allocate nothing for them
        return None
    columns = [np.empty(bounds[-1], _TYPES[kind]) if kind in _TYPES else None for kind in kinds]
    parts = [[None if c is None else c[a:b] for c in columns] for a, b in pairwise(bounds)]
    slots = 1 << (bounds[-1] // 6 + 1000).bit_length() if "n" in kinds else 0
    while True:
        tables = [_Names(slots, end - start) for _ in spans]
        tasks = [
            (text, *span, count + 1, kinds, delimiter, mark, base, table, part)
            for span, count, table, part in zip(spans, counts, tables, parts, strict=True)
        ]
        outcomes = set(fast.in_threads(_read_lines, tasks))
        if outcomes == {_READ} and slots:
            outcomes = {
                _merge(
                    tables, [[c for c, k in zip(p, kinds, strict=True) if k == "n"] for p in parts]
                )
            }
        if _IRREGULAR in outcomes:
            return None
        if outcomes == {_READ}:
            return columns, tables[0].text().decode().split("\n")[:-1]
        slots *= 4


def _read_lines(
    text: bytes,
    start: int,
    end: int,
    lines: int,
    kinds: str,
    delimiter: str,
    mark: str,
    base: int,
    names: _Names,
    columns: list[Any],
) -> int:
    layout = kinds.encode(), ord(delimiter), ord(mark), base, _powers_of_ten()
    return fast.scanner.read_lines(
        text, start, end, lines, *layout, names.slots, names.list, names.state, *columns
    )


def _merge(tables: list[_Names], named: list[list[Any]]) -> int:
    """Give every thread's names the numbers of the first, by reading its list into that table."""
    for table, columns in zip(tables[1:], named[1:], strict=True):
        text, numbers = table.text(), np.empty(len(table), np.int32)
        if outcome := _read_lines(
            text, 0, len(text) - 1, len(table), "n", "\x01", ".", 0, tables[0], [numbers]
        ):
            return outcome
        fast.in_threads(fast.scanner.renumber, [(column, numbers) for column in columns])
    return _READ


@cache
def _powers_of_ten() -> np.ndarray:
    """The leading 64 bits of 1e-348 to 1e347, rounded down."""
    powers = [10**k << 64 if k >= 0 else (1 << 1300) // 10**-k for k in range(-348, 348)]
    return np.array([power >> (power.bit_length() - 64) for power in powers], np.uint64)
