"""Line up the rows of a second file with the labels of a matrix."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from balancing.core.wording import counted, listed, quoted
from balancing.errors import InputError
from balancing.formats.archives import open_unpacked
from balancing.formats.readers import parquet, xlsx
from balancing.formats.reading_record import Reading
from balancing.formats.registry import FORMATS, LIKE_TABLES, identify
from balancing.formats.table.build.nodes import as_printed
from balancing.formats.table.headings import is_node_heading, is_word, words
from balancing.formats.table.parse import delimited, typed_columns
from balancing.formats.text.numerals import is_missing, is_number
from balancing.formats.text.source import Readable, Source
from balancing.formats.text.spreadsheet_escaping import unescape

_ROW_COST, _CELL_COST = 400, 100


class UnmatchedRow(NamedTuple):
    """A row of the file whose label the matrix lacks."""

    label: str
    cells: dict[str, str]
    place: str
    outermost: bool  # whether it is the first or the last row with values


@dataclass(frozen=True)
class MatchedColumns:
    """The file's columns of values by name, each with one cell for each label (None if absent)."""

    columns: dict[str, list[str | None]]
    places: list[str]
    usual_decimal: str
    unmatched: Sequence[UnmatchedRow] = ()


def match(origin: Readable, labels: Sequence[str], reading: Reading) -> MatchedColumns:
    """Read a second file, and put its rows in the order of ``labels``."""
    rows, places, usual = _rows(open_unpacked(origin, "", reading), reading)
    index = _LabelIndex(labels)
    width = len(rows[0])
    if len(rows) <= 2 < width or (len(rows) == 1 and width == len(labels) > 1):
        down = index.count_found([row[0] for row in rows])
        across = len(rows) == 1 or index.count_found(rows[0]) > down
        if across and len(labels) > 1:
            rows, places = [list(cells) for cells in zip(*rows, strict=True)], places[-1:] * width
    columns = list(zip(*rows, strict=True))
    if len(columns) == 1:
        return _in_order(list(columns[0]), places, labels, usual, reading)
    key = max(range(len(columns)), key=lambda j: index.count_found(columns[j]))
    keys = [unescape(cell) for cell in columns[key]]
    first = int(_has_header(rows, keys, index))
    names = [(first and rows[0][j]) or f"column {j + 1}" for j in range(len(columns))]
    keys = _renumbered_keys(keys[first:], labels, reading)
    rows, places = rows[first:], places[first:]
    row_of, unknown = _rows_of_labels(keys, rows, places, index)
    valued = [k for k, row in enumerate(rows) if any(map(is_number, row))]
    ends = valued[:1] + valued[-1:]
    return MatchedColumns(
        {
            name: [None if k is None else unescape(rows[k][j]) for k in row_of]
            for j, name in enumerate(names)
            if j != key
        },
        ["" if k is None else places[k] for k in row_of],
        usual,
        [
            UnmatchedRow(keys[k], dict(zip(names, rows[k], strict=True)), places[k], k in ends)
            for k in unknown
        ],
    )


class _LabelIndex:
    """Finds a label's position: exactly, or else ignoring case, spacing and the form of accents."""

    def __init__(self, labels: Sequence[str]) -> None:
        self.labels = labels
        self.exact = {label: i for i, label in enumerate(labels)}
        self.loose: dict[str, int | None] = {}
        for i, label in enumerate(labels):
            key = self._fold(label)
            self.loose[key] = None if key in self.loose else i

    @staticmethod
    def _fold(label: str) -> str:
        return as_printed(label).casefold()

    def get(self, cell: str) -> int | None:
        return self.exact[cell] if cell in self.exact else self.loose.get(self._fold(cell))

    def count_found(self, cells: Sequence[str]) -> int:
        return len({self.get(unescape(cell)) for cell in set(cells)} - {None})


