"""Excel workbooks. A sheet becomes rows of cells, and is then read like any other table."""

from itertools import chain

from balancing.core.wording import counted, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.archives import is_workbook, open_zip
from balancing.formats.options import hint
from balancing.formats.readers.xlsx.workbook import Sheet, Workbook
from balancing.formats.readers.xlsx.worksheet import Worksheet
from balancing.formats.reading_record import Reading
from balancing.formats.table import read_table
from balancing.formats.table.parse.margins import without_margins
from balancing.formats.table.structure import CellTable
from balancing.formats.text.source import Source

_ROWS_SNIFFED = 50
_SHEET_COST = 200_000


def detect(source: Source) -> bool:
    archive = open_zip(source)
    return archive is not None and is_workbook(archive)


def read(source: Source, reading: Reading) -> Dataset:
    return read_table(parse(source, reading), reading)


def parse(source: Source, reading: Reading) -> CellTable:
    archive = open_zip(source)
    if archive is None or not is_workbook(archive):
        raise InputError("The file is not an .xlsx workbook. Leave the format to be detected.")
    book = Workbook(archive, reading.limits)
    cells = Worksheet(book, _choose_sheet(book, reading))
    _check_formulas(cells, book, reading)
    rows = cells.rows()
    lines = (" | ".join(rows.row(i, 100))[:200] for i in range(min(len(rows), 12)))
    reading.preview = "\n".join(lines)
    return without_margins(rows, reading, comments=[], delimiter="")


def _check_formulas(cells: Worksheet, book: Workbook, reading: Reading) -> None:
    """Refuse formulas that were never calculated.

    Libraries that write formulas store no value, or 0 and a request to calculate on opening.
    """
    suspect = cells.zero_formulas if book.asks_to_calculate else []
    if never := cells.empty_formulas or (suspect if len(suspect) == cells.formulas else []):
        raise InputError(
            f"Cell {never[0]} holds a formula that has never been calculated. Open the workbook in "
            "a spreadsheet program, recalculate it, and save it again."
        )
    if suspect:
        reading.note(
            f"The workbook asks to be recalculated, so the 0 stored for "
            f"{counted(len(suspect), 'formula')}, such as the one in {suspect[0]}, may be a "
            "placeholder. To be sure, open it in a spreadsheet program and save it again."
        )


def _choose_sheet(book: Workbook, reading: Reading) -> Sheet:
    """The first visible sheet with a table of numbers, rather than a cover page."""
    by_name = {sheet.name: sheet for sheet in book.sheets}
    rank = {name: _sheet_rank(book, sheet) for name, sheet in by_name.items()}
    names = [name for name in by_name if rank[name][0]]
    if not names:
        raise InputError("Every sheet of the workbook is empty. Check that it was saved.")
    name = reading.choose("sheet", names, max(names, key=rank.__getitem__))
    if len(names) > 1 and reading.options.sheet is None:
        other = max((other for other in names if other != name), key=rank.__getitem__)
        reading.note(
            f"Read the sheet {quoted(name)}, one of {len(names)}; another can be chosen "
            f"{hint(sheet=other)}."
        )
    return by_name[name]


def _sheet_rank(book: Workbook, sheet: Sheet) -> tuple[bool, ...]:
    """A key by which the sheet most likely to hold the matrix is the largest."""
    if len(book.sheets) == 1:
        return (True,)
    book.limits.charge("sheets", _SHEET_COST * len(book.sheets))
    cells = Worksheet(book, sheet, most_rows=_ROWS_SNIFFED)
    rows = cells.rows()
    first = [list(filter(None, rows.row(i, 100))) for i in range(min(len(rows), _ROWS_SNIFFED))]
    wide = [row for row in first if len(row) > 1]
    numbers = sum(cell[:1].isdecimal() for cell in chain.from_iterable(wide))
    edges = "edge" in sheet.name.lower() or "link" in sheet.name.lower()
    return bool(first or cells.formulas), sheet.visible, len(wide) > 1, edges, numbers > 1
