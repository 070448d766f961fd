"""Rewrite as a plain table what programs print: Markdown, MATLAB, R, SciPy, NetworkX."""

import re
from collections.abc import Iterator

from balancing.errors import InputError
from balancing.formats.reading_record import Reading
from balancing.formats.text.numerals import is_number

_HEAD = 1 << 16
_RULE = re.compile(rb"(?m)^[|+: ]*+[-=]{3}[-=|+: ]*+$|^```\w*$")
_TUPLES = re.compile(rb"\s*\[?\([^(),\n]+, [^()\n]+\)(, ?\(|,?\n|\])")
_TUPLE_NODES = re.compile(
    rb"(?m)^(\([^()\n]*\))([ \t;|]|,(?=[^\n]*\),[{\d]|\([^(),\n]*, [^()\n]*\)$))(\([^()\n]*\))"
)
_TUPLE_MARKS = re.compile(rb"(?m)(\{[^{}\n]*\})|^ *+\[?\(|\)[,\]]? *+$|'")
_ENTRY = re.compile(rb"(?m)^ *+\((\d+), ?(\d+)\)[ \t]+(?=[-\d.]\S*$)")
_R_COLUMNS = re.compile(rb"(?m)^(?: ++\[,\d+\])++ *$")
_R_ROW = re.compile(rb"(?m)^ *+\[\d+,\]")
_SCALE = re.compile(rb"(?m)^ *1\.0+(e[+-]\d{1,3}) +\* *$")
_PROMPT = re.compile(rb"\s*+(?:>> [^\n]*+\s++)?\w+ = *+(?=\n)")
_COLUMN_BLOCK = re.compile(rb"(?m)^ *Columns? \d+(?: (?:through|and) \d+)?:? *$")
_EDGE_DATA = re.compile(rb"""(?m)(, |[ \t,;])\{(['"][^{\n]*)?\}$""")
_ITEM = re.compile(rb"""['"]([^'"]+)['"][ \t]*:[ \t]*(?:np\.\w+\()?['"]?([^,)}'"]*)""")
_MOST_KEYS = 8
_LINE_COST = 140  # of rewriting one line in Python
_SPACE_COST = 100  # printed numbers have about three spaces each


def plain(text: bytes, reading: Reading) -> tuple[bytes, list[str] | None]:
    """The text, and the names of its columns if they were part of what was rewritten."""
    if prompt := _PROMPT.match(text):  # ans =
        text = b"\n" * prompt[0].count(b"\n") + text[prompt.end() :]
    head = text[:_HEAD]
    if _RULE.search(head):
        text = _RULE.sub(b"", text)
    if _TUPLE_NODES.search(head):
        reading.limits.charge("tuples", _LINE_COST * text.count(b"("))
        text = _TUPLE_NODES.sub(rb'"\1"\2"\3"', text)
    elif _TUPLES.match(head):
        reading.limits.charge("tuples", _LINE_COST * text.count(b"("))
        text = _TUPLE_MARKS.sub(rb"\1", re.sub(rb"\), ?\(", b"\n", text))
        head = text[:_HEAD]
    if _R_COLUMNS.search(head) or _R_ROW.search(head):
        text = _side_by_side(_R_COLUMNS, _R_ROW.sub(b"", text))
    if _SCALE.search(head) or _COLUMN_BLOCK.search(head):
        reading.limits.charge("printed numbers", _SPACE_COST * text.count(b" "))
        text = _from_matlab(text, reading)
    if first := _ENTRY.search(text, 0, _HEAD):  # as MATLAB and SciPy print a sparse matrix
        reading.limits.charge("tuples", _LINE_COST * text.count(b"("))
        above = b"\n" * text.count(b"\n", 0, first.start())
        return above + _ENTRY.sub(rb"\1 \2 ", text[first.start() :]), ["row", "column", "value"]
    if _EDGE_DATA.search(head):
        reading.limits.charge("edge data", _LINE_COST * (text.count(b"{") + text.count(b":")))
        return _with_data_as_columns(text)
    return text, None


def _from_matlab(text: bytes, reading: Reading) -> bytes:
    """MATLAB prints a common factor above the entries, and a wide matrix in blocks of columns."""
    if scale := _SCALE.search(text):
        reading.note(f"Multiplied every entry by 1{scale[1].decode()}, as printed above them.")
        entries = re.sub(rb"(\d\.\d+)\b", rb"\1" + scale[1], text[scale.end() :])
        text = text[: scale.start()] + entries
    return _side_by_side(_COLUMN_BLOCK, text)


def _side_by_side(heading: re.Pattern[bytes], text: bytes) -> bytes:
    """Join the blocks of columns that are printed one below another, each under a heading."""
    _, *parts = heading.split(text)
    if not parts:
        return text
    blocks = [list(_rows_of_numbers(part)) for part in parts]
    if len(set(map(len, blocks))) > 1:
        raise InputError(
            "The blocks of columns have different numbers of rows. Copy the whole printed matrix."
        )
    return b"\n".join(map(b" ".join, zip(*blocks, strict=True)))


def _rows_of_numbers(part: bytes) -> Iterator[bytes]:
    return (line for line in part.split(b"\n") if line.strip() and not line.startswith(b">"))


def _with_data_as_columns(text: bytes) -> tuple[bytes, list[str]]:
    """NetworkX writes ``a b {'weight': 2}``. Each key with numbers becomes a column."""
    items = {item[1]: item[2] for item in _ITEM.finditer(text)}
    keys = [k for k, value in items.items() if k == b"weight" or is_number(value.decode().strip())]
    keys = sorted(keys, key=lambda key: key != b"weight")[:_MOST_KEYS]

    def cells(data: re.Match[bytes]) -> bytes:
        found = dict(_ITEM.findall(data[0]))
        return b"".join(data[1] + (found.get(key) or b"1") for key in keys)

    return _EDGE_DATA.sub(cells, text), ["source", "target", *(key.decode() for key in keys)]
