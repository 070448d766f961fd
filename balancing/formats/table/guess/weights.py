"""Weigh which column holds the weights of the edges."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import log

from balancing.formats.evidence import (
    Clue,
    Clues,
    Ranked,
    at_least,
    observed,
    ranked,
    total,
    with_rivals,
)
from balancing.formats.table.columns import MOST_KINDS, Column, count_distinct
from balancing.formats.table.headings import (
    CALLED_WEIGHT,
    NOT_AN_AMOUNT,
    end_heading_clues,
    has_amount_word,
    has_weight_word,
    has_whole_word_against,
    may_name_an_amount,
    says_whether_linked,
    speaks_against_amounts,
    weight_heading_clue,
    words,
)
from balancing.formats.table.structure import FEW_ROWS, HeadedTable

_NUMBERS = Clue(3, "it holds numbers")
_THIRD_AND_LAST = Clue(1, "a third and last column is there for the weights")

# A word for an id, a time or an attribute in its heading, which its cells do not bear out.
_ONLY_THE_HEADING = Clue(-4, "it is headed like an id, a time or an attribute, but its cells vary")
_PART_OF_THE_HEADING = Clue(-2, "a word of its heading names no amount, but its cells vary")

# Its place.
_BEFORE_THE_ENDS = Clue(-3.5, "it comes before the ends, where ids and times usually are")
_ONLY_NUMBERS_FIRST = Clue(-2.5, "it comes before the ends, although it measures each pair")
_LATER_BARE = Clue(-3, "an earlier column could hold the weights")  # for each such column
_LATER_HEADED = Clue(-0.3, "an earlier column could hold the weights")

# Its cells.
_SUBTOTAL = Clue(-10, "it is the same within groups of rows, and covers the sum of another column")
_ALL_ZERO = Clue(-8, "it holds only zeros")
_CONSTANT_FLAG = Clue(-8, "it is true in every row, or false")
_UNIX_TIMES = Clue(-6, "its many numbers are all Unix times")
_NAME_OF_AN_END = Clue(-5, "it is another name for one of the ends")
_FLAG = Clue(-4, "it holds only 0 and 1, or true and false, and would delete links")
_TIMES = Clue(-4, "its numbers look like years or times")
_ROW_NUMBERS = Clue(-4, "it counts the rows")
_ONE_FOR_EACH_END = Clue(-4, "it describes one end, as a column with a like heading does the other")
_CONSTANT = Clue(-3.5, "it is the same in every row")
_CODES = Clue(-2.5, "its numbers are spelled like codes")
_EVERY_PAIR_LISTED = Clue(-2, "it holds only 0 and 1, or true and false, but all pairs are listed")
_MAY_MARK_LINKS = Clue(-2, "it holds only 0 and 1, or true and false, which may mark the links")
_SINGLE_TRIPS = Clue(-2, "pairs repeat, so the rows are single events that are to be counted")
_CONSTANT_SO_FAR = Clue(-2, "it is the same in each of the few rows")
_MAY_COUNT_ROWS = Clue(-2, "it goes up by 1 in each row")
_FOLLOWS_FROM_AN_END = Clue(-2, "it follows from one of the ends")
_MOSTLY_EMPTY = Clue(-2, "it is mostly empty")
_SIGNED = Clue(-0.5, "it has negative numbers")

# Its cells, under a usual heading for weights.
_NAMED_BUT_ZERO = Clue(-3, "it holds only zeros")
_NAMED_BUT_CONSTANT = Clue(-2, "it is the same in every row, whatever its heading")
_NAMED_BUT_MISSING = Clue(-1, "it is headed as a weight, but most of its values are missing")

# Why the user is asked, however far ahead the best column is.
_KEEPS_THE_LINKS = "it keeps the links that a column of 0 and 1 would delete"
_ONLY_A_WORD = "a word alone does not rule out numbers that are spread like amounts"
_BEST_IS_GROUPED = "the likeliest column is the same within groups of rows, as a subtotal is"

_NO_AMOUNTS = {NOT_AN_AMOUNT, _UNIX_TIMES, _TIMES, _ROW_NUMBERS, _NAME_OF_AN_END, _CODES, _ALL_ZERO}
_NO_AMOUNTS |= {_CONSTANT, _CONSTANT_FLAG}

_MOST_SEARCHED = 200
_MOST_PASSED = 8
_MOST_GROUPING = 8  # columns that are tried, alone and in pairs, for groups of rows
_ENOUGH_ROWS = 6  # for a pattern in a column to be more than chance
_FEWEST_NAMES = 4
_PAIRS_REPEAT = 0.9  # distinct pairs per row
_NEARLY_ALL = 0.9
_BEYOND_CHANCE = 7.0  # the logarithm of the odds against a column being constant within groups
_ROUNDING = 0.98  # a subtotal may fall this short of the sum of its parts


def propose_weights(table: HeadedTable, source: int, target: int) -> Ranked[int | None]:
    """The columns that could hold the weights. None stands for no weights, and scores 0."""
    return _EdgeRows(table, source, target).weights()


def amount_columns(table: HeadedTable, source: int, target: int) -> list[int]:
    """The other columns of numbers, without those that hold ids, times or a constant."""
    weighed = _EdgeRows(table, source, target).clues
    return [j for j, clues in weighed.items() if _NO_AMOUNTS.isdisjoint(clues)]


def number_columns(table: HeadedTable, source: int, target: int) -> list[int]:
    """The other columns that hold numbers, or are named as if they should."""
    return [
        j
        for j in range(min(table.width, _MOST_SEARCHED))
        if j not in (source, target)
        and (words(table.heading(j)) == ["weight"] or table.column(j).holds_numbers)
    ]


@dataclass(frozen=True)
class _EdgeRows:
    """A table whose rows are edges from the column ``source`` to the column ``target``."""

    table: HeadedTable
    source: int
    target: int

    @cached_property
    def ends(self) -> list[Column]:
        return [self.table.column(self.source), self.table.column(self.target)]

    @cached_property
    def pairs(self) -> int:
        """How many different pairs of ends the sample has."""
        return count_distinct(self.ends)

    @property
    def size(self) -> int:
        return len(self.table.sample)

    @cached_property
    def numeric(self) -> list[int]:
        return number_columns(self.table, self.source, self.target)

    @cached_property
    def clues(self) -> dict[int, Clues]:
        """The clues of each column of numbers."""
        weighed: dict[int, Clues] = {}
        passed = 0
        for j in self.numeric:
            weighed[j] = self._column_clues(j, min(passed, _MOST_PASSED))
            passed += total(weighed[j]) > 0
        return weighed

    def weights(self) -> Ranked[int | None]:
        """The columns by their clues. A subtotal gives way to its parts."""
        clues: dict[int | None, Clues] = {None: []}
        clues |= self.clues.items()
        usable = [j for j in self.numeric if total(clues[j]) > 0]
        for j in usable[:_MOST_PASSED]:
            if CALLED_WEIGHT not in clues[j] and self._is_subtotal(j, usable[:_MOST_PASSED]):
                clues[j] = [*clues[j], _SUBTOTAL]
        return self._with_rivals(ranked(clues.items()), usable)

    def _with_rivals(self, answers: Ranked[int | None], usable: list[int]) -> Ranked[int | None]:
        """A choice that may do harm has a rival, however far ahead it is."""
        if (best := answers[0].answer) is None:
            return answers
        if self.table.column(best).is_flag and not self.lists_every_pair:
            return with_rivals(answers, lambda j: j is None, _KEEPS_THE_LINKS)
        if usable[1:] and self._groups(best):
            others = [j for j in usable if not self._groups(j)]
            return with_rivals(answers, others.__contains__, _BEST_IS_GROUPED)
        if has_weight_word(self.table.heading(best)):
            return answers
        doubted = [j for j in self.numeric if _ONLY_THE_HEADING in self.clues[j]]
        return with_rivals(answers, doubted.__contains__, _ONLY_A_WORD)

    def _column_clues(self, j: int, passed: int) -> Clues:
        """``passed`` is the number of earlier columns that could hold the weights."""
        column, heading = self.table.column(j), self._heading_clue(j)
        clues = [_NUMBERS, heading] if heading else [_NUMBERS]
        if heading == CALLED_WEIGHT:
            return clues
        clues += observed({_LATER_HEADED if self.table.header else _LATER_BARE: passed})
        if has_weight_word(self.table.heading(j)):
            if 2 * column.known < self.size - column.blanks:
                return [_NAMED_BUT_MISSING]
            return clues + observed(
                {_NAMED_BUT_CONSTANT: column.is_constant, _NAMED_BUT_ZERO: column.is_zero}
            )
        clues += self._cell_clues(j, heading.weight if heading else 0) + self._place_clues(j)
        if j == 2 == self.table.width - 1 and heading != NOT_AN_AMOUNT and _is_regular(column):
            return at_least(_THIRD_AND_LAST, clues)
        return clues

    def _heading_clue(self, j: int) -> Clue | None:
        """A word that speaks against weights counts in full only if the cells bear it out."""
        heading = self.table.heading(j)
        clue = weight_heading_clue(heading)
        if clue != NOT_AN_AMOUNT or self.table.column(j).bears_out(heading):
            return clue
        if has_amount_word(heading) or not has_whole_word_against(heading):
            return None
        return _PART_OF_THE_HEADING if may_name_an_amount(heading) else _ONLY_THE_HEADING

    def _place_clues(self, j: int) -> Clues:
        column, clues = self.table.column(j), []
        if j < min(self.source, self.target):
            alone = self.numeric == [j] and self._measures_pairs(column)
            clues.append(_ONLY_NUMBERS_FIRST if alone else _BEFORE_THE_ENDS)
        if j in self._paired_columns and any(end.determines(column) for end in self.ends):
            clues.append(_ONE_FOR_EACH_END)
        return clues

    @cached_property
    def _paired_columns(self) -> set[int]:
        return {j for pair in end_heading_clues(self.table.header) for j in pair}

    def _measures_pairs(self, column: Column) -> bool:
        """Whether each pair comes once, with numbers too varied for kinds and uneven for ids."""
        if self.pairs < self.size or column.is_sorted:
            return False
        if len(column.values) <= min(MOST_KINDS, self.size / 2):
            return False
        digits = set(map(len, column.values))
        return not (column.is_whole and column.is_unique) or (len(digits) > 1 and min(digits) <= 2)

    def _cell_clues(self, j: int, named: float) -> Clues:
        """``named`` is the weight of the clue in the column's heading."""
        column = self.table.column(j)
        if clue := self._kind_clue(column, self.table.heading(j)):
            return [clue]
        if named < 0 and self.pairs < _PAIRS_REPEAT * self.size:
            return [_SINGLE_TRIPS]
        if column.is_constant:
            constant = _CONSTANT if self.size >= _ENOUGH_ROWS else _CONSTANT_SO_FAR
            return [constant] if self.table.header else []
        return self._pattern_clues(column, named) if self.size >= _ENOUGH_ROWS else []

    def _kind_clue(self, column: Column, heading: str) -> Clue | None:
        """For cells that are flags, zeros, times or codes."""
        if column.is_truth and (column.is_constant or column.is_zero):
            return _CONSTANT_FLAG
        if column.is_flag:
            return self._flag_clue(column, heading)
        if column.is_zero:
            return _ALL_ZERO
        if column.is_time:
            return _UNIX_TIMES if column.is_unix_time and self.size > FEW_ROWS else _TIMES
        return _CODES if column.is_coded else None

    def _flag_clue(self, column: Column, heading: str) -> Clue:
        if self.lists_every_pair:
            return _EVERY_PAIR_LISTED
        bare = not (self.table.header or column.is_truth)
        return _MAY_MARK_LINKS if bare or says_whether_linked(heading) else _FLAG

    def _pattern_clues(self, column: Column, named: float) -> Clues:
        size, headed = self.size, bool(self.table.header)
        leaders = [
            end for end in self.ends if 2 * len(end.values) < size and end.determines(column)
        ]
        varied = column.is_whole and len(column.values) >= _FEWEST_NAMES
        if varied and any(map(column.determines, leaders)):
            return [_NAME_OF_AN_END]
        if column.is_counter:
            sure = named <= 0 and size > FEW_ROWS
            return observed({_ROW_NUMBERS if sure else _MAY_COUNT_ROWS: headed})
        return observed(
            {
                _FOLLOWS_FROM_AN_END: headed and bool(leaders),
                _MOSTLY_EMPTY: headed and not leaders and 2 * column.blanks > size,
                _SIGNED: column.is_signed,
            }
        )

    @cached_property
    def lists_every_pair(self) -> bool:
        """Whether nearly each pair of nodes has a row, one way or both, as if linked or not.

        Of a long table only a sample is seen. There the first node tells: it meets all others.
        """
        source, target = self.ends
        if not self.table.is_all_sampled:
            return any(
                end.values[end.cells[0]]
                >= _NEARLY_ALL * min(len(other.values), self.table.head_size)
                for end, other in (self.ends, self.ends[::-1])
            )
        shared = len(source.values.keys() & target.values.keys())
        both_ways = len(source.values) * len(target.values) - shared
        listed = set(zip(source.cells, target.cells, strict=True))
        one_way = not any((b, a) in listed for a, b in listed if a != b)
        possible = both_ways - one_way * shared * (shared - 1) / 2
        return self.pairs >= _NEARLY_ALL * possible

    @cached_property
    def _groupings(self) -> list[Column]:
        """Each row's group by an end, by other labels or by two of these, coarsest first."""
        others = [j for j in self.table.text_columns if j not in (self.source, self.target)]
        others += [j for j in self.numeric if not _NO_AMOUNTS.isdisjoint(self.clues[j])]
        labels = [*self.ends, *map(self.table.column, others[:_MOST_GROUPING])]
        by = [*([column] for column in labels), *combinations(labels, 2)]
        groupings = [
            Column([repr(cells) for cells in zip(*(c.cells for c in columns), strict=True)])
            for columns in by
        ]
        useful = [groups for groups in groupings if 1 < len(groups.values) < self.pairs]
        return sorted(useful, key=lambda groups: len(groups.values))

    def _groups(self, j: int) -> Column | None:
        """The coarsest groups of rows within which column j is constant, and not by chance."""
        column = self.table.column(j)
        if not column.chance_of_a_match:
            return None
        surprise = -log(max(column.values.values()) / self.size)
        for groups in self._groupings:
            telling = (self.pairs - len(groups.values)) * surprise > _BEYOND_CHANCE
            if telling and groups.determines(column):
                return groups
        return None

    def _is_subtotal(self, j: int, usable: list[int]) -> bool:
        """Whether, in each of its groups of rows, column j covers the sum of other amounts."""
        groups = self._groups(j) if usable[1:] else None
        return groups is not None and any(
            _covers(self.table.column(j), self.table.column(k), groups)
            for k in usable
            if not (speaks_against_amounts(self.table.heading(k)) or self._groups(k))
        )


def _covers(totals: Column, parts: Column, groups: Column) -> bool:
    if parts.is_signed or not len(totals.numbers) == len(parts.numbers) == len(groups.cells):
        return False
    sums: defaultdict[str, float] = defaultdict(float)
    for group, value in zip(groups.cells, parts.numbers, strict=True):
        sums[group] += value
    pairs = zip(groups.cells, totals.numbers, strict=True)
    return all(whole >= _ROUNDING * sums[group] for group, whole in pairs)


def _is_regular(column: Column) -> bool:
    """Whether a column is constant or counts up, and could still hold amounts."""
    regular = column.is_constant or column.is_counter
    return regular and not (column.is_truth or column.is_zero or column.is_time)
