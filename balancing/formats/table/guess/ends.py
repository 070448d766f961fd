"""Weigh which two columns hold the ends of the edges."""

from itertools import combinations
from math import sqrt
from typing import NamedTuple

from balancing.formats.evidence import Clue, Clues, Ranked, at_least, observed, ranked, total
from balancing.formats.table.columns import Column, count_distinct, is_year
from balancing.formats.table.headings import (
    MEANT_AS_ENDS,
    SOURCE_AND_TARGET,
    TWO_ROLES,
    end_heading_clues,
    has_weight_word,
    is_index_heading,
    is_label_heading,
    is_node_heading,
    is_time_heading,
    is_trait_heading,
    node_measures,
)
from balancing.formats.table.structure import EDGE_WIDTH, HeadedTable

# The headings, if they are not meant as a source and a target.
_NUMBERED_NODES = Clue(5, "they are neighbouring columns of numbers, both headed as nodes")
_NODE_HEADINGS = Clue(1, "both are headed as nodes")

# Either column by itself.
_ROW_NUMBERS = Clue(-8, "holds the row numbers of pandas or R")
_TIMES = Clue(-6, "holds dates or is headed as a time")
_MEASURE = Clue(-6, "holds numbers under the heading of a weight or an attribute")
_UNDER_A_YEAR = Clue(-6, "is one of several columns that are headed by years")
_YEARS = Clue(-4, "holds numbers that look like years or times")
_MOSTLY_EMPTY = Clue(-3, "is mostly empty")
_COUNTER = Clue(-2, "counts the rows")
_ODD_BUT_NAMED = Clue(-4, "their cells do not look like nodes")

# The two columns together.
_SAME_NODES = Clue(5, "they have values in common")  # in full if they have all in common
_TELL_ROWS_APART = Clue(3, "together they tell the rows apart")  # in full if no pair repeats
_BOTH_TEXT = Clue(2, "both hold text")
_SPELLED_ALIKE = Clue(1, "their cells are spelled alike")
_SAME_FEW_VALUES = Clue(1, "they have values in common, but flags and small counts do by chance")
_ONE_NAMES_THE_OTHER = Clue(-5.5, "one only names or describes the other")
_ONE_FOLLOWS = Clue(-2.5, "one follows from the other")

# Each other column that could be an end and comes earlier.
_BARE_NUMBERS_PASSED = Clue(-7, "comes earlier, in a table of bare numbers")
_NUMBERS_PASSED = Clue(-4, "comes earlier and could hold numbered nodes")
_BETWEEN = Clue(-2, "stands between them and could hold nodes")
_BEFORE = Clue(-1.5, "comes before them and could hold nodes")
_UNLIKELY_PASSED = Clue(-0.2, "comes earlier, but hardly holds nodes")
_MANY_NUMBERS_PASSED = Clue(-8, "several earlier columns could hold numbered nodes")
_MANY_PASSED = Clue(-3, "several earlier columns could hold nodes")
_LATER = Clue(-0.01, "in a tie, earlier columns are taken")

_MOST_SEARCHED = 60
_MOST_PAIRED = 12
_MOSTLY_REPEATS = 0.3  # distinct pairs per row


class Ends(NamedTuple):
    """``for_edges`` are those of their clues that also bear on reading the table as edges."""

    source: int
    target: int
    for_edges: tuple[Clue, ...] = ()


def propose_ends(table: HeadedTable) -> Ranked[Ends]:
    """The pairs of columns that could name nodes. There may be none."""
    named = {
        pair: clue
        for pair, clue in end_heading_clues(table.header).items()
        if clue != TWO_ROLES or _hold_nodes(*map(table.column, pair))
    }
    able = [j for j in range(min(table.width, _MOST_SEARCHED)) if _could_hold_nodes(table, j)]
    against = {j: _clues_against(table, j) for j in set(able).union(*named)}
    likely = sorted(
        able, key=lambda j: (bool(against[j]), j > EDGE_WIDTH and not table.column(j).is_text)
    )
    pairs = [p for p in combinations(sorted(likely[:_MOST_PAIRED]), 2) if p[::-1] not in named]
    pairs += [p for p, clue in named.items() if clue.weight >= MEANT_AS_ENDS or set(p) <= set(able)]
    return ranked(
        _weigh_pair(table, Ends(*pair), named.get(pair), able, against)
        for pair in dict.fromkeys(pairs)
    )


def _hold_nodes(source: Column, target: Column) -> bool:
    """Under "employer" and "employee" there may be people, or what each of the two pays."""
    if source.is_text and target.is_text:
        return True
    return source.is_whole and target.is_whole and 2 * shared_nodes(source, target) >= 1


def _weigh_pair(
    table: HeadedTable, ends: Ends, named: Clue | None, able: list[int], against: dict[int, Clues]
) -> tuple[Ends, Clues]:
    s, t, _ = ends
    source, target = table.column(s), table.column(t)
    numbers = not (source.is_text or target.is_text)
    headings = _heading_clues(table, ends, named, numbers)
    odd = against[s] + against[t]
    if named == SOURCE_AND_TARGET:
        odd = at_least(_ODD_BUT_NAMED, odd)
    dependence = [] if numbers and table.width == EDGE_WIDTH and not s else _dependence(table, s, t)
    passed = [j for j in able if j < max(s, t) and j not in (s, t)]
    clues = headings + odd + dependence + _likeness(source, target)
    if total(headings) < MEANT_AS_ENDS:
        clues += _columns_passed(table, passed, min(s, t), against, numbers)
    for_edges = [clue for clue in headings if clue.weight >= _NUMBERED_NODES.weight]
    for_edges += odd if numbers or total(odd) <= _ROW_NUMBERS.weight else dependence
    return Ends(s, t, tuple(for_edges)), clues + observed({_LATER: len(passed)})


