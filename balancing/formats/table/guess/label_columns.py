"""Propose which columns of a matrix hold labels, and which hold its values."""

import re
from bisect import bisect
from itertools import groupby, pairwise

from balancing.formats.table.columns import count_up, rise, shape
from balancing.formats.table.guess.clues import Ranked, ranked
from balancing.formats.table.headings import (
    are_consecutive,
    is_index_heading,
    is_node_heading,
    is_word,
    weight_evidence,
    words,
)
from balancing.formats.table.levels import filled_onwards, share_labels
from balancing.formats.table.structure import HeadedTable, MatrixColumns

_MOST_LEADING = 6
_RUN = 200
_CORNER = 10


def propose_grids(plan: HeadedTable) -> Ranked[MatrixColumns]:
    """Nothing, if no column holds numbers."""
    text = {*plan.text_columns, *_numbers_last(plan)}
    numeric = [j for j in filled_columns(plan) if j not in text]
    leading = max((j for j in text if 2 * bisect(numeric, j) < len(numeric)), default=-1)
    scored: list[tuple[MatrixColumns, float]] = []
    score = 0.0
    for count, j in enumerate(numeric):
        values = numeric[count:]
        square = len(values) == len(plan.body) > 2
        if square and _starts_symmetric(plan, values):  # worth more than any look of the labels
            score = max([score, *(other for _, other in scored)]) + 2
        scored.append(
            (MatrixColumns(sorted({*text, *numeric[:count]}), values, j), score + 2 * square)
        )
        if j > max(leading, _MOST_LEADING):
            break
        score += _label_odds(plan, j, j < leading)
    return ranked(scored)


def _numbers_last(plan: HeadedTable) -> list[int]:
    """The last column, if it holds the numbers that head the others, or ids beside a square."""
    last = plan.width - 1
    if last < 2 or not is_word(plan.heading(last)):
        return []
    column, square = plan.column(last), len(plan.body) == last > 2 and not plan.text_columns
    named = is_node_heading(plan.heading(last)) and not is_node_heading(plan.heading(0))
    if square and named and plan.heading(0) and column.is_unique and column.integers:
        return [last]
    size = min(last, len(plan.body), _CORNER)
    return [last] * (size > 1 and plan.header[:size] == list(column.cells[:size]))


def _starts_symmetric(plan: HeadedTable, values: list[int]) -> bool:
    """Whether the top left corner of these columns is symmetric, and not by chance."""
    corner = [tuple(plan.column(j).cells[:_CORNER]) for j in values[:_CORNER]]
    above = {cell for k, cells in enumerate(corner) for cell in cells[:k]}
    varied = len(above) > 2 or (len(above) == 2 and len(corner) > 5)
    shifted = corner[0][1:] == corner[1][:-1]  # then every square block of it is symmetric
    return varied and not shifted and corner == list(zip(*corner, strict=True))


def filled_columns(plan: HeadedTable) -> list[int]:
    """All but the spacers: columns with neither a name nor a value, among others with names."""
    unnamed = [j for j, name in enumerate(plan.header) if not name]
    spacers = set(unnamed) - plan.body.holding(unnamed)
    return [j for j in range(plan.width) if j not in spacers]


def repeats_header(plan: HeadedTable, j: int) -> bool:
    """Whether the cells of this column are the names of the columns."""
    column = plan.column(j)
    levels = [level[:j] + level[j + 1 :] for level in plan.levels]
    if column.is_text:
        return any(share_labels(column.cells, level) for level in levels)
    if len(levels) == 1 and not column.is_unique:
        return False
    if j == 0 and not plan.heading(j).isdecimal():
        return any(share_labels(column.cells, level) for level in levels)
    size = min(len(column.cells), plan.width - j - 1, 10)
    starts = {j, max(plan.text_columns[:1], default=0)}
    first = list(column.cells[:size])
    return size > 2 and any(level[k : k + size] == first for level in levels for k in starts)


def end_of_intervals(plan: HeadedTable) -> int:
    """The third of three columns with a name, a start and an end, as for a genome's bins; or 0."""
    for j in range(2, min(4, plan.width - 2) if len(plan.body) > 2 else 0):
        names, starts, ends = plan.column(j - 2), plan.column(j - 1), plan.column(j)
        first = list(zip(starts.integers[:_CORNER], ends.integers, strict=False))
        joined = sum(0 <= after[0] - before[1] <= 1 for before, after in pairwise(first))
        if (
            (names.is_text or not names.is_unique)
            and 2 * joined >= len(first) > 0
            and all(b - a > 9 for a, b in first)
        ):
            return j
    return 0