def _rows(source: Source, reading: Reading) -> tuple[list[list[str]], list[str], str]:
    """The cells, the place of each row, and the usual decimal mark."""
    kind = identify(source, reading)
    if kind is FORMATS["xlsx"]:
        table = xlsx.parse(source, reading)
    elif kind is FORMATS["parquet"]:
        table = typed_columns.as_table(parquet.parse(source, reading).columns, reading, named=True)
    elif reading.used["format"] in ("table", "pajek", *LIKE_TABLES):
        table = delimited.parse(
            re.sub(rb"(?im)^\*(vertices|partition|vector)\b.*", b"", source.text), reading
        )
    else:
        matrix = kind.read(source, reading).matrix
        if min(matrix.shape) > 1:
            raise InputError(
                "The file holds a matrix. Give one value, or a label and a value, on each line."
            )
        reading.limits.charge("values", _ROW_COST * max(matrix.shape))
        cells = [[repr(value).removesuffix(".0")] for value in matrix.toarray().ravel().tolist()]
        return cells, [f"Entry {k:,}" for k in range(1, len(cells) + 1)], "point"
    reading.limits.charge("values", (_ROW_COST + _CELL_COST * table.width) * len(table.rows))
    flat, width = table.rows.block(range(table.width)).to_pylist(), table.width
    rows = [flat[k : k + width] for k in range(0, len(flat), width)]
    return rows, [table.place(line) for line in table.rows.lines], table.usual_decimal


def _in_order(
    cells: list[str], places: list[str], labels: Sequence[str], usual: str, reading: Reading
) -> MatchedColumns:
    """The values of a file that has no labels, taken in the order of the matrix's."""
    first = int(len(cells) == len(labels) + 1 and is_word(cells[0]) and cells[0] not in cells[1:])
    if len(cells) - first != len(labels):
        raise InputError(
            f"The file has {counted(len(cells), 'value')} and no labels, but {len(labels):,} are "
            "needed. Give one for each, in order, or put a label before each value."
        )
    reading.note("The file has no labels, so its values were taken in order.")
    return MatchedColumns({"column 1": list(cells[first:])}, places[first:], usual)


def _has_header(rows: list[list[str]], keys: list[str], index: _LabelIndex) -> bool:
    if index.get(keys[0]) is not None:
        return keys[0] in keys[1:] and rows[0] not in rows[1:] and all(map(is_word, rows[0]))
    numbers = [cell for cell in rows[0] if is_number(cell)]
    years = bool(words(keys[0])) and all(map(is_node_heading, words(keys[0])))
    years &= all(re.fullmatch(r"(19|20)\d\d", cell) for cell in numbers)  # as in: zone, 2020
    return not numbers or years or (is_missing(keys[0]) and len(rows) > 1)


def _renumbered_keys(keys: list[str], labels: Sequence[str], reading: Reading) -> list[str]:
    """Renumber keys that count from 0 where the labels count from 1, or the other way round."""
    for step in (1, -1):
        if all(map(str.isdecimal, keys)) and set(keys) != set(labels):
            moved = [str(int(key) + step) for key in keys]
            if set(moved) == set(labels) and "0" in (*keys, *labels):
                reading.note(
                    f"The file counts from {int(step < 0)} and the matrix from {int(step > 0)}; "
                    "they were lined up."
                )
                return moved
    return keys


def _rows_of_labels(
    keys: list[str], rows: list[list[str]], places: list[str], index: _LabelIndex
) -> tuple[list[int | None], list[int]]:
    """The row of the file for each label, and the rows that match no label."""
    row_of: list[int | None] = [None] * len(index.labels)
    unknown = []
    for k, key in enumerate(keys):
        if (i := index.get(key)) is None:
            unknown.append(k)
        elif (earlier := row_of[i]) is not None and rows[earlier] != rows[k]:
            raise InputError(
                f"{places[k]} lists {quoted(key)} again, after {places[earlier].lower()}. Keep one."
            )
        else:
            row_of[i] = k
    if len(unknown) == len(keys):
        raise InputError(
            f"No label in the file is one of the matrix's: it has {listed(keys, 3)}, and the "
            f"matrix has {listed(index.labels, 3)}. Use the same names in both."
        )
    return row_of, unknown
