"""A table at each stage: its cells, its header and body, and the roles of its columns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from balancing.core.arrays import Ints
from balancing.core.wording import quoted
from balancing.formats.options import NONE
from balancing.formats.reading_record import Excerpt
from balancing.formats.table.columns import Column, are_distinct
from balancing.formats.table.levels import JOINT, filled_onwards
from balancing.formats.text.numerals import MISSING
from balancing.formats.text.rows import Rows, matches

EDGE_WIDTH = 3  # the columns of a plain edge list: source, target and weight
FEW_ROWS = 12  # in a table with no more rows, the cells alone may not show what it is
SAMPLE_ROWS = 600
_HEAD_SHARE = 3  # one in so many rows of a sample is from the start
_SAMPLE_CELLS = 60_000
_FEWEST_SAMPLED = 40
_MOST_SUSPECTS = 100  # on each side of a wide table; words between them are faults
START_ROWS, START_COLUMNS, _START_CELLS = 200, 200, 6_000
_EXCERPT_ROWS, _EXCERPT_COLUMNS, _EXCERPT_LETTERS = 6, 30, 40


@dataclass(frozen=True)
class CellTable:
    """Rows of cells, perhaps with a header. A workbook's has no ``delimiter``."""

    rows: Rows
    width: int
    comments: list[str]
    delimiter: str
    quoted_labels: bool = False  # rows start with a cell in quotes, and go on with bare numbers
    names: list[str] | None = None  # if the format itself gives them; empty if it has none

    @cached_property
    def start(self) -> list[list[str]]:
        """The top left corner, with its rows padded to one width."""
        width = min(self.width, START_COLUMNS)
        return [(row + [""] * width)[:width] for row in first_rows(self.rows)]

    @property
    def usual_decimal(self) -> str:
        """Semicolons are what spreadsheets write where the comma is the decimal mark."""
        return "comma" if self.delimiter == ";" else "point"

    def place(self, line: int) -> str:
        return f"{'Line' if self.delimiter else 'Row'} {line:,}"


