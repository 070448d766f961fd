"""The cells of one sheet of a workbook, with their types, formulas and merged ranges."""

import re
import sys
from array import array
from datetime import datetime, time
from functools import cache, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.core.arrays import Ints
from balancing.errors import InputError
from balancing.formats.readers.xlsx.workbook import Attributes, Sheet, Workbook, local, unescaped
from balancing.formats.text.rows import Rows

_MOST_ROWS, _MOST_COLUMNS = 1 << 20, 1 << 14  # Excel's own limits
_CELL_COST = 64
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")
_TRUTH = {"1": "True", "0": "False"}


class Worksheet:
    """The cells of a sheet. Only those that hold something are kept."""

    def __init__(self, book: Workbook, sheet: Sheet, most_rows: int = sys.maxsize) -> None:
        self._book = book
        self._texts: list[str] = []
        self._lines, self._columns, self._stored = array("q"), array("q"), array("b")
        self._merged: list[tuple[int, int, int]] = []
        self.formulas = 0
        self.empty_formulas: list[str] = []
        self.zero_formulas: list[str] = []
        self._line = self._column = self._rows_seen = 0
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._listening = self._has_formula = self._phonetic = False
        book.parse(
            sheet.path, self._start, self._end, self._text, lambda: self._rows_seen > most_rows
        )

    def _start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = _column_number(letters) if letters else self._column + 1
            self._cell, self._has_formula, self._phonetic = attributes, False, False
            self._pieces.clear()
        elif tag in ("v", "t"):
            self._listening = not self._phonetic
        elif tag == "row":
            self._line, self._column = int(attributes.get("r", self._line + 1)), 0
        elif tag == "f":
            self._has_formula = True
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "mergeCell" and (found := _RANGE.fullmatch(attributes.get("ref", ""))):
            self._merged.append((_column_number(found[1]), int(found[2]), int(found[3])))

    def _text(self, piece: str) -> None:
        if self._listening:
            self._pieces.append(piece)

    def _end(self, tag: str) -> None:
        self._listening = False
        if tag != "c" and not tag.endswith(":c"):
            return
        if self._line > _MOST_ROWS or self._column > _MOST_COLUMNS:
            raise InputError(
                f"The sheet goes beyond Excel's limit of {_MOST_ROWS:,} rows and "
                f"{_MOST_COLUMNS:,} columns, so it is damaged. Save the table as CSV."
            )
        text, kind = "".join(self._pieces), self._cell.get("t", "n")
        if self._has_formula:
            self._count_formula(text, kind)
        if text:
            text, stored = self._spelled(text, kind)
            self._rows_seen += not self._lines or self._lines[-1] != self._line
            self._texts.append(text)
            self._lines.append(self._line)
            self._columns.append(self._column)
            self._stored.append(stored)

    def _count_formula(self, value: str, kind: str) -> None:
        self.formulas += 1
        name = self._cell.get("r") or f"{self._column} of row {self._line}"
        if not value and kind != "str":
            self.empty_formulas.append(name)
        elif value == "0" and kind == "n":
            self.zero_formulas.append(name)

    def _spelled(self, text: str, kind: str) -> tuple[str, bool]:
        """A cell's text, and whether it is stored as a number."""
        if kind == "s":
            return self._book.strings[int(text)], False
        if kind != "n":
            return _TRUTH.get(text, text) if kind == "b" else unescaped(text), False
        if "s" in self._cell and self._cell["s"] in self._book.date_styles:
            return _date(float(text), self._book.from_1904), False
        return text if text.isdecimal() else repr(float(text)).removesuffix(".0"), True

    def rows(self) -> Rows:
        """The rows that hold anything, each as wide as the widest."""
        lines, row = np.unique(np.asarray(self._lines), return_inverse=True)
        width = max(self._columns, default=0)
        self._book.limits.check_cells(len(lines) * width, _CELL_COST)
        places = np.full((len(lines), width), len(self._texts))
        places[row, np.asarray(self._columns) - 1] = np.arange(len(self._texts))
        stored = np.append(np.asarray(self._stored, bool), False)
        self._fill_merged(places, lines, stored)
        order = np.append(places, len(self._texts))
        # A cell refers to a shared string, however long, in a few bytes.
        sizes = np.fromiter(map(len, [*self._texts, ""]), np.int64)
        self._book.limits.charge("text", 4 * int(sizes[order].sum()))
        cells = pc.utf8_trim_whitespace(pa.array([*self._texts, ""], pa.large_string()))
        starts = np.arange(len(lines)) * width
        return Rows(cells.take(order), starts, np.full(len(lines), width), lines, stored[order])

    def _fill_merged(self, places: Ints, lines: Ints, stored: np.ndarray) -> None:
        """Repeat a label in every row over which it is merged. A merged amount counts once."""
        empty, filled = len(self._texts), np.zeros(places.shape, bool)
        tall = sorted(m for m in self._merged if m[2] > m[1] and m[0] <= places.shape[1])
        self._book.limits.charge(
            "merged cells", sum(1000 + min(b - a, len(lines)) for _, a, b in tall)
        )
        for column, first, last in tall:
            top, end, j = *np.searchsorted(lines, [first, last + 1]), column - 1
            if end - top < 2 or lines[top] != first:
                continue
            outermost = (filled[top + 1, :j] | (places[top + 1, :j] == empty)).all()
            if outermost or not stored[places[top, j]]:
                places[top:end, j], filled[top:end, j] = places[top, j], True


@cache
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"{letters[:20]!r} is not a column")
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters)))


@lru_cache(maxsize=10_000)
def _date(serial: float, from_1904: bool) -> str:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        when = from_excel(serial, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    except (OverflowError, ValueError):
        return "#VALUE!"
    return str(when.date() if isinstance(when, datetime) and when.time() == time() else when)
