"""Build the dataset of a table that is the matrix itself, labelled or bare."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import scipy.sparse as sp

from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.wording import counted, listed, plural, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import distinct, from_array
from balancing.formats.options import NONE, hint
from balancing.formats.reading_record import Reading
from balancing.formats.table.build.nodes import as_printed, unescaped
from balancing.formats.table.headings import is_word
from balancing.formats.table.levels import Levels, joined, naming_levels, share_labels, unmerged
from balancing.formats.table.structure import HeadedTable, MatrixColumns
from balancing.formats.text.numerals import MISSING, Where, is_missing, to_numbers
from balancing.formats.text.rows import Rows, mask, matches
from balancing.formats.text.sparse_rows import SparseRows

_LABEL_COST = 200


def build(table: HeadedTable, columns: MatrixColumns, reading: Reading) -> Dataset:
    """The matrix of the columns of values, with its labels and their levels as attributes."""
    table = _without_repeated_header(table, columns, reading)
    _check_widths(table, reading)
    table = _without_empty_first_row(table, columns, reading)
    reading.limits.charge("labels", _LABEL_COST * len(table.body) * len(columns.labels))
    side = unmerged(
        {
            table.names[j]: unescaped(table.body.column(j).to_pylist(), reading)
            for j in columns.labels
        }
    )
    top = _top_levels(table, columns, side)
    row_names, col_names = _row_naming(table, side, top, reading), naming_levels(top, side)
    _record(table, columns, row_names, reading)
    reading.limits.check_size(
        len(table.body), len(columns.values), len(table.body) * len(columns.values)
    )
    matrix = _matrix(table, columns.values, reading)
    rows = joined([side[name] for name in row_names], top)
    cols = _spelled_like(rows, joined([top[name] for name in col_names], side))
    have = [which for which, labels in (("row", rows), ("column", cols)) if labels]
    reading.note(f"Read as a matrix with {' and '.join(have) or 'no'} labels.")
    _note_columns(table, columns, row_names, reading)
    if len(table.body) == len(columns.values):
        rows, cols = rows or cols, cols or rows
    row_attributes = _attributes(side, row_names)
    return Dataset(
        matrix,
        distinct(rows or [""] * len(table.body), "row", reading),
        distinct(cols or [""] * len(columns.values), "column", reading),
        row_attributes=row_attributes,
        col_attributes=_attributes(top, col_names),
        group_attribute=_outer_level(side, row_names, top),
    )


def _without_repeated_header(
    table: HeadedTable, columns: MatrixColumns, reading: Reading
) -> HeadedTable:
    """Printed tables have their header again at the foot, or at the top of each page."""
    body, repeats = table.body, np.zeros(len(table.body), bool)
    for level in table.levels[: table.depth]:
        repeats[_rows_like(level, body, columns)] = True
    if not repeats.any() or repeats.all():
        return table
    reading.note(f"Skipped {counted(repeats.sum(), 'repeat')} of the header.")
    return replace(table, body=body[~repeats])


def _rows_like(level: list[str], body: Rows, columns: MatrixColumns) -> Ints:
    """The rows that repeat a header row. If that has numbers, they have no label of their own."""
    wanted = {j: [level[j]] for j in columns.values if level[j]}
    worded = len(wanted) > 1 and all(is_word(level[j]) for j in wanted)
    if not worded:
        if not (wanted and columns.labels):
            return np.zeros(0, int)
        wanted = {j: [level[j], ""] for j in columns.labels} | wanted
    found = np.arange(len(body))
    for j, cells in wanted.items():
        same = mask(pc.is_in(body.column(j), pa.array(cells)))
        if not len(found := found[same]):
            break
        body = body[same]
    return found


def _spelled_like(rows: list[str], cols: list[str]) -> list[str]:
    """Columns take the spelling of rows that print the same, as with accents stored apart."""
    if len(rows) != len(cols) or rows == cols:
        return cols
    spellings = {as_printed(row): row for row in rows}
    respelled = [spellings.get(as_printed(col), col) for col in cols]
    return respelled if len(spellings) == len(rows) and set(respelled) == set(rows) else cols


def _check_widths(table: HeadedTable, reading: Reading) -> None:
    """Refuse a row with a cell too many or too few, since that shifts the other cells."""
    body, raw = table.body, table.raw
    usual = int(np.bincount(np.minimum(body.widths, raw.width)).argmax())
    width = raw.width
    if table.header and not table.header[-1] and usual < width:
        width = max(usual, *(j for j, name in enumerate(table.header, 1) if name))
    elif not table.header and usual < width and 2 * (body.widths == usual).sum() > len(body) > 2:
        width = usual
    rival = _as_adjacency_list(table)
    if (long := body.extents() > width).any():
        k = int(long.argmax())
        raise InputError(
            f"{table.where(k)} has {body.widths[k]:,} cells where the table has {width:,}. Remove "
            f"the extra ones, or put quotes around cells that hold the delimiter.{rival}"
        )
    if (short := body.widths < width).any() and raw.delimiter and reading.options.missing is None:
        k = int(short.argmax())
        reading.settle("missing", None)
        raise InputError(
            f"{table.where(k)} is a short row: it has {counted(body.widths[k], 'cell')} where the "
            f"table has {width:,}. Complete it, or fill short rows with 0 "
            f"{hint(missing=0)}.{rival}",
            remedy={"missing": 0},
        )


def _as_adjacency_list(table: HeadedTable) -> str:
    """A remedy for rows of many lengths, if they could each be a node and its neighbours."""
    steps = np.diff(table.sample.widths)
    if table.header or np.count_nonzero(steps) <= 2 or not steps.min() < 0 < steps.max():
        return ""
    if not table.column(0).is_unique or not all(table.column(j).is_whole for j in (0, 1)):
        return ""
    return (
        " If each row is a node and its neighbours, read an adjacency list "
        f"{hint(format='adjacency')}."
    )


def _without_empty_first_row(
    table: HeadedTable, columns: MatrixColumns, reading: Reading
) -> HeadedTable:
    if (
        not columns.labels
        or len(table.body) < 2
        or any(table.column(j).cells[0] for j in columns.labels)
    ):
        return table
    if not all(map(is_missing, table.body.row(0))):
        return table
    reading.note(f"Skipped {table.where(0).lower()}, which has neither a label nor a value.")
    return replace(table, body=table.body[1:])


def _top_levels(table: HeadedTable, columns: MatrixColumns, side: Levels) -> Levels:
    """The header rows, each named after the label column that it repeats, or by its own name."""
    rows = [(level, [level[j] for j in columns.values]) for level in table.levels]
    top: Levels = {}
    for k, (level, cells) in enumerate(rows, 1):
        if any(cells) or len(rows) == 1:
            twins = [name for name in side if share_labels(side[name], cells)]
            own = list(filter(None, level[: columns.lead])) if len(rows) > 1 else []
            top[next(n for n in [*twins, *own[-1:], f"header row {k}"] if n not in top)] = cells
    return unmerged(top)


def _row_naming(table: HeadedTable, side: Levels, top: Levels, reading: Reading) -> list[str]:
    if reading.options.labels is None:
        names = naming_levels(side, top)
        reading.choices["labels"] = [*table.names, NONE]
        if len(names) < 2:
            reading.used["labels"] = names[0] if names else NONE
        return names
    name = reading.choose("labels", [*table.names, NONE], None)
    if name != NONE and name not in side:  # it is among the values too
        side[name] = table.body.column(table.names.index(name)).to_pylist()
    return [] if name == NONE else [name]


def _record(
    table: HeadedTable, columns: MatrixColumns, row_names: list[str], reading: Reading
) -> None:
    roles = dict.fromkeys(columns.values, "value")
    roles |= {j: "label" for j in columns.labels if table.names[j] in row_names}
    reading.excerpt = table.excerpt(roles)
    reading.used["columns"] = tuple(table.names[j] for j in columns.values)
    if reading.options.label_columns is not None:
        reading.settle("label_columns", columns.lead)


def _note_columns(
    table: HeadedTable, columns: MatrixColumns, row_names: list[str], reading: Reading
) -> None:
    if row_names and row_names != table.names[:1]:
        reading.note(f"The row labels are those of {listed(row_names)}.")
    if aside := [table.names[j] for j in columns.labels if table.names[j] not in row_names]:
        reading.note(
            f"Left {counted(len(aside), 'column')} out of the matrix, as "
            f"{plural(len(aside), 'an attribute', 'attributes')} of the rows: {listed(aside)}."
        )


def _attributes(levels: Levels, naming: list[str]) -> dict[str, list[object]]:
    """Every level, except one that is the label by itself."""
    return {
        name: [cell or None for cell in cells] for name, cells in levels.items() if [name] != naming
    }


def _outer_level(side: Levels, row_names: list[str], top: Levels) -> str | None:
    """The first level that the labels are built from, or that both sides have, if it has groups."""
    for name, cells in side.items():
        belongs = name in row_names[:-1] or (name in top and [name] != row_names)
        if belongs and 1 < len(set(cells)) < len(cells):
            return name
    return None


def _matrix(table: HeadedTable, columns: list[int], reading: Reading) -> sp.csr_array:
    def where(k: int) -> str:
        row, j = divmod(k, len(columns))
        name = table.names[columns[j]]
        column = name if name.startswith("column ") else f"column {quoted(name)}"
        return f"{table.where(row)}, {column}"

    body, usual, fill = table.body, table.raw.usual_decimal, reading.options.missing or 0.0
    size = len(body) * len(columns)
    if isinstance(body, SparseRows) and not fill and len(set(columns)) == len(columns):
        array, absent = _sparse_numbers(body, columns, reading, where, usual)
    else:
        reading.limits.check_cells(size)
        values, empty = cell_numbers(body, columns, reading, where, usual)
        values = np.where(empty, fill, values) if fill else values
        array, absent = values.reshape(len(body), len(columns)), int(empty.sum())
    if absent:
        reading.settle("missing", 0.0)
        reading.note(f"Read {counted(absent, 'empty or NA cell')} as {fill:g}.")
    if absent == size and not fill:
        raise InputError(
            f"Every cell under {listed([table.names[j] for j in columns])} is empty, so the matrix "
            "would hold only zeros. Check the file and its delimiter."
        )
    return from_array(array, reading)


def cell_numbers(
    rows: Rows, columns: Sequence[int], reading: Reading, where: Where, usual: str
) -> tuple[Floats, Bools]:
    """The values row after row, and which are absent; those are 0.

    A number that the file stores as one is taken as it is, and says nothing of how text is spelled.
    """
    return _convert(rows, rows.places(columns), reading, where, usual)


def _sparse_numbers(
    rows: SparseRows, columns: Sequence[int], reading: Reading, where: Where, usual: str
) -> tuple[sp.csr_array, int]:
    """The matrix of these columns, and how many of its cells are absent."""
    i, j, places = rows.kept_in(columns)
    # The usual zero goes last, as a spelling such as 0,0 settles the decimal mark.
    values, absent = _convert(
        rows,
        np.append(places, len(rows.kept)),
        reading,
        lambda k: where(int(i[k]) * len(columns) + int(j[k])),
        usual,
    )
    matrix = sp.csr_array(
        (values[:-1], (i.astype(np.int32), j.astype(np.int32))), shape=(len(rows), len(columns))
    )
    matrix.eliminate_zeros()
    given = len(places) if absent[-1] else int(rows.count_in(columns).sum())
    return matrix, len(rows) * len(columns) - given + int(absent[:-1].sum())


def _convert(
    rows: Rows, places: Ints, reading: Reading, where: Where, usual: str
) -> tuple[Floats, Bools]:
    cells = rows.cells.take(places)
    absent = matches(cells, MISSING)
    stored = np.zeros(len(places), bool) if rows.stored is None else rows.stored[places]
    if not (spelled := ~(absent | stored)).all():
        values = np.zeros(len(places))
        values[stored] = pc.cast(cells.filter(stored), pa.float64())
        if len(at := np.flatnonzero(spelled)):
            values[at] = to_numbers(cells.take(at), reading, lambda k: where(int(at[k])), usual)
        return values, absent
    return to_numbers(cells, reading, where, usual), absent
