"""Weigh which columns of a matrix hold labels, and which hold its values."""

import re
from bisect import bisect
from itertools import groupby, pairwise

from balancing.formats.evidence import Clue, Clues, Ranked, observed, ranked, total
from balancing.formats.table.columns import count_up, rise, shape
from balancing.formats.table.headings import (
    are_consecutive,
    is_index_heading,
    is_node_heading,
    is_word,
    may_name_an_amount,
    speaks_against_amounts,
    words,
)
from balancing.formats.table.levels import filled_onwards, share_labels
from balancing.formats.table.structure import EDGE_WIDTH, HeadedTable, MatrixColumns

# The values that remain.
_SQUARE = Clue(2, "the values are square")
_SYMMETRIC = Clue(2, "the values are symmetric, which outweighs any look of the labels")

# For a column of numbers being labels.
_REPEATS_HEADER = Clue(10, "repeats the header")
_ROW_NUMBERS = Clue(8, "is headed like the row numbers of pandas or R")
_UNDER_THE_CORNER = Clue(8, "lies under the empty corner of the header")
_INTERVALS = Clue(4, "is part of a name, a start and an end")
_CODES = Clue(4, "holds codes")
_INNER_LEVEL = Clue(4, "starts its run of numbers again for each label on its left")
_NODE_IDS = Clue(4, "has a different number in each row, and is headed or spelled like ids")
_AMONG_LABELS = Clue(3, "stands among columns of text, or holds ids before them")
_DESCRIBES_ROWS = Clue(3, "is headed like an id, a time or an attribute, unlike the others")
_BARE_INNER_LEVEL = Clue(1, "starts its run of numbers again for each label on its left")
_OUTER_LEVEL = Clue(1, "groups the runs of numbers on its right")
_INTEGERS_BEFORE_TEXT = Clue(1, "holds whole numbers, before a column of text")
_MAY_DESCRIBE_ROWS = Clue(1, "has a word for a time or an attribute, but is spread like amounts")
_CONSTANT = Clue(1, "is constant, and headed unlike the others")
_COUNTS_MANY_ROWS = Clue(1, "counts the rows")
_SORTED_CODES = Clue(1, "holds rising numbers of one length, as codes are")
_RISING_CODES = Clue(0, "rises as codes do, beside a square of values")

# Against.
_NAMED_LIKE_A_ROW = Clue(-8, "is headed by the name of a row")
_FAULTY_NUMBERS = Clue(-8, "holds faulty numbers, such as 12 kg")
_FRACTIONS = Clue(-8, "holds fractions or gaps")
_BARE_NUMBERS = Clue(-8, "holds numbers like the others, with no heading")
_INTEGERS = Clue(-4, "holds whole numbers, and nothing marks them as labels")
_IN_A_SERIES = Clue(-4, "has a heading that starts a series")
_COUNTS_BY_CHANCE = Clue(-4, "counts the rows, but there are so few that it may be chance")
_RISES_BY_CHANCE = Clue(-3, "rises as codes do, but in so few rows that it may be chance")
_ODD_HEADING_BY_SQUARE = Clue(-3, "is headed unlike the square on its right, but holds amounts")
_FRACTIONS_BEFORE_TEXT = Clue(-2, "holds fractions, before a column of text")
_ODD_HEADING = Clue(-1.5, "is headed unlike the others, but holds amounts")
_MAY_BE_CODES = Clue(-1, "holds different numbers of one length, which may be codes")
_MAY_COUNT_ROWS = Clue(-1, "counts the rows, but so may a column of values")

_MOST_LEADING = 6
_RUN = 200  # the first rows of a sample are neighbours in the table
_MOST_COMPARED = 100
_CORNER = 10
_FEWEST_ROWS = 4  # a column that counts or rises through no more rows may do so by chance
_ENOUGH_ROWS = 6
_MANY_ROWS = 8
_INTERVAL_WIDTH = 3
_SHORTEST_INTERVAL = 10
_LONGEST_ATTRIBUTE = 3  # words in a heading
_SERIES = 5  # headings that are enough to show a series without the first


