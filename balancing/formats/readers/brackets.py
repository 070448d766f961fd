"""A matrix as it is typed in MATLAB, Python or Julia: ``[1 2; 3 4]`` or ``[[1, 2], [3, 4]]``."""

import re

import pyarrow as pa

from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import from_array, numbered
from balancing.formats.reading_record import Reading
from balancing.formats.text.numerals import to_numbers
from balancing.formats.text.source import Source

_START = re.compile(r"\s*(?:\w+\s*=\s*)?(?:[\w.]+\(\s*)?(?=\[[\s\[]*[\d.+-])")
_ONE_LINE = re.compile(r"(?:(?:[\d.e+-]++(?:, | )++)++[\d.e+-]++ *+(?:; *+|$)){2,}+")  # 1 2; 3 4


def detect(source: Source) -> bool:
    closed = re.search(rb"\](,[\w =.]*)?\)?;?\s*$", source.text[-200:])
    return bool((closed and _START.match(source.head)) or _ONE_LINE.fullmatch(source.head.strip()))


def read(source: Source, reading: Reading) -> Dataset:
    text = source.text.decode()
    inside = text[text.find("[") + 1 : text.rfind("]")] if "]" in text else text
    if re.search(r"\.\.\.[ ,]|…", inside):
        raise InputError("The matrix was printed with ... in place of some entries. Copy it whole.")
    lines = re.split(r"\]" if "[" in inside else r"[;\n]", inside.replace("...\n", " "))
    rows = [cells for line in lines if (cells := re.findall(r"[^\s,\[]+", line))]
    width = len(rows[0]) if rows else 0
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(
                f"Row {number:,} has {counted(len(row), 'entry')} where the first has {width:,}. "
                "Give every row the same length."
            )
    cells = pa.array([cell for row in rows for cell in row], pa.string())
    values = to_numbers(cells, reading, lambda k: f"Row {k // width + 1:,}")
    return numbered(from_array(values.reshape(len(rows), width), reading))
