"""Weigh whether the first row of a table holds names or data.

The tests run from the most telling to the least, and only the first that applies gives a clue.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile
from math import log

from balancing.formats.evidence import CERTAIN, Clue, Clues, observed
from balancing.formats.table.columns import Column, are_distinct, count_up, is_year, rise, shape
from balancing.formats.table.headings import (
    end_columns,
    is_node_heading,
    is_trait_heading,
    is_word,
    words,
)
from balancing.formats.table.structure import EDGE_WIDTH, CellTable
from balancing.formats.text.numerals import is_missing, is_number

# For names in the first row.
_END_HEADINGS = Clue(CERTAIN, "it names a source and a target, which are not nodes below")
_WORDS_OVER_NUMBERS = Clue(CERTAIN, "it has words where the rows below have numbers or dates")
_ONLY_WORDS = Clue(CERTAIN, "it is the only row, and a row of words")
_EMPTY_CORNER = Clue(CERTAIN, "the top left cell is empty, with labels beside or below it")
_SAME_LABELS = Clue(CERTAIN, "it repeats the labels of the first column")
_CODES_AFTER_LABELS = Clue(CERTAIN, "it has rising codes after the headings of label columns")
_PANDAS_OVER_WORDS = Clue(CERTAIN, "it counts 0, 1, 2 as pandas does, above words")
_SAME_NUMBERS = Clue(4, "it repeats the first column, in a table that is not symmetric")
_PANDAS_THEN_NAMES = Clue(4, "it counts 0, 1, 2 as pandas does, and goes on with names")
_PANDAS_OVER_FRACTIONS = Clue(4, "it counts 0, 1, 2 as pandas does, above fractions")
_R_HEADINGS = Clue(4, "it starts like R's V1, V2, and no node is spelled so")
_NUMBERED_COLUMNS = Clue(4, "it has a word and then years or rising numbers")
_NODE_HEADINGS = Clue(4, "it starts with two usual words for nodes")
_USUAL_HEADINGS_RECUR = Clue(1, "it says source and target, although these are nodes too")
_RISING_MARGINS = Clue(1, "the top left cell is empty, and the numbers along the margins rise")
_RISING_NUMBERS = Clue(1, "it repeats the first column, whose numbers rise and are not entries")
_PANDAS_NUMBERS = Clue(1, "it counts 0, 1, 2 as pandas does, and does not fit the rows below")
_WORD_THEN_NUMBERS = Clue(1, "it has a word and then whole numbers, which may be column labels")
_A_NODE_HEADING = Clue(1, "it has a usual word for nodes")
_NAMES_RECUR = Clue(2, "its words come only once, where the names below recur")  # per log-odds
_OTHER_SPELLING = Clue(1, "its words are spelled unlike the names below")  # per log-odds

# Against.
_LIKE_THE_REST = Clue(-CERTAIN, "it has the same kinds of cells as the rows below")
_RECURS_AS_NODES = Clue(-CERTAIN, "its cells recur below as nodes")
_MARGINS_NOT_LABELS = Clue(-CERTAIN, "the first row or column has gaps or repeats, unlike labels")
_SYMMETRIC = Clue(-CERTAIN, "it equals the first column, as in any symmetric matrix")
_SPELLED_LIKE_CODES = Clue(-4, "its cells are spelled like the codes below")
_WORDS_OVER_WORDS = Clue(-2.5, "it has words above words")
_CORNER_IS_A_GAP = Clue(-1, "the empty top left cell may be an entry that is missing")
_MAY_BE_SYMMETRIC = Clue(-1, "it equals the first column, as it may in a matrix of numbers")
_NUMBERS_FIT = Clue(-1, "it counts 0, 1, 2, but so do the rows below or a first edge")
_NO_SIGN_OF_NAMES = Clue(-1, "nothing marks its cells as names")

_FEWEST_ROWS = 4  # below the first, to tell which names recur
_FEWEST_REPEATED = 3  # numbers that the first row and column share, to be more than chance
_SURELY_REPEATED = 5
_WELL_LINKED = 3  # the mean degree above which a node that comes only once stands out
_FAR_FROM_ZERO = 10  # ids that start here do not include 0 and 1
_FEW_NODES_PER_ROW = 1.5


@dataclass(frozen=True)
class _Top:
    """The first row of a table, and the start of each column below it."""

    raw: CellTable
    first: list[str]
    below: list[Column]

    @property
    def labels(self) -> list[str]:
        """The first column, without its top cell."""
        return list(self.below[0].cells)

    @property
    def height(self) -> int:
        return len(self.below[0].cells)

    @property
    def spare_rows(self) -> int:
        """How many more rows the table has than a square matrix would."""
        return len(self.raw.rows) - self.raw.width

    @cached_property
    def nodes(self) -> set[str]:
        """The cells of the first two columns."""
        return {*self.below[0].values, *self.below[1].values}

    @property
    def starts_with_a_node(self) -> bool:
        return not self.nodes.isdisjoint(self.first[:2])

    @property
    def repeats_labels(self) -> bool:
        return self.first[1 : self.height + 1] == self.labels[: len(self.first) - 1]

    @property
    def has_amounts(self) -> bool:
        """Whether the first row has a number that would not head a column, as 0 or a year may."""
        return any(is_number(cell) and cell != "0" and not is_year(cell) for cell in self.first)


def first_row_clues(raw: CellTable) -> Clues:
    """What speaks for or against the first row being a header."""
    first, *rest = _without_repeats_of_first(raw.start)
    below = [Column(cells) for cells in zip(*rest, strict=True)]
    if not below:
        wordy = len(first) > EDGE_WIDTH and all(map(is_word, first[1:]))
        return [_ONLY_WORDS if end_columns(first) or wordy else _LIKE_THE_REST]
    if len(first) == 1:
        headed = is_word(first[0]) and not below[0].is_text
        return [_WORDS_OVER_NUMBERS if headed else _LIKE_THE_REST]
    top = _Top(raw, first, below)
    for test in (
        _end_headings,
        _empty_corner,
        _repeated_labels,
        _codes_after_labels,
        _names_after_pandas_numbers,
        _pandas_numbers,
        _words_over_numbers,
    ):
        if clue := test(top):
            return [clue]
    return _unlike_the_nodes(top) or [_numbered_columns(top) or _node_headings(top)]


def _without_repeats_of_first(rows: list[list[str]]) -> list[list[str]]:
    """A row that could head a matrix may come again, at the foot or on each page."""
    first, *rest = rows
    corner, *cells = first
    if len(cells) > 2 and (rise(cells) if is_word(corner) else not corner and all(cells)):
        rest = [row for row in rest if row not in (first, ["", *cells])] or rest
    return [first, *rest]


def _end_headings(top: _Top) -> Clue | None:
    """Names such as "u, v" or "node1, node2" are a header only if they are not nodes too."""
    ends = end_columns(top.first)
    if not ends or top.has_amounts:
        return None
    names = [top.first[j] for j in ends]
    pairs = set(zip(*(top.below[j].cells for j in ends), strict=True)) - {tuple(names)}
    if {cell for pair in pairs for cell in pair}.isdisjoint(names):
        return _END_HEADINGS
    usual = " ".join(names).lower() in ("source target", "from to")
    return _USUAL_HEADINGS_RECUR if usual and top.first[0] else None


def _empty_corner(top: _Top) -> Clue | None:
    """For a table whose top left cell is empty."""
    first, side = top.first, top.below[0]
    if first[0]:
        return None
    if any(map(is_word, first)) or any(column.holds_words for column in top.below[:EDGE_WIDTH]):
        return _EMPTY_CORNER
    if side.is_text or (first[1:] == ["", "0"] and not side.blanks):  # the latter: a pandas stack
        return _EMPTY_CORNER
    across, down = first[1:], top.labels
    inner = across if across[-1] else across[:-1]  # totals in the margins may have no label
    if not (across[-1] and down[-1]) and len(inner) > 2 and inner == list(filter(None, down)):
        return _RISING_MARGINS if rise(inner) else _CORNER_IS_A_GAP
    return _numbers_in_the_margins(top)


def _numbers_in_the_margins(top: _Top) -> Clue:
    """Numbers along the top and the side are labels, unless the empty corner is one gap of many."""
    across, down = top.first[1:], top.labels
    if not all(are_distinct(cells) and all(cells) for cells in (across, down)):
        return _MARGINS_NOT_LABELS
    if any(is_missing(cell) for column in top.below[1:] for cell in column.cells):
        return _RISING_MARGINS if _are_labels_around_gaps(top) else _CORNER_IS_A_GAP
    if top.repeats_labels or set(across) == set(down) or (count_up(down) and across[0] == "0"):
        return _EMPTY_CORNER
    return _RISING_MARGINS if rise(across) or rise(down) else _CORNER_IS_A_GAP


def _are_labels_around_gaps(top: _Top) -> bool:
    """If the whole diagonal is empty, so is the corner, and only numbering shows labels."""
    diagonal = any(c.cells[k] for k, c in enumerate(top.below[1 : top.height + 1]))
    numbered = count_up(top.first[1:]) and (count_up(top.labels) or diagonal)
    return numbered or (top.repeats_labels and diagonal)


def _repeated_labels(top: _Top) -> Clue | None:
    """For a first row that equals the first column."""
    size, side = min(len(top.first) - 1, top.height), top.below[0]
    if size < 2 or not top.repeats_labels:
        return None
    if is_word(top.first[0]) or top.first[0].lower() == "nan" or side.is_text:
        return _SAME_LABELS
    if size < _FEWEST_REPEATED or not side.is_unique or not side.is_whole:
        return None
    return _repeated_numbers(top, size)


def _repeated_numbers(top: _Top, size: int) -> Clue:
    """The first row of a symmetric matrix equals its first column, and holds no labels."""
    inner = [column.cells[:size] for column in top.below[1 : size + 1]]
    if inner != list(zip(*inner, strict=True)):
        sure = not top.spare_rows or size >= _SURELY_REPEATED
        return _SAME_NUMBERS if sure else _MAY_BE_SYMMETRIC
    if not top.below[0].is_sorted or top.first[0] != "0":
        return _SYMMETRIC
    as_entries = {cell for cells in inner for cell in cells} & set(top.first)
    return _RISING_NUMBERS if len(as_entries) < _FEWEST_REPEATED < size else _MAY_BE_SYMMETRIC


def _codes_after_labels(top: _Top) -> Clue | None:
    """For ``code,name,11,21,22``: rising numbers, after words that head columns of labels."""
    lead = len(list(takewhile(is_word, top.first)))
    codes = top.first[lead:]
    if min(lead, len(codes), top.height) < 2 or top.starts_with_a_node:
        return None
    numeric = [column.cells for column in top.below[:lead] if column.integers]
    repeated = any(list(cells[: len(codes)]) == codes[: len(cells)] for cells in numeric)
    years = all(map(is_year, codes)) and all(map(is_node_heading, top.first[:2]))
    return _CODES_AFTER_LABELS if repeated or (rise(codes) and (numeric or years)) else None


def _names_after_pandas_numbers(top: _Top) -> Clue | None:
    """For ``0,1,2,label``: pandas' own numbers, then columns that were added by name."""
    first = top.first
    count = len(list(takewhile(str.isdecimal, first)))
    if not 1 < count < len(first) or first[0] != "0" or not count_up(first[:count]):
        return None
    for cell, column in zip(first[count:], top.below[count:], strict=True):
        usual = is_node_heading(cell) or is_trait_heading(cell)
        recurs = any(words(value)[:1] == words(cell)[:1] for value in column.values)
        if recurs or not (is_word(cell) and (usual or column.holds_numbers)):
            return None
    return _PANDAS_THEN_NAMES


