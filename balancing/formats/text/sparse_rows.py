"""Rows in which most cells are the same zero, as in the adjacency matrix of a large graph.

Only the other cells are kept. The text is split in blocks, so no array has an item for each cell.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.core.arrays import Bools, Ints
from balancing.formats.limits import Budget
from balancing.formats.text.rows import Rows, Strings, mask, matches

_LEAST_BYTES = 1 << 20
_BLOCK = 1 << 18
_PROBES, _PROBE_BYTES = 16, 2048
_ZERO = re.compile(rb' ?("?)(0([.,]0*)?([eE][+-]?0+)?|NA|-|\.|FALSE|False)?\1')
_SKIPPED_COST, _KEPT_COST = 4, 100  # for each cell, in the units of Budget


@dataclass(frozen=True, kw_only=True)
class SparseRows(Rows):
    """Rows that store only the cells that differ from the usual zero.

    ``starts`` count all cells, and ``kept`` has the numbers of those that ``cells`` holds. After
    them, ``cells`` has the usual zero and an empty cell. ``bounds`` has the numbers of the first
    and the last cell that hold anything in each row.
    """

    kept: Ints
    bounds: Ints

    def row(self, i: int, most: int = sys.maxsize) -> list[str]:
        return self[[i]].block(range(min(int(self.widths[i]), most))).to_pylist()

    def places(self, columns: Sequence[int]) -> Ints:
        offsets = np.asarray(columns, np.int64)
        wanted = self.starts[:, None] + offsets
        at = np.searchsorted(self.kept, wanted)
        at[self.kept.take(at, mode="clip") != wanted] = len(self.kept)
        return np.where(offsets < self.widths[:, None], at, len(self.kept) + 1).ravel()

    def holding(self, columns: Sequence[int]) -> set[int]:
        if not columns:
            return set()
        _, at, places = self.kept_in(columns)
        filled = mask(pc.not_equal(self.cells.take(places), ""))
        counts = np.bincount(at[filled], minlength=len(columns))
        if self.usual:
            counts += self.count_in(columns) - np.bincount(at, minlength=len(columns))
        return {columns[k] for k in np.flatnonzero(counts).tolist()}

    @property
    def usual(self) -> str:
        return self.cells[-2].as_py()

    def count_in(self, columns: Sequence[int]) -> Ints:
        """How many rows reach as far as each of these columns."""
        return len(self) - np.searchsorted(np.sort(self.widths), columns, "right")

    def _filled(self) -> Ints:
        return self.bounds

    def kept_in(self, columns: Sequence[int]) -> tuple[Ints, Ints, Ints]:
        """The row, the position among ``columns`` and the place of each cell kept in them."""
        rows = np.searchsorted(self.starts, self.kept, "right") - 1
        offsets = self.kept - self.starts[rows]
        places = np.flatnonzero((rows >= 0) & (offsets < self.widths[rows]))
        position = np.full(max(int(self.widths.max()), max(columns) + 1), -1)
        position[list(columns)] = np.arange(len(columns))
        places = places[position[offsets[places]] >= 0]
        return rows[places], position[offsets[places]], places


class _Block(NamedTuple):
    widths: Ints
    kept: Ints
    cells: Strings
    bounds: Ints
    blank: Bools


def split_sparse(text: bytes, delimiter: str, limits: Budget) -> SparseRows | None:
    """Like ``split``. None unless the text is long, mostly zeros, and plain in its quoting."""
    if len(text) < _LEAST_BYTES or (zero := _usual_zero(text, delimiter)) is None:
        return None
    blocks, count, kept = [], 0, 0
    for piece in _whole_lines(text):
        limits.charge("longest line", 40 * max(len(piece) - _BLOCK, 0))
        if (block := _split_block(piece, delimiter, zero)) is None:
            return None
        blocks.append(block._replace(kept=block.kept + count, bounds=block.bounds + count))
        count, kept = count + int(block.widths.sum()), kept + len(block.kept)
        limits.check_cells(count, cost=0)
        limits.charge("cells", _SKIPPED_COST * count + _KEPT_COST * kept)
    widths, places, cells, bounds, blank = zip(*blocks, strict=True)
    last = pa.array([zero.decode().strip(' "'), ""], pa.large_string())
    counts = np.concatenate(widths)
    rows = SparseRows(
        pa.concat_arrays([*cells, last]),
        np.cumsum(counts) - counts,
        counts,
        np.arange(len(counts)) + 1,
        kept=np.concatenate(places),
        bounds=np.concatenate(bounds),
    )
    return rows[~np.concatenate(blank)] if kept else None


def _usual_zero(text: bytes, delimiter: str) -> bytes | None:
    """How most cells are spelled, if that is a way to write 0 or nothing."""
    cells: Counter[bytes] = Counter()
    for at in range(0, len(text), len(text) // _PROBES):
        probe, mark = text[at : at + _PROBE_BYTES], delimiter.encode()
        cells.update(probe.split() if mark == b" " else probe.replace(b"\n", mark).split(mark))
    usual, count = max(cells.items(), key=lambda item: item[1], default=(b"", 0))
    return usual if 2 * count > cells.total() and _ZERO.fullmatch(usual) else None


def _whole_lines(text: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(text):
        end = text.find(b"\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end].removesuffix(b"\n") + b"\n"
        start = end


def _split_block(piece: bytes, delimiter: str, zero: bytes) -> _Block | None:
    data = np.frombuffer(piece, np.uint8)
    breaks = data == ord("\n")
    marks = breaks | (data == ord(delimiter))
    if delimiter == " ":
        marks |= data == ord("\t")
    if b'"' in piece:
        outside = ~np.logical_xor.accumulate(data == ord('"'))
        if not outside[breaks].all():
            return None
        marks &= outside
    if delimiter == " ":
        begins, ends = np.flatnonzero(np.diff(marks, prepend=True)).reshape(-1, 2).T
    else:
        ends = np.flatnonzero(marks)
        begins = np.append(0, ends[:-1] + 1)
    stops = np.searchsorted(ends, np.flatnonzero(breaks), "right")
    widths = np.diff(stops, prepend=0)
    same = ends - begins == len(zero)
    for k, byte in enumerate(zero):
        same &= data.take(begins + k, mode="clip") == byte
    kept = np.flatnonzero(~same)
    if (cells := _cells(piece, begins[kept], ends[kept])) is None:
        return None
    filled = same & bool(zero.strip(b' "'))
    filled[kept] = mask(pc.not_equal(cells, ""))
    full = np.flatnonzero(filled)
    first, after = np.searchsorted(full, [stops - widths, stops])
    bounds = full[np.column_stack([first, after - 1])[after > first].ravel()]
    return _Block(widths, kept, cells, bounds, (after == first) & (widths < 2))


def _cells(piece: bytes, begins: Ints, ends: Ints) -> Strings | None:
    """These spans of the text, trimmed and out of their quotes. None if a quote is out of place."""
    offsets = np.append(np.column_stack([begins, ends]), len(piece)).astype(np.int64)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(piece)]
    spans = pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)
    cells = pc.utf8_trim_whitespace(spans.take(np.arange(0, len(spans), 2)))
    if b'"' not in piece:
        return cells
    if not matches(cells, '[^"]*|"([^"]|"")*"').all():
        return None
    bare = pc.replace_substring_regex(cells, '^"(.*)"$', r"\1")
    return pc.utf8_trim_whitespace(pc.replace_substring(bare, '""', '"'))
