"""What a sample of a column's cells says about it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from balancing.formats.table.headings import is_word
from balancing.formats.text.numerals import is_missing, is_number

_YEARS = range(1800, 2101)
_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])(\d\d?|[a-z]{3})\3(\d\d){1,2}|\d{4}-?[qm-]\d\d?)"
    r"([ t]\d\d?:.*)?|\d\d?:\d\d(:[\d.]+)?( ?[ap]m)?",
    re.I,
)
_PACKED_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])?")
_TRUTH = {"true", "false"}
_RUN = 100  # the first cells of a sample are neighbours in the table


class Column:
    """``cells`` are in the table's order. ``values`` counts those that are not empty."""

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
        """Cells such as "12 kg" are faulty numbers, which must not pass for text."""
        return self.is_text and (
            self.is_date or any(is_word(v) and not re.match(r"[\d#<>~.-]", v) for v in self.values)
        )

    @cached_property
    def is_date(self) -> bool:
        return self._all(_DATE.fullmatch)

    @cached_property
    def is_time(self) -> bool:
        """Dates in any spelling, years, or Unix times from 1989 to 2049."""
        if self.is_date or len(self.cells) < 4:
            return self.is_date
        return self._all(is_year) or self._all(_PACKED_DATE.fullmatch) or self._all(_is_unix_time)

    @cached_property
    def is_truth(self) -> bool:
        return self._all(lambda value: value.lower() in _TRUTH)

    @cached_property
    def is_whole(self) -> bool:
        """Whether hardly a cell is empty, or a number with a fraction."""
        size = len(self.cells)
        measures = sum(count for value, count in self.values.items() if _is_measure(value))
        return self.blanks <= size / 4 and measures <= size / 100 + (size > 20)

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
        return any(value[0] == "0" or len(value) > 10 for value in digits)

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
        plain = all(cell.isdecimal() and len(cell) < 30 for cell in self.cells)
        return [int(cell) for cell in self.cells] if plain else []

    @cached_property
    def is_sorted(self) -> bool:
        return bool(self.integers) and self.integers == sorted(self.integers)

    @cached_property
    def is_counter(self) -> bool:
        steps = {b - a for a, b in pairwise(self.integers[:_RUN])}
        return steps == {1} and self.is_unique and len(self.cells) > 2

    @cached_property
    def shapes(self) -> set[str]:
        return set(map(shape, self.values))

    def determines(self, other: "Column") -> bool:
        """Whether equal cells here always have equal cells beside them in ``other``."""
        return count_distinct([self, other]) == len(self.values) + bool(self.blanks)

    def overlap(self, other: "Column") -> float:
        """From 0 if the two columns have no value in common, to 1 if they have the same values."""
        shared = len(self.values.keys() & other.values.keys())
        return shared / (len(self.values) * len(other.values)) ** 0.5 if shared else 0.0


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
    column = Column(cells)
    return column.is_sorted and column.is_unique


def is_year(cell: str) -> bool:
    return cell.isdecimal() and int(cell[:30]) in _YEARS


def shape(cell: str) -> str:
    """The runs of capitals, small letters and digits: both "Ash 1" and "Birch 20" give "Aa 9"."""
    kinds = (
        "9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in cell[:40]
    )
    return re.sub(r"(.)\1+", r"\1", "".join(kinds))


def _is_unix_time(cell: str) -> bool:
    return cell.isdecimal() and len(cell) in (9, 10, 13) and 6e8 < int(cell[:10]) < 2.5e9


def _is_measure(cell: str) -> bool:
    if cell.isdecimal() or cell.isalpha() or not is_number(cell):
        return False
    try:
        return not float(cell).is_integer()
    except ValueError:  # such as 1,5 or 20%
        return True
