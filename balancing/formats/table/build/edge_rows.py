"""The edges in the rows of a table: by the general path, or by the fast one if they are regular."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.core.arrays import Bools, Floats
from balancing.core.wording import counted, quoted
from balancing.errors import InputError
from balancing.formats.fast.compress import Entries
from balancing.formats.fast.scan import scan
from balancing.formats.options import DECIMALS, hint
from balancing.formats.reading_record import Reading
from balancing.formats.table.build.matrix import cell_numbers
from balancing.formats.table.build.nodes import Numbered, number_integers, number_names, order_names
from balancing.formats.table.build.slices import keep_where
from balancing.formats.table.headings import is_word
from balancing.formats.table.levels import MERGED_SHARE
from balancing.formats.table.parse.typed_columns import is_numeric, spelled
from balancing.formats.table.structure import EdgeColumns, HeadedTable
from balancing.formats.text.rows import Rows, Strings, mask, matches

_WIDEST_BARE_EDGE = 4  # two ends, a weight and a time

_COPIES = 3  # of an edge's ends, made on the way to their numbers


class EdgeList(NamedTuple):
    """``entries`` index ``labels``. ``both_ways`` is None unless each edge says its direction."""

    entries: Entries
    labels: list[str]
    both_ways: Bools | None


def from_cells(table: HeadedTable, columns: EdgeColumns, reading: Reading) -> EdgeList:
    """The general path, which mends or names whatever is unusual in a row."""
    _check_widths(table)
    body = _without_repeated_header(table, columns, reading)
    ends = _ends(body, columns, table, reading)
    if reading.options.where:
        kept = keep_where(body, table, reading)
        body, ends = body[kept], [end.filter(kept) for end in ends]
    named = [mask(pc.not_equal(end, "")) for end in ends]
    whole, half = named[0] & named[1], named[0] != named[1]
    if half.any():
        reading.note(
            f"Only one node is named in {counted(half.sum(), 'row')}, which gave no edge; the "
            f"first is {table.raw.place(body.lines[half.argmax()]).lower()}."
        )
    if not whole.any():
        raise InputError("No row names both ends of an edge. Check the columns and the delimiter.")
    lone = [end.filter(half & has) for end, has in zip(ends, named, strict=True)]
    (i, j), labels = number_names([end.filter(whole) for end in ends], lone, reading)
    body = body[whole]
    weights = both_ways = None
    if columns.weight is not None:
        weights = _weights(body, columns.weight, table, reading)
    if columns.direction is not None:
        both_ways = matches(body.column(columns.direction), "[um].*")
    return EdgeList(Entries(i, j, weights), labels, both_ways)


def from_regular_text(
    text: bytes, table: HeadedTable, columns: EdgeColumns, reading: Reading
) -> EdgeList | None:
    """Read all of ``text``, of which ``table`` has seen the start. None if a line is unusual."""
    _check_widths(table)
    start = 0
    for _ in range(table.body.lines[0] - 1):
        start = text.index(b"\n", start) + 1
    if columns.weight is not None:  # lets the first rows settle the decimal mark
        _weights(table.body, columns.weight, table, reading)
    mark = DECIMALS[reading.used.get("decimal", "point")]
    cells = (*table.column(columns.source).cells, *table.column(columns.target).cells)
    for end in "in" if all(re.fullmatch(r"\d{1,8}", cell) for cell in cells) else "n":
        kind = {
            columns.direction: "c",
            columns.weight: "d",
            columns.source: end,
            columns.target: end,
        }
        kinds = "".join(kind.get(j, "-") for j in range(table.raw.width))
        if not (found := scan(text, start, table.raw.delimiter, kinds, mark=mark)):
            continue
        ends = [found.columns[columns.source], found.columns[columns.target]]
        if end == "n" and _need_the_general_path(found.names, table.names[columns.source]):
            return None
        (i, j), labels = (
            order_names(ends, found.names, reading) if end == "n" else number_integers(ends)
        )
        weights = None if columns.weight is None else found.columns[columns.weight]
        letters = None if columns.direction is None else found.columns[columns.direction]
        both_ways = None if letters is None else np.isin(letters, list(b"uUmM"))
        return EdgeList(Entries(i, j, weights), labels, both_ways)
    return None


def _need_the_general_path(names: list[str], heading: str) -> bool:
    """Whether the header may be repeated, or there are blanks that only Unicode knows."""
    joined = "".join(names)
    return heading in names or (not joined.isascii() and bool(re.search(r"[^\S ]", joined)))


def _check_widths(table: HeadedTable) -> None:
    """Refuse rows that are too short for an edge, or so long that their cells are displaced."""
    body, raw = table.body, table.raw
    extents = body.extents()
    usual = max(2, int(np.bincount(extents).argmax()))
    if not raw.delimiter:
        longest = raw.width
    elif table.header:
        longest = usual = table.named_width
    else:  # a weight and a time may follow on some lines only, but words may not
        extras = [table.column(j) for j in range(usual, min(_WIDEST_BARE_EDGE, table.width))]
        longest = usual if any(extra.is_text for extra in extras) else usual + len(extras)
    if (odd := ((body.widths < 2) & bool(raw.delimiter)) | (extents > longest)).any():
        k = int(odd.argmax())
        advice = (
            "Put quotes around cells that hold the delimiter"
            if extents[k] > 1
            else "Complete or remove it"
        )
        lists = ""
        if not table.header and raw.delimiter and len(np.unique(extents)) > 2:
            lists = f" If each row lists a node's neighbours, say so {hint(format='adjacency')}."
        raise InputError(
            f"{table.where(k)} has {counted(extents[k], 'cell')} where an edge has {usual}: "
            f"{quoted((raw.delimiter or ' ').join(body.row(k)))}. {advice}.{lists}"
        )


def _without_repeated_header(table: HeadedTable, columns: EdgeColumns, reading: Reading) -> Rows:
    """The body without copies of the header, which files keep when they are joined."""
    if not table.depth or not all(
        is_word(table.header[j]) for j in (columns.source, columns.target)
    ):
        return table.body
    source, target = (mask(pc.equal(table.body.column(j), table.header[j])) for j in columns[:2])
    if (repeats := source & target).any():
        reading.note(f"Skipped {counted(repeats.sum(), 'repeat')} of the header.")
    return table.body[~repeats]


def _ends(body: Rows, columns: EdgeColumns, table: HeadedTable, reading: Reading) -> list[Strings]:
    """The two ends. The one on the left may be written only once for each run of rows."""
    ends = {j: body.column(j) for j in (columns.source, columns.target)}
    outer, inner = sorted(ends)
    empty = mask(pc.equal(ends[outer], ""))
    if empty[0] or empty.mean() < MERGED_SHARE or mask(pc.equal(ends[inner], ""))[empty].any():
        return list(ends.values())
    reading.note(
        f"Gave {counted(empty.sum(), 'empty cell')} of {quoted(table.names[outer])} the name above "
        "it, as in a merged cell."
    )
    above = np.maximum.accumulate(np.where(empty, 0, np.arange(len(empty))))
    size = np.asarray(pc.binary_length(ends[outer]))[above].sum()
    reading.limits.charge("names in merged cells", _COPIES * size)
    ends[outer] = ends[outer].take(above)
    return list(ends.values())


def _weights(body: Rows, column: int, table: HeadedTable, reading: Reading) -> Floats:
    def where(k: int) -> str:
        return table.raw.place(body.lines[k])

    values, absent = cell_numbers(body, [column], reading, where, table.raw.usual_decimal)
    if not absent.any():
        return values
    cells = body.column(column)
    # An edge listed with no weight is an edge. One whose weight is "NA" may be anything.
    unknown = absent & ~matches(cells, "")
    fill = reading.settle("missing", None if unknown.any() else 1.0)
    edges = counted(absent.sum(), "edge")
    if fill is None:
        k = int(unknown.argmax())
        raise InputError(
            f"{where(k)}: the weight {quoted(cells[k].as_py())} is not a number. Give a value to "
            f"the {edges} with no weight; 0 leaves them out {hint(missing=0)}.",
            remedy={"missing": 0},
        )
    reading.note(
        f"Gave the weight {fill:g} to {edges} with none; another value can be set "
        f"{hint(missing=int(not fill))}."
    )
    return np.where(absent, fill, values)


def from_typed_columns(typed: pa.Table, columns: EdgeColumns, reading: Reading) -> EdgeList | None:
    """The edges straight from their columns, or None if some cell has to be looked at as text."""
    ends = [typed.column(columns.source), typed.column(columns.target)]
    weights = None if columns.weight is None else typed.column(columns.weight)
    if columns.direction is not None or any(end.null_count for end in ends):
        return None
    if weights is not None and (weights.null_count or not is_numeric(weights.type)):
        return None
    if (numbered := _number_typed_ends(ends, reading)) is None:
        return None
    (i, j), labels = numbered
    values = None if weights is None else np.array(weights.cast(pa.float64(), safe=False))
    return EdgeList(Entries(i, j, values), labels, None)


def _number_typed_ends(ends: list[pa.ChunkedArray], reading: Reading) -> Numbered | None:
    if all(map(_are_small_integers, ends)):
        return number_integers([end.to_numpy().astype(np.int32) for end in ends])
    names = []
    for end in ends:  # only the different values are spelled
        encoded = end.dictionary_encode().combine_chunks()
        distinct = spelled(pa.chunked_array([encoded.dictionary]))
        if mask(pc.equal(distinct, ""))[np.asarray(encoded.indices)].any():
            return None
        names.append(pa.DictionaryArray.from_arrays(encoded.indices, distinct))
    return number_names(names, [], reading)


def _are_small_integers(column: pa.ChunkedArray) -> bool:
    if not pa.types.is_integer(column.type):
        return False
    return pc.min(column).as_py() >= 0 and pc.max(column).as_py() < np.iinfo(np.int32).max
