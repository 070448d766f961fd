"""Fortran formats, such as (1P,5D16.9) or (2(1X,E11.4)), which say where a line has its numbers."""

import re
from typing import NamedTuple

_ITEM = re.compile(
    r"(?P<scale>[+-]?\d+)P|(?P<skip>\d*)X"
    r"|(?P<count>\d*)(?P<kind>[IFDG]|E[SN]?)(?P<width>\d+)(?:\.(?P<decimals>\d+)(?:E\d+)?)?"
)
_INNERMOST = re.compile(r"(\d*)\(([^()]*)\)")
_MOST_FIELDS = 1000


class Field(NamedTuple):
    """The place of a number on a line.

    ``decimals`` apply where it has no point, and ``scale`` where it has no exponent.
    """

    start: int
    width: int
    decimals: int
    scale: int


def fields(spelled: str) -> list[Field]:
    """The fields of one line; none if this is not a format for numbers."""
    text = spelled.upper().replace(" ", "")[:200]
    while _INNERMOST.search(text) and len(text) < 20 * _MOST_FIELDS:
        text = _INNERMOST.sub(lambda group: f",{group[2]}," * _repeats(group[1]), text, count=1)
    found: list[Field] = []
    at = scale = 0
    for item in _ITEM.finditer(text):
        if item["scale"]:
            scale = int(item["scale"])
        elif not item["kind"]:
            at += int(item["skip"] or 1)
        elif len(found) < _MOST_FIELDS:
            # In I5.2 the 2 is the least number of digits to write, not a decimal place.
            shifts = (0, 0) if item["kind"] == "I" else (int(item["decimals"] or 0), scale)
            for _ in range(_repeats(item["count"])):
                found.append(Field(at, int(item["width"]), *shifts))
                at += found[-1].width
    return found if all(field.width for field in found) else []


def cells(line: str, layout: list[Field]) -> list[str]:
    """The fields that the line reaches. A blank field is 0, and a blank sign of an exponent +."""
    line = line[: layout[-1].start + layout[-1].width].rstrip()
    texts = [line[f.start : f.start + f.width].strip() for f in layout if f.start < len(line)]
    return [re.sub(r"(?<=[DEde]) ", "+", text) or "0" for text in texts]


def _repeats(count: str) -> int:
    return min(int(count or 1), _MOST_FIELDS)