def propose_matrix_columns(table: HeadedTable) -> Ranked[MatrixColumns]:
    """Each column of numbers at which the values could start. There may be none."""
    text = {*table.text_columns, *_last_column_of_ids(table)}
    numeric = [j for j in filled_columns(table) if j not in text]
    leading = max((j for j in text if 2 * bisect(numeric, j) < len(numeric)), default=-1)
    weighed: list[tuple[MatrixColumns, Clues]] = []
    clues: Clues = []
    for count, j in enumerate(numeric):
        values = numeric[count:]
        square = len(values) == len(table.body) > 2
        if square and _starts_symmetric(table, values):
            best = max(map(total, [clues, *(other for _, other in weighed)]))
            clues.append(_SYMMETRIC.plus(best - total(clues)))
        columns = MatrixColumns(sorted({*text, *numeric[:count]}), values, j)
        weighed.append((columns, clues + observed({_SQUARE: square})))
        if j > max(leading, _MOST_LEADING):
            break
        clues.append(_label_clue(table, j, j < leading).about(table.quoted_name(j)))
    return ranked(weighed)


def _last_column_of_ids(table: HeadedTable) -> list[int]:
    """The last column, if it holds the numbers that head the others, or ids beside a square."""
    last = table.width - 1
    if last < 2 or not is_word(table.heading(last)):
        return []
    column, square = table.column(last), len(table.body) == last > 2 and not table.text_columns
    named = is_node_heading(table.heading(last)) and not is_node_heading(table.heading(0))
    if square and named and table.heading(0) and column.is_unique and column.integers:
        return [last]
    size = min(last, len(table.body), _CORNER)
    return [last] * (size > 1 and table.header[:size] == list(column.cells[:size]))


def _starts_symmetric(table: HeadedTable, values: list[int]) -> bool:
    """Whether the top left corner of these columns is symmetric, and not by chance."""
    corner = [tuple(table.column(j).cells[:_CORNER]) for j in values[:_CORNER]]
    above = {cell for k, cells in enumerate(corner) for cell in cells[:k]}
    varied = len(above) > 2 or (len(above) == 2 and len(corner) >= _ENOUGH_ROWS)
    shifted = corner[0][1:] == corner[1][:-1]  # then every square block of it is symmetric
    return varied and not shifted and corner == list(zip(*corner, strict=True))


def filled_columns(table: HeadedTable) -> list[int]:
    """All but the spacers: columns with neither a name nor a value, among others with names."""
    unnamed = [j for j, name in enumerate(table.header) if not name]
    spacers = set(unnamed) - table.body.holding(unnamed)
    return [j for j in range(table.width) if j not in spacers]


def repeats_header(table: HeadedTable, j: int) -> bool:
    """Whether the cells of this column are the names of the columns."""
    column = table.column(j)
    levels = [level[:j] + level[j + 1 :] for level in table.levels]
    if not column.is_text and len(levels) == 1 and column.values.total() > len(column.values):
        return False
    if column.is_text or (j == 0 and not table.heading(j).isdecimal()):
        return any(share_labels(column.cells, level) for level in levels)
    size = min(len(column.cells), table.width - j - 1, _CORNER)
    starts = {j, max(table.text_columns[:1], default=0)}
    first = list(column.cells[:size])
    return size > 2 and any(level[k : k + size] == first for level in levels for k in starts)


def end_of_intervals(table: HeadedTable) -> int:
    """The third of three columns with a name, a start and an end, as for a genome's bins; or 0."""
    room = table.width - _INTERVAL_WIDTH - 1  # two columns of values must follow
    for first in range(min(2, room) if len(table.body) > 2 else 0):
        names, starts, ends = (table.column(first + k) for k in range(_INTERVAL_WIDTH))
        bins = list(zip(starts.integers[:_CORNER], ends.integers, strict=False))
        joined = sum(0 <= after[0] - before[1] <= 1 for before, after in pairwise(bins))
        if (
            (names.is_text or not names.is_unique)
            and 2 * joined >= len(bins) > 0
            and all(end - start >= _SHORTEST_INTERVAL for start, end in bins)
        ):
            return first + 2
    return 0


