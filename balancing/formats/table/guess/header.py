"""Weigh how many rows of a table name its columns, and split the table there."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse

from balancing.formats.evidence import CERTAIN, GIVEN, Clue, Ranked, ranked, total
from balancing.formats.options import Options
from balancing.formats.table.columns import are_distinct, count_up, is_text, is_year, rise
from balancing.formats.table.guess.first_row import first_row_clues
from balancing.formats.table.guess.header_depth import count_header_rows
from balancing.formats.table.headings import end_columns, is_node_heading, is_word
from balancing.formats.table.structure import EDGE_WIDTH, FEW_ROWS, CellTable, HeadedTable
from balancing.formats.text.numerals import is_number
from balancing.formats.text.rows import split_line
from balancing.formats.text.spreadsheet_escaping import unescape

_OWN_NAMES = Clue(CERTAIN, "the format stores the names of the columns apart from the rows")
_SEVERAL_LEVELS = Clue(CERTAIN, "these rows hold levels of headings, codes or units")
_NO_CORNER = Clue(CERTAIN, "it is one cell short, as R writes it above row names")
_QUOTED_LABELS = Clue(CERTAIN, "the top left cell is empty, above labels in quotes")
_NAMES_IN_COMMENT = Clue(-CERTAIN, "a comment above it names the columns")

_ROWS_COMPARED = 50
_LONGEST_INTEGER = 30


def propose_header_depths(raw: CellTable, options: Options) -> Ranked[int]:
    """The numbers of header rows that the table may have. Having none scores 0."""
    if raw.names is not None:
        return ranked([(0, [_OWN_NAMES])])
    if options.header_rows is not None or options.header is False:
        return ranked([(options.header_rows or 0, [GIVEN])])
    depth = count_header_rows(raw.start)
    if clue := _proof_of_header(raw, depth, options):
        return ranked([(depth, [clue])])
    clues = first_row_clues(raw)
    if total(clues) < CERTAIN and _names_in_comment(raw):
        clues = [_NAMES_IN_COMMENT]
    return ranked([(0, []), (1, clues)])


def _proof_of_header(raw: CellTable, depth: int, options: Options) -> Clue | None:
    first = raw.start[0]
    asked = (*(options.columns or ()), options.weight or "", options.labels or "")
    if options.header or any(is_word(name) and name in first for name in asked):
        return GIVEN
    if depth > 1:
        return _SEVERAL_LEVELS
    if _lacks_corner(raw):
        return _NO_CORNER
    return _QUOTED_LABELS if raw.quoted_labels and not first[0] and len(raw.rows) > 1 else None


def with_header(raw: CellTable, depth: int, options: Options) -> HeadedTable:
    """The table with its first ``depth`` rows as the header."""
    if raw.names is not None:
        return HeadedTable(raw, raw.rows, [raw.names] if raw.names else [], 0, raw.width)
    if not depth:
        body = raw.rows
        if options.skip_rows is None and _starts_with_size(raw):
            body = raw.rows[1:]
            raw = replace(raw, width=min(raw.width, int(body.widths.max())))
        names = _names_in_comment(raw)
        return HeadedTable(raw, body, [names] if names else [], 0, raw.width)
    shift = [""] * (depth == 1 and _lacks_corner(raw))
    rows = [[*shift, *map(unescape, raw.rows.row(k))] for k in range(depth)]
    levels = [(row + [""] * raw.width)[: raw.width] for row in rows]
    return HeadedTable(raw, raw.rows[depth:], levels, depth, min(max(map(len, rows)), raw.width))


def _lacks_corner(raw: CellTable) -> bool:
    """R writes no cell above the row names, so its header is one cell short."""
    widths = raw.rows.widths[:_ROWS_COMPARED]
    if len(widths) < 2 or widths[0] != raw.width - 1 or (widths[1:] != raw.width).any():
        return False
    names, labels = raw.start[0][:-1], [row[0] for row in raw.start[1:]]
    if not (are_distinct(labels) and all(names)):
        return False
    if names[: len(labels)] == labels[: len(names)]:
        return True
    if any(map(is_number, names if len(names) <= 2 else filterfalse(is_year, names))):
        return False
    if len(labels) > 2 and _are_row_numbers(labels, raw):
        return True
    return not end_columns(names) and not is_text([row[1] for row in raw.start[1:]])


def _are_row_numbers(labels: Sequence[str], raw: CellTable) -> bool:
    """R's own row names count from 1, and have gaps once rows have been picked."""
    return (
        count_up(labels)
        or (raw.quoted_labels and all(map(str.isdecimal, labels)))
        or (rise(labels) and is_text([row[1] for row in raw.start[1:]]))
    )


def _names_in_comment(raw: CellTable) -> list[str] | None:
    """Names in the last comment, as in SNAP's ``# FromNodeId ToNodeId``."""
    for comment in raw.comments[-1:]:
        for delimiter in (raw.delimiter, " "):
            names = [name.strip() for name in split_line(comment.lstrip("#%/ "), delimiter)]
            if len(names) != raw.width:
                continue
            listed = len(names) > 2 and not any(": " in name for name in names)
            listed &= delimiter != " " or is_node_heading(names[0])
            listed = listed and is_word(names[0] or names[1]) and are_distinct(names)
            if listed or end_columns(names):
                return names
    return None


def _starts_with_size(raw: CellTable) -> bool:
    """Whether the first row gives the numbers of nodes and edges, or of rows and columns."""
    first, widths = raw.rows.row(0, EDGE_WIDTH + 1), raw.rows.widths
    if len(widths) <= 2 or len(first) > EDGE_WIDTH or not all(map(str.isdecimal, first)):
        return False
    numbers, below = [int(cell[:_LONGEST_INTEGER]) for cell in first], len(widths) - 1
    if len(first) < widths[1:].min() and numbers in ([below, raw.width], [below]):
        return True
    ids = [int(c[:_LONGEST_INTEGER]) for row in raw.start[1:] for c in row[:2] if c.isdecimal()]
    stands_out = len(first) not in widths[1:]
    if not ids or not (stands_out or below > FEW_ROWS):
        return False
    return _counts_nodes_and_edges(numbers, max(ids), below, len(raw.start) > below, stands_out)


def _counts_nodes_and_edges(
    numbers: list[int], largest: int, edges: int, all_seen: bool, stands_out: bool
) -> bool:
    """Whether these are the number of edges and, before or after it, one or two of nodes.

    In a line of another width than the edges, the number of nodes is enough.
    """
    *before, last = numbers
    if before and (last == edges or (len(before) == 1 and before[0] == edges)):
        nodes = max(before) if last == edges else last
        return largest <= nodes and (nodes <= 2 * largest or not all_seen)
    return stands_out and len(set(before)) <= 1 and 0 <= numbers[0] - largest <= 1
