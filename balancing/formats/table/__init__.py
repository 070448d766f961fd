"""Tables: edge lists and matrices, from text with any delimiter, a workbook or typed columns.

``dialect`` splits the text and ``frame`` finds the table among titles and footnotes. ``header``,
``ends``, ``weights`` and ``label_columns`` each propose the plausible answers to one question, from
a sample. ``weighing`` chooses among the readings that they make, ``edges`` or ``grid`` builds the
matrix, and ``rivals`` names the readings that came close.
"""

from copy import deepcopy

import numpy as np
import pyarrow as pa

from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.reading_record import Reading
from balancing.formats.table.build import edge_rows, edges, matrix
from balancing.formats.table.build.rivals import name_rivals
from balancing.formats.table.guess.decision import Decision, choose
from balancing.formats.table.parse import cytoscape, delimited, typed_columns
from balancing.formats.table.structure import (
    SAMPLE_ROWS,
    CellTable,
    EdgeColumns,
    HeadedTable,
    MatrixColumns,
    spread,
)
from balancing.formats.text.source import Source

_HEAD_BYTES = 1 << 17


def detect(source: Source) -> bool:
    """Any text is a table, unless another format claims it first."""
    return True


def read(source: Source, reading: Reading) -> Dataset:
    quickly = _read_large_edge_list(source.text, reading)
    return quickly or read_table(delimited.parse(source.text, reading, sparse=True), reading)


def read_table(table: CellTable, reading: Reading) -> Dataset:
    choice = choose(cytoscape.with_ends(table, reading), reading)
    try:
        return _build(choice.plan, choice.roles, reading)
    finally:  # after a failure a rival may be the remedy
        name_rivals(choice, _build, reading)


def read_columns(columns: pa.Table, reading: Reading, *, named: bool = True) -> Dataset:
    """Read a table whose columns have types. Unless ``named``, their names mean nothing."""
    if len(columns) > 2 * SAMPLE_ROWS and not reading.options.where:
        trial = deepcopy(reading)
        sample = columns.take(spread(len(columns), 2 * SAMPLE_ROWS))
        choice = choose(typed_columns.as_table(sample, trial, named=named), trial)
        if isinstance(choice.roles, EdgeColumns) and (
            found := edge_rows.from_typed_columns(columns, choice.roles, trial)
        ):
            return _adopt(found, choice, choice.roles, trial, reading)
    return read_table(typed_columns.as_table(columns, reading, named=named), reading)


def _build(plan: HeadedTable, roles: EdgeColumns | MatrixColumns, reading: Reading) -> Dataset:
    if isinstance(roles, MatrixColumns):
        return matrix.build(plan, roles, reading)
    edges.record(plan, roles, reading)
    return edges.build(edge_rows.from_cells(plan, roles, reading), plan, roles, reading)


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
        table = delimited.parse(b"\n".join(head + _lines_after(text, head)), trial)
        if cytoscape.with_ends(table, trial) is not table:
            return None
        choice = choose(table, trial)
        if not isinstance(choice.roles, EdgeColumns) or choice.plan.body.lines[0] > len(head):
            return None
        found = edge_rows.from_regular_text(text, choice.plan, choice.roles, trial)
    except InputError:  # the general path will meet the same fault, if the whole text has it
        return None
    return found and _adopt(found, choice, choice.roles, trial, reading)


def _lines_after(text: bytes, head: list[bytes]) -> list[bytes]:
    """Lines from all over the rest of the text, in order."""
    first = sum(map(len, head)) + len(head) - 1
    places = np.random.default_rng(0).integers(first, len(text), 2 * SAMPLE_ROWS)
    starts = sorted({text.find(b"\n", at, at + _HEAD_BYTES) + 1 for at in places.tolist()} - {0})
    return [text[a : max(a, text.find(b"\n", a, a + _HEAD_BYTES))] for a in starts]


def _adopt(
    found: edge_rows.EdgeList,
    choice: Decision,
    roles: EdgeColumns,
    trial: Reading,
    reading: Reading,
) -> Dataset:
    vars(reading).update(vars(trial))
    edges.record(choice.plan, roles, reading)
    data = edges.build(found, choice.plan, roles, reading)
    name_rivals(choice, _build, reading)
    return data
