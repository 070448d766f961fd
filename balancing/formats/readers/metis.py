"""METIS and Chaco graphs: a line of counts, then one line of neighbours for each vertex."""

import re
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from balancing.core.arrays import Ints
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import assemble, numbered
from balancing.formats.fast.compress import Entries
from balancing.formats.options import NONE, hint
from balancing.formats.readers.common.word_lists import Words, note_reading, split_lists
from balancing.formats.reading_record import Reading
from balancing.formats.text.numerals import to_integers, to_numbers
from balancing.formats.text.rows import matches
from balancing.formats.text.source import Source

_HEADER = re.compile(r"([1-9]\d{0,17}) (\d{1,18})(?: ([01]{1,3})(?: (\d{1,3}))?)?")
_SUFFIXES = (".graph", ".metis", ".chaco", ".mgraph")


class MetisHeader(NamedTuple):
    vertices: int
    edges: int
    vertex_values: list[str]  # the names of the numbers that come before the neighbours
    weighted: bool


def detect(source: Source) -> bool:
    """Whether the suffix and uneven lines say METIS, or else all counts and edges agree."""
    rows = [line.split() for line in source.first_lines("%")]
    header = _header(rows[0]) if rows else None
    if header is None or not header.edges:
        return False
    if source.suffix in _SUFFIXES and len({len(row) for row in rows[1:]} - {2}) > 1:
        return True
    if len(rows) - 1 > header.vertices or 4 * header.edges > len(source.text):
        return False
    lines = source.text.count(b"\n")
    if not header.vertices / 2 <= lines <= 2 * header.vertices + source.text.count(b"%") + 9:
        return False
    try:
        return read(source, source.reading.trial()).matrix.nnz == 2 * header.edges
    except InputError:
        return source.suffix in _SUFFIXES and any(len(row) > 3 for row in rows)


def read(source: Source, reading: Reading) -> Dataset:
    rows = split_lists(source.text, " ", reading.limits, quotes=False)
    comment = matches(rows.column(0), "%.*")
    comments, rows = rows.lines[comment], rows[~comment]
    header = _header(rows.row(0)) if len(rows) else None
    if header is None:
        raise InputError(
            "A METIS graph starts with the numbers of its vertices and edges, as in 34 78. "
            "Add them, or leave the format to be detected."
        )
    count = header.vertices
    reading.limits.check_size(count, count, 2 * header.edges)
    words = Words.of(rows[1:])
    vertex = words.rows
    if len(rows) - 1 != count:  # an empty line is a vertex without neighbours
        vertex = words.lines - np.searchsorted(comments, words.lines)
        vertex -= rows.lines[0] - np.searchsorted(comments, rows.lines[0]) + 1
    if (extra := vertex >= count).any():
        raise InputError(
            f"{words.where(int(extra.argmax()))} is one more than the "
            f"{counted(count, 'vertex', 'vertices')} of the header. Correct the header."
        )
    matrix = assemble(_entries(words, vertex, header, reading), (count, count), reading)
    _check_edges(matrix, header, reading)
    note_reading("a METIS graph: a line of counts, then each vertex's neighbours", words, reading)
    data = numbered(matrix)
    reading.limits.charge("vertex weights", 80 * count * len(header.vertex_values))
    for position, name in enumerate(header.vertex_values):
        values = np.full(count, None)
        own = words.take(words.positions == position)
        values[vertex[words.positions == position]] = to_numbers(own.cells, reading, own.where)
        data.row_attributes[name] = data.col_attributes[name] = values.tolist()
    return data


def _header(cells: list[str]) -> MetisHeader | None:
    if (found := _HEADER.fullmatch(" ".join(cells))) is None:
        return None
    sized, heavy, weighted = (digit == "1" for digit in (found[3] or "").zfill(3))
    count = (int(found[4] or 1) or 1) if heavy else 0
    weights = ["weight"] if count == 1 else [f"weight {k + 1}" for k in range(count)]
    return MetisHeader(int(found[1]), int(found[2]), ["size"] * sized + weights, weighted)


def _entries(words: Words, vertex: Ints, header: MetisHeader, reading: Reading) -> Entries:
    place, step = words.positions - len(header.vertex_values), 1 + header.weighted
    last = np.diff(words.rows, append=-1) != 0
    if (short := last & ((place < -1) | ((place + 1) % step != 0))).any():
        raise InputError(
            f"{words.where(int(short.argmax()))} lacks a weight that the third number of the "
            "METIS header promises. Complete the line or correct the header."
        )
    is_neighbour = (place >= 0) & (place % step == 0)
    neighbours = words.take(is_neighbour)
    j = to_integers(neighbours.cells, neighbours.where, "a vertex number")
    if (outside := (j < 1) | (j > header.vertices)).any():
        k = int(outside.argmax())
        raise InputError(
            f"{neighbours.where(k)}: {j[k]} is not a vertex from 1 to {header.vertices:,}, as "
            "METIS counts them. Correct it or the header."
        )
    values = None
    if header.weighted and reading.choose("weight", ["weight", NONE], "weight") != NONE:
        weights = words.take((place >= 0) & ~is_neighbour)
        values = to_numbers(weights.cells, reading, weights.where)
    return Entries(vertex[is_neighbour], j - 1, values)


def _check_edges(matrix: sp.csr_array, header: MetisHeader, reading: Reading) -> None:
    if reading.settle("directed", False):
        return
    unlike = (matrix != matrix.T).tocoo()
    if unlike.nnz:
        raise InputError(
            f"Vertices {unlike.row[0] + 1:,} and {unlike.col[0] + 1:,} do not list each other "
            "alike, as they must in a METIS graph. The file may be cut short. If it is whole, take "
            f"the neighbours as listed {hint(directed=True)}.",
            remedy={"directed": True},
        )
    if matrix.nnz != 2 * header.edges:
        found = (matrix.nnz + np.count_nonzero(matrix.diagonal())) // 2
        if not found:
            raise InputError("The METIS graph ends after its header. Fetch it again.")
        reading.note(f"The header promises {counted(header.edges, 'edge')}; there are {found:,}.")
