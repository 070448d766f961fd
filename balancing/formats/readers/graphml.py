"""GraphML, with nested graphs flattened and directed and undirected edges mixed."""

from typing import NamedTuple

from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.readers.common.graph_builder import GraphBuilder
from balancing.formats.readers.common.xml_parsing import Element, elements, root_tag, typed
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Source


class Key(NamedTuple):
    """The declaration of an attribute."""

    name: str
    kind: str = "string"
    scope: str = "all"
    default: str = ""


def detect(source: Source) -> bool:
    return root_tag(source) == "graphml"


def read(source: Source, reading: Reading) -> Dataset:
    graph, graphs = GraphBuilder(reading), 0
    keys: dict[str, Key] = {}
    defaults: dict[str, dict[Key, str]] = {"node": {}, "edge": {}}

    def data(element: Element) -> list[tuple[Key, str]]:
        graph.charge_defaults(defaults[element.tag].values())
        return [*defaults[element.tag].items(), *_own_data(element, keys)]

    for element in elements(source, {"key", "graph", "node", "edge", "hyperedge"}):
        if element.tag == "key":
            key = keys[element.get("id") or ""] = _key(element)
            for tag, found in defaults.items():
                if key.default and key.scope in (tag, "all"):
                    found[key] = key.default
        elif element.tag == "graph":
            graphs += element.ancestor("graph") is None
        elif graphs:
            continue
        elif element.tag == "node":
            values = {key.name: typed(text, key.kind) for key, text in data(element)}
            if drawn := next((label.content() for label in element.descendants("nodelabel")), ""):
                values.setdefault("label", drawn)  # yEd keeps the label with the drawing
            graph.add_node(element.get("id"), values, element.line)
        elif element.tag == "edge":
            texts = {key.name: text for key, text in data(element)}
            if "weight" in element.attributes:
                texts.setdefault("weight", element.attributes["weight"])
            ends = element.get("source"), element.get("target")
            graph.add_edge(*ends, _is_undirected(element), texts, element.line)
        else:
            raise InputError(
                f"Line {element.line:,} has a hyperedge, which a matrix of nodes cannot hold. "
                "Export the graph with plain edges."
            )
    if graphs > 1:
        reading.note(f"Read the first of the file's {counted(graphs, 'graph')}.")
    return graph.dataset()


def _key(element: Element) -> Key:
    return Key(
        element.get("attr.name") or element.get("id") or "",
        element.get("attr.type") or "string",
        element.get("for") or "all",
        next((default.content() for default in element.descendants("default")), ""),
    )


def _own_data(element: Element, keys: dict[str, Key]) -> list[tuple[Key, str]]:
    pairs = []
    for child in element.children:
        if child.tag == "data" and (name := child.get("key")):
            pairs.append((keys.get(name) or Key(name), child.content()))
    return [(key, text) for key, text in pairs if text]


def _is_undirected(edge: Element) -> bool:
    if (own := edge.get("directed")) is not None:
        return own.strip().lower() in ("false", "0")
    graph = edge.ancestor("graph")
    return graph is None or (graph.get("edgedefault") or "")[:100].strip().lower() != "directed"