def _pandas_numbers(top: _Top) -> Clue | None:
    """For the 0, 1, 2, ... that pandas writes above columns that have no names."""
    if top.first[0] != "0" or not count_up(top.first):
        return None
    if any(column.holds_words for column in top.below):
        return _PANDAS_OVER_WORDS if top.height > 2 and not top.starts_with_a_node else None
    if top.height > 2 and any(all("." in cell for cell in c.cells) for c in top.below):
        return _PANDAS_OVER_FRACTIONS
    return _pandas_numbers_over_integers(top)


def _pandas_numbers_over_integers(top: _Top) -> Clue | None:
    if len(top.first) > EDGE_WIDTH:
        second = Column([column.cells[0] for column in top.below])
        steps = {abs(b - a) for a, b in pairwise(second.integers)}
        continued = steps == {1} or second.values.keys() == set(top.first)
        fits = top.spare_rows == 0 or (continued and top.spare_rows != 1)
        return _NUMBERS_FIT if fits else _PANDAS_NUMBERS
    if not all(column.integers for column in top.below[:2]):
        return _PANDAS_NUMBERS if top.spare_rows == 1 else None
    return (
        _edge_from_0_to_1(top) if top.height >= _FEWEST_ROWS and top.raw.delimiter != " " else None
    )


