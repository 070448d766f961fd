"""Scan a regular text with Arrow's CSV reader, where the compiled scanner is missing.

Arrow forgives more than a matrix file should, so each block of lines is checked for what it would
silently reinterpret.
"""

from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from balancing.formats import fast

_BLOCK_BYTES = 1 << 20  # small enough to stay in a core's cache
_UNUSUAL_NAME = r'^$|^ | $|["\x00-\x1f]'


class _Irregular(Exception):
    """A line is not as the kinds of the columns say."""


def scan_with_arrow(
    text: bytes, start: int, end: int, delimiter: str, kinds: str, mark: str, base: int
) -> tuple[list[Any], list[str]] | None:
    """The columns and the names, as ``scan`` describes them."""
    spans = fast.whole_lines(text, start, end, range(_BLOCK_BYTES, end - start, _BLOCK_BYTES))
    try:
        blocks = fast.in_threads(partial(_read_block, text, delimiter, kinds, mark), spans)
    except (pa.ArrowInvalid, _Irregular):
        return None
    columns: list[Any] = [None] * len(kinds)
    for k, kind in enumerate(kinds):
        if kind in _CONVERTERS:
            columns[k] = np.concatenate([block[k] for block in blocks])
        if kind == "i":
            columns[k] -= base
    if not (named := [k for k, kind in enumerate(kinds) if kind == "n"]):
        return columns, []
    encoded = pa.chunked_array([block[named[0]] for block in blocks]).dictionary_encode()
    codes = np.concatenate([np.asarray(chunk.indices) for chunk in encoded.chunks])
    for turn, k in enumerate(named):
        columns[k] = codes[turn :: len(named)].copy()
    names = encoded.chunks[-1].dictionary.cast(pa.string())
    if pc.any(pc.match_substring_regex(names, _UNUSUAL_NAME)).as_py():
        return None
    return columns, names.to_pylist()


def _read_block(
    text: bytes, delimiter: str, kinds: str, mark: str, start: int, end: int
) -> list[Any]:
    """Parse a block of lines into one array a column.

    The first column of names holds the names of all columns, in the order of the text.
    """
    block = text[start:end] + b"\n"
    lines = block.count(b"\n")
    if lines * len(kinds) > len(block):  # mostly blank lines: allocate nothing for them
        raise _Irregular
    if delimiter == " ":
        block = _single_spaced(block)
    types = {str(k): pa.float64() if kind == "d" else pa.binary() for k, kind in enumerate(kinds)}
    table = csv.read_csv(
        pa.py_buffer(block),
        csv.ReadOptions(use_threads=False, block_size=len(block) + 1, column_names=list(types)),
        csv.ParseOptions(delimiter=delimiter),
        csv.ConvertOptions(column_types=types, null_values=[], decimal_point=mark),
    )
    cells = [column.combine_chunks() for column in table.columns]
    if len(table) != lines or (b'"' in block and not _quotes_whole_cells(block, delimiter)):
        raise _Irregular
    if kinds[0] not in "id" and np.isin(_first_bytes(cells[0]), list(b"#%/ \t")).any():
        raise _Irregular  # perhaps a comment
    pairs = list(zip(cells, kinds, strict=True))
    columns = [_CONVERTERS[kind](c) if kind in _CONVERTERS else None for c, kind in pairs]
    if named := [column for column, kind in pairs if kind == "n"]:
        turns = np.arange(len(named) * lines).reshape(len(named), lines).T.ravel()
        columns[kinds.index("n")] = pa.concat_arrays(named).take(turns)
    return columns


def _single_spaced(block: bytes) -> bytes:
    """The lines with one space between cells and none at either end."""
    codes = np.frombuffer(block, np.uint8)
    gap = codes <= ord(" ")
    if b"\t" not in block and not gap[0] and not (gap[1:] & gap[:-1]).any():
        return block
    if b'"' in block:  # the blanks may belong to a name
        raise _Irregular
    block = block.replace(b"\t", b" ")
    while b"  " in block:
        block = block.replace(b"  ", b" ")
    return block.replace(b"\n ", b"\n").replace(b" \n", b"\n").lstrip(b" ")


def _quotes_whole_cells(block: bytes, delimiter: str) -> bool:
    codes = np.frombuffer(block, np.uint8)
    quotes = np.flatnonzero(codes == ord('"'))
    outside = np.concatenate([codes[quotes[0::2] - 1], codes[quotes[1::2] + 1]])
    return len(quotes) % 2 == 0 and bool(np.isin(outside, [ord(delimiter), ord("\n")]).all())


def _first_bytes(cells: Any) -> Any:
    """The first byte of each cell, none of which may be empty."""
    _, offsets, content = cells.buffers()
    offsets = np.frombuffer(offsets, np.int32, len(cells) + 1)
    if (offsets[1:] == offsets[:-1]).any():
        raise _Irregular
    return np.frombuffer(content, np.uint8).take(offsets[:-1])


def _letters(cells: Any) -> Any:
    """The code of each cell's first letter."""
    if ((first := _first_bytes(cells)) <= ord(" ")).any():
        raise _Irregular
    return first


def _integers(cells: Any) -> Any:
    """Convert plainly spelled integers only, so that 007 stays apart from 7 and 0x1F is a name."""
    if ((_first_bytes(cells) <= ord("0")) & (np.asarray(pc.binary_length(cells)) > 1)).any():
        raise _Irregular
    return np.asarray(cells.view(pa.string()).cast(pa.int32()))


def _decimals(cells: Any) -> Any:
    if not np.isfinite(values := np.asarray(cells)).all():
        raise _Irregular
    return values


_CONVERTERS = {"i": _integers, "d": _decimals, "c": _letters}
