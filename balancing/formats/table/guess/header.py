"""Propose how many rows of a table name its columns."""

from collections.abc import Sequence

from balancing.core.wording import quoted
from balancing.errors import InputError
from balancing.formats.options import Options
from balancing.formats.table.columns import are_distinct, count_up, is_text, rise
from balancing.formats.table.guess.clues import CERTAIN, Ranked, ranked
from balancing.formats.table.guess.first_row import header_odds
from balancing.formats.table.guess.header_depth import count_header_rows
from balancing.formats.table.headings import end_columns, is_node_heading, is_word
from balancing.formats.table.structure import CellTable, HeadedTable
from balancing.formats.text.numerals import is_number
from balancing.formats.text.rows import split_line
from balancing.formats.text.spreadsheet_escaping import unescape

_FEW_ROWS = 12
_FAR_BEHIND = 6.0


def propose_headers(table: CellTable, options: Options) -> Ranked[HeadedTable]:
    if table.names is not None:
        return [
            (
                HeadedTable(
                    table, table.rows, [table.names] if table.names else [], 0, table.width
                ),
                0,
            )
        ]
    depths = _depths(table, options)
    if depths[0][0] >= len(table.rows):
        raise InputError(
            f"The table has a header, {quoted(' '.join(table.start[0]))}, and no data below it. "
            "Check that the file is whole."
        )
    return [
        (_split(table, depth) if depth else _without_header(table, options), behind)
        for depth, behind in depths
        if behind < _FAR_BEHIND and depth < len(table.rows)
    ]


def _depths(table: CellTable, options: Options) -> Ranked[int]:
    if options.header_rows is not None or options.header is False:
        return [(options.header_rows or 0, 0)]
    first, depth = table.start[0], count_header_rows(table.start)
    asked = (*(options.columns or ()), options.weight or "", options.labels or "")
    if (
        options.header
        or depth > 1
        or _lacks_corner(table)
        or (table.quoted_labels and not first[0] and len(table.rows) > 1)
        or any(is_word(name) and name in first for name in asked)
    ):
        return [(depth, 0)]
    odds = header_odds(table)
    return ranked([(0, 0.0), (1, odds if odds >= CERTAIN or not _commented(table) else -CERTAIN)])


def _split(table: CellTable, depth: int) -> HeadedTable:
    shift = [""] * (depth == 1 and _lacks_corner(table))
    rows = [[*shift, *map(unescape, table.rows.row(k))] for k in range(depth)]
    levels = [(row + [""] * table.width)[: table.width] for row in rows]
    return HeadedTable(
        table, table.rows[depth:], levels, depth, min(max(map(len, rows)), table.width)
    )


def _without_header(table: CellTable, options: Options) -> HeadedTable:
    names = _commented(table)
    skipped = options.skip_rows is None and _starts_with_size(table)
    return HeadedTable(table, table.rows[int(skipped) :], [names] if names else [], 0, table.width)


def _lacks_corner(table: CellTable) -> bool:
    """R writes no cell above the row names, so its header is one cell short."""
    widths = table.rows.widths
    if len(widths) < 2 or widths[0] != table.width - 1 or (widths[1:50] != table.width).any():
        return False
    names, labels = table.start[0][:-1], [row[0] for row in table.start[1:]]
    if not (are_distinct(labels) and all(names)):
        return False
    if names[: len(labels)] == labels[: len(names)]:
        return True
    if any(map(is_number, names)):
        return False
    if len(labels) > 2 and _number_rows(labels, table):
        return True
    return not end_columns(names) and not is_text([row[1] for row in table.start[1:]])


def _number_rows(labels: Sequence[str], table: CellTable) -> bool:
    """R's own row names count from 1, and have gaps once rows have been picked."""
    return (
        count_up(labels)
        or (table.quoted_labels and all(map(str.isdecimal, labels)))
        or (rise(labels) and is_text([row[1] for row in table.start[1:]]))
    )


def _commented(table: CellTable) -> list[str] | None:
    """Names in the last comment, as in SNAP's ``# FromNodeId ToNodeId``."""
    for comment in table.comments[-1:]:
        for delimiter in (table.delimiter, " "):
            names = [name.strip() for name in split_line(comment.lstrip("#%/ "), delimiter)]
            if len(names) != table.width:
                continue
            listed = len(names) > 2 and not any(": " in name for name in names)
            listed &= delimiter != " " or is_node_heading(names[0])
            listed = listed and is_word(names[0] or names[1]) and are_distinct(names)
            if listed or end_columns(names):
                return names
    return None


def _starts_with_size(table: CellTable) -> bool:
    """Whether the first row gives the numbers of nodes and edges, or of rows and columns."""
    first, widths = table.rows.row(0, 3), table.rows.widths
    if len(widths) < 3 or len(first) > 2 or not all(cell.isdecimal() for cell in first):
        return False
    numbers, below = [int(cell[:30]) for cell in first], len(widths) - 1
    ids = [int(cell[:30]) for row in table.start[1:] for cell in row[:2] if cell.isdecimal()]
    narrow = len(first) < widths[1:].min()
    is_shape = narrow and numbers in ([below, table.width], [below])
    fits = numbers[0] / 2 <= max(ids, default=0) <= numbers[0]
    return bool(is_shape or (fits and numbers[-1] == below and (narrow or below > _FEW_ROWS)))