def _label_odds(plan: HeadedTable, j: int, before_text: bool) -> float:
    """For a column of numbers, given that those on its left are labels."""
    column, heading = plan.column(j), plan.heading(j)
    indexed = plan.header and all(map(is_index_heading, plan.header[: j + 1]))
    if indexed and (heading != "X" or (j and column.is_counter)):
        return 8.0
    if heading and any(heading in plan.column(k).values for k in plan.text_columns[:10]):
        return -8.0
    if len(plan.levels) > 1:
        *upper, lowest = plan.levels
        if not any(any(level[: j + 1]) for level in upper) or (lowest[j] and not lowest[-1]):
            return 8.0
    series = (
        is_word(heading) and j + 1 < plan.width and are_consecutive(heading, plan.header[j + 1])
    )
    if series and not (before_text or column.is_coded or column.is_text):
        return -4.0 if column.is_whole else -8.0
    if column.is_whole and plan.header and repeats_header(plan, j):
        return 10.0
    if j <= (end_of_intervals(plan) or -1):
        return 4.0
    if before_text:
        between = j > plan.text_columns[0] or not column.values
        return (
            3.0
            if between or (column.is_whole and column.is_unique)
            else 1.0
            if column.is_whole
            else -2.0
        )
    if column.is_text:  # codes such as 31G, but not faulty numbers such as 12 kg
        return -8.0 if any(re.match(r"[\d.,]+ \D|[#<>~]", v) for v in column.values) else 4.0
    if j and _is_inner_level(plan, j):
        return 4.0 if plan.header else 1.0
    if not plan.header:
        return _bare_index(plan) if j == 0 else -8.0
    return _headed_index(plan, j)


def _is_inner_level(plan: HeadedTable, j: int) -> bool:
    """Whether the same run of numbers starts again for each label on the left."""
    cells = plan.column(j).cells[:_RUN]
    outer = zip(*(filled_onwards(plan.column(k).cells[:_RUN]) for k in range(j)), strict=True)
    runs = groupby(zip(outer, cells, strict=True), lambda row: row[0])
    first, *later = ([cell for _, cell in run] for _, run in runs)
    return len(first) > 1 and later[:1] == [first] and rise(first)


def _bare_index(plan: HeadedTable) -> float:
    cells = plan.column(0).cells
    if len(cells) < 4 or not count_up(cells[:100]) or count_up(plan.table.start[0]):
        return -8.0
    return -1.0 if len(cells) > 5 or len(plan.body) == plan.width - 1 else -4.0


def _headed_index(plan: HeadedTable, j: int) -> float:
    column, heading, others = plan.column(j), plan.header[j], plan.header[j + 1 :][:100]
    if j == 0 and plan.width > 3 and _is_inner_level(plan, 1):
        return 1.0
    if j == 0 and column.is_unique:
        numbered = is_word(heading) and not any(map(is_word, others))
        counts = len(plan.body) == plan.width - 1 and column.cells[0] == "1" and column.is_counter
        odd = column.is_coded or any(v.isalnum() and is_word(v) for v in column.values)
        if (
            (is_node_heading(heading) and not all(map(is_node_heading, others)))
            or numbered
            or counts
            or odd
        ):
            return 4.0
    if _describes_rows(heading, others):
        return 3.0  # an id, a year, a latitude
    if j == 0 and len(plan.body) == plan.width - 1 and _rises_alone(plan):
        return 0.0 if len(plan.body) > 4 else -3.0  # codes, beside a square of values
    if len(others) > 2 and _stands_out(plan, heading, others):
        if column.is_constant and not column.is_zero:
            return 1.0
        if not column.is_counter:
            return -3.0 if len(plan.body) == plan.width - j - 1 else -1.5
    if j == 0 and column.is_counter:
        return (
            1.0
            if len(column.cells) > 7 or heading == "X"
            else -1.0
            if len(column.cells) > 4
            else -4.0
        )
    return -4.0 if column.is_whole else -8.0


def _rises_alone(plan: HeadedTable) -> bool:
    """Whether the first column rises with gaps, as codes do, and the next does not rise."""
    first = plan.column(0)
    return rise(first.cells) and not first.is_counter and not rise(plan.column(1).cells)


def _describes_rows(heading: str, others: list[str]) -> bool:
    """Whether a heading is not that of an amount, where most others are. Not: Type A, Type B."""
    found = words(heading)
    if weight_evidence(heading) >= 0 or len(found) > 3:
        return False
    if found[1:] and (len(found[-1]) == 1 or found[-1].isdecimal()):
        return False
    return 2 * sum(weight_evidence(other) < 0 for other in others) < len(others)


def _stands_out(plan: HeadedTable, heading: str, others: list[str]) -> bool:
    """Whether the headings to the right are a numbered series, or the names of the rows."""
    shapes = set(map(shape, others[1:] if len(others) > 4 else others))
    if len(shapes) == 1 and shape(heading) not in shapes and "9" in min(shapes):
        return True
    return any(set(others) <= plan.column(k).values.keys() for k in plan.text_columns[:3])
