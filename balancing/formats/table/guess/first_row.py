"""How far the first row of a table looks like names and not like data.

Each test gives odds for a header, or None if it has nothing to say. The first that speaks is heard,
since the tests run from the most telling to the least.
"""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from math import log

from balancing.formats.table.columns import (
    Column,
    are_distinct,
    count_up,
    is_year,
    rise,
    shape,
)
from balancing.formats.table.guess.clues import CERTAIN
from balancing.formats.table.headings import (
    end_columns,
    is_node_heading,
    is_trait_heading,
    is_word,
    words,
)
from balancing.formats.table.structure import CellTable
from balancing.formats.text.numerals import is_missing, is_number

Row = list[str]
Below = Sequence[Column]


def header_odds(table: CellTable) -> float:
    first, *rest = table.start
    below = [Column(cells) for cells in zip(*rest, strict=True)]
    if not below:
        return _sure(bool(end_columns(first)) or (len(first) > 3 and all(map(is_word, first[1:]))))
    if len(first) == 1:
        return _sure(is_word(first[0]) and not below[0].is_text)
    square = len(table.rows) == table.width
    for odds in (
        lambda: _end_names(first, below),
        lambda: _empty_corner(first, below),
        lambda: _repeated_labels(first, below, square),
        lambda: _codes_after_labels(first, below),
        lambda: _named_after_numbers(first, below),
        lambda: _column_numbers(first, below, table),
        lambda: _words_over_numbers(first, below),
        lambda: _strangers(first, below),
        lambda: _numbered_columns(first, below[0]),
    ):
        if (found := odds()) is not None:
            return found
    return _names_of_nodes(first, below)


def _sure(header: bool) -> float:
    return CERTAIN if header else -CERTAIN


def _leaning(header: bool) -> float:
    return 1.0 if header else -1.0


def _nodes(below: Below) -> set[str]:
    return {*below[0].values, *below[1].values}


def _end_names(first: Row, below: Below) -> float | None:
    """Names such as "u, v" or "node1, node2" are a header only if they are not nodes too."""
    ends = end_columns(first)
    if not ends or any(is_number(cell) and cell != "0" and not is_year(cell) for cell in first):
        return None
    names = [first[j] for j in ends]
    pairs = set(zip(*(below[j].cells for j in ends), strict=True)) - {tuple(names)}
    if {cell for pair in pairs for cell in pair}.isdisjoint(names):
        return CERTAIN
    usual = " ".join(names).lower() in ("source target", "from to")
    return 1.0 if usual and first[0] else None


def _empty_corner(first: Row, below: Below) -> float | None:
    """Numbers along the top and the side are labels, unless the corner is one gap of many."""
    if first[0]:
        return None
    labels, top = below[0].cells, first[1:]
    if any(map(is_word, first)) or any(column.holds_words for column in below[:3]):
        return CERTAIN
    if below[0].is_text or (first[1:] == ["", "0"] and not below[0].blanks):
        return CERTAIN
    inner = top if top[-1] else top[:-1]  # totals in the margins may have no label
    if not (top[-1] and labels[-1]) and len(inner) > 2 and inner == list(filter(None, labels)):
        return _leaning(rise(inner))
    if not all(are_distinct(cells) and all(cells) for cells in (top, labels)):
        return -CERTAIN
    if not any(is_missing(cell) for column in below[1:] for cell in column.cells):
        if (
            _repeats(first, below)
            or set(top) == set(labels)
            or (count_up(labels) and top[0] == "0")
        ):
            return CERTAIN
        return _leaning(rise(top) or rise(labels))
    no_diagonal = not any(c.cells[k] for k, c in enumerate(below[1 : len(labels) + 1]))
    counted_up = count_up(top) and (count_up(labels) or not no_diagonal)
    return _leaning(counted_up or (_repeats(first, below) and not no_diagonal))


def _repeats(first: Row, below: Below) -> bool:
    labels = below[0].cells
    return first[1 : len(labels) + 1] == list(labels[: len(first) - 1])


def _repeated_labels(first: Row, below: Below, square: bool) -> float | None:
    """The first row equals the first column. So it does in any symmetric matrix."""
    size = min(len(first) - 1, len(below[0].cells))
    if size < 2 or not _repeats(first, below):
        return None
    if is_word(first[0]) or first[0].lower() == "nan" or below[0].is_text:
        return CERTAIN
    if size < 3 or not below[0].is_unique or not below[0].is_whole:
        return None
    inner = [column.cells[:size] for column in below[1 : size + 1]]
    if inner != list(zip(*inner, strict=True)):
        return 4.0 if square or size > 4 else -1.0
    if not below[0].is_sorted or first[0] != "0":
        return -CERTAIN
    return _leaning(len({cell for cells in inner for cell in cells} & set(first)) < 3 < size)


def _codes_after_labels(first: Row, below: Below) -> float | None:
    """For ``code,name,11,21,22``: rising numbers, after words that head columns of labels."""
    lead = len(list(takewhile(is_word, first)))
    codes = first[lead:]
    if lead < 2 or len(codes) < 2 or not _nodes(below).isdisjoint(first[:2]):
        return None
    numeric = [column.cells for column in below[:lead] if column.integers]
    repeated = any(list(cells[: len(codes)]) == codes[: len(cells)] for cells in numeric)
    years = all(map(is_year, codes)) and all(map(is_node_heading, first[:2]))
    headed = repeated or (rise(codes) and (numeric or years))
    return CERTAIN if headed and len(below[0].cells) > 1 else None


