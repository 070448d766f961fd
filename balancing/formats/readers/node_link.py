"""Graphs in JSON: a list of nodes and a list of links.

NetworkX, D3, Cytoscape.js, Graphology, vis.js and the JSON Graph Format differ only in where they
keep the two lists, and in what a link calls its ends.
"""

import json
import re
from collections.abc import Callable
from typing import Any

from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.options import hint
from balancing.formats.readers.common.graph_builder import GraphBuilder
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Source

Item = dict[str, Any]

# A graph for a web page is often kept as a script: var graph = {...};
_START = re.compile(rb'(?:\s|//.*|/\*(?s:.*?)\*/|(?:var|let|const) +\w+ *=)*+(?=(?:\[\s*)?\{\s*")')
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"))
_IDS = ("id", "key", "name", "label")
_WRAPPERS = ("data", "attributes", "metadata")
_NOT_A_GRAPH = (
    'The file is JSON, but not a graph: it needs a list of "links" or "edges", each with a '
    '"source" and a "target". Save it with networkx.node_link_data, or save a table as CSV.'
)


def detect(source: Source) -> bool:
    return bool(_START.match(source.text, 0, 65536))


def read(source: Source, reading: Reading) -> Dataset:
    nodes, links, directed = _parts(_parse(source), reading)
    ends = next((pair for pair in _ENDS if links and set(pair) <= set(links[0])), None)
    if ends is None:
        raise InputError(_NOT_A_GRAPH)
    pairs = [[_end(link.pop(end, None)) for end in ends] for link in links]
    keys, key_of = _keys(nodes, [end for pair in pairs for end in pair], reading)
    keyed = [tuple(map(key_of, pair)) for pair in pairs]
    if directed is None:
        directed = _guess_direction(keyed, reading)
    graph = GraphBuilder(reading, "Item", declares_nodes=bool(nodes))
    for number, (key, node) in enumerate(zip(keys, nodes, strict=True), 1):
        plain = {name: v for name, v in node.items() if not isinstance(v, list | dict)}
        graph.add_node(key, plain, number)
    for number, ((tail, head), link) in enumerate(zip(keyed, links, strict=True), 1):
        both_ways = link.get("undirected") is True or not link.get("directed", directed)
        values = {
            name: str(value)
            for name, value in link.items()
            if value is not None and (name == "weight" or not isinstance(value, bool))
        }
        graph.add_edge(tail, head, both_ways, values, number)
    return graph.dataset()


def _parse(source: Source) -> Any:
    start = found.end() if (found := _START.match(source.text, 0, 65536)) else 0
    blank_lines = b"\n" * source.text.count(b"\n", 0, start)
    try:
        return json.loads(blank_lines + source.text[start:].rstrip(b"; \t\n"))
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            raise InputError(
                "The file holds several JSON documents, as JSON Lines does. Save one graph, or "
                "save a table as CSV."
            ) from error
        raise InputError(
            f"Line {error.lineno:,}, column {error.colno:,} is not valid JSON: {error.msg}. "
            "Correct it or, if the file is cut short, fetch it again."
        ) from error


def _parts(top: Any, reading: Reading) -> tuple[list[Item], list[Item], bool | None]:
    """The nodes, the links, and whether the file or its format calls them directed."""
    if isinstance(top, list):
        top = {"elements": top}
    usual = None
    if isinstance(several := top.get("graphs"), list) and several:
        top = {"graph": several[0]}
        if len(several) > 1:
            reading.note(f"Read the first of the file's {len(several):,} graphs.")
    if "nodes" not in top and isinstance(top.get("graph"), dict) and "elements" not in top:
        top, usual = top["graph"], True
    body = top.get("elements", top)
    if isinstance(body, list):
        items = _items(body)
        is_link = [any(set(pair) <= set(item) for pair in _ENDS) for item in items]
        if not any(is_link):
            raise InputError(_NOT_A_GRAPH)
        nodes = [item for item, link in zip(items, is_link, strict=True) if not link]
        links = [item for item, link in zip(items, is_link, strict=True) if link]
    elif isinstance(body, dict):
        nodes = _items(body.get("nodes", []))
        links = _links(body, nodes)
    else:
        raise InputError(_NOT_A_GRAPH)
    said = top.get("directed")
    if isinstance(options := top.get("options"), dict) and "type" in options:
        said = options["type"] != "undirected"
    if "elements" in top or _is_wrapped(top.get("edges")):
        usual = True
    return nodes, links, usual if said is None else str(said).lower() in ("true", "1")


def _is_wrapped(edges: Any) -> bool:
    """Whether these are the edges of Cytoscape.js, which have a direction."""
    first = edges[0] if isinstance(edges, list) and edges else None
    return isinstance(first, dict) and "data" in first and "source" not in first


def _links(body: Item, nodes: list[Item]) -> list[Item]:
    for name in ("links", "edges"):
        if name in body:
            return _items(body[name])
    lists = body.get("adjacency")
    if not isinstance(lists, list) or len(lists) != len(nodes):
        raise InputError(_NOT_A_GRAPH)
    links, done = [], set()
    for node, neighbours in zip(nodes, lists, strict=True):  # an undirected edge comes twice
        for link in _items(neighbours):
            if body.get("directed") or repr(link.get("id")) not in done:
                links.append(link | {"source": node.get("id"), "target": link.get("id")})
        done.add(repr(node.get("id")))
    return links


def _items(found: Any) -> list[Item]:
    """Nodes or links as flat records, however they are wrapped."""
    if isinstance(found, dict):
        found = [
            {"id": key} | item if isinstance(item, dict) else key for key, item in found.items()
        ]
    if not isinstance(found, list):
        raise InputError(_NOT_A_GRAPH)
    return [_flat(item) for item in found]


def _flat(item: Any) -> Item:
    if isinstance(item, list) and len(item) in (2, 3):
        return dict(zip(("source", "target", "weight"), item, strict=False))
    if not isinstance(item, dict):
        return {"id": item}
    for name in _WRAPPERS:
        if isinstance(inner := item.get(name), dict):
            # Beside Cytoscape's data stands only how to draw it, and the group "nodes" or "edges".
            own = name == "data" and not {"id", "source"} & set(item)
            return inner if own else inner | {k: v for k, v in item.items() if k != name}
    return item


def _end(end: Any) -> Any:
    """D3 replaces the ends of a link by the nodes themselves."""
    if isinstance(end, dict):
        return next((end[name] for name in (*_IDS, "index") if name in end), None)
    return end


def _keys(
    nodes: list[Item], ends: list[Any], reading: Reading
) -> tuple[list[str | None], Callable[[Any], str | None]]:
    """Each node's key, taken out of it, and the key that an end refers to."""
    fields = [name for name in _IDS if nodes and all(name in node for node in nodes)]
    given = [node[fields[0]] for node in nodes] if fields else []
    spell = _spelled if len(set(map(_spelled, given))) == len(set(map(repr, given))) else _exact
    used = set(map(spell, ends))
    field = next((f for f in fields if used <= {spell(node[f]) for node in nodes}), None)
    if field is None and nodes and all(type(end) is int and 0 <= end < len(nodes) for end in ends):
        if "id" in fields:
            reading.note("The links give positions in the list of nodes, not the nodes' ids.")
            for node in nodes:
                node.setdefault("label" if "name" not in node else "id", spell(node["id"]))
        return [str(k) for k in range(len(nodes))], _spelled
    field = field or next(iter(fields), "id")
    return [spell(node.pop(field, None)) for node in nodes], spell


def _spelled(name: Any) -> str | None:
    if isinstance(name, list):  # a tuple in NetworkX
        return str(tuple(name))
    if isinstance(name, float) and name.is_integer():
        return str(int(name))
    return None if name is None else str(name)


def _exact(name: Any) -> str | None:
    """For graphs that have both 1 and "1"."""
    return None if name is None else json.dumps(name, ensure_ascii=False)


def _guess_direction(pairs: list[tuple[str | None, ...]], reading: Reading) -> bool:
    listed = set(pairs)
    directed = any(tail != head and (head, tail) in listed for tail, head in listed)
    if reading.options.directed is None and directed:
        reading.note("Some links are listed both ways, so the graph was taken to be directed.")
    elif reading.options.directed is None:
        reading.note(
            "The file does not say whether it is directed. As in NetworkX, each link was taken "
            f"both ways; it can be taken one way {hint(directed=True)}."
        )
    return directed
