"""Recognise the titles above a table and the footnotes below it."""

import re

import numpy as np

from balancing.formats.table.headings import end_columns, is_word
from balancing.formats.table.levels import is_spanned
from balancing.formats.text.numerals import is_number
from balancing.formats.text.rows import Rows

_MOST = 30
_MOST_ABOVE_EDGES = 5  # titles that have as many cells as the edges below them
_FOOTNOTE = re.compile(
    r"(data )?(sources?|notes?|quelle|fuente|legend.*|footnotes?)\s*[:.]|[*©†]|\(\d+ rows\)", re.I
)


def count_titles(sample: list[list[str]], lines: list[int], spaced: bool) -> int:
    """How many of the first rows are titles. Where ``spaced``, a title splits into its words."""
    count = _count_rows_above_heading(sample, lines, spaced)
    while (
        count
        and not spaced
        and lines[count - 1] + 1 == lines[count]
        and _is_level(sample[count - 1], sample[count])
    ):
        count -= 1
    return count


def _is_level(row: list[str], below: list[str]) -> bool:
    """Whether the row is an upper level of the header, with headings over several columns."""
    cells = row[1:]
    if _filled(cells) < 2 or end_columns(below):
        return False
    first = next(j for j, cell in enumerate(cells) if cell)
    return not row[0] or first > 0 or is_spanned(cells[: _extent(cells)])


def _count_rows_above_heading(sample: list[list[str]], lines: list[int], spaced: bool) -> int:
    count, last = 0, min(_MOST, len(sample) - 1)
    while count < last and _is_caption(sample, count, spaced):
        count += 1
    for k in range(count + 1, last):  # titles of several cells give way to a clear heading
        if not any(map(is_word, sample[k - 1])) or end_columns(sample[count]):
            break
        if _is_edge_heading(sample, k):
            return k
        if _is_heading(sample[k], sample[k + 1]):
            gap = lines[k] - lines[k - 1] > 1
            return (
                k
                if all(_is_prose(row, sample[k], gap, spaced) for row in sample[count:k])
                else count
            )
    return count


def count_footnotes(rows: Rows, spaced: bool) -> int:
    """How many of the last rows are footnotes: marked as such, or lone text after a blank line."""
    count = 0
    if rows.widths[: len(rows) // 2 + 1].max() < 2:
        return 0
    for k in range(len(rows) - 1, max(0, len(rows) - _MOST), -1):
        row = rows.row(k)
        text = " ".join(filter(None, row))
        fits = is_number(row[-1]) and len(row) == rows.widths[k - 1]
        marked = bool(_FOOTNOTE.match(text)) and not fits
        lone = _filled(row) == 1 and is_word(text)
        if not lone and not (marked and (spaced or len(row) < rows.widths[0])):
            break
        gaps = np.diff(rows.lines[max(0, k - 2) : k + 1])
        if marked or (gaps[-1] > 1 and gaps[0] == 1):
            count = len(rows) - k
    return count


def _extent(row: list[str]) -> int:
    return max((j + 1 for j, cell in enumerate(row) if cell), default=0)


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _is_caption(sample: list[list[str]], k: int, spaced: bool) -> bool:
    """Whether row k has words, and a shape that is neither that of the data nor of a header."""
    row = sample[k]
    data = [other for other in sample[len(sample) // 2 :] if not _FOOTNOTE.match(other[0])]
    if not data:
        return False
    full = max(map(_extent, data))
    if not any(map(is_word, row)):  # a year among the titles, or the table's size above its header
        short = 0 < _extent(row) == _filled(row) <= 2 < full - 1
        return short and (k > 0 or all(map(is_word, sample[k + 1])))
    if _filled(row) == 1:
        return max(map(_filled, data)) > 1 and (bool(row[0]) or _extent(row) < full)
    return _has_an_odd_width(row, sample, data[-1], full, spaced)


def _has_an_odd_width(
    row: list[str], sample: list[list[str]], last: list[str], full: int, spaced: bool
) -> bool:
    """Whether a row of words is too wide or too narrow to head data that is ``full`` cells wide."""
    numeric = not any(map(is_word, last))
    if spaced and _extent(row) > full:
        below = [_extent(other) for other in sample[1:]]
        return numeric or (len(below) > 2 and set(below) == {full})
    return numeric and _extent(row) < full - 1


def _is_heading(row: list[str], below: list[str]) -> bool:
    if any(map(is_number, row)):
        return not row[0] and all(row[1:]) and is_number(row[1]) and is_word(below[0])
    over_numbers = any(
        is_word(a) and is_number(b) for a, b in zip(row[1:], below[1:], strict=False)
    )
    return _filled(row) > 1 and (over_numbers or end_columns(row) is not None)


def _is_edge_heading(sample: list[list[str]], k: int) -> bool:
    """Whether row k is just "source, target", and no name above it recurs below."""
    if _filled(sample[k]) != 2 or not end_columns(sample[k]) or k > _MOST_ABOVE_EDGES:
        return False
    above, below = (
        {cell for row in rows for cell in row if cell}
        for rows in (sample[: k + 1], sample[k + 1 :])
    )
    return above.isdisjoint(below)


def _is_prose(row: list[str], heading: list[str], gap: bool, spaced: bool) -> bool:
    if not 0 <= _extent(row) - _extent(heading) <= 1:
        return True
    return (gap or not any(map(is_number, row))) if spaced else (gap and _filled(row) <= 2)
