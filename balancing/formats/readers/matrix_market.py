"""Matrix Market, coordinate and array, with every field and symmetry.

SciPy's reader stops at the first character it does not expect, so that 1.5D+02 becomes 1.5 and
1,5 becomes 1. Here a value is read whole or refused.
"""

import re
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from balancing.core.arrays import Ints
from balancing.core.wording import counted, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import MIRRORS, assemble_stored, numbered
from balancing.formats.fast.compress import Entries
from balancing.formats.fast.scan import scan
from balancing.formats.options import hint
from balancing.formats.reading_record import Reading
from balancing.formats.text.numerals import to_integers, to_numbers
from balancing.formats.text.rows import Rows, matches, split
from balancing.formats.text.source import Source

_BANNER = re.compile(r"(^|%)\s*matrix\s?market\s+(?=(matrix|vector)\s)|%%\s*matrixmarket", re.I)
_FEW_ENTRIES = 12
_VALUE_COLUMNS = {"pattern": 0, "real": 1, "double": 1, "integer": 1, "complex": 2}
_VALUE_COLUMNS["unsigned-integer"] = 1


@dataclass
class MarketHeader:
    """What precedes the entries. ``start`` and ``line`` say where they begin."""

    banner: bool = False
    vector: bool = False
    dense: bool = False
    field: str = ""
    symmetry: str = "general"
    size: tuple[int, ...] = ()
    start: int = 0
    line: int = 1


def detect(source: Source) -> bool:
    lines = [line[:200] for _, _, line in islice(source.lines(), 300)]
    data = [line.split() for line in lines if not line.startswith(("%", "#"))]
    return any(_BANNER.search(line) for line in lines[:20]) or _lacks_only_banner(source, data)


def _lacks_only_banner(source: Source, data: list[list[str]]) -> bool:
    """Whether the first line is a size line, which a table would take for an edge."""
    size = _integers(" ".join(data[0])) if len(data) > 1 else ()
    indices = [_integers(" ".join(row[:2])) for row in data[1:]]
    if len(size) != 3 or any(len(pair) != 2 or not all(pair) for pair in indices):
        return False
    if any(i > size[0] or j > size[1] for i, j in indices):
        return False
    widths = {len(row) for row in data[1:]}
    if widths == {2}:
        return True
    if widths != {3} or len(data) == 3:  # three lines of three are more likely a matrix
        return False
    start = next(offset for _, offset, line in source.lines() if line[0].isdigit())
    if size[2] < len(indices):
        return False
    entries = _count_lines(source.text, start) - 1
    cut_short = size[0] == size[1] and size[2] > entries > _FEW_ENTRIES
    return entries == size[2] or cut_short


def read(source: Source, reading: Reading) -> Dataset:
    header = _read_header(source, reading)
    rows, cols = header.size[:2]
    reading.limits.check_size(rows, cols, rows * cols if header.dense else header.size[2])
    if header.dense:
        entries = _array_entries(source, header, reading)
    else:
        entries = _regular_entries(source, header) or _mended_entries(source, header, reading)
    values = entries.values
    if (
        header.field.endswith("integer")
        and values is not None
        and (values != np.rint(values)).any()
    ):
        reading.note("The banner says integer, but some values have fractions; they were kept.")
    if not header.banner:
        _explain_missing_banner(entries, rows == cols, reading)
    return numbered(assemble_stored(entries, (rows, cols), header.symmetry, reading))


def _explain_missing_banner(entries: Entries, square: bool, reading: Reading) -> None:
    one_sided = (entries.rows < entries.cols).any() != (entries.rows > entries.cols).any()
    undecided = reading.settle("directed", None) is None and not reading.options.symmetrize
    if square and one_sided and undecided:
        raise InputError(
            "This looks like Matrix Market with no %%MatrixMarket banner, so nothing says whether "
            "it is symmetric. All entries lie in one triangle, so it probably is. Mirror them "
            f"{hint(directed=False)}, or take them as listed {hint(directed=True)}.",
            remedy={"directed": False},
        )
    reading.note(
        "There is no %%MatrixMarket banner; the first line was read as the size line. "
        f"If it is data, read the file as a table {hint(format='table')}."
    )


