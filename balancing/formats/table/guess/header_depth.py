"""Count the rows of a header that has several: levels, codes above names, units."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, takewhile

from balancing.formats.table.columns import Column, are_distinct, rise
from balancing.formats.table.headings import end_columns, is_node_heading, is_word
from balancing.formats.table.levels import filled_onwards, is_spanned, share_labels
from balancing.formats.text.numerals import is_missing

Row = list[str]

_DEEPEST = 8
_FEWEST_REPEATED = 3  # distinct cells that a row shares with a label column, to be more than chance


def count_header_rows(rows: list[Row]) -> int:
    """How many of these first rows of a table are its header, if the very first is."""
    if len(rows) <= 2 or len(rows[0]) <= 2:
        return 1
    if _groups_the_columns_of_edges(rows):
        return 2
    corner = _MatrixCorner(rows)
    return corner.count_levels() if corner.may_have_levels() else 1


def _groups_the_columns_of_edges(rows: list[Row]) -> bool:
    """Whether the first row has headings for groups of columns, above source and target."""
    top, second, *rest = rows
    if "" not in top or not end_columns(second) or end_columns(top):
        return False
    later = {cell for row in rest for cell in row}
    return all(map(is_word, second)) and later.isdisjoint(filter(None, top + second))


@dataclass(frozen=True)
class _MatrixCorner:
    """The top left corner of a table that may be a matrix under several header rows."""

    rows: list[Row]

    @cached_property
    def body(self) -> list[Column]:
        """The columns, from a row that is below any header."""
        first = min(_DEEPEST, max(2, len(self.rows) - 2))
        return [Column(cells) for cells in zip(*self.rows[first:], strict=True)]

    @cached_property
    def lead(self) -> int:
        """The number of label columns."""
        text = [j for j, column in enumerate(self.body) if column.is_text]
        numeric = sorted(set(range(len(self.body))) - set(text))
        leading = [j + 1 for j in text if 2 * sum(other < j for other in numeric) < len(numeric)]
        first_heading = next((j for j, cell in enumerate(self.rows[0]) if j and cell), 1)
        return min(max(first_heading, self._count_level_names(), *leading), len(self.body) - 1)

    def _count_level_names(self) -> int:
        """The words in the first row that has nothing after them, as pandas names its index."""
        for row in self.rows[2:_DEEPEST]:
            count = len(list(takewhile(is_word, row)))
            if not any(row[count:]):
                return count
        return 0

    @cached_property
    def numeric(self) -> list[int]:
        """The columns of values."""
        return [j for j in range(self.lead, len(self.body)) if not self.body[j].is_text]

    @cached_property
    def is_top_spanned(self) -> bool:
        top = self.rows[0]
        return is_spanned(top[self.lead :]) and (not top[0] or is_word(top[0]))

    def split(self, k: int) -> tuple[Row, Row]:
        """Row k's cells in the label columns, and in the columns of values."""
        return self.rows[k][: self.lead], [self.rows[k][j] for j in self.numeric]

    def may_have_levels(self) -> bool:
        """Whether the first row has words, or an empty corner above labels."""
        top, lead, inner = self.rows[0], self.lead, self.body[self.lead - 1]
        over_labels = inner.is_text or (self.is_top_spanned and not inner.blanks)
        over_labels |= lead > 1 and all(_numbers_the_columns(row, lead) for row in self.rows[:2])
        return bool(self.numeric) and (any(map(is_word, top)) or (over_labels and not top[0]))

    def count_levels(self) -> int:
        """Go down the rows while they are levels, the names of the label columns, or units."""
        spanned = self.is_top_spanned and self.rows[0][0] not in self.body[0].values
        depth = 1
        for k in range(1, self._last_row):
            labels, cells = self.split(k)
            if any(labels) and not any(cells):
                named = self._names_the_label_columns(k, depth == k or spanned)
                return k + 1 + self._holds_units(k + 1) if named else depth
            if depth == k and self._is_level(k):
                depth += 1
            elif not (spanned and all(map(is_word, filter(None, labels)))):
                break
        return depth

    @property
    def _last_row(self) -> int:
        return min(_DEEPEST, len(self.rows) - 1)

    @property
    def _has_labels_throughout(self) -> bool:
        return not all(column.blanks for column in self.body[: self.lead])

    def _holds_units(self, k: int) -> bool:
        labels, cells = self.split(k)
        return k < self._last_row and not any(labels) and all(map(is_word, cells))

    def _is_level(self, k: int) -> bool:
        """Whether row k, right below the header so far, holds headings too."""
        labels, cells = self.split(k)
        if labels[-1] and any(labels[-1] in row[self.lead :] for row in self.rows[:k]):
            return False  # a row of the matrix, which has the name of a column
        filled = [cell for cell in cells if not is_missing(cell)]
        unlabelled = not any(labels) and self._has_labels_throughout
        words = [cell for cell in filter(is_word, filled) if any(map(str.isalpha, cell))]
        if 2 * len(words) > len(filled):
            return unlabelled or self._are_headings(words, k)
        numbering = len(filled) > 1 and rise(cells)
        return (unlabelled and (numbering or not filled)) or self._holds_codes(k)

    def _are_headings(self, words: Row, k: int) -> bool:
        """Not x, x, x for entries that are withheld, nor words that recur among the values."""
        marks = max(map(len, words)) < 2 and len(set(words)) == 1
        row = self.rows[k]
        recur = any(row[j] in self.body[j].values for j in self.numeric if is_word(row[j]))
        return len(words) > 1 and not marks and not recur

    def _holds_codes(self, k: int) -> bool:
        """Whether row k repeats a label column, or has the same run under each heading above."""
        labels, cells = self.split(k)
        if not all(map(is_word, filter(None, labels))):
            return False
        sides = list(zip(*(row[: self.lead] for row in self.rows[k + 1 :]), strict=True))
        size = min(len(cells), len(sides[0]))
        telling = size >= _FEWEST_REPEATED and are_distinct(cells[:_FEWEST_REPEATED])
        if telling and any(list(side[:size]) == cells[:size] for side in sides):
            return True
        return _repeats_under_each_span(self.split(k - 1)[1], cells)

    def _names_the_label_columns(self, k: int, follows_levels: bool) -> bool:
        """pandas ends a header with a row of such names. A labelled row of gaps is not one."""
        rows, lead = self.rows, self.lead
        names = list(filter(None, rows[k][:lead]))
        above = {cell for row in rows[:k] for cell in row[lead:]}
        later = {cell for row in rows[k + 1 :] for cell in row[:lead]}
        if not all(map(is_word, names)) or not (above | later).isdisjoint(names):
            return False
        if k > 1:
            return follows_levels
        sides = [row[lead - 1] for row in rows[k + 1 :]]
        named = bool(rows[0][lead - 1]) and all(map(is_node_heading, names))
        return named or (len(sides) > 1 and share_labels(sides, rows[0][lead:]))


def _numbers_the_columns(row: Row, lead: int) -> bool:
    return not any(row[:lead]) and len(row) > lead + 2 and rise(row[lead:])


def _repeats_under_each_span(above: Row, cells: Row) -> bool:
    pairs = zip(filled_onwards(above), cells, strict=True)
    spans = [[cell for _, cell in run] for _, run in groupby(pairs, lambda pair: pair[0])]
    first = spans[0]
    return len(spans) > 1 < len(first) and all(first) and are_distinct(first) and first == spans[1]
