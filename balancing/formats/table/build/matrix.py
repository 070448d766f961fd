"""A table that is the matrix itself, labelled or bare."""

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
from balancing.formats.table.build.nodes import unescaped
from balancing.formats.table.levels import Levels, joined, naming, share_labels, unmerged
from balancing.formats.table.structure import HeadedTable, MatrixColumns, excerpt
from balancing.formats.text.numerals import MISSING, Where, is_missing, to_numbers
from balancing.formats.text.rows import Rows, matches
from balancing.formats.text.sparse_rows import SparseRows

_LABEL_COST = 200


def build(plan: HeadedTable, grid: MatrixColumns, reading: Reading) -> Dataset:
    _check_widths(plan, reading)
    plan = _without_empty_first_row(plan, grid, reading)
    reading.limits.charge("labels", _LABEL_COST * len(plan.body) * len(grid.labels))
    side = unmerged(
        {plan.names[j]: unescaped(plan.body.column(j).to_pylist(), reading) for j in grid.labels}
    )
    top = _top_levels(plan, grid, side)
    row_names, col_names = _row_naming(plan, side, top, reading), naming(top, side)
    _record(plan, grid, row_names, reading)
    reading.limits.check_size(len(plan.body), len(grid.values), len(plan.body) * len(grid.values))
    matrix = _matrix(plan, grid.values, reading)
    rows = joined([side[name] for name in row_names], top)
    cols = joined([top[name] for name in col_names], side)
    have = [which for which, labels in (("row", rows), ("column", cols)) if labels]
    reading.note(f"Read as a matrix with {' and '.join(have) or 'no'} labels.")
    _note_columns(plan, grid, row_names, reading)
    if len(plan.body) == len(grid.values):
        rows, cols = rows or cols, cols or rows
    row_attributes = _attributes(side, row_names)
    return Dataset(
        matrix,
        distinct(rows or [""] * len(plan.body), "row", reading),
        distinct(cols or [""] * len(grid.values), "column", reading),
        row_attributes=row_attributes,
        col_attributes=_attributes(top, col_names),
        group_attribute=_outer_level(side, row_names, top),
    )


def _check_widths(plan: HeadedTable, reading: Reading) -> None:
    """A cell too many or too few shifts its neighbours, so neither is passed over."""
    body, table = plan.body, plan.table
    usual = int(np.bincount(np.minimum(body.widths, table.width)).argmax())
    width = table.width
    if plan.header and not plan.header[-1] and usual < width:
        width = max(usual, *(j for j, name in enumerate(plan.header, 1) if name))
    elif not plan.header and usual < width and 2 * (body.widths == usual).sum() > len(body) > 2:
        width = usual
    rival = _as_adjacency_list(plan)
    if (long := body.extents() > width).any():
        k = int(long.argmax())
        raise InputError(
            f"{plan.where(k)} has {body.widths[k]:,} cells where the table has {width:,}. Remove "
            f"the extra ones, or put quotes around cells that hold the delimiter.{rival}"
        )
    if (short := body.widths < width).any() and table.delimiter and reading.options.missing is None:
        k = int(short.argmax())
        reading.settle("missing", None)
        raise InputError(
            f"{plan.where(k)} is a short row: it has {counted(body.widths[k], 'cell')} where the "
            f"table has {width:,}. Complete it, or fill short rows with 0 "
            f"{hint(missing=0)}.{rival}",
            remedy={"missing": 0},
        )


def _as_adjacency_list(plan: HeadedTable) -> str:
    """A remedy for rows of many lengths, if they could each be a node and its neighbours."""
    steps = np.diff(plan.sample.widths)
    if plan.header or np.count_nonzero(steps) < 3 or not steps.min() < 0 < steps.max():
        return ""
    if not plan.column(0).is_unique or not all(plan.column(j).is_whole for j in (0, 1)):
        return ""
    return (
        " If each row is a node and its neighbours, read an adjacency list "
        f"{hint(format='adjacency')}."
    )


