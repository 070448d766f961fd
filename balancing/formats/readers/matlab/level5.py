"""The MAT-file format of MATLAB 5 to 7.

SciPy's compiled reader trusts the sizes and type codes in the file: a damaged one crashes the
process, and a small one can unpack without end. This reader takes views of checked lengths.
"""

import re
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from balancing.formats.limits import SPARSE_ENTRY_COST, Budget
from balancing.formats.parser_errors import decoding
from balancing.formats.readers.common.named_arrays import Variable
from balancing.formats.reading_record import Reading

_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_TYPES |= {16: "u1", 17: "u2", 18: "u4"}
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16
_CELL, _STRUCT, _CHAR, _SPARSE, _NUMERIC = 1, 2, 4, 5, range(6, 16)
_COMPLEX, _LOGICAL = 0x800, 0x200
_MOST_CELLS = 1000
_DEEPEST = 4
_VARIABLE_COST = 1200


class DataElement(NamedTuple):
    """The format's unit of storage: a type code and its bytes, in this byte order."""

    kind: int
    content: memoryview
    order: str

    def array(self) -> Any:
        if self.kind not in _TYPES:
            raise ValueError(f"unknown data type {self.kind}")
        return np.frombuffer(self.content, self.order + _TYPES[self.kind])


def detect(data: bytes) -> bool:
    return data[124:128] in (b"\x00\x01IM", b"\x01\x00MI")


@decoding()
def variables(data: bytes, reading: Reading) -> dict[str, Variable]:
    """Every numeric or character array, with those in structs and cells under dotted names.

    Of a long cell or struct array only the first items are listed, or as many as it takes to reach
    the variable that the user named.
    """
    limits = reading.limits
    named = map(int, re.findall(r"[({](\d{1,9})[)}]", reading.options.variable or ""))
    wanted = max(named, default=0)
    order = "<" if data[126:128] == b"IM" else ">"
    found: dict[str, Variable] = {}
    unpacked = 0
    for element in _elements(memoryview(data)[128:], order):
        if element.kind == _COMPRESSED:
            size = struct.unpack(order + "2I", zlib.decompressobj().decompress(element.content, 8))[
                1
            ]
            unpacked += size
            limits.charge_unpacked(unpacked, len(data))
            inflater = zlib.decompressobj()
            content = inflater.decompress(element.content, size + 16)
            if not inflater.eof:
                raise ValueError("a compressed variable does not end where it should")
            element = next(_elements(memoryview(content), order))
        found.update(_walk(element, "", 0, wanted, limits))
    return found


def _elements(data: memoryview, order: str) -> Iterator[DataElement]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "2I", data, at)
        if kind >> 16:  # a small element packs its size and up to four bytes into the tag
            kind, size, start, at = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        else:
            start, at = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > len(data):
            raise ValueError("a variable runs past the end of the file")
        yield DataElement(kind, data[start : start + size], order)


def _walk(
    element: DataElement, name: str, depth: int, wanted: int, limits: Budget
) -> Iterator[tuple[str, Variable]]:
    """The named arrays in an element, and in its cells and fields."""
    limits.spend("variables", _VARIABLE_COST + len(name))
    if element.kind != _MATRIX or not element.content or depth > _DEEPEST:
        return
    parts = _elements(element.content, element.order)
    flags = int(next(parts).array()[0])
    kind = flags & 0xFF
    if kind not in (_CELL, _STRUCT, _CHAR, _SPARSE, *_NUMERIC):
        return
    shape = tuple(next(parts).array().tolist())
    name += bytes(next(parts).content).decode("latin-1")
    if not name:  # MATLAB's own workspace for objects
        return
    if kind == _CELL:
        for number, part in enumerate(islice(parts, max(_MOST_CELLS, wanted)), 1):
            yield from _walk(part, f"{name}{{{number}}}", depth + 1, wanted, limits)
    elif kind == _STRUCT:
        length = int(next(parts).array()[0])
        packed = bytes(next(parts).content)
        starts = range(0, len(packed), length)[:_MOST_CELLS]
        fields = [packed[k : k + length].partition(b"\0")[0] for k in starts]
        for k, part in enumerate(islice(parts, max(_MOST_CELLS, wanted * len(fields)))):
            index = "" if shape == (1, 1) else f"({k // len(fields) + 1})"
            field = fields[k % len(fields)].decode("latin-1")
            yield from _walk(part, f"{name}{index}.{field}", depth + 1, wanted, limits)
    else:
        convert = _sparse if kind == _SPARSE else _dense
        load = partial(convert, list(islice(parts, 4)), shape, flags, limits)
        yield name, Variable(shape, load, sparse=kind == _SPARSE, text=kind == _CHAR)


def _values(parts: list[DataElement], flags: int, limits: Budget) -> Any:
    real = parts[0].array()
    limits.charge("complex numbers", 20 * real.size if flags & _COMPLEX else 0)
    return real + 1j * parts[1].array() if flags & _COMPLEX else real


def _dense(parts: list[DataElement], shape: tuple[int, ...], flags: int, limits: Budget) -> Any:
    if parts[0].kind == _UTF8:
        values = np.frombuffer(bytes(parts[0].content).decode().encode("utf-32-le"), "<u4")
    else:
        values = _values(parts, flags, limits)
    return values.reshape(shape, order="F")


def _sparse(
    parts: list[DataElement], shape: tuple[int, ...], flags: int, limits: Budget
) -> sp.csc_array:
    limits.charge_matrix(shape[0], shape[1], parts[0].array().size, SPARSE_ENTRY_COST)
    limits.charge("column pointers", 4 * parts[1].array().size)
    rows, starts = (part.array().astype(np.int32) for part in parts[:2])
    count = int(starts[-1])
    if flags & _LOGICAL and len(parts[2].content) < 8 * count:  # bytes, though tagged as doubles
        values = np.frombuffer(parts[2].content, np.uint8)
    else:
        values = _values(parts[2:], flags, limits)
    values = values[:count].astype(complex if flags & _COMPLEX else float)
    return sp.csc_array((values, rows[:count], starts), shape=shape)
