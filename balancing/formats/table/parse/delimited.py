"""Find a text table's delimiter and comments, and split it into rows."""

import re
from collections import Counter
from dataclasses import replace
from itertools import dropwhile

from balancing.core.wording import counted, quoted
from balancing.errors import InputError
from balancing.formats.options import DELIMITERS
from balancing.formats.reading_record import Reading
from balancing.formats.table.parse import printouts
from balancing.formats.table.parse.margins import without_margins
from balancing.formats.table.structure import CellTable
from balancing.formats.text.numerals import is_number
from balancing.formats.text.rows import Rows, split, split_line
from balancing.formats.text.sparse_rows import split_sparse

_MARKED = re.compile(rb"\n[ \t]*((?:#(?!N/A|NAME\?|[A-Z/0]+!)|%|//)[^\n]*)")  # not #DIV/0!
_EXCEL_HINT = re.compile(rb'"?sep=(.)"?[,;\t]*\n', re.I)
_QUOTED_LABEL = re.compile(rb'\n"[^"\n]*"[,;\t ]\d')
_QUOTED = re.compile(r'(?<![^\s,;|])"[^"]*"(?![^\s,;|])')
_CLOCK = re.compile(r"(?<!\S)\d\d?:\d\d(:\d\d)?(?!\S)|://")  # or an address
_RAREST_FIRST = ("tab", "semicolon", "pipe", "comma")
_LINES_SNIFFED = 200
_BYTES_SNIFFED, _MOST_BYTES_SNIFFED = 1 << 17, 1 << 22  # the latter if lines are very long
_QUOTES_SNIFFED = 1 << 20
_FEWEST_SPLIT = 0.25  # of all lines, titles included, that a delimiter must split
_COMMENT_COST = 200


def parse(text: bytes, reading: Reading, *, sparse: bool = False) -> CellTable:
    """Split a text into a table. If ``sparse``, a long one keeps only the cells that are not 0."""
    declared = None
    if hint := _EXCEL_HINT.match(text):
        declared = next((k for k, mark in DELIMITERS.items() if mark.encode() == hint[1]), None)
        text = text[hint.end() - 1 :]
    if skipped := reading.options.skip_rows:
        text = b"\n" * min(skipped, len(text)) + b"".join(text.split(b"\n", skipped)[skipped:])
    reading.limits.check_cells(text.count(b"\n"))
    text, names = printouts.plain(text, reading)
    lines = _first_lines(text)
    name = reading.settle("delimiter", declared or _guess_delimiter(lines))
    delimiter = DELIMITERS[name]
    if name == "colon" and all(":" not in line.replace("::", "") for line in lines):
        text, lines = text.replace(b"::", b":"), [line.replace("::", ":") for line in lines]
    text, comments = _without_comments(text, lines, delimiter, reading)
    rows: Rows | None = split_sparse(text, delimiter, reading.limits) if sparse else None
    if rows is None:
        rows = split(text, delimiter, reading.limits)
    if not len(rows):
        raise InputError("The file holds only comments and blank lines. Check that it is whole.")
    table = without_margins(rows, reading, comments=comments, delimiter=delimiter)
    quoted_labels = bool(_QUOTED_LABEL.search(text, 0, _QUOTES_SNIFFED))
    named = names is not None and len(names) == table.width
    return replace(table, quoted_labels=quoted_labels, names=names if named else None)


def _first_lines(text: bytes) -> list[str]:
    end = text.find(b"\n", _BYTES_SNIFFED) + 1 or len(text)
    head = text[: min(end, _MOST_BYTES_SNIFFED)].decode(errors="ignore")
    lines = [line for line in head.split("\n") if line.strip()]
    unmarked = [line for line in lines if not line.lstrip().startswith(("#", "%", "//"))]
    return (unmarked or [line for line in lines if re.match(r"#\w", line)])[:_LINES_SNIFFED]


