"""Tables whose columns have types, such as Parquet's, as rows of cells."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.errors import InputError
from balancing.formats.reading_record import Reading
from balancing.formats.table.structure import CellTable
from balancing.formats.text.rows import Rows, Strings, mask

_COPIES = 4  # of a column's text, made on the way to rows of cells


def as_table(columns: pa.Table, reading: Reading, *, named: bool) -> CellTable:
    """Spell every cell, and remember which were numbers."""
    height, width = columns.shape
    if not (height and width):
        raise InputError("The table has no rows or no columns. Check that it was saved.")
    reading.limits.check_cells(height * width)
    reading.limits.charge("text", _COPIES * sum(map(_text_bytes, columns.columns)))
    cells = pa.concat_arrays([*map(spelled, columns.columns), pa.array([""], pa.large_string())])
    stored = np.repeat([*map(is_numeric, columns.schema.types), False], [height] * width + [1])
    stored &= mask(pc.not_equal(cells, ""))
    order = np.append(np.arange(height * width).reshape(width, height).T, height * width)
    lines = np.arange(height)
    rows = Rows(cells.take(order), lines * width, np.full(height, width), lines + 1, stored[order])
    return CellTable(rows, width, [], "", names=columns.column_names if named else [])


def _text_bytes(column: pa.ChunkedArray) -> int:
    """The size of a column once spelled out. A dictionary's long text may stand in every row."""
    if not pa.types.is_dictionary(column.type):
        return column.nbytes
    sizes = (pc.binary_length(chunk.dictionary).take(chunk.indices) for chunk in column.chunks)
    return sum(pc.sum(size).as_py() or 0 for size in sizes)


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