@dataclass(frozen=True)
class HeadedTable:
    """A table split into header and body, with a sample of the body to weigh evidence on.

    ``levels`` are the header rows, padded to the table's width. They may come from a comment or
    from the format, so ``depth`` counts those that are rows of the table. ``named_width`` is how
    far the header really went.
    """

    raw: CellTable
    body: Rows
    levels: list[list[str]] = field(default_factory=list)
    depth: int = 0
    named_width: int = 0
    _columns: dict[int, Column] = field(default_factory=dict, init=False, repr=False)

    @property
    def width(self) -> int:
        return self.raw.width

    @cached_property
    def header(self) -> list[str]:
        """One heading for each column, perhaps an empty one; no headings if there is no header."""
        if len(self.levels) < 2:
            return self.levels[0] if self.levels else []
        *upper, lowest = self.levels
        fullest = max(reversed(self.levels), key=lambda level: len(set(level) - {""}))
        stacks = list(zip(*map(filled_onwards, upper), lowest, strict=True))
        plain = [own or stack[-1] for own, stack in zip(fullest, stacks, strict=True)]
        if are_distinct([name for name in plain if name]):
            return plain
        if not lowest[-1]:  # it names the label columns only
            stacks = [stack[-1:] if stack[-1] else stack for stack in stacks]
        return [JOINT.join(dict.fromkeys(filter(None, stack))) for stack in stacks]

    @cached_property
    def names(self) -> list[str]:
        """A distinct name for each column, for the options that choose among them."""
        seen = {"", NONE}
        names = []
        for j, name in enumerate(self.header or [""] * self.width, 1):
            names.append(f"column {j}" if name in seen else name)
            seen.add(name)
        return names

    def quoted_name(self, j: int) -> str:
        """The name of a column, for a message."""
        return quoted(self.names[j]) if self.names[j] == self.heading(j) else self.names[j]

    def heading(self, j: int) -> str:
        return self.header[j] if self.header else ""

    @cached_property
    def sample(self) -> Rows:
        size = min(SAMPLE_ROWS, max(_SAMPLE_CELLS // self.width, _FEWEST_SAMPLED))
        return self.body[spread(len(self.body), size)]

    def only_sample(self) -> "HeadedTable":
        """The table with just its sample for a body. It keeps what is known of the columns."""
        table = replace(self, body=self.sample)
        table._columns.update(self._columns)
        return table

    @property
    def head_size(self) -> int:
        """How many rows of the sample follow each other from the start, at least."""
        return len(self.sample) // _HEAD_SHARE

    @property
    def is_all_sampled(self) -> bool:
        return len(self.sample) == len(self.body)

    def column(self, j: int) -> Column:
        """The cells of column j in the sample."""
        if j not in self._columns:
            self._columns[j] = Column(self.sample.column(j).to_pylist())
        return self._columns[j]

    @cached_property
    def text_columns(self) -> list[int]:
        """The columns of words, and the first if it holds any kind of text."""
        cells = self.sample[:_FEWEST_SAMPLED].block(range(self.width))
        plain = matches(cells, rf"-?[\d.,]+(e[+-]?\d+)?|{MISSING}").reshape(-1, self.width)
        empty = matches(cells, MISSING).reshape(-1, self.width)
        suspects = np.flatnonzero(~plain.all(axis=0) | empty.all(axis=0)).tolist()
        return [
            j
            for j in sorted({0, *suspects[:_MOST_SUSPECTS], *suspects[-_MOST_SUSPECTS:]})
            if self.column(j).holds_words or (j == 0 and self.width > 1 and self.column(j).is_text)
        ]

    def where(self, k: int) -> str:
        """Where row k of the body is in the file, as in "Line 7"."""
        return self.raw.place(self.body.lines[k])

    def excerpt(self, roles: Mapping[int, str]) -> Excerpt:
        """The first rows, for a front end: the first columns, and the ends and weights."""
        single = [j for j, role in roles.items() if role in ("source", "target", "weight")]
        shown = sorted({*range(min(self.width, _EXCERPT_COLUMNS)), *single})
        cells = [c[:_EXCERPT_LETTERS] for c in self.body[:_EXCERPT_ROWS].block(shown).to_pylist()]
        levels = self.levels[:_EXCERPT_ROWS]
        return Excerpt(
            names=[self.names[j] for j in shown],
            roles=[roles.get(j, "unused") for j in shown],
            header=[[level[j][:_EXCERPT_LETTERS] for j in shown] for level in levels],
            rows=[cells[k : k + len(shown)] for k in range(0, len(cells), len(shown))],
            shape=(len(self.body), self.width),
        )


class EdgeColumns(NamedTuple):
    """The positions of an edge list's columns. ``direction`` is Gephi's Type."""

    source: int
    target: int
    weight: int | None
    direction: int | None


class MatrixColumns(NamedTuple):
    """The first ``lead`` columns are ``labels``, and so is any other column of words."""

    labels: list[int]
    values: list[int]
    lead: int


def first_rows(rows: Rows) -> list[list[str]]:
    """The top left corner of the rows, which are not padded."""
    width = min(max(1, int(rows.widths[:START_ROWS].max())), START_COLUMNS)
    count = min(len(rows), _START_CELLS // width, START_ROWS)
    return [rows.row(i, START_COLUMNS) for i in range(count)]


def spread(count: int, size: int) -> Ints:
    """Up to ``size`` of ``range(count)``: the first ones, and others from all over.

    The start of a sorted list may hold one source and one year, and a fixed stride could fall in
    step with its cycles.
    """
    if count <= size:
        return np.arange(count)
    head = size // _HEAD_SHARE
    others = np.random.default_rng(0).choice(count - head, size - head, replace=False)
    return np.concatenate([np.arange(head), head + np.sort(others)])
