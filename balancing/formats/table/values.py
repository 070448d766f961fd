"""The numbers in some columns of a table."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import scipy.sparse as sp

from balancing.core.arrays import Bools, Floats, Ints
from balancing.formats.reading_record import Reading
from balancing.formats.text.numerals import MISSING, Where, to_numbers
from balancing.formats.text.rows import Rows, matches
from balancing.formats.text.sparse_rows import SparseRows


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
