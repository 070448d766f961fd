"""Parquet tables, which are then read like any other table."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from balancing.core.wording import listed
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.reading_record import Reading
from balancing.formats.table import read_columns
from balancing.formats.text.source import Source

_BATCH_COST = 5000


def detect(source: Source) -> bool:
    return source.data.startswith((b"PAR1\x15", b"PAR1\x19", b"PAR1\x26"))


def read(source: Source, reading: Reading) -> Dataset:
    return read_columns(parse(source, reading), reading)


def parse(source: Source, reading: Reading) -> pa.Table:
    """The plain columns, with those that pandas made of its index first."""
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(pa.BufferReader(source.data))
    schema = file.schema_arrow
    plain = [field.name for field in schema if _is_plain(field.type)]
    if others := [name for name in schema.names if name not in plain]:
        reading.note(f"Left out the columns that hold lists or records: {listed(others)}.")
    if not (plain and file.metadata.num_rows):
        raise InputError("The Parquet file has no rows of numbers or text. Check how it was saved.")
    table = _decode(file, plain, reading)
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    names = table.column_names
    table = table.select(sorted(range(len(names)), key=lambda j: names[j] not in index))
    return table.rename_columns(
        ["" if name.startswith("__index_level_") else name for name in table.column_names]
    )


def _is_plain(kind: pa.DataType) -> bool:
    if pa.types.is_dictionary(kind):
        return _is_plain(kind.value_type)
    opaque = pa.types.is_fixed_size_binary(kind) and not pa.types.is_decimal(kind)
    return not (pa.types.is_nested(kind) or opaque or isinstance(kind, pa.BaseExtensionType))


def _decode(file: Any, columns: list[str], reading: Reading) -> pa.Table:
    """In batches, since a long text that is stored once may stand in every row."""
    limits = reading.limits
    groups = [file.metadata.row_group(k) for k in range(file.metadata.num_row_groups)]
    limits.check_cells(sum(group.num_rows for group in groups) * len(columns))
    limits.charge_unpacked(sum(group.total_byte_size for group in groups))
    largest = max(1, *(group.total_byte_size for group in groups))
    batches = []
    for batch in file.iter_batches(max(1, limits.total // (4 * largest)), columns=columns):
        cost = _BATCH_COST * len(columns) + 2 * sum(map(_decoded_size, batch.columns))
        limits.spend("columns", cost)
        batches.append(batch)
    table = pa.Table.from_batches(batches)
    kinds = [getattr(kind, "value_type", kind) for kind in table.schema.types]
    decoded = [column.cast(kind) for column, kind in zip(table.columns, kinds, strict=True)]
    return pa.table(decoded, names=table.column_names).combine_chunks()


def _decoded_size(column: Any) -> int:
    if not pa.types.is_dictionary(column.type) or pa.types.is_primitive(column.type.value_type):
        return column.nbytes
    return pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0