def _edge_from_0_to_1(top: _Top) -> Clue | None:
    """Many a list starts with this edge. It is a header if it comes twice, or 0 only once."""
    source, target = top.below[:2]
    pairs = list(zip(source.cells, target.cells, strict=True))
    if ("0", "1") in pairs and len(set(pairs)) == len(pairs):
        return _PANDAS_NUMBERS
    counts = source.values + target.values
    if "0" in counts:  # a list that really starts there goes on from there
        return None if {"0", "1"} & set(pairs[0]) and len(top.below) == 2 else _NUMBERS_FIT
    well_linked = min(counts.values()) > 1 and counts.total() >= _WELL_LINKED * len(counts)
    far = min(map(int, counts)) >= _FAR_FROM_ZERO
    return _PANDAS_NUMBERS if well_linked or far else _NUMBERS_FIT


def _words_over_numbers(top: _Top) -> Clue | None:
    first, over = top.first, _columns_of_numbers_under_words(top)
    if not (is_word(first[0]) or top.below[0].is_text):
        labels_last = over == [len(first) - 1] and top.below[-1].cells[:2] == tuple(first[:2])
        most = len(over) > max(2, len(first) / 2)
        return _WORDS_OVER_NUMBERS if labels_last or most else _LIKE_THE_REST
    last = max(over, default=0)
    if (first[0] in top.nodes and last < 2) or (last == 1 and first[1] in top.nodes):
        return _RECURS_AS_NODES
    all_words = len(first) > 2 and not any(map(is_number, first))
    return _WORDS_OVER_NUMBERS if last or (over and all_words) else None


