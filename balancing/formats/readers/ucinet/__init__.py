"""UCINET's DL language: full and half matrices, edge lists and node lists, in one mode or two."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from balancing.core.arrays import Ints
from balancing.core.wording import counted, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import assemble, assemble_graph, distinct
from balancing.formats.fast.compress import Entries
from balancing.formats.options import hint
from balancing.formats.readers.ucinet.header import DlHeader, parse, words
from balancing.formats.reading_record import Reading
from balancing.formats.text.numerals import is_missing, to_numbers
from balancing.formats.text.source import Source

_START = re.compile(
    r"\s*+dl[\s,:]++(?:n[rcm]?[\s=,]++\d|format\b|(?:row |col\w* )?labels\b|diagonal\b)", re.I
)
_DATA = re.compile(r'"[^"\n]*"|\b(data\s*:|(?<=\n)data[ \t]*(?=\n))', re.I)
_SIDES = ("row", "col")


class Token(NamedTuple):
    text: str
    line: int


ListedEntries = tuple[Ints, Ints, list[Token]]  # rows, columns and values


def detect(source: Source) -> bool:
    return bool(_START.match(source.head))


def read(source: Source, reading: Reading) -> Dataset:
    text = source.text.decode()
    data = next((found for found in _DATA.finditer(text) if found[1]), None)
    if data is None:
        raise InputError("The DL file has no DATA: line. Add it or, if it is cut short, fetch it.")
    header = parse(text[: data.start()])
    numbered = enumerate(text[data.end() :].split("\n"), text.count("\n", 0, data.end()) + 1)
    same: dict[str, str] = {}  # one object for each name, so that a long one compares at once
    lines = [
        row
        for k, line in numbered
        if (row := [Token(same.setdefault(word, word), k) for word in words(line)])
    ]
    shape = header.sizes["row"], header.sizes["col"]
    reading.limits.check_size(*shape, sum(map(len, lines)))
    reading.limits.charge("labels", 200 * sum(shape))
    two_modes = header.layout.endswith("2")
    if shape[0] != shape[1] and header.layout != "fullmatrix" and not two_modes:
        raise InputError(f"A DL {header.layout} must be square. Give N in place of NR and NC.")
    read_links = _from_lists if "list" in header.layout else _from_matrix
    i, j, values = read_links(lines, header, _choose_matrix(header, lines, reading))
    texts = ["nan" if is_missing(value.text) else value.text for value in values]
    weights = to_numbers(
        pa.array(texts, pa.string()), reading, lambda k: f"Line {values[k].line:,}"
    )
    entries = Entries(i, j, weights)
    if two_modes or shape[0] != shape[1]:
        matrix = assemble(entries, shape, reading)
    else:
        both_ways = reading.both_ways(header.layout.endswith("half"))
        matrix = assemble_graph(entries, shape[0], both_ways, reading, may_list_twice=True)
    rows, cols = (_all_labels(header, side, reading) for side in _SIDES)
    return Dataset(matrix, rows, cols)


def _choose_matrix(header: DlHeader, lines: list[list[Token]], reading: Reading) -> int:
    count = header.sizes["matrix"]
    if count == 1:
        return 0
    if count > sum(map(len, lines)) + 1:
        raise InputError(f"The DL file is too short for its {count:,} matrices. Fetch it again.")
    names = distinct(header.labels.get("matrix", [""] * count), "matrix", reading)
    name = reading.choose("variable", names, names[0])
    if reading.options.variable is None:
        reading.note(
            f"Read {quoted(name)}, the first of {count:,} matrices; another can be chosen "
            f"{hint(variable=names[1])}."
        )
    return names.index(name)


def _from_matrix(lines: list[list[Token]], header: DlHeader, which: int) -> ListedEntries:
    """The entries of matrix number ``which``, full or half.

    Values run on from line to line, so only their count tells where a row ends.
    """
    rows, cols, matrices = (header.sizes[side] for side in (*_SIDES, "matrix"))
    cells = [word for line in lines for word in line]
    number, gap = np.arange(rows), int(not header.diagonal)
    widths = {"upperhalf": cols - number, "lowerhalf": number + 1}.get(header.layout)
    widths = np.full(rows, cols) if widths is None else widths
    widths = widths - gap * (number < cols)
    above, beside = cols * ("col" in header.embedded), int("row" in header.embedded)
    each = above + int(widths.sum()) + rows * beside
    if len(cells) != each * matrices:
        raise InputError(
            f"The DL header promises {counted(each * matrices, 'value')}"
            f"{' and labels' if header.embedded else ''} but the file holds {len(cells):,}. "
            "Check the header or, if the file is cut short, fetch it again."
        )
    cells = cells[which * each : (which + 1) * each]
    before = np.cumsum(widths) - widths
    starts = above + before + beside * (number + 1)
    if above:
        header.labels["col"] = [word.text for word in cells[:above]]
    if beside:
        header.labels["row"] = [cells[k - 1].text for k in starts]
    i = np.repeat(number, widths)
    place = np.arange(len(i)) - before[i]
    j = place + i + gap if header.layout == "upperhalf" else place + gap * (place >= i)
    return i, j, [cells[k] for k in (starts[i] + place).tolist()]


def _from_lists(lines: list[list[Token]], header: DlHeader, which: int) -> ListedEntries:
    """The entries of matrix number ``which``, from a list of edges or of neighbours."""
    parts: list[list[tuple[Token, Token, Token]]] = [[]]
    count = 0
    for first, *rest in lines:
        if first.text in ("!", "|") and not rest:  # ends a matrix
            parts.append([])
            count = 0
        elif header.layout == "nodelist1b":  # each line is the next row, and starts with its length
            if first.text != str(len(rest)):
                raise InputError(f"Line {first.line:,} should start with {len(rest)}. Correct it.")
            count += 1
            parts[-1] += _neighbours(Token(str(count), first.line), rest)
        elif header.layout.startswith("nodelist") or len(rest) < 2:
            parts[-1] += _neighbours(first, rest)
        elif len(rest) == 2:
            parts[-1].append((first, rest[0], rest[1]))
        else:
            raise InputError(
                f"Line {first.line:,} has {len(rest) + 1} fields, where a DL edge has two nodes "
                "and perhaps a value. Put a label that has spaces in quotation marks."
            )
    if not header.sizes["matrix"] <= len(parts) or any(parts[header.sizes["matrix"] :]):
        raise InputError(
            f"The DL header promises {counted(header.sizes['matrix'], 'matrix', 'matrices')}, but "
            f"lines with a ! divide the data into {len(parts):,}. Correct NM."
        )
    everywhere = [link for part in parts for link in part]
    number_row, number_col = _numbering(everywhere, header)
    links = [link for link in parts[which] if link[1].text]
    i = np.array([number_row[link[0].text] for link in links], np.int32)
    j = np.array([number_col[link[1].text] for link in links], np.int32)
    return i, j, [link[2] for link in links]


def _neighbours(node: Token, others: list[Token]) -> list[tuple[Token, Token, Token]]:
    """The links from a node to others. A lone node links to nothing, which keeps its name."""
    one = Token("1", node.line)
    return [(node, other, one) for other in others or [Token("", node.line)]]


def _numbering(links: list[tuple[Token, Token, Token]], header: DlHeader) -> list[dict[str, int]]:
    """For the rows and for the columns, the index of each node as the lists spell it."""
    if header.layout.endswith("2"):
        return [_indices([x[k] for x in links], header, side) for k, side in enumerate(_SIDES)]
    if "col" in header.embedded:
        header.embedded.add("row")
    if "col" in header.labels:
        header.labels.setdefault("row", header.labels["col"])
    numbers = _indices([end for link in links for end in link[:2]], header, "row")
    header.labels["col"] = header.labels.get("row", [])
    return [numbers, numbers]


def _indices(ends: list[Token], header: DlHeader, side: str) -> dict[str, int]:
    size = header.sizes[side]
    first_seen = {end.text: end.line for end in reversed(ends) if end.text}
    names = list(dict.fromkeys(end.text for end in ends if end.text))
    if side not in header.embedded and all(map(str.isdecimal, names)):
        numbers = {name: int(name[:30]) - 1 for name in names}
    else:
        labels = header.labels.setdefault(side, [])
        fold = str if len({*labels, *names}) <= size else str.upper  # as UCINET always does
        known = {fold(label): k for k, label in enumerate(labels)}
        for name in names:
            if known.setdefault(fold(name), len(labels)) == len(labels):
                labels.append(name)
        numbers = {name: known[fold(name)] for name in names}
    for name, number in numbers.items():
        if not 0 <= number < size:
            raise InputError(
                f"Line {first_seen[name]:,}: {quoted(name)} is not one of the {size:,} nodes that "
                "the DL header promises. Correct it or the header."
            )
    return numbers


def _all_labels(header: DlHeader, side: str, reading: Reading) -> list[str]:
    """The labels of one side. A square matrix may name only the other; the rest go by number."""
    labels = header.labels.get(side, [])
    if not labels and header.sizes["row"] == header.sizes["col"] and "2" not in header.layout:
        labels = header.labels.get("row") or header.labels.get("col") or []
    return distinct(labels + [""] * (header.sizes[side] - len(labels)), "node", reading)
