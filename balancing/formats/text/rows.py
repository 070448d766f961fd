"""Split text into rows of cells. The cells stay in Arrow arrays, so millions of lines are quick."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.core.arrays import Bools, Ints
from balancing.errors import InputError
from balancing.formats.fast import count_words
from balancing.formats.limits import Budget

Strings: TypeAlias = Any  # an Arrow array of text, chunked or not

_BYTE_COST = 3  # for the lines, the cells and the trimmed cells
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')


@dataclass(frozen=True)
class Rows:
    """Rows of trimmed cells, of any widths, each with the number of its line.

    ``cells`` holds them end to end, then one empty cell that stands in for absent ones.
    ``stored`` marks the cells that the file stores as numbers, whose spelling is not in doubt.
    """

    cells: Strings
    starts: Ints
    widths: Ints
    lines: Ints
    stored: Bools | None = None

    @classmethod
    def of(cls, rows: Iterable[tuple[int, Sequence[str]]]) -> "Rows":
        """From pairs of a line number and its cells."""
        lines, widths = [], []
        cells: list[str] = []
        for line, row in rows:
            lines.append(line)
            widths.append(len(row))
            cells.extend(row)
        flat = pc.utf8_trim_whitespace(pa.array([*cells, ""], pa.large_string()))
        counts = np.array(widths, np.int64)
        return cls(flat, np.cumsum(counts) - counts, counts, np.array(lines, np.int64))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Any) -> Self:
        starts, widths, lines = self.starts[which], self.widths[which], self.lines[which]
        return replace(self, starts=starts, widths=widths, lines=lines)

    def row(self, i: int, most: int = sys.maxsize) -> list[str]:
        return self.cells.slice(self.starts[i], min(int(self.widths[i]), most)).to_pylist()

    def column(self, j: int) -> Strings:
        return self.block([j])

    def block(self, columns: Sequence[int]) -> Strings:
        """The cells of these columns, row after row."""
        return self.cells.take(self.places(columns))

    def places(self, columns: Sequence[int]) -> Ints:
        """Where in ``cells`` those of these columns are, row after row."""
        offsets = np.asarray(columns, np.int64)
        present = offsets < self.widths[:, None]
        return np.where(present, self.starts[:, None] + offsets, len(self.cells) - 1).ravel()

    def holding(self, columns: Sequence[int]) -> set[int]:
        """Those of these columns that are not empty in every row."""
        filled = mask(pc.not_equal(self.block(columns), "")).reshape(len(self), -1)
        return {columns[k] for k in np.flatnonzero(filled.any(axis=0)).tolist()}

    def below(self, top: Sequence[Sequence[str]]) -> "Rows":
        """These rows with others above them, which are on no line of the file."""
        first = Rows.of((0, row) for row in top)
        count = len(first.cells) - 1
        return Rows(
            pa.concat_arrays([first.cells[:count], self.cells]),
            np.append(first.starts, self.starts + count),
            np.append(first.widths, self.widths),
            np.append(first.lines, self.lines),
            None if self.stored is None else np.append(np.zeros(count, bool), self.stored),
        )

    def without_margin(self, count: int) -> "Rows":
        """These rows without their first ``count`` cells."""
        return replace(self, starts=self.starts + count, widths=np.maximum(self.widths - count, 0))

    def _filled(self) -> Ints:
        return np.flatnonzero(mask(pc.not_equal(self.cells, "")))

    def indents(self) -> Ints:
        """How many empty cells each row starts with; every row must hold something."""
        filled = self._filled()
        return filled[np.searchsorted(filled, self.starts)] - self.starts

    def extents(self) -> Ints:
        """Each row's width without its trailing empty cells."""
        filled = self._filled()
        last = np.append(filled, -1)[np.searchsorted(filled, self.starts + self.widths) - 1]
        return np.maximum(last + 1 - self.starts, 0)


def mask(flags: Any) -> Bools:
    """An Arrow array of truth values, as NumPy's."""
    return flags.to_numpy(zero_copy_only=False)


def matches(cells: Strings, pattern: str) -> Bools:
    """Which cells the pattern matches from end to end, in either letter case."""
    return mask(pc.match_substring_regex(cells, f"^(?:{pattern})$", ignore_case=True))


def split(
    text: bytes, delimiter: str, limits: Budget, first_line: int = 1, *, quotes: bool = True
) -> Rows:
    """Split the lines that are not blank. A space as ``delimiter`` means any run of blanks."""
    limits.check_cells(count_cells(text, delimiter))
    limits.charge("text", _BYTE_COST * len(text))
    if quotes and b'"' in text:
        return Rows.of(_split_quoted(text.decode(), delimiter, first_line))
    whole = pa.array([text], pa.large_binary()).cast(pa.large_string())
    lines = pc.split_pattern(whole, "\n").flatten()
    trimmed = pc.utf8_trim_whitespace(lines)
    if delimiter == " ":
        lists, blank = pc.utf8_split_whitespace(trimmed), pc.equal(trimmed, "")
        cells = lists.flatten()
    else:
        lists, blank = pc.split_pattern(lines, delimiter), pc.equal(pc.utf8_trim(lines, " "), "")
        cells = pc.utf8_trim_whitespace(lists.flatten())
    offsets = lists.offsets.to_numpy().astype(np.int64)
    cells = pa.concat_arrays([cells, pa.array([""], pa.large_string())])
    rows = Rows(cells, offsets[:-1], np.diff(offsets), np.arange(len(lines)) + first_line)
    return rows[~mask(blank)]


def count_cells(text: bytes, delimiter: str) -> int:
    """About how many cells and blank lines there are, found before any memory goes to them."""
    lines = text.count(b"\n")
    return (
        max(lines, count_words(text))
        if delimiter == " "
        else lines + text.count(delimiter.encode())
    )


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line, untrimmed."""
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    if delimiter == " ":
        return [bare or inner.replace('""', '"') for inner, bare in _WORD.findall(line)]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a cell of over 128 kB: this is not the delimiter
        return [line]


def _split_quoted(text: str, delimiter: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        for number, line in enumerate(text.split("\n"), first_line):
            if words := split_line(line, " "):
                yield number, words
        return
    # A last line of our own shows whether a quotation mark was left open: it gets swallowed.
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=delimiter, skipinitialspace=True)
    number = first_line
    try:
        for row in reader:
            if row == ["\0"]:
                return
            if row and row[-1].endswith("\0"):
                break
            if len(row) > 1 or "".join(row).strip():
                yield number, row
            number = first_line + reader.line_num
    except csv.Error:
        pass  # a cell of over 128 kB, which has the same cause
    raise InputError(f'Line {number:,} opens a quotation mark (") that never closes. Close it.')
