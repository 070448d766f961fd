"""Parquet tables, which are then read like any other table."""

import ast
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from balancing.core.wording import listed
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.limits import Budget
from balancing.formats.options import NONE
from balancing.formats.parser_errors import decoding
from balancing.formats.reading_record import Reading
from balancing.formats.table import read_columns, read_table
from balancing.formats.table.parse import typed_columns
from balancing.formats.text.source import Source

_BATCH_COST, _VALUE_COST = 5000, 8
_BATCH_ROWS = 1 << 20


def detect(source: Source) -> bool:
    return source.data.startswith((b"PAR1\x15", b"PAR1\x19", b"PAR1\x26"))


class Frame(NamedTuple):
    """The plain columns, with a pandas index first, as ``DataFrame.to_csv`` writes them.

    ``headers`` are the rows of a MultiIndex of columns. A RangeIndex that can only be the row
    labels is kept apart in ``row_numbers``, so that it is not taken for data.
    """

    columns: pa.Table
    headers: list[list[str]]
    row_numbers: range


def read(source: Source, reading: Reading) -> Dataset:
    frame = parse(source, reading)
    if frame.headers:
        table = typed_columns.as_table(frame.columns, reading, named=False)
        data = read_table(replace(table, rows=table.rows.below(frame.headers), names=None), reading)
    else:
        data = read_columns(frame.columns, reading)
    if reading.used.get("labels") == NONE and len(data.row_labels) == len(frame.row_numbers):
        return replace(data, row_labels=list(map(str, frame.row_numbers)))
    return data


@decoding()
def parse(source: Source, reading: Reading) -> Frame:
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(pa.BufferReader(source.data))
    schema = file.schema_arrow
    plain = [field.name for field in schema if _is_plain(field.type)]
    if others := [name for name in schema.names if name not in plain]:
        reading.note(f"Left out the columns that hold lists or records: {listed(others)}.")
    if not (plain and file.metadata.num_rows):
        raise InputError("The Parquet file has no rows of numbers or text. Check how it was saved.")
    table = _decode(source, file, plain, reading.limits)
    pandas = schema.pandas_metadata or {}
    index, names = pandas.get("index_columns", []), table.column_names
    depth = sum(name in index for name in names)
    table = table.select(sorted(range(len(names)), key=lambda j: names[j] not in index))
    table = table.rename_columns(
        ["" if name.startswith("__index_level_") else name for name in table.column_names]
    )
    levels, numbers = pandas.get("column_indexes", []), range(0)
    if index and isinstance(span := index[0], dict):  # a RangeIndex is stored as its bounds
        numbers = range(span["start"], span["stop"], span["step"])
        name = "" if span["name"] is None else str(span["name"])
        # Beside a few columns it may hold sources, or show that the table is no edge list.
        needed = len(names) <= 3 and (name or numbers != range(len(table)))
        if len(numbers) == len(table) and (needed or len(levels) > 1):
            column = pa.array(np.arange(numbers.start, numbers.stop, numbers.step))
            table, depth, numbers = table.add_column(0, name, column), 1, range(0)
    return Frame(table, _header_rows(table.column_names, depth, levels), numbers)


def _header_rows(names: list[str], depth: int, levels: list[dict[str, Any]]) -> list[list[str]]:
    """A row for each level of a MultiIndex, whose labels Parquet spells as tuples.

    The first ``depth`` names are those of the index, which get a row of their own.
    """
    if len(levels) < 2:
        return []
    labels = [_tuple(name) for name in names[depth:]]
    if {len(label) for label in labels} != {len(levels)}:
        return []
    rows = [
        [str(level["name"] or ""), *[""] * depth][:depth] + [label[k] for label in labels]
        for k, level in enumerate(levels)
    ]
    return [*rows, names[:depth] + [""] * len(labels)] if any(names[:depth]) else rows


def _tuple(name: str) -> list[str]:
    with suppress(ValueError, SyntaxError):
        if isinstance(label := ast.literal_eval(name[:10_000]), tuple):
            return [str(part) for part in label]
    return []


def _is_plain(kind: pa.DataType) -> bool:
    if pa.types.is_dictionary(kind):
        return _is_plain(kind.value_type)
    opaque = pa.types.is_fixed_size_binary(kind) and not pa.types.is_decimal(kind)
    return not (pa.types.is_nested(kind) or opaque or isinstance(kind, pa.BaseExtensionType))


def _is_text(kind: pa.DataType) -> bool:
    if pa.types.is_dictionary(kind):
        return _is_text(kind.value_type)
    return "string" in str(kind) or "binary" in str(kind)


def _decode(source: Source, file: Any, columns: list[str], limits: Budget) -> pa.Table:
    """Read these columns within the budget.

    A long text that is stored once may stand in every row, so texts are read as dictionaries. Those
    stored as changes to the text above cannot be, and come in small batches.
    """
    from pyarrow.parquet import ParquetFile

    groups = [file.metadata.row_group(k) for k in range(file.metadata.num_row_groups)]
    rows = sum(group.num_rows for group in groups)
    limits.charge_unpacked(sum(group.total_byte_size for group in groups), len(source.data))
    limits.charge("values", _VALUE_COST * rows * len(columns))
    chunks = [group.column(k) for group in groups for k in range(group.num_columns)]
    texts = {field.name for field in file.schema_arrow if _is_text(field.type)}
    deltas = {c.path_in_schema for c in chunks if any("BYTE_ARRAY" in e for e in c.encodings)}
    largest = max(1, *(group.total_byte_size for group in groups))
    size = max(1, limits.total // (4 * largest)) if deltas & set(columns) else _BATCH_ROWS
    as_dictionaries = [name for name in columns if name in texts - deltas]
    file = ParquetFile(pa.BufferReader(source.data), read_dictionary=as_dictionaries)
    batches = []
    for batch in file.iter_batches(size, columns=columns):
        limits.spend("columns", _BATCH_COST * len(columns) + 2 * batch.nbytes)
        batches.append(batch)
    table = pa.Table.from_batches(batches)
    decoded = [
        column if name in texts else column.cast(getattr(column.type, "value_type", column.type))
        for name, column in zip(table.column_names, table.columns, strict=True)
    ]
    return pa.table(decoded, names=table.column_names).unify_dictionaries().combine_chunks()
