"""Weigh how well a table is accounted for as a matrix, and how well as a list of edges.

A table of bare numbers is a matrix with a score of 0. Everything else is measured against that.
"""

import re
from dataclasses import dataclass
from functools import cached_property

from balancing.formats.evidence import CLOSE, Clue, Clues, at_least, at_most, observed, total
from balancing.formats.table.columns import Column, count_distinct, count_up, shape
from balancing.formats.table.guess.ends import Ends, shared_nodes
from balancing.formats.table.guess.label_columns import end_of_intervals, repeats_header
from balancing.formats.table.guess.weights import number_columns
from balancing.formats.table.headings import (
    end_columns,
    has_weight_word,
    is_index_heading,
    is_node_heading,
    is_word,
    node_measures,
    weight_heading_clue,
    words,
)
from balancing.formats.table.levels import comparable, share_labels
from balancing.formats.table.structure import EDGE_WIDTH, FEW_ROWS, HeadedTable, MatrixColumns

# A matrix.
_SAME_LABELS = Clue(14, "the rows and the columns have the same labels")
_INTERVALS = Clue(6, "the rows are intervals that follow each other, as a genome's bins do")
_MATRIX_HEADER = Clue(3, "the header has several rows, or an empty corner above names")
_OWN_NAMES = Clue(3, "each row has a name of its own")
_SQUARE = Clue(3, "the values are square")
_NUMBERED_HEADINGS = Clue(2, "the headings of the values are numbered alike")
_FULL_CROSS = Clue(1.5, "each outer label has every inner one")
_NO_MEASURES = Clue(1.5, "no heading is that of a weight, an id or an attribute")
_TEXT_LABELS = Clue(1, "the labels are text")
_NUMBER_LABELS = Clue(0.5, "numbers label the rows")
_UNLIKE_VALUES = Clue(-3, "two columns of labels are followed by a few measures of unlike sizes")
_LABELS_REPEAT = Clue(-1, "the labels of the rows repeat")
_ONE_VALUE = Clue(-3, "each row has several labels and one number, as an edge has")
_NODE_TABLE = Clue(-3, "the columns are different measures of nodes")

# Edges.
_WEIGHT_COLUMN = Clue(2, "a column is headed as a weight")

# Edges between names.
_TWO_COLUMNS = Clue(6, "there are just two columns, one of names and one of ids")
_SAME_NODES = Clue(4, "the ends have values in common")  # in full if they have all in common
_BOTH_TEXT = Clue(4, "both ends are text")
_TARGET_TEXT = Clue(2.5, "the second end is text")
_NUMBERS_AFTER_NAMES = Clue(-2.5, "the second end is one of several columns of numbers")
_UNUSED_NUMBERS = Clue(-0.6, "further columns of numbers would be left out")  # for each
_MANY_UNUSED = Clue(-4, "many columns of numbers would be left out")

# Edges between numbers: the size of the table.
_MANY_PAIRS = Clue(5, "there are many rows of just two whole numbers")
_WEIGHT_AND_TIME = Clue(4, "two whole numbers are followed by a weight and a time")
_FEW_PAIRS = Clue(1.5, "there are a few rows of just two whole numbers")
_ODD_IDS = Clue(1, "some numbers are spelled like ids")
_LONG = Clue(1, "the table is long and narrow")
_LIKE_A_GRAPH = Clue(1, "the first two numbers of the rows link up as a graph")
_UNLIKE_A_GRAPH = Clue(-1, "the rows hardly link up as a weighted graph")
_SEVERAL_NUMBERS = Clue(-2, "several columns of numbers follow the ends")
_BLOCK_OF_NUMBERS = Clue(-4, "a block of numbers follows the ends")

# Edges between numbers: the other columns and the comments.
_GRAPH_COMMENT = Clue(8, "a comment speaks of a graph")
_KINDS_OF_EDGES = Clue(3, "a column of text gives kinds of edges rather than names of rows")
_UNLIKE_THIRD = Clue(2, "the third column is unlike the first two, in many rows")
_IDS_BEFORE_TEXT = Clue(1, "whole numbers come before the text")
_LONG_AFTER_LABELS = Clue(1, "each pair comes once in a long table, after other columns")
_SIZE_TELLS_NOTHING = Clue(0, "the size of the table suits labels and values as well")
_AFTER_LABELS = Clue(-1.5, "the columns before the ends may be the labels of a matrix")
_SQUARE_TABLE = Clue(-3, "the table is square")
_EDGES_IN_NAME = Clue(2.5, "there is little else to go by, and the file's name says edges")
_MATRIX_IN_NAME = Clue(-2.5, "there is little else to go by, and the file's name says matrix")

