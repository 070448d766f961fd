"""Propose the two columns that hold the ends of the edges."""

from itertools import combinations
from typing import NamedTuple

from balancing.formats.table.columns import Column, count_distinct
from balancing.formats.table.guess.clues import Ranked, ranked
from balancing.formats.table.headings import (
    NAMED,
    is_index_heading,
    is_label_heading,
    is_node_heading,
    is_time_heading,
    is_trait_heading,
    node_measures,
    pairings,
    weight_evidence,
)
from balancing.formats.table.structure import HeadedTable

_MOST_SEARCHED = 60
_MOST_PAIRED = 12


class Ends(NamedTuple):
    """``fit`` is the part of the evidence that also speaks for reading the table as edges."""

    source: int
    target: int
    fit: float = 0.0


def propose_ends(plan: HeadedTable) -> Ranked[Ends]:
    """Nothing, if no two columns could name nodes."""
    named = pairings(plan.header)
    able = [j for j in range(min(plan.width, _MOST_SEARCHED)) if _could_name_nodes(plan, j)]
    against = {j: _oddity(plan, j) for j in {*able, *(j for pair in named for j in pair)}}
    likely = sorted(able, key=lambda j: (against[j] < 0, j > 3 and not plan.column(j).is_text))
    pairs = [p for p in combinations(sorted(likely[:_MOST_PAIRED]), 2) if p[::-1] not in named]
    pairs += [p for p, odds in named.items() if odds >= NAMED or set(p) <= set(able)]
    scored = []
    for s, t in dict.fromkeys(pairs):
        source, target = plan.column(s), plan.column(t)
        numbers = not (source.is_text or target.is_text)
        names = named.get((s, t), 0.0)
        if names < 5 and all(is_node_heading(plan.heading(j)) for j in (s, t)):
            names = 5.0 if numbers and t == s + 1 else max(names, 1.0)
        odd = against[s] + against[t]
        if names >= NAMED:  # the names know better than the look of the cells
            odd = max(odd, -4.0) if names >= 10 else odd
        tied = 0 if numbers and plan.width == 3 and not s else _dependence(plan, s, t)
        fit = (names if names >= 5 else 0) + (odd if numbers or odd <= -8 else tied)
        passed = [j for j in able if j < max(s, t) and j not in (s, t)]
        order = 0 if names >= NAMED else _out_of_order(plan, passed, min(s, t), against, numbers)
        score = names + odd + tied + _kinship(source, target) + order - len(passed) / 100
        scored.append((Ends(s, t, fit), score))
    return ranked(scored)


def shared_nodes(source: Column, target: Column) -> float:
    """A column that is a copy of another does not share nodes with it."""
    return 0.0 if source.cells == target.cells else source.overlap(target)


def _could_name_nodes(plan: HeadedTable, j: int) -> bool:
    column = plan.column(j)
    if column.is_text:
        return True
    return column.is_whole and not column.is_truth and (plan.width == 2 or not column.is_signed)


def _oddity(plan: HeadedTable, j: int) -> float:
    """What speaks against one column being an end, whatever the other is."""
    column, heading = plan.column(j), plan.heading(j)
    if (
        plan.header
        and is_index_heading(heading)
        and column.is_unique
        and any(plan.header[j + 1 : j + 2])
    ):
        return -8.0
    if column.is_date or is_time_heading(heading):
        return -6.0
    if column.is_text:
        return -3.0 if not column.cells[0] and 2 * column.blanks > len(column.cells) else 0.0
    if (
        weight_evidence(heading) >= 4
        or node_measures(heading)
        or (j > 1 and is_trait_heading(heading))
    ):
        return -6.0
    beside = [plan.column(k) for k in (j - 1, j + 1) if 0 <= k < plan.width]
    if plan.width > 2 and column.is_time and not any(other.is_time for other in beside):
        return -4.0
    if j or not column.is_counter or plan.width < 3:
        return 0.0
    return -2.0 * (plan.width > 3 or (bool(plan.header) and column.overlap(beside[0]) < 0.5))


def _dependence(plan: HeadedTable, s: int, t: int) -> float:
    """A column that follows from another describes it: a constant, its name, its region."""
    source, target = plan.column(s), plan.column(t)
    if len(source.cells) < 3 or shared_nodes(source, target):
        return 0.0
    ways = source.determines(target) + target.determines(source)
    if not ways:
        return 0.0
    if not source.is_unique:
        return -5.5 if ways == 2 else -2.5
    # In a table of nodes each row is one thing, with its id and its name.
    own_names = [is_label_heading(plan.heading(j)) for j in (s, t)]
    describes = sum(own_names) == 1 and (ways == 2 or is_trait_heading(plan.heading(t)))
    return -5.5 if describes and plan.is_all_sampled and (plan.width > 2 or ways == 2) else -2.5


def _kinship(source: Column, target: Column) -> float:
    """The ends of edges are the same nodes, or at least of one kind, and they tell rows apart."""
    both_text = source.is_text and target.is_text
    alike = both_text and bool(source.shapes & target.shapes)
    apart = count_distinct([source, target]) / len(source.cells)
    # Flags, units and small counts have values in common by chance.
    few = (not both_text or apart < 0.3) and min(len(source.values), len(target.values)) < 3
    shared = shared_nodes(source, target) ** 0.5 * (1 if few else 5)
    return shared + 2 * both_text + alike + 3 * apart


def _out_of_order(
    plan: HeadedTable, passed: list[int], first: int, against: dict[int, float], numbers: bool
) -> float:
    """The ends usually come first, and all but always in a table of bare numbers."""
    cost = 0.0
    for j in passed:
        column = plan.column(j)
        idle = column.is_constant and (column.is_text or plan.width > 3)
        if against[j] < 0 or idle:
            cost += 0.2
        elif numbers and (not column.is_text or plan.width == 3):
            cost += 4 if plan.header else 7
        else:
            cost += 1.5 if j < first else 2
    return -min(cost, 8.0 if numbers else 3.0)