def _without_empty_first_row(
    plan: HeadedTable, grid: MatrixColumns, reading: Reading
) -> HeadedTable:
    if not grid.labels or len(plan.body) < 2 or any(plan.column(j).cells[0] for j in grid.labels):
        return plan
    if not all(map(is_missing, plan.body.row(0))):
        return plan
    reading.note(f"Skipped {plan.where(0).lower()}, which has neither a label nor a value.")
    return replace(plan, body=plan.body[1:])


def _top_levels(plan: HeadedTable, grid: MatrixColumns, side: Levels) -> Levels:
    """Each header row goes by the name of the label column that it repeats, or by its own."""
    rows = [(level, [level[j] for j in grid.values]) for level in plan.levels]
    top: Levels = {}
    for k, (level, cells) in enumerate(rows, 1):
        if any(cells) or len(rows) == 1:
            twins = [name for name in side if share_labels(side[name], cells)]
            own = list(filter(None, level[: grid.lead])) if len(rows) > 1 else []
            top[next(n for n in [*twins, *own[-1:], f"header row {k}"] if n not in top)] = cells
    return unmerged(top)


def _row_naming(plan: HeadedTable, side: Levels, top: Levels, reading: Reading) -> list[str]:
    if reading.options.labels is None:
        names = naming(side, top)
        reading.choices["labels"] = [*plan.names, NONE]
        if len(names) < 2:
            reading.used["labels"] = names[0] if names else NONE
        return names
    name = reading.choose("labels", [*plan.names, NONE], None)
    if name != NONE and name not in side:  # it is among the values too
        side[name] = plan.body.column(plan.names.index(name)).to_pylist()
    return [] if name == NONE else [name]


def _record(plan: HeadedTable, grid: MatrixColumns, row_names: list[str], reading: Reading) -> None:
    roles = dict.fromkeys(grid.values, "value")
    roles |= {j: "label" for j in grid.labels if plan.names[j] in row_names}
    reading.excerpt = excerpt(plan, roles)
    reading.used["columns"] = tuple(plan.names[j] for j in grid.values)
    if reading.options.label_columns is not None:
        reading.settle("label_columns", grid.lead)


def _note_columns(
    plan: HeadedTable, grid: MatrixColumns, row_names: list[str], reading: Reading
) -> None:
    if row_names and row_names != plan.names[:1]:
        reading.note(f"The row labels are those of {listed(row_names)}.")
    if aside := [plan.names[j] for j in grid.labels if plan.names[j] not in row_names]:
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


def _matrix(plan: HeadedTable, columns: list[int], reading: Reading) -> sp.csr_array:
    def where(k: int) -> str:
        row, j = divmod(k, len(columns))
        name = plan.names[columns[j]]
        return (
            f"{plan.where(row)}, {name if name.startswith('column ') else 'column ' + quoted(name)}"
        )

    body, usual, fill = plan.body, plan.table.usual_decimal, reading.options.missing or 0.0
    size = len(body) * len(columns)
    if isinstance(body, SparseRows) and not fill and len(set(columns)) == len(columns):
        array, absent = sparse_numbers(body, columns, reading, where, usual)
    else:
        reading.limits.check_cells(size)
        values, empty = numbers(body, columns, reading, where, usual)
        values = np.where(empty, fill, values) if fill else values
        array, absent = values.reshape(len(body), len(columns)), int(empty.sum())
    if absent:
        reading.settle("missing", 0.0)
        reading.note(f"Read {counted(absent, 'empty or NA cell')} as {fill:g}.")
    if absent == size and not fill:
        raise InputError(
            f"Every cell under {listed([plan.names[j] for j in columns])} is empty, so the matrix "
            "would hold only zeros. Check the file and its delimiter."
        )
    return from_array(array, reading)


def numbers(
    rows: Rows, columns: Sequence[int], reading: Reading, where: Where, usual: str
) -> tuple[Floats, Bools]:
    """The values row after row, and which are absent; those are 0.

    A number that the file stores as one is taken as it is, and says nothing of how text is spelled.
    """
    return _convert(rows, rows.places(columns), reading, where, usual)


def sparse_numbers(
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
