"""Name the formats that cannot be read, before the table reader makes nonsense of them."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from balancing.errors import InputError
from balancing.formats.text.numerals import is_number
from balancing.formats.text.source import Source

_BINARY = {
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded because it can run code",
    rb"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"ARROW1\0|FEA1\0": "an Arrow or Feather table",
    rb"HIC\0": "a Juicer .hic map (hic2cool makes a .mcool of it)",
    rb"SQLite format 3": "a database",
    rb"RD[XA][23]\n|X\n\0\0\0": "saved by R in its own format",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "packed by 7-Zip, RAR or Zstandard",
}
_TEXT = {
    r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)\b": "a web page, not a download",
    r"\s*<(\?xml|[a-z][\w:]*+(\s[^>]*+)?>\s*<[a-z])": "XML, but neither GraphML nor GEXF",
    r'\s*(\[\s*)+(\{\s*)?"': "JSON, but not a graph of nodes and links",
    r"\{\\rtf": "rich text",
    r"version https://git-lfs": "a Git LFS pointer, not the data that it points to",
    r'(\s|//.*|#.*|/\*(?s:.*?)\*/)*+(strict\s+)?(di)?graph\b\s*("[^"]*"|[^\n,;{\[]*)\s*\{': (
        "a Graphviz drawing"
    ),
    r"(#.*\n)*+(.+ 0\n)*+[^{\n]+ [1-9]\d*\n[^{\s]+ \{.*\}\n": (
        "one of NetworkX's multiline adjacency lists"
    ),
    r"## pairs format": "a list of Hi-C read pairs (`cooler cload pairs` bins them)",
    r"(#.*\n|\s)*+LEDA\.GRAPH": "in the LEDA format",
    r"\s*\(tlp ": "in Tulip's format",
    r">>(di)?(graph|sparse)6<<": "in the graph6 or sparse6 format",
    r"\s*\*(node|tie) data": "in NetDraw's VNA format",
    r"\s*nodedef>": "in the GDF format",
    r"(c\b.*\n|\n)*+p +(edges?|col|sp|max|min|tw) +\d+ +\d+": "in a DIMACS format",
    r"# Created by Octave": "in Octave's text format (save it with -v7)",
}


def refuse_binary(source: Source) -> None:
    for pattern, what in _BINARY.items():
        if re.match(pattern, source.data):
            raise _refusal(what)


def refuse_text(source: Source) -> None:
    for pattern, what in _TEXT.items():
        if re.match(pattern, source.head, re.I):
            raise _refusal(what)
    if _is_lgl(source):
        raise _refusal("in the LGL format")
    if _is_bedgraph2(source) and not source.reading.options.columns:
        raise InputError(
            "The file is bedGraph2 (or BEDPE): pairs of genomic intervals. Make a .cool of it with "
            "`cooler load -f bg2`, or save bin numbers and counts as three columns."
        )


def _is_lgl(source: Source) -> bool:
    """Each "# node" is followed by its neighbours, one a line and perhaps with a weight."""
    if not source.head.lstrip().startswith("#"):
        return False
    rows = [line.split() for line in source.first_lines(())]
    heads = {row[-1].lstrip("#") for row in rows if row[0][0] == "#"}
    body = [row for row in rows if row[0][0] != "#"]
    if any(len(row) > 2 for row in rows):
        return False
    if source.suffix == ".lgl":
        return True
    if len(heads) < 2 or not all(is_number(cell) for row in body for cell in row[1:]):
        return False
    divided = any(a[0][0] != "#" and b[0][0] == "#" for a, b in pairwise(rows))
    named = all(len(row) == 2 and not is_number(row[0]) for row in body)
    return divided and (named or bool(heads & {row[0] for row in body}))


def _is_bedgraph2(source: Source) -> bool:
    """Twice a chromosome, a start and an end. Chromosomes may be numbers, as at Ensembl."""
    rows = [re.split(r"[\s,]+", line.strip()) for line in source.first_lines(("#", "track"))]
    if rows and re.match(r"chr\w*1 start1 end1 chr", " ".join(rows[0]), re.I):
        return True
    spans = [row[k : k + 2] for row in rows for k in (1, 4)]
    if not rows or not all(re.fullmatch(r"\d{1,12} \d{1,12}", " ".join(span)) for span in spans):
        return False
    lengths = Counter(int(end) - int(start) for start, end in spans)
    if min(lengths) <= 0:
        return False
    if source.suffix in (".bg2", ".bedpe") or not any(is_number(row[3]) for row in rows):
        return not any(is_number(row[0]) != is_number(row[3]) for row in rows[:1])
    size, count = lengths.most_common(1)[0]
    return size >= 10 and len(rows) > 2 and count > 0.7 * len(spans)


def refuse_hdf5_group(members: Collection[str]) -> None:
    """The parts of a sparse matrix would otherwise be taken for vectors."""
    if {"data", "indices", "indptr"} <= set(members):
        raise _refusal("a sparse matrix in the HDF5 layout of 10x Genomics or AnnData")


def _refusal(what: str) -> InputError:
    return InputError(
        f"The file is {what}. Save the data as CSV, .xlsx, Matrix Market, GraphML or another "
        "format that can be read."
    )
