"""Harwell-Boeing and Rutherford-Boeing, assembled. SciPy reads only the real unsymmetric kind."""

import re
from itertools import islice

import numpy as np
import pyarrow as pa

from balancing.core.arrays import Floats, Ints
from balancing.core.wording import quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import assemble_stored, numbered
from balancing.formats.fast.compress import Entries
from balancing.formats.readers.harwell_boeing import fortran_formats as fortran
from balancing.formats.reading_record import Reading
from balancing.formats.text.numerals import Where, to_integers, to_numbers
from balancing.formats.text.rows import Strings
from balancing.formats.text.source import Source

_HEADER = re.compile(
    r"^(?P<cards>[ \t]*\d+(?:[ \t]+\d+){1,4})[ \t]*\n"
    r"[ \t]*(?P<type>[rcpiq][surhz][ae])[ \t]+(?P<size>\d+(?:[ \t]+\d+){2,3})[ \t]*\n"
    r"[ \t]*(?P<formats>\(.*)\n",
    re.I | re.M,
)
_FIELD_COST = 120
_SYMMETRIES = {"s": "symmetric", "h": "hermitian", "z": "skew-symmetric"}


Layout = list[fortran.Field]


def detect(source: Source) -> bool:
    return bool(_HEADER.search(source.head, 0, 1000))


def read(source: Source, reading: Reading) -> Dataset:
    text = source.text.decode()
    header = _HEADER.search(text, 0, 1000)
    if header is None:
        raise InputError("Lines 2 to 4 are not a Harwell-Boeing header. Check the format.")
    field, symmetry, storage = list(header["type"].lower())
    if storage == "e":
        raise InputError(
            f"The matrix is elemental (type {header['type']}): a list of finite elements that "
            "have not been summed. Only assembled ones can be read; get its Matrix Market version."
        )
    rows, cols, count = map(int, header["size"].split()[:3])
    reading.limits.check_size(rows, cols, count)
    reading.limits.charge("numbers", _FIELD_COST * min(2 * count + cols, len(text)))
    layouts = _layouts(header["formats"], 2 if field in "pq" else 3)
    lines = enumerate(text[header.end() :].split("\n"), text.count("\n", 0, header.end()) + 1)
    body = ((number, line) for number, line in lines if line.strip())
    cards = _card_counts(header["cards"])
    if cards[4]:
        next(body, None)  # describes the right-hand sides, which follow the matrix
    sections = [list(islice(body, min(number, len(text)))) for number in cards[1:4]]
    starts = to_integers(
        *_fields(sections[0], layouts[0], cols + 1, "column pointers"), "a pointer"
    )
    cells, where = _fields(sections[1], layouts[1], count, "row indices")
    i = _checked_rows(to_integers(cells, where, "a row number"), rows, where)
    j = _columns(starts, count)
    values = None
    if field not in "pq":
        values = _values(sections[2], layouts[2], count * (2 if field == "c" else 1), reading)
        values = np.array(values).view(complex) if field == "c" else values
    stored = _SYMMETRIES.get(symmetry, "general")
    return numbered(assemble_stored(Entries(i, j, values), (rows, cols), stored, reading))


def _card_counts(line: str) -> list[int]:
    """The numbers of lines: in all, and of pointers, indices, values and right-hand sides."""
    counts = fortran.cells(line, fortran.fields("(5I14)"))
    if len(line) % 14 or [count for count in counts if count != "0"] != re.findall(
        r"[1-9]\d*", line
    ):
        counts = line.split()
    return [int(count) for count in counts] + [0] * (5 - len(counts))


def _layouts(line: str, needed: int) -> list[Layout]:
    groups = re.findall(r"\((?:[^()]|\([^()]*\))*\)", line.replace(" ", ""))
    layouts = [fortran.fields(group) for group in groups[:needed]]
    if len(layouts) < needed or not all(layouts):
        raise InputError(
            f"Line 4 should give {needed} Fortran formats, such as (16I5), but is "
            f"{quoted(line.strip())}. Correct it."
        )
    return layouts


def _fields(
    lines: list[tuple[int, str]], layout: Layout, count: int, what: str
) -> tuple[Strings, Where]:
    """The first ``count`` numbers of a section, and a function that names the line of each.

    Some writers ignore their own format, so lines are split at blanks if that gives the right
    count.
    """
    fields = [line.split() for _, line in lines]
    if sum(map(len, fields)) != count or any(len(row) > len(layout) for row in fields):
        fields = [fortran.cells(line, layout) for _, line in lines]
    ends = np.cumsum([len(row) for row in fields])
    cells = [cell for row in fields for cell in row]
    if len(cells) < count:
        raise InputError(
            f"The header promises {count:,} {what} but the file holds {len(cells):,}. "
            "It may be cut short: fetch it again."
        )
    return (
        pa.array(cells[:count], pa.string()),
        lambda k: f"Line {lines[np.searchsorted(ends, k, 'right')][0]:,}",
    )


def _checked_rows(i: Ints, rows: int, where: Where) -> Ints:
    if (outside := (i < 1) | (i > rows)).any():
        k = int(outside.argmax())
        raise InputError(f"{where(k)}: row {i[k]} lies outside the {rows:,} rows. Correct it.")
    return i - 1


def _columns(starts: Ints, count: int) -> Ints:
    if starts[0] != 1 or starts[-1] != count + 1 or (np.diff(starts) < 0).any():
        raise InputError(
            f"The column pointers should rise from 1 to {count + 1:,}, but go from {starts[0]:,} "
            f"to {starts[-1]:,} or fall on the way. The file is damaged: fetch it again."
        )
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def _values(lines: list[tuple[int, str]], layout: Layout, count: int, reading: Reading) -> Floats:
    cells, where = _fields(lines, layout, count, "values")
    texts = [cell.upper().replace("D", "E") for cell in cells.to_pylist()]
    values = to_numbers(pa.array(texts, pa.string()), reading, where)
    # Fortran implies a missing decimal point, and applies the scale where there is no exponent.
    shifts = np.array(
        [
            (0 if "." in text else layout[0].decimals)
            + (0 if re.search(r".[E+-]", text) else layout[0].scale)
            for text in texts
        ]
    )
    if shifts[values != 0].any():
        reading.note("Some values have no decimal point or exponent; the Fortran format placed it.")
        return values / 10.0**shifts
    return values