# Edges between numbers, under headings that say nothing of nodes.
_SPARSE_IDS = Clue(4, "the same few of many possible numbers recur at both ends")
_NO_LOOPS = Clue(1, "no row has one number at both ends, as chance would")  # per such row
_PAIRS_REPEAT = Clue(-1, "pairs repeat too")
_CHANCE_LOOPS = Clue(-2.5, "rows have one number at both ends as often as two counts would")
_NOT_NUMBERED = Clue(-3.25, "the numbers neither run from 0 or 1 nor recur much, as nodes would")

# Edges between numbers, each pair listed once.
_CODED_NODES = Clue(3, "both ends hold the same codes")
_LINKED = Clue(2.5, "each pair comes once, and both ends hold the same few numbers")
_NO_CHANCE_REPEATS = Clue(2.5, "no pair repeats, although chance would repeat several")
_IN_ORDER = Clue(2.5, "the rows are sorted by one end")
_FRACTIONS_FOLLOW = Clue(2.5, "only the ends are whole numbers")

_GRAPH_WORDS = re.compile(
    r"\b(un)?directed\b|\bbipartite\b|\bedges?\b|^\W*(a?sym|bip)\b", re.I | re.M
)
_EDGES_NAME = re.compile(r"edge|^out\.", re.I)
_MANY_ROWS = 100
_MOST_HEADINGS = 50
_MOST_LABEL_COLUMNS = 10
_MOST_EXTRAS = 4  # columns of numbers after the ends
_FEWEST_LISTED = 5  # rows, for pairs that do not repeat to mean anything
_FEWEST_SORTED = 8
_LARGE_ID = 100_000
_YEAR_DIGITS = 4
_NEARLY_ALL = 0.9
_ALL_BUT_STRAYS = 0.98
_HAS_RUNS = 0.8  # distinct values per row
_HARDLY_LINKED = 1.9  # nodes per edge
_SOME_IN_COMMON, _MOST_IN_COMMON = 0.3, 0.7
_SEVERAL_REPEATS = 4
_MOST_MEASURES = 6
_MOST_LOOPS = 4
_SPARSE = 5  # possible numbers for each that occurs
_MOST_NUMBERS = 0.6  # of those up to the largest, which numbered nodes use


def matrix_clues(table: HeadedTable, columns: MatrixColumns) -> Clues:
    """What speaks for or against the table being a matrix with these labels and values."""
    if not columns.labels:
        return []
    text = [j for j in columns.labels if table.column(j).is_text]
    if text and len(columns.labels) > 1 == len(columns.values) and (text[1:] or columns.lead > 1):
        return [_ONE_VALUE]
    twice = _has_the_same_labels_twice(table, columns)
    if not twice and _describes_nodes(table, columns):
        return [_NODE_TABLE]
    corner = text == [0] and table.header[:1] == [""]
    return observed(
        {
            _SAME_LABELS: twice,
            _INTERVALS: bool(end_of_intervals(table)),
            _UNLIKE_VALUES: not twice and _are_unlike_measures(table, columns),
            _MATRIX_HEADER: len(table.levels) > 1 or corner,
        }
    ) + _row_label_clues(table, columns, text)


def _row_label_clues(table: HeadedTable, columns: MatrixColumns, text: list[int]) -> Clues:
    labels, most = [table.column(j) for j in columns.labels], _NEARLY_ALL * len(table.sample)
    if count_distinct(labels) < most and not any(column.blanks for column in labels):
        return [_LABELS_REPEAT]
    if not text:
        return [_NUMBER_LABELS]
    named = any(len(table.column(j).values) >= most for j in text if j < columns.lead)
    clues = [_OWN_NAMES if named else _TEXT_LABELS]
    if len(columns.values) > 2 and text[0] < columns.lead:
        clues += _value_block_clues(table, columns.values, labels)
    return clues


def _value_block_clues(table: HeadedTable, values: list[int], labels: list[Column]) -> Clues:
    headings = [table.heading(j) for j in values[:_MOST_HEADINGS]]
    return observed(
        {
            _SQUARE: len(values) == len(table.body),
            _FULL_CROSS: _is_full_cross(labels),
            _NO_MEASURES: bool(table.header) and not any(map(weight_heading_clue, headings)),
            _NUMBERED_HEADINGS: len(set(map(shape, headings))) == 1 and "9" in shape(headings[0]),
        }
    )


