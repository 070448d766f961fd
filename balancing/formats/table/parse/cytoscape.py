"""Add columns of ends to Cytoscape's edge table, which has only names such as "A (binds) B"."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.formats.reading_record import Reading
from balancing.formats.table.headings import end_columns
from balancing.formats.table.structure import CellTable
from balancing.formats.text.rows import Rows

_EDGE_NAME = r"^(?P<source>.+?) \([^()]*\) (?P<target>.+)$"


def with_ends(table: CellTable, reading: Reading) -> CellTable:
    """The table with the columns source and target before its own, if it is of this kind."""
    header, rows = table.start[0], table.rows
    column = next((name for name in ("name", "shared name") if name in header), None)
    if column is None or len(rows) < 2 or end_columns(header) or reading.options.layout == "matrix":
        return table
    parts = pc.extract_regex(rows[1:].column(header.index(column)), _EDGE_NAME)
    if parts.null_count or (rows.extents() > table.width).any():
        return table
    reading.note(f"Took the source and the target of each edge from its {column!r}.")
    ends = [[pa.array([end], rows.cells.type), parts.field(end)] for end in ("source", "target")]
    cells = pa.concat_arrays([rows.cells, *ends[0], *ends[1]])
    added = len(rows.cells) + np.arange(2 * len(rows)).reshape(2, -1).T
    own = rows.places(range(table.width)).reshape(len(rows), -1)
    order, width = np.append(np.hstack([added, own]), len(rows.cells) - 1), table.width + 2
    stored = rows.stored
    if stored is not None:
        stored = np.append(stored, np.zeros(added.size, bool))[order]
    starts, widths = np.arange(len(rows)) * width, np.full(len(rows), width)
    return replace(
        table, rows=Rows(cells.take(order), starts, widths, rows.lines, stored), width=width
    )
