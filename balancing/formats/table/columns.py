"""What a sample of a column's cells says about it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from math import isfinite, sqrt
from statistics import median

from balancing.formats.table.headings import (
    calendar_ranges,
    is_id_word,
    is_word,
    may_name_an_amount,
    words,
)
from balancing.formats.text.numerals import is_missing, is_number

MOST_KINDS = 5  # numbers with no more values than this may stand for kinds

_YEARS = range(1800, 2101)
_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])(\d\d?|[a-z]{3})\3(\d\d){1,2}|\d{4}-?[qm-]\d\d?)"
    r"([ t]\d\d?:.*)?|\d\d?:\d\d(:[\d.]+)?( ?[ap]m)?",
    re.I,
)
_PACKED_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])?")
_TRUTH = {"true", "false"}
_RUN = 100  # the first cells of a sample are neighbours in the table
_FEWEST_TIMES = 4  # in fewer cells, any numbers may happen to look like years
_UNIX_SECONDS = range(600_000_001, 2_500_000_000)  # from 1989 to 2049
_UNIX_TIME = re.compile(r"(\d{9}|\d{10})|(\d{10})\d{3}")  # in seconds or milliseconds
_MOST_BLANKS = 0.25  # of a column of whole numbers
_STRAY_FRACTIONS = 0.01
_ROWS_FOR_A_STRAY = 20
_LONGEST_AMOUNT = 10  # digits
_LONGEST_INTEGER = 30
_LONGEST_SHAPE = 40
_ROWS_OF_A_KIND = 10
_THOUSANDS = re.compile(r"[,'’ ](?=\d{3}\b)")
_SKEWED = 1.15  # the mean, over the median, of numbers with a long tail


class Column:
    """Some ``cells`` of a column, in order. ``values`` counts those that are not empty."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        self.values = Counter(filter(None, cells))

    def _all(self, test: Callable[[str], object]) -> bool:
        known = [value for value in self.values if not is_missing(value)]
        return bool(known) and all(map(test, known))

    @cached_property
    def is_text(self) -> bool:
        return is_text(self.cells)

    @cached_property
    def holds_words(self) -> bool:
        """Whether it is text, other than faulty numbers such as "12 kg"."""
        return self.is_text and (
            self.is_date or any(is_word(v) and not re.match(r"[\d#<>~.-]", v) for v in self.values)
        )

    @property
    def holds_numbers(self) -> bool:
        return bool(self.known) and not self.is_text

    @cached_property
    def is_date(self) -> bool:
        return self._all(_DATE.fullmatch)

    @cached_property
    def is_time(self) -> bool:
        """Dates in any spelling, years, or Unix times from 1989 to 2049."""
        if self.is_date or len(self.cells) < _FEWEST_TIMES:
            return self.is_date
        return self._all(is_year) or self._all(_PACKED_DATE.fullmatch) or self.is_unix_time

    @cached_property
    def is_truth(self) -> bool:
        return self._all(lambda value: value.lower() in _TRUTH)

    @cached_property
    def is_flag(self) -> bool:
        """Whether it holds just true and false, or just 0 and 1."""
        return self.is_truth or (set(self.numbers) == {0, 1} and not self.is_coded)

    @cached_property
    def is_whole(self) -> bool:
        """Whether hardly a cell is empty, or a number with a fraction."""
        size = len(self.cells)
        fractions = sum(count for value, count in self.values.items() if _is_fraction(value))
        strays = _STRAY_FRACTIONS * size + (size > _ROWS_FOR_A_STRAY)
        return self.blanks <= _MOST_BLANKS * size and fractions <= strays

    @cached_property
    def is_zero(self) -> bool:
        return all(re.fullmatch(r"[0.,]+|false", v, re.I) or is_missing(v) for v in self.values)

    @cached_property
    def is_signed(self) -> bool:
        return any(value[0] in "-−" and is_number(value) for value in self.values)

    @cached_property
    def is_coded(self) -> bool:
        """Whether some cell is digits that no amount is spelled with: 007, or a dozen of them."""
        digits = [value for value in self.values if value.isdecimal() and len(value) > 1]
        return any(value[0] == "0" or len(value) > _LONGEST_AMOUNT for value in digits)

    @property
    def blanks(self) -> int:
        return len(self.cells) - self.values.total()

    @cached_property
    def known(self) -> int:
        """How many cells are neither empty nor marked as missing."""
        return sum(count for value, count in self.values.items() if not is_missing(value))

    @property
    def is_constant(self) -> bool:
        return len(self.values) <= 1 and len(self.cells) > 2

    @property
    def is_unique(self) -> bool:
        return len(self.values) == len(self.cells)

    @cached_property
    def integers(self) -> list[int]:
        """The cells as numbers if all are plain digits, or else nothing."""
        plain = all(cell.isdecimal() and len(cell) < _LONGEST_INTEGER for cell in self.cells)
        return [int(cell) for cell in self.cells] if plain else []

    @cached_property
    def numbers(self) -> list[float]:
        """The plainly spelled numbers, in order. They serve as evidence, and may be misread."""
        found = {}
        for value in self.values:
            with suppress(ValueError):
                found[value] = float(_THOUSANDS.sub("", value).replace(",", "."))
        return list(filter(isfinite, (found[cell] for cell in self.cells if cell in found)))

    @cached_property
    def is_skewed(self) -> bool:
        """Whether most numbers are small and a few large, as amounts are and times are not."""
        least = min(self.numbers, default=0)
        above = [number - least for number in self.numbers]
        return bool(above) and _SKEWED * median(above) < min(
            sum(above) / len(above), max(above) / 2
        )

    @cached_property
    def is_sorted(self) -> bool:
        return bool(self.integers) and self.integers == sorted(self.integers)

    @cached_property
    def is_counter(self) -> bool:
        """Whether the numbers go up by 1 from row to row."""
        steps = {b - a for a, b in pairwise(self.integers[:_RUN])}
        return steps == {1} and self.is_unique and len(self.cells) > 2

    @cached_property
    def shapes(self) -> set[str]:
        return set(map(shape, self.values))

    @property
    def chance_of_a_match(self) -> float:
        """The chance that two cells drawn at random have the same value."""
        return sum(n * (n - 1) for n in self.values.values()) / len(self.cells) ** 2

    @cached_property
    def is_unix_time(self) -> bool:
        return self._all(_is_unix_time)

    def bears_out(self, heading: str) -> bool:
        """Whether these numbers could be the ids, times or kinds that a word of the heading names.

        If not, they are spread as amounts are, and the word is incidental, as in "day trips".
        """
        numbers = self.numbers
        if self.is_time or self.is_coded or numbers == sorted(numbers):
            return True
        least, most = min(numbers), max(numbers)
        if least < 0 or (most < 2 * least and not self.is_skewed):  # positions, or even codes
            return True
        return self.is_whole and self._integers_bear_out(heading, least, most)

    def _integers_bear_out(self, heading: str, least: float, most: float) -> bool:
        last = words(heading)[-1]
        if is_id_word(last):
            return True
        ranges, compound = calendar_ranges(heading), may_name_an_amount(heading)
        if self.is_skewed and compound and (ranges or len(self.values) > MOST_KINDS):
            return False
        if ranges:
            return any(low <= least and most <= high for low, high in ranges)
        even = not self.is_skewed and (last == "index" or not compound)
        return even or len(self.values) <= max(MOST_KINDS, self.known / _ROWS_OF_A_KIND)

    def determines(self, other: "Column") -> bool:
        """Whether equal cells here always have equal cells beside them in ``other``."""
        beside: dict[str, str] = {}
        return all(
            beside.setdefault(a, b) == b for a, b in zip(self.cells, other.cells, strict=True)
        )

    def overlap(self, other: "Column") -> float:
        """From 0 if the two columns have no value in common, to 1 if they have the same values."""
        shared = len(self.values.keys() & other.values.keys())
        return shared / sqrt(len(self.values) * len(other.values)) if shared else 0.0


