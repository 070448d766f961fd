"""Find the table itself among titles, footnotes, blank rows and empty margins."""

import numpy as np

from balancing.core.arrays import Ints
from balancing.core.wording import counted, quoted
from balancing.errors import InputError
from balancing.formats.options import hint
from balancing.formats.reading_record import Reading
from balancing.formats.table.headings import is_word
from balancing.formats.table.parse.titles import count_footnotes, count_titles
from balancing.formats.table.structure import START_COLUMNS, START_ROWS, CellTable, first_rows
from balancing.formats.text.rows import Rows
from balancing.formats.text.sparse_rows import SparseRows

_COLUMN_COST = 1_500  # of naming one column and giving it a role
_SPARSE_CELL_COST = 4


def without_margins(
    rows: Rows, reading: Reading, *, comments: list[str], delimiter: str
) -> CellTable:
    """The table in these rows. A note names whatever was skipped around it."""
    rows = rows[rows.lines > (reading.options.skip_rows or 0)]
    extents = rows.extents()
    if not extents.any():
        raise InputError("The table has no cells with anything in them. Check the file.")
    reading.limits.charge("columns", _COLUMN_COST * int(extents.max()))
    if _is_bare_square(rows, extents):  # its empty rows and columns are zeros, not decoration
        reading.settle("skip_rows", 0)
        return CellTable(rows, len(rows), comments, delimiter)
    if empty := np.count_nonzero(np.trim_zeros(extents) == 0):
        reading.note(f"Skipped {counted(empty, 'row')} of empty cells.")
    rows = _without_titles(rows[extents > 0], delimiter == " ", reading)
    rows = _without_footnotes(rows, delimiter == " ", reading)
    if margin := _margin(rows):
        reading.note(f"Skipped {counted(margin, 'empty column')} on the left.")
        rows = rows.without_margin(margin)
    width = _width(rows, bool(delimiter))
    if isinstance(rows, SparseRows):
        reading.limits.check_cells(len(rows) * width, cost=_SPARSE_CELL_COST)
    else:  # short rows are padded
        reading.limits.check_cells(len(rows) * width)
    return CellTable(rows, width, comments, delimiter)


def _margin(rows: Rows) -> int:
    return 0 if rows.row(0, 1)[0] else int(rows.indents().min())


def _width(rows: Rows, delimited: bool) -> int:
    """The columns that hold anything. Cells beyond those of the first lines are faults."""
    width = int(rows.extents().max())
    if len(rows) == rows.widths.min() == width + 1 and not any(
        map(is_word, rows.row(0, START_COLUMNS))
    ):
        return width + 1  # an empty last column is data if it makes the matrix square
    return min(width, int(rows.widths[: 2 * START_ROWS].max())) if delimited else width


def _is_bare_square(rows: Rows, extents: Ints) -> bool:
    if extents.all() or (rows.widths != len(rows)).any():
        return False
    margins = not extents[0] and rows[extents > 0].indents().all()
    return not margins and not any(is_word(cell) for row in first_rows(rows) for cell in row)


def _without_titles(rows: Rows, spaced: bool, reading: Reading) -> Rows:
    count = 0
    if reading.options.skip_rows is None:
        count = count_titles(first_rows(rows), rows.lines[:START_ROWS].tolist(), spaced)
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
    return quoted(" ".join(filter(None, rows.row(k, START_COLUMNS))))
