"""Count the rows of a header that has several: levels, codes above names, units."""

from itertools import groupby, takewhile

from balancing.formats.table.columns import Column, are_distinct, rise
from balancing.formats.table.headings import end_columns, is_node_heading, is_word
from balancing.formats.table.levels import filled_onwards, is_spanned, share_labels
from balancing.formats.text.numerals import is_missing

Row = list[str]

_MOST = 8


def count_header_rows(rows: list[Row]) -> int:
    """How many rows the header has, if the first row is part of one."""
    if len(rows) < 3 or len(rows[0]) < 3:
        return 1
    top = rows[0]
    if "" in top and end_columns(rows[1]) and not end_columns(top) and all(map(is_word, rows[1])):
        later = {cell for row in rows[2:] for cell in row}
        if later.isdisjoint(filter(None, top + rows[1])):
            return 2  # headings for groups of the columns of an edge list
    deep = [Column(cells) for cells in zip(*rows[min(_MOST, max(2, len(rows) - 2)) :], strict=True)]
    lead = _count_label_columns(rows, deep)
    numeric = [j for j in range(lead, len(top)) if not deep[j].is_text]
    spanned = is_spanned(top[lead:]) and (not top[0] or is_word(top[0]))
    over_labels = deep[lead - 1].is_text or (spanned and not deep[lead - 1].blanks)
    over_labels |= lead > 1 and all(_is_numbering(row, lead) for row in rows[:2])
    if not numeric or not (any(map(is_word, top)) or (over_labels and not top[0])):
        return 1
    depth, levelled = 1, spanned and not deep[0].values.keys() & set(top[:1])
    named = False
    for k in range(1, min(_MOST, len(rows) - 1)):
        labels, cells = rows[k][:lead], [rows[k][j] for j in numeric]
        if any(labels) and not any(cells):
            if named or not _names_the_labels(rows, k, lead, depth == k, levelled):
                break
            depth, named = k + 1, True
        elif named:  # only units may follow
            return depth + (not any(labels) and all(map(is_word, cells)))
        elif depth == k and _is_level(rows, k, lead, numeric, deep):
            depth += 1
        elif not (levelled and all(map(is_word, filter(None, labels)))):
            break
    return depth


def _is_numbering(row: Row, lead: int) -> bool:
    return not any(row[:lead]) and len(row) > lead + 2 and rise(row[lead:])


def _count_label_columns(rows: list[Row], deep: list[Column]) -> int:
    text = [j for j, column in enumerate(deep) if column.is_text]
    numeric = [j for j, column in enumerate(deep) if not column.is_text]
    leading = [j for j in text if 2 * sum(other < j for other in numeric) < len(numeric)]
    first_heading = next((j for j, cell in enumerate(rows[0]) if j and cell), 1)
    names = [list(takewhile(is_word, row)) for row in rows[2:_MOST]]
    named = [len(n) for n, row in zip(names, rows[2:], strict=False) if not any(row[len(n) :])]
    return min(max(first_heading, *(j + 1 for j in leading), *named[:1], 1), len(deep) - 1)


def _is_level(rows: list[Row], k: int, lead: int, numeric: list[int], deep: list[Column]) -> bool:
    labels, cells = rows[k][:lead], [rows[k][j] for j in numeric]
    filled = [cell for cell in cells if not is_missing(cell)]
    unlabelled = not any(labels) and any(not column.blanks for column in deep[:lead])
    if labels[-1] and any(labels[-1] in row[lead:] for row in rows[:k]):
        return False  # a row of the matrix, which has the name of a column
    words = [cell for cell in filled if is_word(cell) and any(map(str.isalpha, cell))]
    if 2 * len(words) > len(filled):  # but x, x, x marks entries that are withheld
        marks = max(map(len, words)) < 2 and len(set(words)) == 1
        faults = any(rows[k][j] in deep[j].values for j in numeric if is_word(rows[k][j]))
        return unlabelled or (len(words) > 1 and not marks and not faults)
    if unlabelled and (not filled or (len(filled) > 1 and rise(cells))):
        return True
    sides = list(zip(*(row[:lead] for row in rows[k + 1 :]), strict=True))
    if not all(map(is_word, filter(None, labels))):
        return False
    if len(cells) > 2 and are_distinct(cells[:3]) and len(sides[0]) > 2:
        size = min(len(cells), len(sides[0]))
        if any(list(side[:size]) == cells[:size] for side in sides):
            return True
    return _repeats_under_each_span([rows[k - 1][j] for j in numeric], cells)


def _repeats_under_each_span(above: Row, cells: Row) -> bool:
    pairs = zip(filled_onwards(above), cells, strict=True)
    spans = [[cell for _, cell in run] for _, run in groupby(pairs, lambda pair: pair[0])]
    first = spans[0]
    return len(spans) > 1 < len(first) and all(first) and are_distinct(first) and first == spans[1]


def _names_the_labels(rows: list[Row], k: int, lead: int, next_to: bool, levelled: bool) -> bool:
    """pandas ends a header with a row that names the label columns. A row of zeros is not one."""
    names = list(filter(None, rows[k][:lead]))
    above = {cell for row in rows[:k] for cell in row[lead:]}
    later = {cell for row in rows[k + 1 :] for cell in row[:lead]}
    if not all(map(is_word, names)) or not (above | later).isdisjoint(names):
        return False
    if k > 1:
        return next_to or levelled
    sides = [row[lead - 1] for row in rows[k + 1 :]]
    named = bool(rows[0][lead - 1]) and all(map(is_node_heading, names))
    return named or (len(sides) > 1 and share_labels(sides, rows[0][lead:]))
