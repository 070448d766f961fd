"""A second file that gives each row or column a total or a group, matched by label."""

import math
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from balancing.core.arrays import Floats
from balancing.core.wording import counted, listed, quoted
from balancing.errors import InputError
from balancing.formats.label_matching import MatchedColumns, UnmatchedRow, match
from balancing.formats.matrix_options import group_name
from balancing.formats.parser_errors import as_input_errors
from balancing.formats.reading_record import Reading, find
from balancing.formats.table.columns import is_text
from balancing.formats.table.headings import words
from balancing.formats.text.numerals import is_number, to_numbers
from balancing.formats.text.source import Readable

_AXIS_WORDS = {
    "row": {"row", "rows", "origin", "origins", "out", "supply", "production", "productions"},
    "col": {"col", "cols", "column", "columns", "destination", "in", "demand", "attractions"},
}
_TOTAL_WORDS = {"total", "totals", "sum", "sums", "target", "margin", "value"}
_GRAND_TOTAL_WORDS = {"total", "totals", "sum", "all"}


def read_totals(
    origin: Readable, labels: Sequence[str], axis: str, column: str | None, reading: Reading
) -> Floats:
    """``load_totals`` for a front end, which keeps ``reading`` to show what was understood."""
    if axis not in _AXIS_WORDS:
        raise InputError(f"axis cannot be {axis!r}. Use 'row' or 'col'.")
    with as_input_errors():
        found = match(origin, labels, reading)
        numeric = [
            name for name, cells in found.columns.items() if not is_text([c or "" for c in cells])
        ]
        other = _AXIS_WORDS["col" if axis == "row" else "row"]
        guess = max(
            numeric or found.columns,
            key=lambda name: [
                bool(_AXIS_WORDS[axis] & set(words(name))),
                not other & set(words(name)),
                bool(_TOTAL_WORDS & set(words(name))),
            ],
        )
        cells = _choose_column(found, column, guess, reading)
        if absent := [label for label, cell in zip(labels, cells, strict=True) if not cell]:
            lines = counted(len(absent), "row" if axis == "row" else "column")
            raise InputError(
                f"The file gives no total for {lines}: {listed(absent)}. Add a line for each."
            )
        totals = to_numbers(
            pa.array(cells, pa.string()), reading, found.places.__getitem__, found.usual_decimal
        )
        _check_unmatched(found, totals, axis, reading)
    if (bad := ~((totals >= 0) & (totals < np.inf))).any():
        k = int(bad.argmax())
        raise InputError(
            f"{found.places[k]}: the total of {quoted(labels[k])} is {totals[k]:g}. "
            "Totals must be finite and nonnegative."
        )
    return np.array(totals)


def _check_unmatched(found: MatchedColumns, totals: Floats, axis: str, reading: Reading) -> None:
    """Refuse a positive total that belongs to no row or column, as it would vanish unseen."""
    name = reading.used["column"]
    unmatched = [row for row in found.unmatched if _is_amount(row.cells[name])]
    cells = pa.array([row.cells[name] for row in unmatched], pa.string())
    values = to_numbers(cells, reading, lambda k: unmatched[k].place, found.usual_decimal)
    positive = [(row, value) for row, value in zip(unmatched, values, strict=True) if value > 0]
    whole = totals.sum() + sum(value for _, value in positive)
    lost = []
    sums: list[UnmatchedRow] = []
    for row, value in positive:
        if not sums and _is_grand_total(row, value, whole - value, totals):
            reading.note(f"Left out {quoted(row.label)}, which is the sum of the other totals.")
            sums.append(row)
        else:
            lost.append((row, value))
    if lost:
        (first, value), others = lost[0], [row.label for row, _ in lost[1:]]
        raise InputError(
            f"{first.place} gives {quoted(first.label)} a total of {value:,.10g}, but the matrix "
            f"has no such {'row' if axis == 'row' else 'column'}"
            + (f"; nor has it {listed(others, 3)}" if others else "")
            + ". Correct the label, add it to the matrix, or remove it from the totals."
        )
    _note_ignored([row for row in found.unmatched if row not in sums], reading)


def _is_amount(cell: str) -> bool:
    return is_number(cell) or cell.isdecimal()


def _is_grand_total(row: UnmatchedRow, value: float, rest: float, totals: Floats) -> bool:
    """Whether ``value`` is the sum of the others. Under a name such as Total it may be 1% off."""
    if _GRAND_TOTAL_WORDS & set(words(row.label)):
        return math.isclose(value, rest, rel_tol=0.01)
    several = int(np.count_nonzero(totals)) > 1
    return row.outermost and several and math.isclose(value, rest, rel_tol=1e-6)


def _note_ignored(unmatched: Sequence[UnmatchedRow], reading: Reading) -> None:
    if labels := [row.label for row in unmatched]:
        reading.note(
            f"Ignored {counted(len(labels), 'label')} that the matrix lacks: {listed(labels, 3)}."
        )


def read_groups(
    origin: Readable, labels: Sequence[str], column: str | None, reading: Reading
) -> list[str | None]:
    """``load_groups`` for a front end, which keeps ``reading`` to show what was understood."""
    with as_input_errors():
        found = match(origin, labels, reading)
    _note_ignored(found.unmatched, reading)
    sizes = {name: len(set(cells) - {None, ""}) for name, cells in found.columns.items()}
    repeating = [name for name, size in sizes.items() if 1 < size < len(labels)]
    guess = group_name(found.columns) or min(repeating or sizes, key=sizes.__getitem__)
    groups = [cell or None for cell in _choose_column(found, column, guess, reading)]
    if absent := [label for label, group in zip(labels, groups, strict=True) if group is None]:
        if len(absent) == len(labels):
            raise InputError("The file gives no node a group. Check its column of groups.")
        reading.note(
            f"The file gives no group for {counted(len(absent), 'node')}: {listed(absent, 3)}."
        )
    return groups


def _choose_column(
    found: MatchedColumns, wanted: str | None, guess: str, reading: Reading
) -> list[str | None]:
    names = reading.choices["column"] = list(found.columns)
    name = reading.used["column"] = guess if wanted is None else find(wanted, names, "column")
    if wanted is None and len(names) > 1:
        reading.note(f"Read {quoted(name)}, out of {listed(names)}.")
    return found.columns[name]
