"""GML. NetworkX's reader refuses repeated edges, nodes without labels and text beyond ASCII."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from balancing.core.wording import counted, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.readers.common.graph_builder import GraphBuilder
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Source

_START = re.compile(
    r'(?:\s*+(?:#.*+|\w++[ \t]++(?:"[^"]*+"|[^\s\[]++))){0,200}?\s*+graph\s*\[', re.I
)
_TOKEN = re.compile(r'#.*|"[^"]*+"|[\[\]"]|[^\s\[\]"]+')
_ESCAPING_TOKEN = re.compile(r'#.*|"(?:[^"\\]|\\"(?![ \t]*[\n\]])|\\)*+"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r'[^\d"\[\]+.-][^\\]*')
_STRUCTURE = {"id", "label", "name", "source", "target", "directed"}


class BracketedList(NamedTuple):
    """A bracketed list with its plain values, as they are spelled in the file."""

    path: tuple[str, ...]
    values: dict[str, str]
    line: int


def detect(source: Source) -> bool:
    return bool(_START.match(source.head))


def read(source: Source, reading: Reading) -> Dataset:
    """Read with no escapes, as GML has it, and if that fails with escaped quotation marks."""
    text = source.text.decode()
    try:
        graph = _graph(_lists(text, _TOKEN), reading)
    except InputError:
        if '\\"' not in text:
            raise
        graph = _graph(_lists(text, _ESCAPING_TOKEN), reading)
    return graph.dataset()


def _graph(lists: Iterator[BracketedList], reading: Reading) -> GraphBuilder:
    graph, graphs, directed = GraphBuilder(reading), 0, False
    for path, values, line in lists:
        if path == ("graph",):
            graphs += 1
            directed |= graphs == 1 and _text(values.get("directed", "0")).lower() in ("1", "true")
        elif graphs:
            continue
        elif path == ("graph", "node"):
            key = values.pop("id", values.get("label"))
            attributes = {
                name: _text(value) if name in ("label", "name") else _typed(value)
                for name, value in values.items()
            }
            graph.add_node(key and _text(key), attributes, line)
        elif path == ("graph", "edge"):
            plain = {name: _text(value) for name, value in values.items() if name != "id"}
            graph.add_edge(plain.pop("source", None), plain.pop("target", None), True, plain, line)
    if graphs > 1:
        reading.note(f"Read the first of the file's {counted(graphs, 'graph')}.")
    graph.both_ways = [not directed] * len(graph.ends)
    return graph


def _lists(text: str, tokens: re.Pattern[str]) -> Iterator[BracketedList]:
    """Each bracketed list as it closes. Its path is cut to three keys, as no more are needed."""
    opened = [BracketedList((), {}, 1)]
    key, line, seen = None, 1, 0
    for match in tokens.finditer(text):
        token = match[0]
        line, seen = line + text.count("\n", seen, match.start()), match.start()
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(opened) > 1:
            yield opened.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token.lower() if token.lower() in _STRUCTURE else token
        elif key is None or token in ("]", '"'):
            wanted = "a key" if key is None else f"the value of {quoted(key)}"
            raise InputError(
                f"Line {line:,} has {quoted(token)} where {wanted} belongs. Look for a missing "
                "quotation mark, bracket or value there."
            )
        elif token == "[":
            opened.append(BracketedList((*opened[-1].path, key.lower())[:3], {}, line))
            key = None
        else:
            opened[-1].values[key], key = token, None
    if len(opened) > 1:
        raise InputError(
            f"The bracket that opens on line {opened[-1].line:,} never closes. The file is cut "
            "short: fetch it again."
        )


def _text(token: str) -> str:
    if token[0] != '"':
        return token
    return re.sub(
        r"&#?\w{1,12};", lambda entity: html.unescape(entity[0]), token[1:-1].replace('\\"', '"')
    )


def _typed(token: str) -> object:
    if re.fullmatch(r"[+-]?\d{1,18}", token):
        return int(token)
    try:
        return float(token)
    except ValueError:
        return _text(token)