def _guess_delimiter(lines: list[str]) -> str:
    """The delimiter that splits the lines most evenly. In a tie the rarer character wins.

    Colons are common inside cells, so they are tried only if no other mark splits the lines.
    """
    lines = [_QUOTED.sub('"q"', line) for line in lines]
    scores = {name: _evenness(lines, DELIMITERS[name]) for name in _RAREST_FIRST}
    best = max(scores, key=scores.__getitem__)
    if not scores[best]:
        spaces = _evenness(lines, " ")
        if _evenness(lines, ":") > spaces and not (spaces and _CLOCK.search("\n".join(lines))):
            return "colon"
        return "space" if spaces or all(map(is_number, lines)) else "comma"
    lines = list(dropwhile(lambda line: DELIMITERS[best] not in line, lines))
    return "space" if _spaces_split_better(lines, best, scores[best]) else best


def _spaces_split_better(lines: list[str], rival: str, evenness: float) -> bool:
    lead = _evenness(lines, " ") - evenness
    if rival == "comma" and lead >= 0:  # the commas may all be inside numbers, as in "a b 1,5"
        words = [word for line in lines for word in split_line(line, " ") if "," in word]
        return all(is_number(word) and word[-1] != "," for word in words)
    if rival == "tab" and lead >= 0:  # tabs may be mixed with spaces, or repeated to align columns
        cells = [cell.strip() for line in lines for cell in line.split("\t")]
        return lead > 0 or any(map(_is_several_cells, cells))
    return False


def _is_several_cells(cell: str) -> bool:
    numbers = " " in cell and not is_number(cell) and all(map(is_number, cell.split()))
    return numbers or "  " in cell


def _evenness(lines: list[str], delimiter: str) -> float:
    """From 0, if most lines lack the delimiter, to 2, if all have it equally often."""
    rows = list(dropwhile(lambda row: len(row) == 1, (split_line(x, delimiter) for x in lines)))
    while rows and len(rows[-1]) == 1 and re.match(r"\D.* ", rows[-1][0]):  # a footnote
        rows.pop()
    widths = [len(row) for row in rows if len(row) > 1]
    if not widths or len(widths) < max(
        min(len(lines) / 2, 2), _FEWEST_SPLIT * len(lines), len(rows) / 2
    ):
        return 0
    if widths[1:] and widths[0] + 1 == widths[1] == widths[-1]:
        widths[0] += 1  # R leaves the corner out of its header
    return (len(widths) + Counter(widths).most_common(1)[0][1]) / len(rows)


def _without_comments(
    text: bytes, lines: list[str], delimiter: str, reading: Reading
) -> tuple[bytes, list[str]]:
    """Blank the comment lines. A line such as ``#python,#java`` is data if it fits the table."""
    if not (b"#" in text or b"%" in text or b"//" in text):
        return text, []
    marked = sum(text.count(b"\n" + mark) for mark in (b"#", b"%", b"//", b" ", b"\t"))
    reading.limits.charge("comments", _COMMENT_COST * marked)
    rows = [split_line(line, delimiter) for line in lines]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    named = any(not is_number(row[0]) for row in rows[1:] or rows)
    first_data = re.search(rb"(?m)^[ \t]*[^#%/\s]", text)
    comments: list[str] = []
    inner: list[str] = []
    kept: list[str] = []

    def blank(match: re.Match[bytes]) -> bytes:
        line = match[1].decode()
        leading = first_data is not None and match.start() < first_data.start()
        cells = split_line(line, delimiter)
        word = re.match(r"[#%][^\s#%]", line) or (
            delimiter != " " and re.match(r"% \w|#\s*$", cells[0]) and not leading
        )
        if named and word and len(cells) == width:
            kept.append(line)
            return match[0]
        (comments if leading else inner).append(line)
        return b"\n"

    if delimiter == " " and not named and b" #" in text:
        text = re.sub(rb"(?<=\d)[ \t]++#.*", b"", text)
    text = _MARKED.sub(blank, b"\n" + text)[1:]
    if inner:
        reading.note(
            f"Skipped {counted(len(inner), 'comment line')} among the data, "
            f"such as {quoted(inner[0])}."
        )
    if kept:
        reading.note(f"Lines such as {quoted(kept[0])} fit the table: they are data, not comments.")
    return text, comments