def _label_clue(table: HeadedTable, j: int, before_text: bool) -> Clue:
    """The most telling clue to whether column j holds labels, if those on its left do."""
    column = table.column(j)
    if clue := _header_clue(table, j) or _series_clue(table, j, before_text):
        return clue
    if column.is_whole and table.header and repeats_header(table, j):
        return _REPEATS_HEADER
    if j <= (end_of_intervals(table) or -1):
        return _INTERVALS
    return _clue_before_text(table, j) if before_text else _cell_clue(table, j)


def _header_clue(table: HeadedTable, j: int) -> Clue | None:
    heading = table.heading(j)
    indexed = table.header and all(map(is_index_heading, table.header[: j + 1]))
    if indexed and (heading != "X" or (j and table.column(j).is_counter)):
        return _ROW_NUMBERS
    if heading and any(heading in table.column(k).values for k in table.text_columns[:_CORNER]):
        return _NAMED_LIKE_A_ROW
    if len(table.levels) > 1:
        return _UNDER_THE_CORNER if _is_under_the_corner(table.levels, j) else None
    return None


def _is_under_the_corner(levels: list[list[str]], j: int) -> bool:
    """Whether no upper level heads column j, or the lowest names it and no column of values."""
    *upper, lowest = levels
    if not any(any(level[: j + 1]) for level in upper):
        return True
    wrapped = not lowest[0] and all(level[j] for level in upper)  # a heading runs over several rows
    return bool(lowest[j]) and not lowest[-1] and not wrapped


def _series_clue(table: HeadedTable, j: int, before_text: bool) -> Clue | None:
    column, heading = table.column(j), table.heading(j)
    if before_text or column.is_coded or column.is_text or j + 1 == table.width:
        return None
    if is_word(heading) and are_consecutive(heading, table.header[j + 1]):
        return _IN_A_SERIES if column.is_whole else _FRACTIONS
    return None


def _clue_before_text(table: HeadedTable, j: int) -> Clue:
    column = table.column(j)
    if j > table.text_columns[0] or not column.values or (column.is_whole and column.is_unique):
        return _AMONG_LABELS
    return _INTEGERS_BEFORE_TEXT if column.is_whole else _FRACTIONS_BEFORE_TEXT


def _cell_clue(table: HeadedTable, j: int) -> Clue:
    column = table.column(j)
    if column.is_text:
        faulty = any(re.match(r"[\d.,]+ \D|[#<>~]", value) for value in column.values)
        return _FAULTY_NUMBERS if faulty else _CODES
    if j and _is_inner_level(table, j):
        return _INNER_LEVEL if table.header else _BARE_INNER_LEVEL
    if not table.header:
        return _BARE_NUMBERS if j else _bare_first_column_clue(table)
    return _headed_column_clue(table, j) or (_INTEGERS if column.is_whole else _FRACTIONS)


def _is_inner_level(table: HeadedTable, j: int) -> bool:
    """Whether the same run of numbers starts again for each label on the left."""
    cells = table.column(j).cells[:_RUN]
    outer = zip(*(filled_onwards(table.column(k).cells[:_RUN]) for k in range(j)), strict=True)
    runs = groupby(zip(outer, cells, strict=True), lambda row: row[0])
    first, *later = ([cell for _, cell in run] for _, run in runs)
    return len(first) > 1 and later[:1] == [first] and rise(first)


def _bare_first_column_clue(table: HeadedTable) -> Clue:
    cells = table.column(0).cells
    counts = len(cells) >= _FEWEST_ROWS and count_up(cells[:_MOST_COMPARED])
    if not counts or count_up(table.raw.start[0]):
        return _BARE_NUMBERS
    likely = len(cells) >= _ENOUGH_ROWS or _is_beside_a_square(table, 0)
    return _MAY_COUNT_ROWS if likely else _COUNTS_BY_CHANCE


def _is_beside_a_square(table: HeadedTable, j: int) -> bool:
    return len(table.body) == table.width - j - 1


