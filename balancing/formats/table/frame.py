"""Find the table itself among titles, footnotes, blank rows and empty margins."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from balancing.core.arrays import Ints
from balancing.core.wording import counted, quoted
from balancing.errors import InputError
from balancing.formats.options import hint
from balancing.formats.reading_record import Reading
from balancing.formats.table.names import is_word
from balancing.formats.table.titles import count_footnotes, count_titles
from balancing.formats.text.rows import Rows
from balancing.formats.text.sparse_rows import SparseRows

_START_ROWS = 200
_START_COLUMNS = 200
_START_CELLS = 6_000
_COLUMN_COST = 1_500  # of naming one column and giving it a role


@dataclass(frozen=True)
class Table:
    """Rows of cells, perhaps with a header. A workbook's has no ``delimiter``."""

    rows: Rows
    width: int
    comments: list[str]
    delimiter: str
    quoted_labels: bool = False  # rows start with a cell in quotes, and go on with bare numbers
    names: list[str] | None = None  # if the format itself gives them; empty if it has none

    @cached_property
    def start(self) -> list[list[str]]:
        """The top left corner, with its rows padded to one width."""
        width = min(self.width, _START_COLUMNS)
        return [(row + [""] * width)[:width] for row in _first_rows(self.rows)]

    @property
    def usual_decimal(self) -> str:
        """Semicolons are what spreadsheets write where the comma is the decimal mark."""
        return "comma" if self.delimiter == ";" else "point"

    def place(self, line: int) -> str:
        return f"{'Line' if self.delimiter else 'Row'} {line:,}"


def frame(rows: Rows, reading: Reading, *, comments: list[str], delimiter: str) -> Table:
    rows = rows[rows.lines > (reading.options.skip_rows or 0)]
    extents = rows.extents()
    if not extents.any():
        raise InputError("The table has no cells with anything in them. Check the file.")
    reading.limits.charge("columns", _COLUMN_COST * int(extents.max()))
    if _is_bare_square(rows, extents):  # its empty rows and columns are zeros, not decoration
        reading.settle("skip_rows", 0)
        return Table(rows, len(rows), comments, delimiter)
    if empty := np.count_nonzero(np.trim_zeros(extents) == 0):
        reading.note(f"Skipped {counted(empty, 'row')} of empty cells.")
    rows = _without_titles(rows[extents > 0], delimiter == " ", reading)
    rows = _without_footnotes(rows, delimiter == " ", reading)
    if margin := _margin(rows):
        reading.note(f"Skipped {counted(margin, 'empty column')} on the left.")
        rows = rows.without_margin(margin)
    width = _width(rows, bool(delimiter))
    if isinstance(rows, SparseRows):
        reading.limits.check_cells(len(rows) * width, cost=4)
    else:  # short rows are padded
        reading.limits.check_cells(len(rows) * width)
    return Table(rows, width, comments, delimiter)


def _margin(rows: Rows) -> int:
    return 0 if rows.row(0, 1)[0] else int(rows.indents().min())


def _width(rows: Rows, delimited: bool) -> int:
    """The columns that hold anything. Cells beyond those of the first lines are faults."""
    width = int(rows.extents().max())
    if len(rows) == rows.widths.min() == width + 1 and not any(
        map(is_word, rows.row(0, _START_COLUMNS))
    ):
        return width + 1  # an empty last column is data if it makes the matrix square
    return min(width, int(rows.widths[: 2 * _START_ROWS].max())) if delimited else width


def _first_rows(rows: Rows) -> list[list[str]]:
    width = min(max(1, int(rows.widths[:_START_ROWS].max())), _START_COLUMNS)
    count = min(len(rows), _START_CELLS // width, _START_ROWS)
    return [rows.row(i, _START_COLUMNS) for i in range(count)]


def _is_bare_square(rows: Rows, extents: Ints) -> bool:
    if extents.all() or (rows.widths != len(rows)).any():
        return False
    margins = not extents[0] and rows[extents > 0].indents().all()
    return not margins and not any(is_word(cell) for row in _first_rows(rows) for cell in row)


def _without_titles(rows: Rows, spaced: bool, reading: Reading) -> Rows:
    count = 0
    if reading.options.skip_rows is None:
        count = count_titles(_first_rows(rows), rows.lines[:_START_ROWS].tolist(), spaced)
    reading.settle("skip_rows", int(rows.lines[count]) - 1 if count else 0)
    if count:
        reading.note(
            f"Skipped {counted(count, 'title row')} above the table, starting with "
            f"{_text(rows, 0)}. The number of lines to skip can be set {hint(skip_rows=0)}."
        )
    return rows[count:]


def _without_footnotes(rows: Rows, spaced: bool, reading: Reading) -> Rows:
    if count := count_footnotes(rows, spaced):
        reading.note(
            f"Skipped {counted(count, 'footnote row')} below the table, starting with "
            f"{_text(rows, len(rows) - count)}."
        )
    return rows[: len(rows) - count]


def _text(rows: Rows, k: int) -> str:
    return quoted(" ".join(filter(None, rows.row(k, _START_COLUMNS))))
