"""Tables whose columns have types, such as Parquet's, as rows of cells."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.errors import InputError
from balancing.formats.fast.compress import Entries
from balancing.formats.reading_record import Reading
from balancing.formats.table.edge_rows import EdgeList
from balancing.formats.table.frame import Table
from balancing.formats.table.nodes import number_integers, number_names
from balancing.formats.table.proposals import Roles
from balancing.formats.text.rows import Rows, Strings, mask


def as_table(columns: pa.Table, reading: Reading, *, named: bool) -> Table:
    """Spell every cell, and remember which were numbers."""
    height, width = columns.shape
    if not (height and width):
        raise InputError("The table has no rows or no columns. Check that it was saved.")
    reading.limits.check_cells(height * width)
    cells = pa.concat_arrays([*map(spelled, columns.columns), pa.array([""], pa.large_string())])
    stored = np.repeat([*map(is_numeric, columns.schema.types), False], [height] * width + [1])
    stored &= mask(pc.not_equal(cells, ""))
    order = np.append(np.arange(height * width).reshape(width, height).T, height * width)
    lines = np.arange(height)
    rows = Rows(cells.take(order), lines * width, np.full(height, width), lines + 1, stored[order])
    return Table(rows, width, [], "", names=columns.column_names if named else [])


def edge_list(columns: pa.Table, roles: Roles, reading: Reading) -> EdgeList | None:
    """The edges straight from their columns, or None if some cell has to be looked at as text."""
    ends = [columns.column(j) for j in (roles.source, roles.target)]
    weights = None if roles.weight is None else columns.column(roles.weight)
    if roles.direction is not None or any(end.null_count for end in ends):
        return None
    if weights is not None and (weights.null_count or not is_numeric(weights.type)):
        return None
    if all(map(_are_small_integers, ends)):
        (i, j), labels = number_integers([end.to_numpy().astype(np.int32) for end in ends])
    else:
        names = [spelled(end) for end in ends]
        if any(mask(pc.equal(end, "")).any() for end in names):
            return None
        (i, j), labels = number_names(names, [], reading)
    values = None if weights is None else np.array(weights.cast(pa.float64(), safe=False))
    return EdgeList(Entries(i, j, values), labels, None)


def _are_small_integers(column: pa.ChunkedArray) -> bool:
    if not pa.types.is_integer(column.type):
        return False
    return pc.min(column).as_py() >= 0 and pc.max(column).as_py() < 2**31 - 1


def is_numeric(kind: pa.DataType) -> bool:
    return pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)


def spelled(column: pa.ChunkedArray) -> Strings:
    """A column as trimmed text. Nulls are empty, as are lists and whatever else has no spelling."""
    if pa.types.is_floating(column.type):
        column = column.cast(pa.float64())
    try:
        text = column.cast(pa.large_string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        text = pa.chunked_array([pa.nulls(len(column), pa.large_string())])
    return pc.utf8_trim_whitespace(text.fill_null("")).combine_chunks()