def _describes_nodes(table: HeadedTable, columns: MatrixColumns) -> bool:
    """Whether half of the columns are different measures, such as a degree and a latitude."""
    found = [node_measures(table.heading(j)) for j in columns.values[: 2 * _MOST_HEADINGS]]
    kinds = {frozenset(measures) for measures in found if measures}
    return len(kinds) > 1 and 2 * sum(map(bool, found)) >= len(columns.values)


def _are_unlike_measures(table: HeadedTable, columns: MatrixColumns) -> bool:
    """Whether a few columns of values have amounts in one and only shares or rates in another."""
    leading = [j for j in table.text_columns if j < columns.lead and not table.column(j).is_date]
    if len(leading) < 2 or len(columns.values) > _MOST_MEASURES or len(table.levels) != 1:
        return False
    values = [table.column(j) for j in columns.values if table.column(j).numbers]
    shares = [max(c.numbers) <= 1 and not c.is_whole for c in values]
    return any(shares) and any(min(c.numbers) >= 1 for c in values)


def _is_full_cross(labels: list[Column]) -> bool:
    """Whether each outer label has every inner one, as each region has every sector."""
    sizes = [len(column.values) for column in labels[:2]]
    return len(sizes) == 2 and min(sizes) > 1 and sizes[0] * sizes[1] == len(labels[0].cells)


def _has_the_same_labels_twice(table: HeadedTable, columns: MatrixColumns) -> bool:
    square, labels = len(columns.values) == len(table.body), columns.labels[:_MOST_LABEL_COLUMNS]
    # Row numbers and column numbers agree whatever the table holds.
    telling = [j for j in labels if square or not table.column(j).is_counter]
    if any(repeats_header(table, j) for j in telling):
        return True
    parts = zip(*(table.column(j).cells for j in labels[:2]), strict=True)
    whole = ["".join(map(comparable, part)) for part in parts]
    return len(telling) > 1 and share_labels(whole, [table.heading(j) for j in columns.values])


def edge_list_clues(table: HeadedTable, ends: Ends, file_name: str) -> Clues:
    """What speaks for or against the table being a list of edges with these ends."""
    source, target = table.column(ends.source), table.column(ends.target)
    others = number_columns(table, ends.source, ends.target)
    weighted = any(has_weight_word(table.heading(j)) for j in others)
    clues = [*ends.for_edges, *observed({_WEIGHT_COLUMN: weighted})]
    if not (source.is_text or target.is_text):
        first = min(ends.source, ends.target)
        rest = [table.column(j) for j in others if j > first]
        numbered = _NumberedEnds(table, source, target, first, rest)
        if table.header and not _are_headed_as_nodes(table, ends):
            clues += numbered.unheaded_clues()
        return clues + numbered.clues(file_name)
    clues += observed({_SAME_NODES: shared_nodes(source, target)})
    clues += at_least(_MANY_UNUSED, observed({_UNUSED_NUMBERS: len(others[1:])}))
    return clues + _text_end_clues(table, ends)


def _are_headed_as_nodes(table: HeadedTable, ends: Ends) -> bool:
    """Whether the headings are words for nodes, or placeholders such as V1, V2 or a, b."""
    headings = [table.heading(ends.source), table.heading(ends.target)]
    if not all(is_word(h) and not is_index_heading(h) for h in headings):
        return True
    placeholders = all(len(word) == 1 for heading in headings for word in words(heading)[-1:])
    return placeholders or bool(end_columns(headings)) or any(map(is_node_heading, headings))


def takes_ids_for_values(table: HeadedTable, columns: MatrixColumns, ends: Ends) -> bool:
    """Whether a matrix would be made mostly of two columns that link up as nodes do."""
    source, target = table.column(ends.source), table.column(ends.target)
    rest = [table.column(j) for j in columns.values if j not in ends[:2]]
    if len(rest) != len(columns.values) - 2 or len(rest) > _MOST_EXTRAS:
        return False
    numbered = _NumberedEnds(table, source, target, min(ends[:2]), rest)
    return numbered.are_linked and not numbered.is_rest_alike and not numbered.loops


