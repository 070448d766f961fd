"""Weigh how well a table is accounted for as a matrix, and how well as a list of edges.

A table of bare numbers is a matrix with a score of 0. Everything else is measured against that.
"""

import re

from balancing.formats.table.columns import Column, count_distinct, shape
from balancing.formats.table.guess.ends import Ends, shared_nodes
from balancing.formats.table.guess.label_columns import end_of_intervals, repeats_header
from balancing.formats.table.guess.weights import number_columns
from balancing.formats.table.headings import (
    is_node_heading,
    is_word,
    node_measures,
    weight_evidence,
)
from balancing.formats.table.levels import key, share_labels
from balancing.formats.table.structure import HeadedTable, MatrixColumns

_GRAPH_COMMENT = re.compile(
    r"\b(un)?directed\b|\bbipartite\b|\bedges?\b|^\W*(a?sym|bip)\b", re.I | re.M
)
_EDGES_NAME = re.compile(r"edge|^out\.", re.I)
_FEW_ROWS = 12
_MANY_ROWS = 100
_LARGE_ID = 100_000


def matrix_evidence(plan: HeadedTable, grid: MatrixColumns) -> float:
    if not grid.labels:
        return 0.0
    labels = [plan.column(j) for j in grid.labels]
    text = [j for j in grid.labels if plan.column(j).is_text]
    if text and len(labels) > 1 == len(grid.values) and (text[1:] or grid.lead > 1):
        return -3.0  # several labels and one number: that is what an edge looks like
    twice = _has_the_same_labels_twice(plan, grid)
    if not twice and _describes_nodes(plan, grid):
        return -3.0
    score = 14.0 * twice + 6 * bool(end_of_intervals(plan))
    score += 3 * (len(plan.levels) > 1 or (text == [0] and plan.header[:1] == [""]))
    if count_distinct(labels) < 0.9 * len(plan.sample) and not any(c.blanks for c in labels):
        return score - 1
    if not text:
        return score + 0.5
    named = any(len(plan.column(j).values) >= 0.9 * len(plan.sample) for j in text if j < grid.lead)
    score += 3 if named else 1
    if len(grid.values) > 2 and text[0] < grid.lead:
        headings = [plan.heading(j) for j in grid.values[:50]]
        score += 3 * (len(grid.values) == len(plan.body))
        score += 1.5 * _is_full_cross(labels)
        score += 1.5 * (bool(plan.header) and not any(map(weight_evidence, headings)))
        score += 2 * (len(set(map(shape, headings))) == 1 and "9" in shape(headings[0]))
    return score


def _describes_nodes(plan: HeadedTable, grid: MatrixColumns) -> bool:
    """Whether half of the columns are different measures, such as a degree and a latitude."""
    found = [node_measures(plan.heading(j)) for j in grid.values[:_MANY_ROWS]]
    kinds = {frozenset(measures) for measures in found if measures}
    return len(kinds) > 1 and 2 * sum(map(bool, found)) >= len(grid.values)


def _is_full_cross(labels: list[Column]) -> bool:
    """Whether each outer label has every inner one, as each region has every sector."""
    sizes = [len(column.values) for column in labels[:2]]
    return len(sizes) == 2 and min(sizes) > 1 and sizes[0] * sizes[1] == len(labels[0].cells)


def _has_the_same_labels_twice(plan: HeadedTable, grid: MatrixColumns) -> bool:
    square = len(grid.values) == len(plan.body)
    # Row numbers and column numbers agree whatever the table holds.
    telling = [j for j in grid.labels[:10] if square or not plan.column(j).is_counter]
    if any(repeats_header(plan, j) for j in telling):
        return True
    parts = zip(*(plan.column(j).cells for j in grid.labels[:2]), strict=True)
    whole = ["".join(map(key, part)) for part in parts]
    return len(telling) > 1 and share_labels(whole, [plan.heading(j) for j in grid.values])


def edges_evidence(plan: HeadedTable, ends: Ends, file_name: str) -> float:
    source, target = plan.column(ends.source), plan.column(ends.target)
    others = number_columns(plan, ends.source, ends.target)
    score = ends.fit + 2 * any(weight_evidence(plan.heading(j)) >= 4 for j in others)
    if not (source.is_text or target.is_text):
        return score + _numbered_nodes(plan, ends, others, file_name)
    score += 4 * shared_nodes(source, target) - min(0.6 * len(others[1:]), 4)
    if source.is_text and target.is_text:
        return score + 4
    if plan.width == 2 and (not plan.header or is_node_heading(plan.heading(ends.target))):
        return score + 6
    return score + (2.5 if target.is_text else 0 if plan.width <= 3 else -2.5)