def _headed_column_clue(table: HeadedTable, j: int) -> Clue | None:
    others = table.header[j + 1 :][:_MOST_COMPARED]
    if j == 0 and table.width > EDGE_WIDTH and _is_inner_level(table, 1):
        return _OUTER_LEVEL
    if j == 0 and _starts_with_ids(table, others):
        return _NODE_IDS
    if _describes_rows(table.header[j], others):
        return _description_clue(table, j)
    if j == 0 and _is_beside_a_square(table, 0) and _starts_with_rising_codes(table):
        return _RISING_CODES if len(table.body) > _FEWEST_ROWS else _RISES_BY_CHANCE
    return _odd_heading_clue(table, j, others) or (None if j else _first_column_clue(table))


def _starts_with_ids(table: HeadedTable, others: list[str]) -> bool:
    column, heading = table.column(0), table.header[0]
    named = is_node_heading(heading) and not all(map(is_node_heading, others))
    only_word = is_word(heading) and not any(map(is_word, others))
    counts = _is_beside_a_square(table, 0) and column.cells[0] == "1" and column.is_counter
    coded = column.is_coded or any(v.isalnum() and is_word(v) for v in column.values)
    return column.is_unique and (named or only_word or counts or coded)


def _starts_with_rising_codes(table: HeadedTable) -> bool:
    """Whether the first column rises with gaps, as codes do, and the next does not rise."""
    first = table.column(0)
    return rise(first.cells) and not first.is_counter and not rise(table.column(1).cells)


def _describes_rows(heading: str, others: list[str]) -> bool:
    """Whether a heading is not that of an amount, where most others are. Not: Type A, Type B."""
    found = words(heading)
    if not speaks_against_amounts(heading) or len(found) > _LONGEST_ATTRIBUTE:
        return False
    if found[1:] and (len(found[-1]) == 1 or found[-1].isdecimal()):
        return False
    return 2 * sum(map(speaks_against_amounts, others)) < len(others)


def _description_clue(table: HeadedTable, j: int) -> Clue:
    heading = table.header[j]
    doubtful = may_name_an_amount(heading) and not table.column(j).bears_out(heading)
    return _MAY_DESCRIBE_ROWS if doubtful else _DESCRIBES_ROWS


def _odd_heading_clue(table: HeadedTable, j: int, others: list[str]) -> Clue | None:
    column = table.column(j)
    if len(others) <= 2 or not _stands_out(table, table.header[j], others):
        return None
    if column.is_constant and not column.is_zero:
        return _CONSTANT
    if column.is_counter:
        return None
    return _ODD_HEADING_BY_SQUARE if _is_beside_a_square(table, j) else _ODD_HEADING


def _stands_out(table: HeadedTable, heading: str, others: list[str]) -> bool:
    """Whether the headings to the right are a series, or the names of the rows."""
    shapes = set(map(shape, others[1:] if len(others) >= _SERIES else others))
    if len(shapes) == 1 and shape(heading) not in shapes and "9" in min(shapes):
        return True
    if all(map(are_consecutive, others, others[1:])) and len(heading) > len(others[0]):
        return True
    first_text = table.text_columns[:EDGE_WIDTH]
    return any(set(others) <= table.column(k).values.keys() for k in first_text)


def _code_clue(table: HeadedTable) -> Clue | None:
    """For a first column of different numbers that have one length, unlike those of the next."""
    first, second = table.column(0), table.column(1)
    lengths = [set(map(len, column.cells)) for column in (first, second)]
    if not (first.integers and first.is_unique and len(first.cells) > _FEWEST_ROWS):
        return None
    if len(lengths[0]) > 1 or min(lengths[0]) <= 2 or lengths[0] == lengths[1]:
        return None
    if speaks_against_amounts(table.header[1]):  # or that column would be lost with this one
        return None
    sure = len(first.cells) >= _MANY_ROWS and _starts_with_rising_codes(table)
    return _SORTED_CODES if sure else _MAY_BE_CODES


def _first_column_clue(table: HeadedTable) -> Clue | None:
    column = table.column(0)
    if not column.is_counter:
        return _code_clue(table)
    if len(column.cells) >= _MANY_ROWS or table.header[0] == "X":
        return _COUNTS_MANY_ROWS
    return _MAY_COUNT_ROWS if len(column.cells) > _FEWEST_ROWS else _COUNTS_BY_CHANCE
