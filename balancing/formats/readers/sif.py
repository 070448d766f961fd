"""Cytoscape's simple interaction format: a source, a type of interaction, and its targets."""

import re

import numpy as np

from balancing.core.wording import counted, listed
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.readers.common.word_lists import (
    Words,
    as_listed,
    note_reading,
    number_nodes,
    split_lists,
)
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Source

# The types in Cytoscape's manual, and the usual ones of pathway databases.
_TYPE = re.compile(
    r"pp|pd|pr|rc|cr|gl|pm|mp|interacts([ _-]with)?|activates|inhibits|binds|regulates"
    r"|controls-[a-z-]+|in-complex-with|catalysis-precedes|neighbor-of",
    re.I,
)
_HEADING = re.compile(r"(interaction|relation(ship)?|edge)?[ _]?(type)?", re.I)


def detect(source: Source) -> bool:
    delimiter = "\t" if "\t" in source.head else None
    lines = source.first_lines("#")
    rows = [[cell.strip() for cell in line.strip().split(delimiter)] for line in lines]
    if all(len(row) < 3 for row in rows):
        only_a_name_seen = "\n" not in source.head and len(source.head) < len(source.text)
        return source.suffix == ".sif" and only_a_name_seen
    types = {row[1] for row in rows if len(row) > 1}
    if source.suffix == ".sif":  # unless it is an edge list under that name
        return len(types) < 3 or 2 * len(types & {row[0] for row in rows}) < len(types)
    # A further column of numbers would be weights, which SIF does not have.
    plain = all(len(row) != 2 and not re.match(r"[\d.-]", "".join(row[3:])) for row in rows)
    return plain and all(map(_TYPE.fullmatch, types))


def read(source: Source, reading: Reading) -> Dataset:
    text = re.sub(rb"(?m)^#.*", b"", source.text)
    tabs = re.search(rb"\t *\S", text)  # then spaces belong to the names
    words = _without_heading(
        Words.of(split_lists(text, "\t" if tabs else " ", reading.limits)), reading
    )
    nodes, types = (words.take(words.positions == k) for k in (0, 1))
    if (short := np.bincount(words.rows)[types.rows] == 2).any():
        raise InputError(
            f"{types.where(int(short.argmax()))} has two fields, where SIF has a source, a type of "
            "interaction and a target. Complete it."
        )
    targets = words.take(words.positions > 1)
    (i, j), labels = number_nodes(nodes, targets, reading)
    kinds = types.cells.dictionary_encode()
    kind = np.asarray(kinds.indices)[np.searchsorted(types.rows, targets.rows)]
    links = np.array([i, j, kind])[:, np.lexsort([kind, j, i])]
    once = links[:, np.diff(links, prepend=-1).any(axis=0)]
    names = listed(kinds.dictionary.to_pylist(), 3)
    note_reading(f"SIF, in which each interaction ({names}) counts as 1", words, reading)
    if repeats := len(i) - once.shape[1]:
        reading.note(f"Ignored {counted(repeats, 'repeated interaction')}, as the format asks.")
    return as_listed([once[0], once[1]], labels, reading)


def _without_heading(words: Words, reading: Reading) -> Words:
    """Drop a first line that names the columns, which a table saved as SIF often keeps."""
    types = words.take((words.positions == 1) & (words.rows < 50))
    found = types.cells.to_pylist()
    if len(found) < 2 or types.rows[0] or not _HEADING.fullmatch(found[0]) or found[0] in found[1:]:
        return words
    reading.note("Skipped the first line, which names the columns.")
    return words.take(words.rows > 0)
