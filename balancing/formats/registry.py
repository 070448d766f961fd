"""The formats, in the order in which they are tried. A new one is a module and a line here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from balancing.dataset import Dataset
from balancing.formats import table, unsupported
from balancing.formats.limits import Budget
from balancing.formats.readers import (
    adjacency,
    brackets,
    cooler,
    gexf,
    gml,
    graphml,
    harwell_boeing,
    matlab,
    matrix_market,
    metis,
    node_link,
    numpy_files,
    pajek,
    parquet,
    sif,
    tntp,
    ucinet,
    xlsx,
)
from balancing.formats.reading_record import Reading
from balancing.formats.suitesparse_extras import with_extras
from balancing.formats.text.source import WORD, Source


@dataclass(frozen=True)
class Format:
    """How to recognise and read one format. ``read`` may return negative or complex entries.

    A reader that goes through a text in Python has ``costs``: what it spends on each mark or word,
    in the units of ``Budget``. ``quotes`` says that it takes a quoted text as one word.
    """

    title: str
    detect: Callable[[Source], bool]
    read: Callable[[Source, Reading], Dataset]
    costs: Mapping[bytes, int] = field(default_factory=dict)
    quotes: bool = False


_XML = {b"<": 500, b"</": -500, b"=": 30}  # a closing tag is free
_JSON = {b"{": 150, b"[": 100, b",": 40, b":": 50}
_GML = {WORD: 130, b"[": 130, b"]": 130}
_PAJEK = {WORD: 90, b"\n": 250}
_DL = {WORD: 200, b",": 200, b"=": 200, b"\n": 400}
_BOEING = {WORD: 60, b"\n": 100}
_BRACKETS = {WORD: 40, b",": 30, b";": 100, b"]": 100, b"\n": 100}

# Binary formats come first: asking for the text of a binary file is an error.
_UNMISTAKABLE = {
    "cooler": Format("Cooler", cooler.detect, cooler.read),
    "matlab": Format("MATLAB", matlab.detect, matlab.read),
    "numpy": Format("NumPy", numpy_files.detect, numpy_files.read),
    "xlsx": Format("Excel workbook", xlsx.detect, xlsx.read),
    "parquet": Format("Parquet", parquet.detect, parquet.read),
    "graphml": Format("GraphML", graphml.detect, graphml.read, _XML),
    "gexf": Format("GEXF", gexf.detect, gexf.read, _XML),
    "json": Format("Node-link JSON", node_link.detect, node_link.read, _JSON),
}
_OTHER_TEXT = {
    "gml": Format("GML", gml.detect, gml.read, _GML, quotes=True),
    "pajek": Format("Pajek", pajek.detect, pajek.read, _PAJEK, quotes=True),
    "dl": Format("UCINET DL", ucinet.detect, ucinet.read, _DL),
    "tntp": Format("TNTP trip table", tntp.detect, tntp.read),
    "harwell-boeing": Format("Harwell-Boeing", harwell_boeing.detect, harwell_boeing.read, _BOEING),
    "brackets": Format("Matrix in brackets", brackets.detect, brackets.read, _BRACKETS),
    "metis": Format("METIS", metis.detect, metis.read),
    "matrix-market": Format("Matrix Market", matrix_market.detect, matrix_market.read),
    "sif": Format("SIF", sif.detect, sif.read),
    "adjacency": Format("Adjacency list", adjacency.detect, adjacency.read),
    "table": Format("Text table", table.detect, table.read),
}
FORMATS = _UNMISTAKABLE | _OTHER_TEXT
LIKE_TABLES = ("metis", "sif", "adjacency")  # nothing marks these but the pattern of their cells
_TABLE_OPTIONS = {"layout", "columns", "labels", "header", "header_rows", "skip_rows"}


def read_source(source: Source, reading: Reading) -> Dataset:
    """Read the file in its format, and add the names and groups from its companion files."""
    data = identify(source, reading).read(source, reading)
    fields = {
        name.partition(".")[0]: partial(_read_companion, name, content, reading.limits)
        for name, content in source.companions.items()
    }
    return with_extras(data, fields, reading) if fields else data


def _read_companion(name: str, content: bytes, limits: Budget) -> Any:
    """A companion file's lines if it is text, or else its matrix. No options apply to it."""
    reading = Reading(limits=limits)
    source = Source(name, content, reading)
    if source.suffix != ".txt":
        return identify(source, reading).read(source, reading).matrix
    source.charge_marks({b"\n": 100})
    return [line.strip() for line in source.text.decode().removesuffix("\n").split("\n")]


def identify(source: Source, reading: Reading) -> Format:
    """The format that the user named, or else the first that recognises the content."""
    reading.choices["format"] = list(FORMATS)
    unsupported.refuse_binary(source)
    guess = reading.options.format or _detect(source, reading)
    found = FORMATS[reading.choose("format", list(FORMATS), guess)]
    if found.costs:
        source.charge_marks(found.costs, quotes=found.quotes)
    return found


def _detect(source: Source, reading: Reading) -> str:
    for name, candidate in _UNMISTAKABLE.items():
        if candidate.detect(source):
            return name
    unsupported.refuse_text(source)
    passed_over = LIKE_TABLES if _TABLE_OPTIONS & set(reading.options.changed()) else ()
    found = next(
        n for n, known in _OTHER_TEXT.items() if n not in passed_over and known.detect(source)
    )
    if found in ("adjacency", "table") and not passed_over and source.suffix != ".adjlist":
        unsupported.refuse_hypergraph(source)
    return found