def _read_header(source: Source, reading: Reading) -> MarketHeader:
    header = MarketHeader()
    commented: tuple[int, ...] = ()
    lines = source.lines()
    for number, start, line in lines:
        if not header.banner and (banner := _BANNER.search(line)):
            _read_banner(line[banner.end() :], number, header)
            if not line.startswith("%%"):
                reading.note("The banner does not start with %%; it was read all the same.")
        elif line.startswith(("%", "#")):
            commented = _size(line.lstrip("%# "), header) or commented
        elif header.banner or line[0].isdigit():
            size = _size(line.partition("%")[0], header)
            if commented and _size_is_commented(commented, size, source, start, header):
                reading.note("The size line is inside a comment; it was read from there.")
                header.size, header.start, header.line = commented, start, number
                return header
            if not size:
                wanted = "rows and columns" if header.dense else "rows, columns and entries"
                raise InputError(
                    f"Line {number:,} should give the numbers of {wanted}, but is "
                    f"{quoted(line)}. Add the size line."
                )
            header.size = size
            header.line, header.start, _ = next(lines, (number + 1, len(source.text), ""))
            return header
    raise InputError("The file ends before its size line. It is cut short: fetch it again.")


def _read_banner(words: str, number: int, header: MarketHeader) -> None:
    header.banner = True
    for word in re.findall(r"[\w-]+", words.lower()):
        if word in _VALUE_COLUMNS:
            header.field = word
        elif word in MIRRORS:
            header.symmetry = word
        elif word in ("array", "dense"):
            header.dense = True
        elif word == "vector":
            header.vector = True
        elif word not in ("matrix", "coordinate", "sparse", "general", "unsymmetric", "asymmetric"):
            raise InputError(
                f"Line {number}: {quoted(word)} is not a word of a Matrix Market banner. "
                "One that is right reads: %%MatrixMarket matrix coordinate real general."
            )


def _integers(line: str) -> tuple[int, ...]:
    words = line.split()
    whole = all(word.isdecimal() and len(word) < 100 for word in words)
    return tuple(int(word) for word in words) if whole else ()


def _size(line: str, header: MarketHeader) -> tuple[int, ...]:
    size = _integers(line)
    if header.vector and size:
        size = (size[0], 1, *size[1:])
    return size if len(size) == (2 if header.dense else 3) else ()


def _size_is_commented(
    commented: tuple[int, ...],
    first: tuple[int, ...],
    source: Source,
    start: int,
    header: MarketHeader,
) -> bool:
    """Whether the size line is the one in a comment, and not the first line outside one."""
    if not first:
        return True
    if header.dense or first == commented or first[0] > commented[0] or first[1] > commented[1]:
        return False
    lines = _count_lines(source.text, start)
    if first[2] == lines - 1:  # a comment is only a comment, unless the entries say otherwise
        sample = source.text[start : start + 4096].decode(errors="ignore").split("\n")[1:]
        pairs = [pair for line in sample if len(pair := _integers(" ".join(line.split()[:2]))) == 2]
        return commented[2] == lines and any(i > first[0] or j > first[1] for i, j in pairs)
    return commented[2] == lines or header.field != "pattern"


def _count_lines(text: bytes, start: int) -> int:
    body = text[start:].strip()
    return body.count(b"\n") + 1 - len(re.findall(rb"\n[ \t]*(?=[\n%#])", body))


def _body(source: Source, header: MarketHeader) -> Rows:
    text = source.text[header.start :]
    if b"%" in text or b"#" in text:
        text = re.sub(rb"(?m)(?:^|[ \t])[%#].*", b"", text)
    return split(text, " ", source.reading.limits, header.line, quotes=False)


def _check_count(found: int, promised: int) -> None:
    if found != promised:
        cause = "It may be cut short: fetch it again" if found < promised else "Check the file"
        raise InputError(
            f"The header promises {counted(promised, 'entry')} but the file holds {found:,}. "
            f"{cause}, or correct the size line."
        )


def _regular_entries(source: Source, header: MarketHeader) -> Entries | None:
    """The entries, if the body follows the specification to the letter."""
    if header.vector or not header.field:
        return None
    found = scan(source.text, header.start, " ", "ii" + "d" * _VALUE_COLUMNS[header.field], base=1)
    if found is None:
        return None
    i, j, *values = found.columns
    _check_count(len(i), header.size[2])
    if i.view(np.uint32).max() >= header.size[0] or j.view(np.uint32).max() >= header.size[1]:
        return None
    return Entries(i, j, _combine(values))


