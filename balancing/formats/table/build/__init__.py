"""Make the dataset from all of a table, once the roles of its columns are decided."""

from dataclasses import replace
from typing import Any

import numpy as np

from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.reading_record import Reading, sketch
from balancing.formats.table.build import edge_rows, edges, matrix
from balancing.formats.table.guess.decision import Decision, Rival
from balancing.formats.table.structure import EdgeColumns, HeadedTable, MatrixColumns

_MOST_NAMED = 3
_MOST_TRIED = 8


def build_dataset(
    table: HeadedTable, columns: EdgeColumns | MatrixColumns, reading: Reading
) -> Dataset:
    """The dataset of a table whose columns have these roles."""
    if isinstance(columns, MatrixColumns):
        return matrix.build(table, columns, reading)
    edges.record(table, columns, reading)
    return edges.build(edge_rows.from_cells(table, columns, reading), table, columns, reading)


def name_rivals(decision: Decision, reading: Reading) -> None:
    """Try each rival on a sample, and name those that give another sensible matrix."""
    if not decision.rivals:
        return
    seen = [data for data in [_from_sample(decision, reading, {})] if data]
    signed = any(map(_is_signed, seen))
    for rival in decision.rivals[:_MOST_TRIED]:
        data = _from_sample(rival, reading, rival.options)
        if data is None or any(_are_alike(data, other) for other in seen):
            continue
        if signed or not _is_signed(data):
            seen.append(data)
            _name(rival, data, decision, reading)
        if len(seen) > _MOST_NAMED:
            break


def _from_sample(
    way: Decision | Rival, reading: Reading, options: dict[str, Any]
) -> Dataset | None:
    trial = Reading(replace(reading.options, **options))
    try:
        return build_dataset(way.table.only_sample(), way.columns, trial)
    except InputError:
        return None


def _name(rival: Rival, data: Dataset, decision: Decision, reading: Reading) -> None:
    table, columns, _ = decision
    square = isinstance(columns, MatrixColumns) and len(columns.values) == len(table.body)
    if square and "layout" in rival.options:  # not worth a question
        reading.suggest(rival.reason, **rival.options)
    else:
        reading.doubt(rival.reason, sketch(data, whole=rival.table.is_all_sampled), **rival.options)


def _is_signed(data: Dataset) -> bool:
    return not (data.matrix.data >= 0).all()


def _are_alike(first: Dataset, second: Dataset) -> bool:
    """Whether the entries are the same in some order, as they are by codes and by names."""
    a, b = first.matrix, second.matrix
    return a.shape == b.shape and np.array_equal(np.sort(a.data), np.sort(b.data))
