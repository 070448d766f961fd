"""Propose the column that holds the weights of the edges."""

from balancing.formats.table.columns import Column, count_distinct
from balancing.formats.table.guess.clues import Ranked, ranked
from balancing.formats.table.headings import pairings, weight_evidence, words
from balancing.formats.table.structure import HeadedTable

_MOST_SEARCHED = 200
_ENOUGH_ROWS = 6


def propose_weights(plan: HeadedTable, source: int, target: int) -> Ranked[int | None]:
    """None stands for no weights, and scores 0."""
    ends = [plan.column(source), plan.column(target)]
    twins = {j for pair in pairings(plan.header) for j in pair}
    scored: list[tuple[int | None, float]] = [(None, 0.0)]
    passed = 0
    numbers = number_columns(plan, source, target)
    for j in numbers:
        column, named = plan.column(j), weight_evidence(plan.heading(j))
        score = 3 + named
        if named < 10:
            score -= passed * (0.3 if plan.header else 3)
        if named < 4:
            score += _cells_against(column, ends, bool(plan.header), named)
            if j < min(source, target):  # where ids and times usually are
                score -= 2.5 if numbers == [j] and _measures_pairs(column, ends) else 3.5
            score -= 4 * (j in twins and any(end.determines(column) for end in ends))
            if (
                j == 2 == plan.width - 1
                and named > -8
                and (column.is_constant or column.is_counter)
                and _is_amount(column)
            ):
                score = max(score, 1.0)  # a third and last column is there for the weights
        elif named < 10:  # among several names for weights, the cells break the tie
            score -= 2 * column.is_constant + 3 * column.is_zero
            if 2 * column.known < len(column.cells) - column.blanks:  # mostly NA
                score = -1
        scored.append((j, score))
        passed += score > 0 and passed < 8
    return ranked(scored)


def number_columns(plan: HeadedTable, source: int, target: int) -> list[int]:
    """The other columns that hold numbers, or are named as if they should."""
    return [
        j
        for j in range(min(plan.width, _MOST_SEARCHED))
        if j not in (source, target)
        and (
            words(plan.heading(j)) == ["weight"]
            or (plan.column(j).known and not plan.column(j).is_text)
        )
    ]


def _is_amount(column: Column) -> bool:
    return not (column.is_truth or column.is_zero or column.is_time)


def _measures_pairs(column: Column, ends: list[Column]) -> bool:
    """Whether each pair comes once, with numbers too varied for kinds and too uneven for ids."""
    size = len(column.cells)
    if count_distinct(ends) < size or column.is_sorted or len(column.values) <= min(5, size / 2):
        return False
    lengths = set(map(len, column.values))
    return not (column.is_whole and column.is_unique) or (len(lengths) > 1 and min(lengths) < 3)


def _cells_against(column: Column, ends: list[Column], headed: bool, named: float) -> float:
    size, pairs = len(column.cells), count_distinct(ends)
    if column.is_truth:  # which pairs are linked, if every pair is listed; or else a flag
        complete = 2 * pairs >= len(ends[0].values) * (len(ends[1].values) - 1) and size > 5
        return -8.0 if column.is_constant or column.is_zero else -2.0 if complete else -4.0
    if column.is_zero:
        return -8.0
    if column.is_time:
        return -4.0
    if column.is_coded:
        return -2.5
    if named < 0 and pairs < 0.9 * size:  # the lengths of single trips, which are to be counted
        return -2.0
    if column.is_constant:
        return 0.0 if not headed else -3.5 if size >= _ENOUGH_ROWS else -2.0
    if size < _ENOUGH_ROWS:
        return 0.0
    repeating = [end for end in ends if 2 * len(end.values) < size and end.determines(column)]
    if column.is_whole and len(column.values) > 3 and any(map(column.determines, repeating)):
        return -5.0  # another name for that end
    if column.is_counter:
        return -4.0 if headed and named <= 0 and size > 2 * _ENOUGH_ROWS else -2.0 * headed
    return (
        -2.0 * (headed and (bool(repeating) or 2 * column.blanks > size)) - 0.5 * column.is_signed
    )
