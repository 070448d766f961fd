"""Edge lists that hold several networks, one for each year, product or kind of link."""

import numpy as np
import pyarrow.compute as pc

from balancing.core.arrays import Bools
from balancing.core.wording import counted, listed, quoted
from balancing.errors import InputError
from balancing.formats.options import hint
from balancing.formats.reading_record import Reading, find
from balancing.formats.table.columns import count_distinct
from balancing.formats.table.headings import may_be_weight
from balancing.formats.table.structure import EdgeColumns, HeadedTable
from balancing.formats.text.rows import Rows, mask

_MOST_SEARCHED = 60
_MOST_SLICES = 80


def keep_where(body: Rows, table: HeadedTable, reading: Reading) -> Bools:
    """The rows that the option ``where`` asks for. Values for one column are alternatives."""
    wanted: dict[str, Bools] = {}
    for test in reading.options.where or ():
        name, equals, value = test.partition("=")
        if not equals:
            raise InputError(
                f"The condition {quoted(test)} has no value. Give a column, an equals sign and a "
                f"value {hint(where='year=2020')}."
            )
        name = find(name, table.names, "column")
        cells = body.column(table.names.index(name))
        if not (found := mask(pc.equal(cells, value.strip()))).any():
            raise InputError(
                f"No row has {quoted(value)} in {quoted(name)}. Choose one of: "
                f"{listed(cells.unique().to_pylist())}."
            )
        wanted[name] = wanted.get(name, found) | found
    kept = np.logical_and.reduce(list(wanted.values()))
    if not kept.any():
        raise InputError("No row meets all the conditions. Leave one out.")
    tests = listed(reading.options.where or ())
    reading.note(f"Kept the {counted(kept.sum(), 'row')} of {len(kept):,} where {tests}.")
    return kept


def note_slices(table: HeadedTable, columns: EdgeColumns, summed: bool, reading: Reading) -> None:
    """If rows were added together, say which columns had told them apart."""
    asked = reading.options.where or ()
    slices = _slicing_columns(table, columns) if summed or asked else []
    if slices or asked:
        reading.used["where"] = asked
        tests = [f"{table.names[j]}={v}" for j in slices for v in sorted(table.column(j).values)]
        reading.choices["where"] = list(dict.fromkeys([*asked, *tests]))
    fixed = {test.partition("=")[0].strip().casefold() for test in asked}
    if summed and (free := [j for j in slices if table.names[j].casefold() not in fixed]):
        example = f"{table.names[free[0]]}={max(table.column(free[0]).values)}"
        reading.note(
            f"Rows that differ in {listed([table.names[j] for j in free])} were added together. "
            f"One value can be kept alone {hint(where=example)}."
        )


def _slicing_columns(table: HeadedTable, columns: EdgeColumns) -> list[int]:
    """Those with a few values, which are not amounts and do not follow from the ends."""
    ends = [table.column(columns.source), table.column(columns.target)]
    pairs, found = count_distinct(ends), []
    for j in range(min(table.width, _MOST_SEARCHED)):
        column = table.column(j)
        if j in columns or not 1 < len(column.values) <= min(_MOST_SLICES, len(column.cells) / 2):
            continue
        named = column.is_text or column.is_time or not may_be_weight(table.heading(j))
        if named and count_distinct([*ends, column]) > pairs:
            found.append(j)
    return sorted(found, key=lambda j: not table.column(j).is_time)
