"""Tables: edge lists and matrices, from text with any delimiter, a workbook or typed columns.

``parse`` splits a file into cells and finds the table among titles and footnotes. ``guess`` weighs
clues from a sample, on the scale of ``formats.evidence``, to decide what its rows and columns are.
``build`` makes the dataset and names the readings that came close. The modules beside them describe
tables, columns, headings and levels of labels for all three.
"""

from copy import deepcopy

import numpy as np
import pyarrow as pa

from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.reading_record import Reading
from balancing.formats.table.build import build_dataset, edge_rows, edges, name_rivals
from balancing.formats.table.guess.decision import Decision, decide
from balancing.formats.table.parse import cytoscape, delimited, typed_columns
from balancing.formats.table.structure import (
    SAMPLE_ROWS,
    CellTable,
    EdgeColumns,
    spread,
)
from balancing.formats.text.source import Source

_HEAD_BYTES = 1 << 17


def detect(source: Source) -> bool:
    """Any text is a table, unless another format claims it first."""
    return True


def read(source: Source, reading: Reading) -> Dataset:
    """Read a table from text."""
    quickly = _read_large_edge_list(source.text, reading)
    return quickly or read_table(delimited.parse(source.text, reading, sparse=True), reading)


def read_table(raw: CellTable, reading: Reading) -> Dataset:
    """Read a table that is already split into cells."""
    decision = decide(cytoscape.with_ends(raw, reading), reading)
    try:
        return build_dataset(decision.table, decision.columns, reading)
    finally:  # after a failure a rival may be the remedy
        name_rivals(decision, reading)


def read_columns(columns: pa.Table, reading: Reading, *, named: bool = True) -> Dataset:
    """Read a table whose columns have types. Unless ``named``, their names mean nothing."""
    if len(columns) > 2 * SAMPLE_ROWS and not reading.options.where:
        trial = deepcopy(reading)
        sample = columns.take(spread(len(columns), 2 * SAMPLE_ROWS))
        decision = decide(typed_columns.as_table(sample, trial, named=named), trial)
        if isinstance(decision.columns, EdgeColumns) and (
            found := edge_rows.from_typed_columns(columns, decision.columns, trial)
        ):
            return _finish_edge_list(found, decision, decision.columns, trial, reading)
    return read_table(typed_columns.as_table(columns, reading, named=named), reading)


def _read_large_edge_list(text: bytes, reading: Reading) -> Dataset | None:
    """Weigh the evidence on some of the lines, and read the rest at full speed if it is regular."""
    if len(text) <= _HEAD_BYTES or reading.options.where:
        return None
    trial = deepcopy(reading)
    head = text[: text.rfind(b"\n", 0, _HEAD_BYTES) + 1].split(b"\n")[:-1]
    if len(head) < SAMPLE_ROWS // 2:
        return None
    head = head[: SAMPLE_ROWS // 2 + (reading.options.skip_rows or 0)]
    try:
        raw = delimited.parse(b"\n".join(head + _lines_after(text, head)), trial)
        if cytoscape.with_ends(raw, trial) is not raw:
            return None
        decision = decide(raw, trial)
        table, columns, _ = decision
        if not isinstance(columns, EdgeColumns) or table.body.lines[0] > len(head):
            return None
        found = edge_rows.from_regular_text(text, table, columns, trial)
    except InputError:  # the general path will meet the same fault, if the whole text has it
        return None
    if not found or str(len(found.entries.rows) - 1) in raw.start[0]:  # it may be a size line
        return None
    return _finish_edge_list(found, decision, columns, trial, reading)


def _lines_after(text: bytes, head: list[bytes]) -> list[bytes]:
    """Lines from all over the rest of the text, in order."""
    first = sum(map(len, head)) + len(head) - 1
    places = np.random.default_rng(0).integers(first, len(text), 2 * SAMPLE_ROWS)
    starts = sorted({text.find(b"\n", at, at + _HEAD_BYTES) + 1 for at in places.tolist()} - {0})
    return [text[a : max(a, text.find(b"\n", a, a + _HEAD_BYTES))] for a in starts]


def _finish_edge_list(
    found: edge_rows.EdgeList,
    decision: Decision,
    columns: EdgeColumns,
    trial: Reading,
    reading: Reading,
) -> Dataset:
    """Build from edges that a fast path read, and keep what its ``trial`` put on record."""
    vars(reading).update(vars(trial))
    edges.record(decision.table, columns, reading)
    data = edges.build(found, decision.table, columns, reading)
    name_rivals(decision, reading)
    return data