def _named_after_numbers(first: Row, below: Below) -> float | None:
    """For ``0,1,2,label``: pandas' own numbers, then columns that were added by name."""
    count = len(list(takewhile(str.isdecimal, first)))
    if not 1 < count < len(first) or first[0] != "0" or not count_up(first[:count]):
        return None
    for cell, column in zip(first[count:], below[count:], strict=True):
        known = (
            is_node_heading(cell) or is_trait_heading(cell) or (column.known and not column.is_text)
        )
        recurs = any(words(value)[:1] == words(cell)[:1] for value in column.values)
        if recurs or not (is_word(cell) and known):
            return None
    return 4.0


def _column_numbers(first: Row, below: Below, table: CellTable) -> float | None:
    """The 0, 1, 2, ... that pandas writes above columns that have no names."""
    if first[0] != "0" or not count_up(first):
        return None
    height = len(below[0].cells)
    if any(column.holds_words for column in below):
        return CERTAIN if height > 2 and _nodes(below).isdisjoint(first[:2]) else None
    if height > 2 and any(all("." in cell for cell in column.cells) for column in below):
        return 4.0
    spare = len(table.rows) - table.width  # rows beyond those of a square matrix
    if len(first) > 3:
        second = Column([column.cells[0] for column in below])
        steps = {abs(b - a) for a, b in pairwise(second.integers)}
        continued = steps == {1} or second.values.keys() == set(first)
        return _leaning(spare == 1 or not (spare == 0 or continued))
    if not all(column.integers for column in below[:2]):
        return 1.0 if spare == 1 else None
    return _first_edge(below) if height > 3 and table.delimiter != " " else None


def _first_edge(below: Below) -> float | None:
    """Many a list starts with an edge from 0 to 1. It is odd if it comes twice, or 0 only once."""
    pairs = list(zip(below[0].cells, below[1].cells, strict=True))
    if ("0", "1") in pairs and len(set(pairs)) == len(pairs):
        return 1.0
    counts = below[0].values + below[1].values
    if "0" in counts:  # a list that really starts there goes on from there
        return None if {"0", "1"} & set(pairs[0]) and len(below) == 2 else -1.0
    well_linked = min(counts.values()) > 1 and counts.total() >= 3 * len(counts)
    return _leaning(well_linked or min(map(int, counts)) > 9)


def _words_over_numbers(first: Row, below: Below) -> float | None:
    typed = [(c.is_date or not c.is_text) and (bool(c.values) or len(first) > 3) for c in below]
    over = [
        j
        for j, cell in enumerate(first)
        if typed[j] and is_word(cell) and not Column([cell]).is_date
    ]
    nodes = _nodes(below)
    if not (is_word(first[0]) or below[0].is_text):
        labels_last = over == [len(first) - 1] and below[-1].cells[:2] == tuple(first[:2])
        return _sure(labels_last or (len(over) > 2 and 2 * len(over) > len(first)))
    if first[0] in nodes and max(over, default=0) < 2:
        return -CERTAIN
    if over == [0] and len(first) > 2 and not any(map(is_number, first)):
        return CERTAIN
    return _sure(max(over) > 1 or first[1] not in nodes) if any(over) else None


def _strangers(first: Row, below: Below) -> float | None:
    """Over columns of names that recur, words that do not recur and are spelled otherwise."""
    if any(is_number(cell) and cell != "0" and not is_year(cell) for cell in first):
        return None
    names = [j for j in (0, 1) if below[j].is_text]
    if len(names) < 2 or len(below[0].cells) < 4 or _nodes(below) & set(first[:2]):
        return None
    stem = first[0][:-1]
    if first[:2] == [f"{stem}1", f"{stem}2"] and is_word(stem):  # R's V1, V2
        numbered = re.compile(rf"{re.escape(stem)}\d+")
        return None if any(map(numbered.fullmatch, _nodes(below))) else 4.0
    if any(shape(first[j]) in below[0].shapes | below[1].shapes for j in names):
        return None
    counts = below[0].values + below[1].values
    once = (sum(count == 1 for count in counts.values()) + 1) / (counts.total() + 2)
    spellings = (len(below[0].shapes | below[1].shapes) + 1) / (len(counts) + 2)
    named = all(map(is_node_heading, first[:2])) and not any(map(is_node_heading, counts))
    return min(-2 * log(once) - log(spellings) - 2.5 + 4 * named, CERTAIN)


def _numbered_columns(first: Row, labels: Column) -> float | None:
    """For a row such as ``region,2019,2020``."""
    numbers = first[1:]
    if not all(cell.isdecimal() for cell in numbers):
        return None
    rising = len(numbers) > 1 and rise(numbers)
    years = rising and all(map(is_year, numbers))
    counts = len(numbers) > 2 and count_up(numbers) and len(labels.cells) + 1 != len(numbers)
    named = rising and is_node_heading(first[0]) and not any(map(is_node_heading, labels.values))
    over_numbers = len(first) > 3 and not labels.is_text
    if years + counts + named + over_numbers > 1:
        return 4.0
    header = years or counts or named or over_numbers
    return _leaning(header) if rising or over_numbers else _sure(header)


def _names_of_nodes(first: Row, below: Below) -> float:
    """For two words that do not recur, over other words."""
    nodes = _nodes(below)
    if any(map(is_number, first)) or nodes & set(first[:2]):
        return -CERTAIN
    named = [is_node_heading(cell) for cell in first[:2]]
    if all(named) and not any(map(is_node_heading, nodes)):
        return 4.0
    if all(named) or (any(named) and len(nodes) < 1.5 * len(below[0].cells)):
        return 1.0
    if any(named) and not any(map(is_node_heading, nodes)):
        return 1.0
    coded = all(shape(first[j]) in below[j].shapes and "9" in shape(first[j]) for j in (0, 1))
    return -4.0 if coded else -1.0