def _columns_of_numbers_under_words(top: _Top) -> list[int]:
    """Dates count as numbers, and so does an empty column of a wide table."""
    return [
        j
        for j, (cell, column) in enumerate(zip(top.first, top.below, strict=True))
        if (column.is_date or not column.is_text)
        and (column.values or len(top.first) > EDGE_WIDTH)
        and is_word(cell)
        and not Column([cell]).is_date
    ]


def _unlike_the_nodes(top: _Top) -> Clues:
    """For words that do not recur and are spelled otherwise, over two columns of names."""
    source, target = top.below[:2]
    if top.has_amounts or top.starts_with_a_node or top.height < _FEWEST_ROWS:
        return []
    if not (source.is_text and target.is_text):
        return []
    stem = top.first[0][:-1]
    if top.first[:2] == [f"{stem}1", f"{stem}2"] and is_word(stem):
        numbered = re.compile(rf"{re.escape(stem)}\d+")
        return [] if any(map(numbered.fullmatch, top.nodes)) else [_R_HEADINGS]
    shapes, counts = source.shapes | target.shapes, source.values + target.values
    if not shapes.isdisjoint(map(shape, top.first[:2])):
        return []
    # The chances that a cell is a new name, and that a name has a new spelling, by Laplace's rule.
    new_name = (sum(count == 1 for count in counts.values()) + 1) / (counts.total() + 2)
    new_spelling = (len(shapes) + 1) / (len(counts) + 2)
    usual = all(map(is_node_heading, top.first[:2])) and not any(map(is_node_heading, counts))
    return observed(
        {
            _WORDS_OVER_WORDS: True,
            _NAMES_RECUR: -log(new_name),
            _OTHER_SPELLING: -log(new_spelling),
            _NODE_HEADINGS: usual,
        }
    )


def _numbered_columns(top: _Top) -> Clue | None:
    """For a row such as ``region,2019,2020``."""
    (corner, *numbers), side = top.first, top.below[0]
    if not all(map(str.isdecimal, numbers)):
        return None
    rising = len(numbers) > 1 and rise(numbers)
    years = rising and all(map(is_year, numbers))
    counted = len(numbers) > 2 and count_up(numbers) and top.height + 1 != len(numbers)
    named = rising and is_node_heading(corner) and not any(map(is_node_heading, side.values))
    over_numbers = len(top.first) > EDGE_WIDTH and not side.is_text
    if signs := years + counted + named + over_numbers:
        return _NUMBERED_COLUMNS if signs > 1 else _WORD_THEN_NUMBERS
    return _NO_SIGN_OF_NAMES if rising else _LIKE_THE_REST


def _node_headings(top: _Top) -> Clue:
    """For words over other words, where only the words themselves can tell."""
    if top.starts_with_a_node:
        return _RECURS_AS_NODES
    if any(map(is_number, top.first)):
        return _LIKE_THE_REST
    usual = sum(map(is_node_heading, top.first[:2]))
    only_there = not any(map(is_node_heading, top.nodes))
    if usual == 2:
        return _NODE_HEADINGS if only_there else _A_NODE_HEADING
    if usual and (only_there or len(top.nodes) < _FEW_NODES_PER_ROW * top.height):
        return _A_NODE_HEADING
    shapes = [shape(cell) for cell in top.first[:2]]
    coded = all("9" in shapes[j] and shapes[j] in top.below[j].shapes for j in (0, 1))
    return _SPELLED_LIKE_CODES if coded else _NO_SIGN_OF_NAMES