def count_distinct(columns: Iterable[Column]) -> int:
    """How many different rows these columns make."""
    return len(set(zip(*(column.cells for column in columns), strict=True)))


def is_text(cells: Sequence[str]) -> bool:
    """Whether most of the cells that hold anything are not numbers."""
    known = {cell: count for cell, count in Counter(cells).items() if not is_missing(cell)}
    return 2 * sum(n for cell, n in known.items() if not is_number(cell)) > sum(known.values())


def are_distinct(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def count_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(k) for k, cell in enumerate(cells, start)) for start in (0, 1))


def rise(cells: Sequence[str]) -> bool:
    """Whether the cells are whole numbers, each larger than the last."""
    column = Column(cells)
    return column.is_sorted and column.is_unique


def is_year(cell: str) -> bool:
    return cell.isdecimal() and int(cell[:_LONGEST_INTEGER]) in _YEARS


def shape(cell: str) -> str:
    """The runs of capitals, small letters and digits: both "Ash 1" and "Birch 20" give "Aa 9"."""
    kinds = (
        "9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c
        for c in cell[:_LONGEST_SHAPE]
    )
    return re.sub(r"(.)\1+", r"\1", "".join(kinds))


def _is_unix_time(cell: str) -> bool:
    found = _UNIX_TIME.fullmatch(cell)
    return found is not None and int(found[1] or found[2]) in _UNIX_SECONDS


def _is_fraction(cell: str) -> bool:
    if cell.isdecimal() or cell.isalpha() or not is_number(cell):
        return False
    try:
        return not float(cell).is_integer()
    except ValueError:  # such as 1,5 or 20%
        return True