def _numbered_nodes(plan: HeadedTable, ends: Ends, others: list[int], file_name: str) -> float:
    """Whether two columns of whole numbers are nodes, and not two columns of a matrix."""
    source, target = plan.column(ends.source), plan.column(ends.target)
    first = min(ends.source, ends.target)
    rest = [plan.column(j) for j in others if j > first]
    height, alike = len(plan.body), bool(rest) and all(_is_like(c, source, target) for c in rest)
    score = _by_shape(source, target, rest, height)
    if first:  # the columns before them may well be the labels of a matrix
        lone = count_distinct([source, target]) == len(source.cells) and len(rest) < 2
        score = 1.0 if lone and height > _MANY_ROWS and not alike else min(score, 0) - 1.5
    elif text := [plan.column(j) for j in plan.text_columns]:  # kinds of edges, or names of rows
        if len(rest) < 2 or count_distinct(text) < len(source.cells):
            score = max(score, 1) + 3
    elif height > _MANY_ROWS and len(rest) == 1 and not alike:
        score += 2
    comments = "\n".join(plan.table.comments)
    if plan.width <= 4 and "matri" not in comments.lower() and _GRAPH_COMMENT.search(comments):
        score += 8
    score += _listing(source, target, rest, alike) - 3 * (height == plan.width > 3)
    if height <= _FEW_ROWS and abs(score) < 2:  # too little to go by: the name breaks the tie
        score += 2.5 * (bool(_EDGES_NAME.search(file_name)) - ("matri" in file_name.lower()))
    return score


def _by_shape(source: Column, target: Column, rest: list[Column], height: int) -> float:
    """What tables of this many rows and columns usually are."""
    pairs = list(zip(source.cells, target.cells, strict=True))
    varied = len(set(pairs)) > len(pairs) / 2
    if len(rest) > 1:
        if len(rest) == 2 and rest[1].is_time and min(map(len, rest[1].values)) > 4:
            return 4.0
        return -2.0 if height > 2 * len(rest) + 4 and len(rest) <= 4 and varied else -4.0
    if not rest and height != 2:
        return 1.5 if height <= _FEW_ROWS else 5.0
    if _has_odd_ids(source, target) or height > _MANY_ROWS:
        return 1.0
    if height > _FEW_ROWS:
        return 1.0 if varied and len(source.values | target.values) < 1.9 * height else -1.0
    weighted = not rest or not ({"0", "0.0"} & set(rest[0].values) or rest[0].blanks)
    return 1.0 if weighted and varied and _is_small_graph(pairs, bool(rest)) else -1.0


def _listing(source: Column, target: Column, rest: list[Column], alike: bool) -> float:
    """A list names each pair once, often in order. In a matrix either would be a coincidence."""
    size = len(source.cells)
    if size < 5 or count_distinct([source, target]) < 0.98 * size:
        return 0.0
    linked = len(source.values | target.values) <= size and shared_nodes(source, target) >= 0.5
    chance = [sum(n * (n - 1) for n in end.values.values()) / size**2 for end in (source, target)]
    repeats_expected = chance[0] * chance[1] * size**2 / 2
    in_order = any(end.is_sorted and 1 < len(end.values) <= 0.8 * size for end in (source, target))
    fractions = linked and bool(rest) and not any(column.is_whole for column in rest)
    mixed = alike and all(column.overlap(target) >= 0.3 for column in rest)
    clues = [linked and not mixed, repeats_expected > 4, in_order and size > 7, fractions]
    return 2.5 * sum(clues) + 3 * (linked and source.is_coded and target.is_coded)


def _is_like(column: Column, source: Column, target: Column) -> bool:
    """Whether a third column has whole numbers of the size of those in the two."""
    largest = max(source.integers + target.integers, default=0)
    return bool(column.integers) and largest / 2 <= max(column.integers) <= 2 * largest


def _has_odd_ids(source: Column, target: Column) -> bool:
    """Whether some cell is more likely an id than a value: 007, or a large number that recurs."""
    counts = source.values + target.values
    large = any(value.isdecimal() and int(value[:30]) >= _LARGE_ID for value in counts)
    recurs = large and len(counts) < counts.total()
    return recurs or source.is_coded or target.is_coded or any(map(is_word, counts))


def _is_small_graph(pairs: list[tuple[str, str]], weighted: bool) -> bool:
    """The fewer the rows, the more they must look like the edges of a graph, not any numbers."""
    nodes = {cell for pair in pairs for cell in pair}
    if len(pairs) > 3:
        return len(nodes) <= len(pairs) + 1
    simple = len(set(pairs)) == len(pairs) and all(a != b for a, b in pairs)
    counted_up = any(nodes == {str(start + k) for k in range(len(nodes))} for start in (0, 1))
    linked = len(nodes) <= len(pairs) or (counted_up and len(nodes) < 2 * len(pairs))
    return simple and linked and (weighted or len(nodes) > 2)
