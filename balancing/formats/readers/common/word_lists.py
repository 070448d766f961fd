"""Lines of any number of words, as in adjacency lists, SIF, METIS and TNTP."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.core.arrays import Ints
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import assemble_graph
from balancing.formats.fast.compress import Entries
from balancing.formats.limits import Budget
from balancing.formats.options import hint
from balancing.formats.reading_record import Reading
from balancing.formats.table.build.nodes import Numbered, number_names
from balancing.formats.text.rows import Rows, Strings, count_cells, mask, split

_WORD_COST = 80


class Words(NamedTuple):
    """Cells end to end, each with its row, its position in that row and its line in the file."""

    cells: Strings
    rows: Ints
    positions: Ints
    lines: Ints

    @classmethod
    def of(cls, rows: Rows) -> "Words":
        """The cells that are not empty. A row that has none is not counted."""
        row = np.repeat(np.arange(len(rows)), rows.widths)
        cells = rows.cells.take(rows.starts[row] + _positions(row))
        filled = mask(pc.not_equal(cells, ""))
        row = row[filled]
        positions = _positions(row)
        return cls(cells.filter(filled), np.cumsum(positions == 0) - 1, positions, rows.lines[row])

    def take(self, which: np.ndarray) -> "Words":
        return Words(self.cells.filter(which), *(array[which] for array in self[1:]))

    def where(self, k: int) -> str:
        return f"Line {self.lines[k]:,}"


def split_lists(text: bytes, delimiter: str, limits: Budget, *, quotes: bool = True) -> Rows:
    """``split``, with a charge for making ``Words`` of the cells and links of those."""
    limits.charge("words", _WORD_COST * count_cells(text, delimiter))
    return split(text, delimiter, limits, quotes=quotes)


def _positions(rows: Ints) -> Ints:
    widths = np.bincount(rows)
    return np.arange(len(rows)) - (np.cumsum(widths) - widths)[rows]


def number_nodes(nodes: Words, targets: Words, reading: Reading) -> Numbered:
    """The ends of each link from a row's node to a target in that row, and the nodes' labels."""
    sources = pa.DictionaryArray.from_arrays(np.searchsorted(nodes.rows, targets.rows), nodes.cells)
    return number_names([sources, targets.cells], [nodes.cells], reading)


def note_reading(what: str, words: Words, reading: Reading, *, sure: bool = True) -> None:
    """Note that the file was read as ``what``, and offer a table if its rows have one length."""
    widths = np.unique(np.bincount(words.rows))
    if reading.options.format is not None or len(widths) > 1:
        reading.note(f"Read as {what}.")
    elif sure:
        reading.note(f"Read as {what}. It can also be read as a table {hint(format='table')}.")
    else:
        reading.doubt(f"Read as {what}. It could also be a table", None, format="table")


def as_listed(ends: list[Ints], labels: list[str], reading: Reading) -> Dataset:
    """The dataset of these links, each taken one way unless the user says otherwise."""
    if not labels:
        raise InputError("The file lists no nodes. Check that it is the one you meant.")
    both_ways = reading.both_ways(False)
    edges = Entries(ends[0], ends[1])
    matrix = assemble_graph(edges, len(labels), both_ways, reading, may_list_twice=True)
    return Dataset(matrix, labels, labels)
