"""Read numbers as people and programs spell them. A cell is read whole or refused."""

import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.core.arrays import Bools, Floats, Ints
from balancing.core.wording import counted, quoted
from balancing.errors import InputError
from balancing.formats.reading_record import Reading
from balancing.formats.text.rows import Strings, mask, matches

Where = Callable[[int], str]  # from a cell's position to words such as "Line 7"

MISSING = r"|na|n/a|#n/a|<na>|n\.a\.|null|none|-|–|—|\.|\.\.|\.\.\.|…|:"
_GAP = "[ '’_\u00a0\u202f\u2009]"
_EXPONENT = r"(?:[ed][+-]?\d+)?"
_PLAIN = r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf|infinity|nan)"
_CURRENCY = "[$€£¥]"


def _spelling(mark: str, other: str) -> str:
    grouped = (
        rf"[1-9]\d{{0,2}}(?:(?:{other}\d{{3}})+|(?:{other}\d\d)+{other}\d{{3}}|(?:{_GAP}\d{{3}})+)"
    )
    return rf"[+-]?(?:(?:\d+|{grouped})(?:{mark}\d*)?|{mark}\d+){_EXPONENT}"


_WITH_POINT, _WITH_COMMA = _spelling(r"\.", ","), _spelling(",", r"\.")
_LONGEST = 400
_SPELLING_COST, _UNUSUAL_COST = 90, 300  # for each cell, in the units of Budget
_CELLS_SNIFFED = 10_000
_TRUTH = {"true": 1.0, "false": 0.0}
_FRACTION = r"([+-]?\d{1,15})/([1-9]\d{0,14})"
_BARE = rf"(?:{_WITH_POINT}|{_WITH_COMMA})"
_NUMBER = re.compile(
    rf"[−-]?{_CURRENCY}?\s?{_BARE}\s?(?:%|{_CURRENCY})?|\({_BARE}\)|{_PLAIN}|{_FRACTION}|true|false",
    re.I,
)
_MISSING = re.compile(MISSING, re.I)


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number. Digits with a leading zero, as in 007, are a name."""
    if cell.isdecimal():
        return len(cell) < _LONGEST and (cell[0] != "0" or len(cell) == 1)
    return len(cell) < _LONGEST and bool(_NUMBER.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return not cell.isdecimal() and bool(_MISSING.fullmatch(cell))


def to_numbers(cells: Strings, reading: Reading, where: Where, usual: str | None = None) -> Floats:
    """Convert every cell, or name the first that is not a number.

    ``usual`` is the decimal mark to assume for 1,234 or 1.234 when no other cell settles it.
    ``None`` is for formats that never group digits, where both marks are decimal.
    """
    if usual is None or (
        reading.settle("decimal", usual) == "point" and not _may_be_grouped(cells)
    ):
        with suppress(pa.ArrowInvalid):
            return np.asarray(pc.cast(cells, pa.float64()))
    reading.limits.charge("numbers in unusual spellings", _SPELLING_COST * len(cells))
    bare, factors = _without_formatting(cells, reading)
    point, comma = matches(bare, _WITH_POINT), matches(bare, _WITH_COMMA)
    use_comma = _decimal_commas(bare, point, comma, reading, where, usual)
    if (fortran := (point | comma) & matches(bare, ".*d.*")).any():
        reading.note(f"Read Fortran exponents, as in {_first(cells, fortran)}.")
    plain = pc.if_else(
        use_comma,
        pc.replace_substring(pc.replace_substring(bare, ".", ""), ",", "."),
        pc.replace_substring(bare, ",", ""),
    )
    plain = pc.replace_substring_regex(pc.replace_substring_regex(plain, _GAP, ""), "[dD]", "e")
    readable = point | comma | matches(bare, _PLAIN)
    values = np.array(pc.cast(pc.if_else(readable, plain, "0"), pa.float64())) / factors
    reading.limits.charge("fractions and truth values", _UNUSUAL_COST * int((~readable).sum()))
    for k in np.flatnonzero(~readable):
        values[k] = _unusual(cells[k].as_py(), where, int(k))
    return values


def _may_be_grouped(cells: Strings) -> bool:
    """Whether every point among the first cells could separate thousands, as in 1.200."""
    first = cells[:_CELLS_SNIFFED]
    dotted = first.filter(pc.match_substring(first, "."))
    return len(dotted) > 0 and bool(matches(dotted, r"-?[1-9]\d{0,2}\.\d{3}").all())


def to_integers(cells: Strings, where: Where, what: str) -> Ints:
    """Convert cells that must be whole numbers; 3.0 and 3e0 count as 3."""
    if matches(cells, r"\d{1,18}").all():
        return pc.cast(cells, pa.int64()).to_numpy()
    values = np.array(pc.cast(pc.if_else(matches(cells, _PLAIN), cells, "nan"), pa.float64()))
    bad = ~(np.abs(values) < 2**53) | (values != np.round(values))
    if bad.any():
        raise InputError(
            f"{where(int(bad.argmax()))}: {_first(cells, bad)} is not {what}. "
            "Put a whole number there."
        )
    return values.astype(np.int64)


def _without_formatting(cells: Strings, reading: Reading) -> tuple[Strings, Floats]:
    """Strip currency signs, percent signs and brackets; return the digits and their divisors."""
    divisors = np.ones(len(cells))
    if not matches(cells, f".*(?:[−%(]|{_CURRENCY}).*").any():
        return cells, divisors
    bare = pc.replace_substring(cells, "−", "-")
    bare = pc.replace_substring_regex(bare, rf"^(-?){_CURRENCY}{_GAP}?|{_GAP}?{_CURRENCY}$", r"\1")
    if (percent := matches(bare, ".+%")).any():
        reading.note(f"Read percentages such as {_first(cells, percent)} as fractions of 1.")
        divisors[percent] = 100
    if (bracketed := matches(bare, r"\(.+\)")).any():
        reading.note(f"Read numbers in brackets, such as {_first(cells, bracketed)}, as negative.")
    bare = pc.replace_substring_regex(bare, f"{_GAP}?%$", "")
    return pc.replace_substring_regex(bare, r"^\((.+)\)$", r"-\1"), divisors


def _decimal_commas(
    cells: Strings, point: Bools, comma: Bools, reading: Reading, where: Where, usual: str | None
) -> Bools:
    """Which cells have a decimal comma. One that reads both ways follows the others."""
    only_point, only_comma = point & ~comma, comma & ~point
    either = point & comma & matches(cells, ".*[.,].*")
    if usual is None:
        use_comma = only_comma | (either & matches(cells, ".*,.*"))
    else:
        settled = only_point.any() != only_comma.any()
        mark = reading.settle(
            "decimal", ("comma" if only_comma.any() else "point") if settled else usual
        )
        use_comma = only_comma | (either & (mark == "comma"))
        if either.any() and not settled and reading.options.decimal is None:
            other = "point" if mark == "comma" else "comma"
            reading.doubt(
                f"{where(int(either.argmax()))}: {_first(cells, either)} can be read in two ways. "
                f"The decimal mark was taken to be a {mark}; it can be set to a {other}",
                decimal=other,
            )
    has_comma = mask(pc.match_substring(cells, ","))
    if (found := use_comma & has_comma).any():
        reading.note(f"Read a decimal comma in values such as {_first(cells, found)}.")
    grouped = np.where(use_comma, mask(pc.match_substring(cells, ".")), has_comma)
    if (found := (grouped | matches(cells, f".*{_GAP}.*")) & (point | comma)).any():
        reading.note(
            f"Read thousands separators in {counted(found.sum(), 'value')}, "
            f"such as {_first(cells, found)}."
        )
    return use_comma


def _unusual(cell: str, where: Where, position: int) -> float:
    if cell.lower() in _TRUTH:
        return _TRUTH[cell.lower()]
    if fraction := re.fullmatch(_FRACTION, cell):
        return int(fraction[1]) / int(fraction[2])
    if fortran := re.fullmatch(r"([+-]?\d*\.\d+)([+-]\d{3})", cell):  # no room was left for the E
        return float(f"{fortran[1]}e{fortran[2]}")
    raise InputError(f"{where(position)}: {quoted(cell)} is not a number. Correct or remove it.")


def _first(cells: Strings, flags: Bools) -> str:
    return quoted(cells[int(flags.argmax())].as_py())
