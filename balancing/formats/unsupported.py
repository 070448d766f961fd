"""Name the formats that cannot be read, before the table reader makes nonsense of them."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import chain, pairwise

from balancing.errors import InputError
from balancing.formats.options import hint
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
_HMETIS_HEADER = re.compile(r"\s*([1-9]\d{0,17})\s+([1-9]\d{0,17})(?:\s+(0|1|10|11))?\s*")
_NAME, _WEIGHT = r"[^\s:,;=()\[\]{}]{1,100}+", r"\d{1,20}+(?:\.\d++)?"
_NODE_THEN_REST = re.compile(rf"\s*({_NAME})(?:\s*(?::|->|=)|[\s,;]|$)(.*)")
# The ways to write a neighbour with its weight, and whether columns of a table can look the same.
_WEIGHTED_NEIGHBOURS = {
    rf"\(({_NAME}), ?{_WEIGHT}\)": False,
    rf"(?<=[\[,]) ?\[({_NAME}), ?{_WEIGHT}\]": False,
    rf"({_NAME}) ?\({_WEIGHT}\)": False,
    rf"({_NAME})[:=] ?{_WEIGHT}": False,
    rf"(?<!\S)({_NAME}),{_WEIGHT}(?!\S)": True,
    rf"(?<![\w.])(?![\d.-])({_NAME})[\s,;]{_WEIGHT}": True,
}


def refuse_binary(source: Source) -> None:
    """Refuse a file that starts with the signature of a format that cannot be read."""
    for pattern, what in _BINARY.items():
        if re.match(pattern, source.data):
            raise _refusal(what)


def refuse_text(source: Source) -> None:
    """Refuse a text in a known format that cannot be read."""
    for pattern, what in _TEXT.items():
        if re.match(pattern, source.head, re.I):
            raise _refusal(what)
    if _is_lgl(source):
        raise _refusal("in the LGL format")
    if _lists_weighted_neighbours(source) and not source.reading.options.layout:
        raise InputError(
            "The file is an adjacency list with a weight beside each neighbour, which cannot be "
            "read. Save it as an edge list: a source, a target and a weight on each line."
        )
    if _is_bedgraph2(source) and not source.reading.options.columns:
        raise InputError(
            "The file is bedGraph2 (or BEDPE): pairs of genomic intervals. Make a .cool of it with "
            "`cooler load -f bg2`, or save bin numbers and counts as three columns."
        )


def refuse_hypergraph(source: Source) -> None:
    """Refuse an hMETIS file. Call this last, since a METIS graph can have the same counts."""
    if _is_hmetis(source):
        raise InputError(
            "The file is an hMETIS hypergraph, which cannot be read. Save it as an edge list with "
            "a hyperedge and one of its vertices on each line. If it is a table after all, say so "
            f"{hint(format='table')}."
        )


def _is_hmetis(source: Source) -> bool:
    """Whether the counts of hyperedges and vertices head a line of vertices for each hyperedge."""
    lines = source.first_lines("%")
    header = _HMETIS_HEADER.fullmatch(lines[0]) if lines else None
    if header is None or not all(re.fullmatch(r"[\d\s]+", line) for line in lines):
        return False
    nets, vertices, code = int(header[1]), int(header[2]), int(header[3] or 0)
    promised = nets + (vertices if code >= 10 else 0)
    if len(lines) - 1 > promised:
        return False
    if source.suffix in (".hgr", ".hmetis"):
        return True
    members = [line.split()[code % 10 :] for line in lines[1 : nets + 1]]
    if not all(0 < int(word[:19]) <= vertices for row in members for word in row):
        return False
    widths = {len(line.split()) for line in lines[1:]}
    # An edge list, or a matrix under its size, has lines of one length.
    regular = widths in ({len(lines[0].split())}, {2}, {vertices})
    if (
        regular
        or any(len(set(row)) < len(row) for row in members)
        or max(map(len, members), default=0) < 2
    ):
        return False
    return len(re.findall(rb"(?m)^[ \t]*\d", source.text)) - 1 == promised


def _lists_weighted_neighbours(source: Source) -> bool:
    """Whether the lines are like "a: [(b, 2), (c, 3)]" or "a b:2 c:3"."""
    rows = [_NODE_THEN_REST.fullmatch(line) for line in source.first_lines(("#", "%"))]
    if not rows or not all(rows):
        return False
    nodes = [row[1].strip("'\"") for row in rows if row]
    rests = [row[2] for row in rows if row]
    if len(set(nodes)) < len(nodes):
        return False
    for pair, like_columns in _WEIGHTED_NEIGHBOURS.items():
        if any(re.search(r"\w", re.sub(pair, "", rest)) for rest in rests):
            continue
        lists = [[name.strip("'\"") for name in re.findall(pair, rest)] for rest in rests]
        lengths, known = set(map(len, lists)), set(chain.from_iterable(lists))
        if max(lengths) > 1 and not (like_columns and len(lengths) == 1):
            return 2 * len(known & set(nodes)) >= min(len(known), len(nodes) / 2)
    return False


def _is_lgl(source: Source) -> bool:
    """Whether each "# node" is followed by its neighbours, one a line and perhaps with a weight."""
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
    """Whether the lines start with two genomic intervals: a chromosome, a start and an end each."""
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
    """Refuse the parts of a sparse matrix, which would otherwise be taken for vectors."""
    if {"data", "indices", "indptr"} <= set(members):
        raise _refusal("a sparse matrix in the HDF5 layout of 10x Genomics or AnnData")


def _refusal(what: str) -> InputError:
    return InputError(
        f"The file is {what}. Save the data as CSV, .xlsx, Matrix Market, GraphML or another "
        "format that can be read."
    )