def _text_end_clues(table: HeadedTable, ends: Ends) -> Clues:
    source, target = table.column(ends.source), table.column(ends.target)
    if source.is_text and target.is_text:
        return [_BOTH_TEXT]
    if table.width == 2 and (not table.header or is_node_heading(table.heading(ends.target))):
        return [_TWO_COLUMNS]
    if target.is_text:
        return [_TARGET_TEXT]
    return observed({_NUMBERS_AFTER_NAMES: table.width > EDGE_WIDTH})


@dataclass(frozen=True)
class _NumberedEnds:
    """Two columns of whole numbers, which are either nodes or two columns of a matrix.

    ``first`` is the position of the earlier one, and ``rest`` the columns of numbers after it.
    """

    table: HeadedTable
    source: Column
    target: Column
    first: int
    rest: list[Column]

    @property
    def height(self) -> int:
        return len(self.table.body)

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        return list(zip(self.source.cells, self.target.cells, strict=True))

    @cached_property
    def nodes(self) -> set[str]:
        return {*self.source.values, *self.target.values}

    @cached_property
    def is_varied(self) -> bool:
        return 2 * len(set(self.pairs)) > len(self.pairs)

    @cached_property
    def is_rest_alike(self) -> bool:
        """Whether the other columns have whole numbers of the size of those in the two."""
        largest = max(self.source.integers + self.target.integers, default=0)
        return bool(self.rest) and all(
            column.integers and largest / 2 <= max(column.integers) <= 2 * largest
            for column in self.rest
        )

    @cached_property
    def are_linked(self) -> bool:
        """Whether enough rows have the same few numbers at both ends."""
        few = _FEWEST_LISTED <= len(self.pairs) >= len(self.nodes)
        return few and 2 * shared_nodes(self.source, self.target) >= 1

    @cached_property
    def loops(self) -> int:
        return sum(a == b for a, b in self.pairs)

    def _chance_loops(self) -> float:
        """How many rows would have one number twice if the two columns were independent."""
        matches = sum(n * self.target.values[value] for value, n in self.source.values.items())
        return matches / len(self.pairs)

    def unheaded_clues(self) -> Clues:
        """Whether the numbers behave like nodes or like counts, where the headings do not say."""
        numbers = set(self.source.integers + self.target.integers)
        if not numbers or self._has_odd_ids():
            return []
        if self.is_rest_alike:
            return self._count_clues(numbers)
        clues = [] if self.rest else self._count_clues(numbers)
        if self.loops or not self.are_linked or len(self.rest) > _MOST_EXTRAS:
            return clues
        sparse = max(numbers) - min(numbers) > _SPARSE * len(numbers)
        expected = min(self._chance_loops(), _MOST_LOOPS)
        alike = shared_nodes(self.source, self.target) >= _MOST_IN_COMMON
        return clues + observed({_SPARSE_IDS: sparse and alike, _NO_LOOPS: expected * alike})

    def _count_clues(self, numbers: set[int]) -> Clues:
        """What speaks for two independent columns of counts."""
        size, shared = len(self.pairs), shared_nodes(self.source, self.target)
        by_chance = self.are_linked and 0 < self.loops <= 2 * self._chance_loops() + 1
        numbered = min(numbers) <= 1 and len(numbers) >= _MOST_NUMBERS * max(numbers)
        digits = {len(node) for node in self.nodes}
        coded = shared > 0 and len(digits) == 1 and min(digits) > 2
        recur = len(numbers) <= size or not self.table.is_all_sampled
        return observed(
            {
                _CHANCE_LOOPS: by_chance,
                _PAIRS_REPEAT: by_chance and len(set(self.pairs)) < size,
                _NOT_NUMBERED: not (numbered or coded or recur),
            }
        )

    def clues(self, file_name: str) -> Clues:
        """What speaks for or against their being nodes."""
        width, comments = self.table.width, "\n".join(self.table.raw.comments)
        spoken_of = "matri" not in comments.lower() and bool(_GRAPH_WORDS.search(comments))
        clues = self._with_other_columns([self._size_clue()]) + self._listing_clues()
        clues += observed(
            {
                _GRAPH_COMMENT: spoken_of and width <= EDGE_WIDTH + 1,
                _SQUARE_TABLE: self.height == width > EDGE_WIDTH,
            }
        )
        if self.height <= FEW_ROWS and abs(total(clues)) < CLOSE:
            says_edges = bool(_EDGES_NAME.search(file_name))
            says_matrix = "matri" in file_name.lower()
            clues += observed({_EDGES_IN_NAME: says_edges, _MATRIX_IN_NAME: says_matrix})
        return clues

    def _size_clue(self) -> Clue:
        """What tables of this many rows and columns usually are."""
        if len(self.rest) > 1:
            return self._wide_table_clue()
        if not self.rest and self.height != 2:
            return _FEW_PAIRS if self.height <= FEW_ROWS else _MANY_PAIRS
        if self._has_odd_ids():
            return _ODD_IDS
        if self.height > _MANY_ROWS:
            return _LONG
        if self.height > FEW_ROWS:
            linked = len(self.nodes) < _HARDLY_LINKED * self.height
        else:
            linked = self._is_small_graph() and not any(map(_has_zeros, self.rest))
        return _LIKE_A_GRAPH if linked and self.is_varied else _UNLIKE_A_GRAPH

    def _wide_table_clue(self) -> Clue:
        extras, last = len(self.rest), self.rest[-1]
        if extras == 2 and last.is_time and min(map(len, last.values)) > _YEAR_DIGITS:
            return _WEIGHT_AND_TIME
        tall = self.height > 2 * (extras + 2)
        likely = tall and extras <= _MOST_EXTRAS and self.is_varied
        return _SEVERAL_NUMBERS if likely else _BLOCK_OF_NUMBERS

    def _with_other_columns(self, by_size: Clues) -> Clues:
        long = self.height > _MANY_ROWS and len(self.rest) < 2 and not self.is_rest_alike
        if self.first:
            if long and len(set(self.pairs)) == len(self.pairs):
                return [_LONG_AFTER_LABELS]
            return [*at_most(_SIZE_TELLS_NOTHING, by_size), _AFTER_LABELS]
        if text := [self.table.column(j) for j in self.table.text_columns]:
            kinds = len(self.rest) < 2 or count_distinct(text) < len(self.pairs)
            return [*at_least(_IDS_BEFORE_TEXT, by_size), _KINDS_OF_EDGES] if kinds else by_size
        return by_size + observed({_UNLIKE_THIRD: long and bool(self.rest)})

    def _listing_clues(self) -> Clues:
        """A list names each pair once, often in order. In a matrix either would be chance."""
        source, target, size = self.source, self.target, len(self.pairs)
        if size < _FEWEST_LISTED or len(set(self.pairs)) < _ALL_BUT_STRAYS * size:
            return []
        linked = self.are_linked
        mixed = self.is_rest_alike and min(map(target.overlap, self.rest)) >= _SOME_IN_COMMON
        fractions = {column.is_whole for column in self.rest} == {False}
        chance_repeats = source.chance_of_a_match * target.chance_of_a_match * size**2 / 2
        return observed(
            {
                _LINKED: linked and not mixed,
                _NO_CHANCE_REPEATS: chance_repeats > _SEVERAL_REPEATS,
                _IN_ORDER: size >= _FEWEST_SORTED and any(map(_has_sorted_runs, (source, target))),
                _FRACTIONS_FOLLOW: linked and fractions,
                _CODED_NODES: linked and source.is_coded and target.is_coded,
            }
        )

    def _has_odd_ids(self) -> bool:
        """Whether some cell is more likely an id than a value: 007, or a large one that recurs."""
        counts = self.source.values + self.target.values
        large = any(value.isdecimal() and float(value) >= _LARGE_ID for value in counts)
        coded = self.source.is_coded or self.target.is_coded
        return (large and len(counts) < counts.total()) or coded or any(map(is_word, counts))

    def _is_small_graph(self) -> bool:
        """The fewer the rows, the more they must look like edges rather than any numbers."""
        pairs, nodes = self.pairs, {cell for pair in self.pairs for cell in pair}
        if len(pairs) > EDGE_WIDTH:
            return len(nodes) <= len(pairs) + 1
        simple = len(set(pairs)) == len(pairs) and all(a != b for a, b in pairs)
        counted_up = count_up(sorted(nodes)) and len(nodes) < 2 * len(pairs)
        linked = len(nodes) <= len(pairs) or counted_up
        return simple and linked and (bool(self.rest) or len(nodes) > 2)


def _has_zeros(column: Column) -> bool:
    return bool({"0", "0.0"} & set(column.values) or column.blanks)


def _has_sorted_runs(column: Column) -> bool:
    return column.is_sorted and 1 < len(column.values) <= _HAS_RUNS * len(column.cells)