def _heading_clues(table: HeadedTable, ends: Ends, named: Clue | None, numbers: bool) -> Clues:
    clues = [named] if named else []
    if not all(is_node_heading(table.heading(j)) for j in ends[:2]):
        return clues
    adjacent = ends.target == ends.source + 1
    return at_least(_NUMBERED_NODES if numbers and adjacent else _NODE_HEADINGS, clues)


def shared_nodes(source: Column, target: Column) -> float:
    """From 0 to 1, how far two columns hold the same values. A mere copy shares no nodes."""
    return 0.0 if source.cells == target.cells else source.overlap(target)


def _could_hold_nodes(table: HeadedTable, j: int) -> bool:
    column = table.column(j)
    if column.is_text:
        return True
    return column.is_whole and not column.is_truth and (table.width == 2 or not column.is_signed)


def _clues_against(table: HeadedTable, j: int) -> Clues:
    """What speaks against one column being an end, whatever the other is."""
    column, heading = table.column(j), table.heading(j)
    clue: Clue | None
    if is_index_heading(heading) and any(table.header[j + 1 : j + 2]) and column.is_unique:
        clue = _ROW_NUMBERS
    elif column.is_date or (is_time_heading(heading) and not _shares_names(table, j)):
        clue = _TIMES
    elif column.is_text:
        clue = _MOSTLY_EMPTY if _is_mostly_empty(column) else None
    elif has_weight_word(heading) or node_measures(heading):
        clue = _MEASURE
    elif is_year(heading) and sum(map(is_year, table.header[:_MOST_SEARCHED])) > 1:
        clue = _UNDER_A_YEAR
    else:
        clue = _clue_against_numbers(table, j)
    return [clue.about(table.quoted_name(j))] if clue else []


def _is_mostly_empty(column: Column) -> bool:
    """Not so a column whose names are written once for each run of rows."""
    return not column.cells[0] and 2 * column.blanks > len(column.cells)


def _shares_names(table: HeadedTable, j: int) -> bool:
    """Whether most words in column j are in another column too, as those of nodes are."""
    column = table.column(j)
    others = [table.column(k) for k in table.text_columns[:_MOST_PAIRED] if k != j]
    worded = column.holds_words and all(value[0].isalpha() for value in column.values)
    return worded and any(2 * shared_nodes(column, other) > 1 for other in others)


def _clue_against_numbers(table: HeadedTable, j: int) -> Clue | None:
    column = table.column(j)
    if j > 1 and is_trait_heading(table.heading(j)):
        return _MEASURE
    if table.width < EDGE_WIDTH:
        return None
    beside = [table.column(k) for k in (j - 1, j + 1) if 0 <= k < table.width]
    if column.is_time and not any(other.is_time for other in beside):
        return _YEARS
    if j or not column.is_counter:
        return None
    apart = bool(table.header) and 2 * column.overlap(beside[0]) < 1
    return _COUNTER if table.width > EDGE_WIDTH or apart else None


def _dependence(table: HeadedTable, s: int, t: int) -> Clues:
    """A column that follows from another describes it: a constant, its name, its region."""
    source, target = table.column(s), table.column(t)
    if len(source.cells) <= 2 or shared_nodes(source, target):
        return []
    ways = source.determines(target) + target.determines(source)
    if not ways:
        return []
    if not source.is_unique:
        return [_ONE_NAMES_THE_OTHER if ways == 2 else _ONE_FOLLOWS]
    # In a table of nodes each row is one thing, with its id and its name.
    one_name = is_label_heading(table.heading(s)) != is_label_heading(table.heading(t))
    describes = ways == 2 or (table.width > 2 and is_trait_heading(table.heading(t)))
    return [
        _ONE_NAMES_THE_OTHER if one_name and describes and table.is_all_sampled else _ONE_FOLLOWS
    ]


def _likeness(source: Column, target: Column) -> Clues:
    """The ends of edges are the same nodes, or at least of one kind, and they tell rows apart."""
    both_text = source.is_text and target.is_text
    apart = count_distinct([source, target]) / len(source.cells)
    few = min(len(source.values), len(target.values)) <= 2
    by_chance = few and (not both_text or apart < _MOSTLY_REPEATS)
    return observed(
        {
            _SAME_FEW_VALUES if by_chance else _SAME_NODES: sqrt(shared_nodes(source, target)),
            _BOTH_TEXT: both_text,
            _SPELLED_ALIKE: both_text and bool(source.shapes & target.shapes),
            _TELL_ROWS_APART: apart,
        }
    )


def _columns_passed(
    table: HeadedTable, passed: list[int], first: int, against: dict[int, Clues], numbers: bool
) -> Clues:
    """The ends usually come first, and all but always in a table of bare numbers."""
    clues = []
    for j in passed:
        column = table.column(j)
        if against[j] or (column.is_constant and (column.is_text or table.width > EDGE_WIDTH)):
            clue = _UNLIKELY_PASSED
        elif numbers and (not column.is_text or table.width == EDGE_WIDTH):
            clue = _NUMBERS_PASSED if table.header else _BARE_NUMBERS_PASSED
        else:
            clue = _BEFORE if j < first else _BETWEEN
        clues.append(clue.about(table.quoted_name(j)))
    return at_least(_MANY_NUMBERS_PASSED if numbers else _MANY_PASSED, clues)
