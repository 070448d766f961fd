"""TNTP trip tables: some <TAGS>, then for each origin its pairs of "destination : trips;"."""

import math
import re

import numpy as np

from balancing.core.arrays import Ints
from balancing.core.wording import counted, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import assemble, numbered
from balancing.formats.fast.compress import Entries
from balancing.formats.readers.common.word_lists import Words, split_lists
from balancing.formats.reading_record import Reading
from balancing.formats.text.numerals import to_integers, to_numbers
from balancing.formats.text.rows import matches
from balancing.formats.text.source import Source

_START = re.compile(r"^[ \t]*<(NUMBER OF (ZONES|NODES|LINKS)|TOTAL OD FLOW)>", re.I | re.M)
_TAG = re.compile(r"^[ \t]*<([^>\n]+)>[ \t]*(\S*)", re.M)


def detect(source: Source) -> bool:
    return bool(_START.search(source.head, 0, 4096))


def read(source: Source, reading: Reading) -> Dataset:
    tags = {name.upper(): value for name, value in _TAG.findall(source.head)}
    text = re.sub(rb"(?m)~.*|^[ \t]*<.*", b"", source.text)
    if "NUMBER OF LINKS" in tags and not re.search(rb"(?im)^[ \t]*origin\b", text):
        raise InputError(
            "The file is a TNTP road network, not a trip table. Open the file whose name ends in "
            "_trips.tntp, or save the links as CSV."
        )
    if not re.fullmatch(r"\d{1,18}", zones := tags.get("NUMBER OF ZONES", "")):
        raise InputError("The TNTP trip table lacks its <NUMBER OF ZONES>. Add that line.")
    text = text.replace(b":", b" : ").replace(b";", b" ")
    words = Words.of(split_lists(text, " ", reading.limits, quotes=False))
    trips, codes = _trips(words, int(zones), reading)
    size = len(codes) or int(zones)
    matrix = assemble(trips, (size, size), reading)
    reading.note(f"Read as a TNTP trip table between {counted(size, 'zone')}.")
    if re.fullmatch(r"\d+\.?\d*(e[+-]?\d+)?", said := tags.get("TOTAL OD FLOW", ""), re.I):
        total = matrix.data.sum()
        if not math.isclose(total, float(said), rel_tol=1e-4):
            reading.note(
                f"<TOTAL OD FLOW> is {said}, but the trips add up to {total:.10g}"
                f"{': the file may be cut short' if total < float(said) else ''}."
            )
    return Dataset(matrix, codes, codes) if codes else numbered(matrix)


def _trips(words: Words, zones: int, reading: Reading) -> tuple[Entries, list[str]]:
    """The entries, and the zones' codes if they are not numbered from 1.

    Each word must be exactly one of these: "Origin", the zone after it, a colon, the zone before
    the colon, or the value after it.
    """
    origin, colon = matches(words.cells, "origin"), matches(words.cells, ":")
    if not origin.any():
        raise InputError("The TNTP trip table has no Origin line. It is cut short: fetch it again.")
    source, target, value = np.roll(origin, 1), np.roll(colon, -1), np.roll(colon, 1)
    stray = (np.sum([origin, source, target, colon, value], axis=0) != 1) | ~origin.cumsum().astype(
        bool
    )
    if stray.any():
        k = int(stray.argmax() if stray.argmax() or not origin[0] else len(stray) - 1)
        raise InputError(
            f"{words.where(k)} has {quoted(words.cells[k].as_py())} where a trip table has "
            "'Origin 1' or a pair such as '2 : 10.5;'. Correct it or, if the file is cut short, "
            "fetch it again."
        )
    numbers, codes = _zones(words.take(source | target), zones, reading)
    i, j = (numbers[part[source | target]] for part in (source, target))
    trips = words.take(value)
    values = to_numbers(trips.cells, reading, trips.where)
    return Entries(i[origin.cumsum()[target] - 1], j, values), codes


def _zones(words: Words, zones: int, reading: Reading) -> tuple[Ints, list[str]]:
    """The row of the zone that each word names, and the codes that take the place of numbers."""
    numbers = to_integers(words.cells, words.where, "a zone")
    if not (outside := (numbers < 1) | (numbers > zones)).any():
        return numbers - 1, []
    codes, rows = np.unique(numbers, return_inverse=True)
    mostly_outside = 2 * len(np.unique(numbers[outside])) > len(codes)
    if len(codes) > zones or (len(codes) < zones and not mostly_outside):
        k = int(outside.argmax())
        raise InputError(
            f"{words.where(k)}: {numbers[k]} is not a zone from 1 to {zones:,}. Correct it or "
            "<NUMBER OF ZONES>."
        )
    reading.note(
        f"The zones are not numbered from 1, so they go by their codes; the file names "
        f"{len(codes):,} of the {zones:,} that it declares."
    )
    return rows, [str(code) for code in codes.tolist()]