def _mended_entries(source: Source, header: MarketHeader, reading: Reading) -> Entries:
    """The entries of an irregular body, repaired where that is safe."""
    body = _body(source, header)
    _check_count(len(body), header.size[2])
    if not len(body):
        return Entries(np.zeros(0, np.int32), np.zeros(0, np.int32))

    def where(k: int) -> str:
        return f"Line {body.lines[k]:,}"

    indices = 1 if header.vector else 2
    width = _entry_width(body, indices, header, reading)
    i = to_integers(body.column(0), where, "a row number")
    j = np.ones_like(i) if header.vector else to_integers(body.column(1), where, "a column number")
    values = [to_numbers(body.column(k), reading, where) for k in range(indices, width)]
    return Entries(*_zero_based(i, j, body, header, reading), _combine(values))


def _entry_width(body: Rows, indices: int, header: MarketHeader, reading: Reading) -> int:
    width = int(np.bincount(body.widths).argmax())
    declared = indices + _VALUE_COLUMNS.get(header.field, int(width > indices))
    if header.field == "complex" or not indices <= width <= indices + 1:
        width = declared
    if (body.widths == declared).any():
        width = declared
    if (odd := body.widths != width).any():
        k = int(odd.argmax())
        raise InputError(
            f"Line {body.lines[k]:,} has {counted(body.widths[k], 'field')} where an entry has "
            f"{width}: {quoted(' '.join(body.row(k)))}. Correct the line or the banner."
        )
    if width > declared:
        reading.suggest(
            "The banner says pattern, but the entries have values. They were kept, and can be "
            "replaced by ones",
            pattern=True,
        )
    elif width < declared:
        reading.note(f"The banner says {header.field}, but no entry has a value; each counts as 1.")
    return width


def _zero_based(
    i: Ints, j: Ints, body: Rows, header: MarketHeader, reading: Reading
) -> tuple[Ints, Ints]:
    """The indices counted from 0, once they are known to lie inside the matrix."""
    rows, cols = header.size[:2]
    if i.min() == j.min() == 0 and i.max() < rows and j.max() < cols:
        reading.note("The indices count from 0, not from 1 as the format asks; they were shifted.")
        return i, j
    if (outside := (i < 1) | (i > rows) | (j < 1) | (j > cols)).any():
        k = outside.argmax()
        raise InputError(
            f"Line {body.lines[k]:,}: entry ({i[k]}, {j[k]}) lies outside the {rows:,} × {cols:,} "
            "matrix, whose indices count from 1. Correct the entry or the size line."
        )
    return i - 1, j - 1


def _combine(values: list[Any]) -> Any:
    if len(values) == 2:
        return np.column_stack(values).view(np.complex128).ravel()
    return values[0] if values else None


def _array_entries(source: Source, header: MarketHeader, reading: Reading) -> Entries:
    rows, cols = header.size
    parts = 2 if header.field == "complex" else 1
    found = scan(source.text, header.start, " ", "d" * parts)
    values = _combine(found.columns if found else _mended_array(source, header, parts, reading))
    if header.symmetry == "general" or rows != cols or len(values) == rows * cols:
        _check_count(len(values), rows * cols)
        j, i = np.divmod(np.arange(len(values), dtype=np.int32), rows)
    else:
        offset = int(header.symmetry == "skew-symmetric")
        _check_count(len(values), (rows - offset) * (rows - offset + 1) // 2)
        j, i = np.triu_indices(rows, offset)
    return Entries(i, j, values)


def _mended_array(source: Source, header: MarketHeader, parts: int, reading: Reading) -> list[Any]:
    body = _body(source, header)
    ends = np.cumsum(body.widths)

    def where(k: int) -> str:
        return f"Line {body.lines[np.searchsorted(ends, k, 'right')]:,}"

    values = to_numbers(body.cells.filter(~matches(body.cells, "")), reading, where)
    if (body.widths > parts).any():
        reading.note(
            "Lines hold several values; they were read column by column, as the format asks."
        )
    return list(values[: len(values) // parts * parts].reshape(-1, parts).T)
