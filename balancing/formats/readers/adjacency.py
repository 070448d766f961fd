"""Adjacency lists, as NetworkX and Gephi have them: on each line a node, then its neighbours."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.core.wording import quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.options import DELIMITERS, hint
from balancing.formats.readers.common.word_lists import (
    Words,
    as_listed,
    note_reading,
    number_nodes,
    split_lists,
)
from balancing.formats.reading_record import Reading
from balancing.formats.table.headings import is_word
from balancing.formats.text.rows import Strings, mask, split_line
from balancing.formats.text.source import Source

_NETWORKX = re.compile(r"#.*\n# GMT \w{3} \w{3} ")
_COMMENTS = ("#", "%", "sep=")
_COLON = r"(?m)^([^:\n]+?)(?::| ->)(?=\s|$)"  # a: b, c
_BRACKETED = r"(?m)(?<=[:>] )\[([^\[\]\n]*)\][ \t]*$"  # a: [b, c]
_TUPLE = r"\([^()\n]*\)"


def detect(source: Source) -> bool:
    lines = source.first_lines(_COMMENTS)
    if not lines or any("{" in line for line in lines):
        return False
    if _NETWORKX.match(source.head):
        return True
    delimiter = _delimiter(lines)
    rows = [_cells(line, delimiter) for line in _plain("\n".join(lines), lines).split("\n")]
    rows = [row for row in rows if row]
    once_each = len({row[0] for row in rows}) == len(rows)
    if source.suffix == ".adjlist":
        return once_each or len({len(row) for row in rows}) > 1
    if not once_each or any("" in row or len(set(row[1:])) < len(row) - 1 for row in rows):
        return False
    return _lists_nodes(source, rows, marked=_has_colons(lines))


def _lists_nodes(source: Source, rows: list[list[str]], *, marked: bool) -> bool:
    """Whether the cells after the second are nodes too, where a table has weights or remarks."""
    further = [cell for row in rows for cell in row[1 if marked else 2 :]]
    named = all(map(is_word, further))
    if not further or not (named or all(cell.isdecimal() for row in rows for cell in row)):
        return False
    widths = Counter(map(len, rows))
    rectangle = not marked and len(rows) - max(widths.values()) < 2
    if rectangle and not named and source.suffix != ".adj":
        return False  # numbers in a rectangle, perhaps under a title
    if len(rows[0]) > 1 and named and not set(rows[0]) & {c for row in rows[1:] for c in row}:
        return False  # a header
    try:
        words = _words(source, source.reading.trial())
    except InputError:  # too costly as a list, but perhaps not as a table
        return False
    nodes, second, others = (
        words.take(np.minimum(words.positions, 2) == k).cells for k in range(3)
    )
    if min(_fraction_among(second, nodes), _fraction_among(others, nodes)) >= 0.8:
        return True
    if len(widths) == 1 and not marked and not _fraction_among(nodes, second, others):
        return False  # an id or a date before the ends of each edge
    # Where names are words, those that link to nothing often have no line of their own.
    shares = _fraction_among(second, nodes, others), _fraction_among(others, nodes, second)
    return (named or marked) and len(others) > 1 and min(shares) >= 0.5


def _fraction_among(cells: Strings, *among: Strings) -> float:
    """The fraction of ``cells`` that occur in any of ``among``."""
    return mask(pc.is_in(cells, pa.concat_arrays(among))).mean() if len(cells) else 1.0


def read(source: Source, reading: Reading) -> Dataset:
    words = _words(source, reading)
    nodes, targets = words.take(words.positions == 0), words.take(words.positions > 0)
    if len(nodes.rows) > 1 and not len(targets.rows):
        raise InputError(
            "No line of the adjacency list names a neighbour. If something else separates the "
            f"names, say what {hint(delimiter='comma')}."
        )
    ends, labels = number_nodes(nodes, targets, reading)
    sure = source.suffix == ".adjlist" or bool(_NETWORKX.match(source.head))
    what = "an adjacency list: on each line a node, then those that it links to"
    note_reading(what, words, reading, sure=sure)
    if (
        not sure
        and len(targets.rows)
        and targets.rows[0]
        and not _fraction_among(nodes.cells[:1], targets.cells)
    ):
        reading.note(
            f"The first line, {quoted(nodes.cells[0].as_py())}, became a node without links. "
            "If it is a title, put a # before it."
        )
    return as_listed(ends, labels, reading)


def _words(source: Source, reading: Reading) -> Words:
    lines = source.first_lines(_COMMENTS)
    usual = next(name for name, mark in DELIMITERS.items() if mark == _delimiter(lines))
    delimiter = DELIMITERS[reading.settle("delimiter", usual)]
    text = re.sub(rb"(?m)^[ \t]*(?:[#%]|sep=).*|[ \t]# .*", b"", source.text)
    if _has_colons(lines) or _has_tuples(lines):
        text = _plain(text.decode(), lines).encode()
    return Words.of(split_lists(text, delimiter, reading.limits))


def _delimiter(lines: list[str]) -> str:
    """The first mark that separates the names in half of the lines that have several."""
    bare = [re.sub(rf'"[^"]*"|{_TUPLE}', "x", line.strip()) for line in lines]
    several = [line for line in bare if re.search(r"[\s;,|]", line)]
    enough = 1 if _has_colons(lines) else max(1, len(several) / 2)
    return next((m for m in "\t;,|" if sum(m in line for line in several) >= enough), " ")


def _has_colons(lines: list[str]) -> bool:
    """Whether a colon follows each node. An arrow counts too, unless the lines could be edges."""
    marks = [re.match(_COLON, line) for line in lines]
    uneven = len({line.count(",") for line in lines}) > 1
    return bool(marks) and all(mark and (uneven or mark[0].endswith(":")) for mark in marks)


def _has_tuples(lines: list[str]) -> bool:
    return bool(lines) and all(re.match(_TUPLE, line) for line in lines)


def _plain(text: str, lines: list[str]) -> str:
    """Rewrite colons and tuples so that only delimiters separate the names.

    ``lines`` are the first of the text, and show which style it has.
    """
    if _has_colons(lines):
        return re.sub(_COLON, r"\1" + _delimiter(lines), re.sub(_BRACKETED, r"\1", text))
    return re.sub(_TUPLE, r'"\g<0>"', text) if _has_tuples(lines) else text


def _cells(line: str, delimiter: str) -> list[str]:
    cells = [cell.strip() for cell in split_line(line, delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells
