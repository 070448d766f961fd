"""Graphs in JSON: a list of nodes and a list of links.

NetworkX, D3, Cytoscape.js, Graphology, vis.js and the JSON Graph Format differ only in where they
keep the two lists, and in what a link calls its ends.
"""

import json
import re
from collections.abc import Collection
from typing import Any

from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.options import hint
from balancing.formats.readers.common.graph_builder import GraphBuilder
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Source

# A graph for a web page is often kept as a script: var graph = {...};
_START = re.compile(rb'(?:\s|//.*|/\*(?s:.*?)\*/|(?:var|let|const) +\w+ *=)*+(?=(?:\[\s*)?\{\s*")')
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"))
_IDS = ("id", "key", "name", "label")
_WRAPPERS = ("data", "attributes", "metadata")
_ITEM_COST = 700
_NOT_A_GRAPH = (
    'The file is JSON, but not a graph: it needs a list of "links" or "edges", each with a '
    '"source" and a "target". Save it with networkx.node_link_data, or save a table as CSV.'
)


class Item(dict[str, Any]):
    """A node or a link as a flat record. ``wrapped`` names the fields that stood in a wrapper.

    Those are the user's own attributes, so they yield to the format's fields of a like meaning.
    """

    wrapped: Collection[str] = ()


def detect(source: Source) -> bool:
    return bool(_START.match(source.text, 0, 65536))


def read(source: Source, reading: Reading) -> Dataset:
    top = _parse(source)
    reading.limits.charge("nodes and links", _ITEM_COST * _count_items(top))
    from_networkx = isinstance(top, dict) and "multigraph" in top
    nodes, links, directed = _parts(top, reading)
    fields = _id_fields(nodes, from_networkx and "elements" in top)
    names = _end_fields(links, {_spelled(node[field]) for node in nodes for field in fields})
    ends = [_end(link.pop(name, None), fields) for link in links for name in names]
    keys, end_keys = _keys(nodes, fields, ends, reading)
    keyed = list(zip(end_keys[::2], end_keys[1::2], strict=True))
    if directed is None:
        directed = _guess_direction(keyed, reading)
    graph = GraphBuilder(reading, "Item", declares_nodes=bool(nodes))
    for number, (key, node) in enumerate(zip(keys, nodes, strict=True), 1):
        plain = {name: v for name, v in node.items() if not isinstance(v, list | dict)}
        graph.add_node(key, plain, number)
    for number, ((tail, head), link) in enumerate(zip(keyed, links, strict=True), 1):
        both_ways = not directed if from_networkx else _is_undirected(link, directed)
        values = {
            name: str(value)
            for name, value in link.items()
            if value is not None and (name == "weight" or not isinstance(value, bool))
        }
        graph.add_edge(tail, head, both_ways, values, number)
    return graph.dataset()


def _is_undirected(link: Item, graph_is_directed: bool) -> bool:
    """Whether a link goes both ways, by its own flag in a mixed graph or else by the graph's."""
    own = {k: link[k] for k in ("directed", "undirected") if k in link and k not in link.wrapped}
    return own.get("undirected") is True or not own.get("directed", graph_is_directed)


def _parse(source: Source) -> Any:
    start = found.end() if (found := _START.match(source.text, 0, 65536)) else 0
    blank_lines = b"\n" * source.text.count(b"\n", 0, start)
    try:
        return json.loads(blank_lines + source.text[start:].rstrip(b"; \t\n"))
    except RecursionError as error:
        raise InputError("The JSON is nested too deeply to be a graph. Check the file.") from error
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
    except ValueError as error:
        raise InputError("The JSON has a number with thousands of digits. Correct it.") from error


def _count_items(found: Any, depth: int = 0) -> int:
    """About how many nodes and links there are, wherever a dialect keeps them."""
    if isinstance(found, list):
        return len(found)
    if not isinstance(found, dict) or depth > 3:
        return 0
    parts = [found.get(name) for name in ("nodes", "links", "edges", "elements", "graph")]
    for name in ("adjacency", "graphs"):
        parts += found[name] if isinstance(found.get(name), list) else []
    return len(found) + sum(_count_items(part, depth + 1) for part in parts)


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
        used = (pair for pair in _ENDS if any(set(pair) <= item.keys() for item in items))
        if (pair := next(used, None)) is None:
            raise InputError(_NOT_A_GRAPH)
        is_link = [set(pair) <= item.keys() for item in items]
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
    if "elements" in top or _are_cytoscape_edges(top.get("edges")):
        usual = True
    return nodes, links, usual if said is None else str(said).lower() in ("true", "1")


def _are_cytoscape_edges(edges: Any) -> bool:
    """Whether these are the edges of Cytoscape.js, which have a direction."""
    first = edges[0] if isinstance(edges, list) and edges else None
    return isinstance(first, dict) and "data" in first and "source" not in first


def _links(body: dict[str, Any], nodes: list[Item]) -> list[Item]:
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
                link.update(source=node.get("id"), target=link.get("id"))
                links.append(link)
        done.add(repr(node.get("id")))
    return links


def _items(found: Any) -> list[Item]:
    """Nodes or links as flat records, from a list or from a mapping by key."""
    if isinstance(found, list):
        return [_flat(item) for item in found]
    if not isinstance(found, dict):
        raise InputError(_NOT_A_GRAPH)
    items = {key: _flat(item if isinstance(item, dict) else {}) for key, item in found.items()}
    own_ids = any(_spelled(item.get("id", key)) != key for key, item in items.items())
    for key, item in items.items():
        item["key" if own_ids else "id"] = key
        item.wrapped = {*item.wrapped, "id"} - {"key" if own_ids else "id"}
    return list(items.values())


def _flat(item: Any) -> Item:
    if isinstance(item, list) and len(item) in (2, 3):
        return Item(zip(("source", "target", "weight"), item, strict=False))
    if not isinstance(item, dict):
        return Item(id=item)
    for name in _WRAPPERS:
        if not isinstance(inner := item.get(name), dict):
            continue
        # Beside Cytoscape's data stands only how to draw it, and the group "nodes" or "edges".
        if name == "data" and item.keys().isdisjoint(("id", "key", "source", "from", "src")):
            return Item(inner)
        flat = Item(inner)
        flat.wrapped = tuple(k for k in flat if k not in item)
        flat.update((k, v) for k, v in item.items() if k != name)
        return flat
    return Item(item)


def _id_fields(nodes: list[Item], cytoscape_from_networkx: bool) -> list[str]:
    """The fields by which links may refer to nodes, the likeliest first."""
    fields = [name for name in _IDS if nodes and all(name in node for node in nodes)]
    # For Cytoscape, NetworkX puts the node in "value" and lets an attribute take the place of "id".
    valued = cytoscape_from_networkx and all({"id", "value"} <= node.keys() for node in nodes)
    if valued and any(str(node["id"]) != _spelled(node["value"]) for node in nodes):
        fields.insert(0, "value")
    return sorted(fields, key=lambda name: name in nodes[0].wrapped)


def _end_fields(links: list[Item], known: set[str | None]) -> tuple[str, str]:
    """What the links call their ends. If two pairs of names occur, one is a pair of attributes."""
    pairs = [pair for pair in _ENDS if links and set(pair) <= links[0].keys()]
    if not pairs:
        raise InputError(_NOT_A_GRAPH)
    first = links[0]
    return max(
        pairs,
        key=lambda pair: (
            pair[0] not in first.wrapped,
            all(_spelled(first[name]) in known for name in pair),
        ),
    )


def _end(end: Any, fields: list[str]) -> Any:
    """The id that a link's end gives, also where D3 has replaced it by the node itself."""
    if isinstance(end, dict):
        return next((end[name] for name in (*fields, *_IDS, "index") if name in end), None)
    return end


def _keys(
    nodes: list[Item], fields: list[str], ends: list[Any], reading: Reading
) -> tuple[list[str | None], list[str | None]]:
    """Each node's key, taken out of it, and the key that each end refers to."""
    given = [node[fields[0]] for node in nodes] if fields else []
    spell = _spelled if len(set(map(_spelled, given))) == len(set(map(repr, given))) else _exact
    # All the links of an adjacency list share their source, which is spelled once however long.
    spelled = {place: spell(end) for place, end in {id(end): end for end in ends}.items()}
    used = set(spelled.values())
    field = next((f for f in fields if used <= {spell(node[f]) for node in nodes}), None)
    if field is None and nodes and all(type(end) is int and 0 <= end < len(nodes) for end in ends):
        if "id" in fields:
            reading.note("The links give positions in the list of nodes, not the nodes' ids.")
            for node in nodes:
                node.setdefault("label" if "name" not in node else "id", spell(node["id"]))
        return [str(k) for k in range(len(nodes))], [str(end) for end in ends]
    field = field or next(iter(fields), "id")
    keys = [spell(node.pop(field, None)) for node in nodes]
    same = {key: key for key in [*used, *keys]}  # one object a key, which compares at once
    spelled = {place: same[key] for place, key in spelled.items()}
    return [same[key] for key in keys], [spelled[id(end)] for end in ends]


def _spelled(name: Any) -> str | None:
    if isinstance(name, list):  # a tuple in NetworkX
        return str(tuple(name))
    if isinstance(name, float) and name.is_integer():
        return str(int(name))
    return None if name is None else str(name)


def _exact(name: Any) -> str | None:
    """A name spelled as in JSON, for graphs that have both 1 and "1" as nodes."""
    return None if name is None else json.dumps(name, ensure_ascii=False)


def _guess_direction(pairs: list[tuple[str | None, str | None]], reading: Reading) -> bool:
    """Whether a graph that does not say is directed: it is if some pair is listed both ways."""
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
